"""Marginal distributions as polynomials in the conditional probabilities.

The probability of a row's last state is one minus the others, so the indeterminates are free: two
polynomials agree in every distribution only if they are the same polynomial.
"""

from __future__ import annotations

from typing import Any

from cimgraph.errors import LimitError, QueryError
from cimgraph.exact.elimination import Marginal, Weights, check_cells
from cimgraph.exact.limits import MAX_PROOF_WORK
from cimgraph.exact.network import Network, Row, States
from cimgraph.exact.notation import TEXT
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variables, several


def joint_polynomials(
    m: Mixture, variables: Variables, *, states: States = 2
) -> dict[tuple[str, ...], Any]:
    """The probability of each setting of `variables`, as an element of a sympy polynomial ring.

    Args:
        m: The model.
        variables: A variable, or several.
        states: As for `exact_independence`.

    Returns:
        A polynomial for each tuple of states, with the variables in the order given.

    Raises:
        QueryError: No variable is named, or one twice.
        LimitError: The polynomials are too large. They grow exponentially with the ancestors.

    Examples:
        >>> joint_polynomials(Mixture([[("A", "B")]]), ["A", "B"])["0", "1"].as_expr().factor()
        -P(A=0)*(P(B=0 | A=0) - 1)
    """
    names = structure_of(m).names
    kept = [names.resolve(v) for v in several(variables)]
    if not kept or len(set(kept)) < len(kept):
        raise QueryError("a joint distribution needs at least one variable, and each only once")
    network = Network(m, kept, states)
    marginal = Marginal(network, kept, {})
    check_cells(marginal.cells)
    expansion = Expansion(marginal)
    if sum(expansion.terms) * expansion.indeterminates > MAX_PROOF_WORK:
        raise LimitError(
            f"these polynomials are too large to write out: the limit on their terms times their "
            f"{expansion.indeterminates:,} indeterminates is {MAX_PROOF_WORK:,}"
        )
    ring, weights = expansion.ring()
    entries = marginal.compute(weights).flat
    return {
        tuple(setting.values()): ring(entry)
        for setting, entry in zip(network.settings(kept), entries, strict=True)
    }


class Expansion:
    """The size of a marginal's polynomials, known before they are made, and their ring."""

    def __init__(self, marginal: Marginal) -> None:
        self._rows: dict[Row, None] = {}
        #: For each entry of the marginal, a bound on its number of terms.
        self.terms: list[int] = marginal.compute(self._count_terms).ravel().tolist()
        self.indeterminates = sum(len(row.states) - 1 for row in self._rows)

    def _count_terms(self, row: Row) -> list[int]:
        self._rows[row] = None
        return [1] * (len(row.states) - 1) + [len(row.states)]

    def ring(self) -> tuple[Any, Weights]:
        """The ring, and the probabilities of each row in it."""
        ring = polynomial_ring(
            [
                TEXT.probability([(row.variable, state)], row.given)
                for row in self._rows
                for state in row.states[:-1]
            ]
        )
        unused = iter(ring.gens)
        free = {row: [next(unused) for _ in row.states[:-1]] for row in self._rows}
        return ring, lambda row: [*free[row], ring.one - sum(free[row])]


def polynomial_ring(names: list[str]) -> Any:
    """Sparse polynomials with whole coefficients, in one indeterminate for each name."""
    from sympy import ZZ, Dummy, Symbol
    from sympy.polys.rings import PolyRing

    # Odd names of variables can make two probabilities read the same.
    kind = Symbol if len(set(names)) == len(names) else Dummy
    return PolyRing([kind(name) for name in names], ZZ)
