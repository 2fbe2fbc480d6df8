"""Does an independence hold in every distribution of a model?

With finitely many states, each probability is a polynomial in the conditional probabilities, and
independence says that certain polynomials are zero. One point at which they are not is a witness
against it. That they are zero everywhere is shown by expanding them. Neither step asks a graph
for d-separation, and neither rounds, so the answer can be used to test graph criteria.
"""

from __future__ import annotations

from dataclasses import replace
from random import Random

from cimgraph import progress
from cimgraph.errors import ArgumentTypeError
from cimgraph.exact.network import States
from cimgraph.exact.proof import prove
from cimgraph.exact.question import Question
from cimgraph.exact.result import ExactResult
from cimgraph.exact.witness import chance_of_a_miss, find_witness
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variables
from cimgraph.separation.queries import read_query

# How many fine points must agree where there is no proof.
_POINTS = 4


def exact_independence(
    m: Mixture,
    a: Variables,
    b: Variables,
    given: Variables = (),
    *,
    states: States = 2,
    seed: int = 0,
) -> ExactResult:
    """Whether `a` and `b` are independent in every distribution, given each value of `given`.

    Args:
        m: The model.
        a: A variable, or several. Any variable may be named, latent or not.
        b: The other side, likewise.
        given: The conditioning set. Selection variables are not added to it.
        states: How many states each variable has: one number, or a mapping from variables to
            numbers, with 2 for the rest. A mixing variable takes its values in the model.
        seed: Picks the random points, and so the witness.

    Returns:
        The verdict, with a proof or a witness.

    Raises:
        UnknownVariableError: A name is not in the model.
        QueryError: The sets overlap, a side is empty, or the model leaves its contexts open.
        LimitError: The query is past the limits in `cimgraph.exact.limits`.

    Examples:
        >>> m = Mixture([[("X1", "X2")], [("X2", "X3")]])
        >>> exact_independence(m, "X1", "X3")
        <ExactResult by proof: X1 and X3 are independent in every distribution of the model>
    """
    names = structure_of(m).names
    first, second, held = map(names.at, read_query(names, a, b, given))
    if not hasattr(seed, "__index__"):
        raise ArgumentTypeError(f"seed is a whole number, not {seed!r}")
    question = Question(m, first, second, held, states)
    result = ExactResult(first, second, held, notes=tuple(question.network.notes))
    rng = Random(int(seed))
    for tried in range(_POINTS):
        progress.report("random points", tried, _POINTS)
        if witness := find_witness(question, rng):
            return replace(result, witness=witness)
        if not tried and (proof := prove(question)):
            return replace(result, proof=proof)
    return replace(result, error_bound=chance_of_a_miss(question) ** _POINTS)
