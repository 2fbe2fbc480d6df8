"""CIM with all of Lemma 1: its skeleton and arrowheads, and every tail of the closure."""

from __future__ import annotations

import warnings
from dataclasses import replace

from cimgraph import progress
from cimgraph.discovery.algorithms.cim import tails_by_transitivity
from cimgraph.discovery.algorithms.closure import Closure
from cimgraph.discovery.algorithms.rules import apply, arrowheads_from_waves_and_knowledge, circles
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors
from cimgraph.discovery.trust import trusted_method
from cimgraph.errors import CimgraphWarning
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.waves import Waves

_MANY_VARIABLES = 16


def cim_plus(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    max_given: int | None = None,
) -> DiscoveryResult:
    """CIM, with every tail that the closure of Lemma 1 forces in place of steps 3 and 4.

    It has all of CIM's marks, and on an oracle they do not depend on the variables' names.

    Args:
        source: A CI source, or a mixture for its oracle.
        waves: Replaces the source's own; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b.
        max_given: The size of the largest conditioning sets. Separators come from all the
            variables, so a large source that is asked subset by subset needs this bound.

    Returns:
        The graph and the trace. `forced_tails` has the chain of separators behind each tail.

    Raises:
        ArgumentTypeError: `source` is no CI source.
        QueryError: An option is out of range.
        UnknownVariableError: `waves` or `non_ancestors` names a variable that is not observed.

    Examples:
        >>> from cimgraph.examples import example
        >>> print(cim_plus(example("missed-tail")))
        A o-> B
        B --o C
        C --o D
    """
    run = Run("cim_plus", CheckedSource(source, waves, non_ancestors, max_given), wave_window=True)
    if max_given is None:
        _warn_of_many_subsets(source, len(run.source.variables))
    find_skeleton(run, "step 1")
    apply(run, "step 2", arrowheads_from_waves_and_knowledge)
    closure, forced = Closure(run.source), {}
    undecided = list(circles(run.graph))
    for done, (j, k) in enumerate(undecided):
        progress.report("the closure of Lemma 1", done, len(undecided))
        if proof := closure.tail(j, k):
            forced[j, k] = proof
            because = str(proof).replace("\n", " ")
            run.put("closure", k, j, Mark.TAIL, because, proof.removals[-1].separator)
    # The closure makes its own chains of tails, unless a link rests on prior knowledge.
    apply(run, "step 5", tails_by_transitivity)
    return replace(run.result(), forced_tails=forced)


def _warn_of_many_subsets(source: Mixture | CISource, variables: int) -> None:
    searches = isinstance(source, Mixture) or trusted_method(source, "find_separators")
    if variables > _MANY_VARIABLES and not searches:
        warnings.warn(
            f"cim_plus may ask this source about 2^{variables - 2} sets for each pair of "
            "variables; bound their size with max_given (--max-given)",
            CimgraphWarning,
            stacklevel=3,
        )
