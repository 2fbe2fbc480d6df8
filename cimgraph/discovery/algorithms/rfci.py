"""Really Fast Causal Inference (Colombo, Maathuis, Kalisch and Richardson, 2012).

RFCI leaves out FCI's search of Possible-D-SEP. Instead, before it orients a collider or a
discriminating path, it tests the edges that the orientation rests on. Its marks mean what FCI's
do, but a pair that it leaves adjacent may have a separator that it never tried.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise

from cimgraph import progress
from cimgraph.discovery.algorithms.fci_rules import (
    ARROWHEAD_RULES,
    SELECTION_RULES,
    TAIL_RULES,
    discriminated,
)
from cimgraph.discovery.algorithms.paths import Path, common_neighbours, discriminating_paths
from cimgraph.discovery.algorithms.rules import (
    Orientation,
    apply,
    arrowheads_from_waves_and_knowledge,
    circles,
    colliders,
    until_stable,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.result import DiscoveryResult, Triple
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors, Separator
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.model.waves import Waves


def rfci(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    wave_window: bool = False,
    max_given: int | None = None,
) -> DiscoveryResult:
    """Run RFCI, which puts a few local tests in place of FCI's search of Possible-D-SEP.

    Args:
        source: A mixture, whose oracle is then asked, or any CI source.
        waves: Replaces the source's own waves; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b. A pair gives an
            arrowhead at a if the two are adjacent, and is not used otherwise.
        wave_window: Condition a pair only on the waves from one's to the other's, as CIM does.
            Without it, waves give arrowheads and nothing else.
        max_given: A bound on the size of conditioning sets.

    Returns:
        The graph, with its separators and the trace of every step.

    Raises:
        ArgumentTypeError: If `source` is neither, or answers with something but True or False.
        CimgraphError: If an option names an unknown variable, a wave is missing, a bound is
            negative, or there are too many variables.

    Examples:
        >>> print(rfci(Mixture([[("A", "B"), ("L", "B"), ("L", "C"), ("D", "C")]], latent="L")))
        A o-> B
        B <-> C
        D o-> C
    """
    run = Run(
        "rfci", CheckedSource(source, waves, non_ancestors, max_given), wave_window=wave_window
    )
    find_skeleton(run, "skeleton")
    check_triples(run, ((a, b, c) for a, b, c in run.unshielded_triples() if str(a) < str(c)))
    apply(run, "knowledge", arrowheads_from_waves_and_knowledge)
    apply(run, "R0", colliders)
    until_stable(
        run, ARROWHEAD_RULES | {"R4": checked_discriminating_path} | SELECTION_RULES | TAIL_RULES
    )
    return run.result()


def check_triples(run: Run, triples: Iterable[Triple]) -> None:
    """For unshielded a - b - c, remove either edge if the rest of Sep(a, c) separates its ends.

    The triples that a removal unshields are checked in their turn.
    """
    graph, source = run.graph, run.source
    queue = deque(triples)
    while queue:
        progress.report("rfci, triple check")
        a, b, c = queue.popleft()
        if not (graph.adjacent(a, b) and graph.adjacent(b, c)):
            continue
        for end in (a, c):
            given = run.pool(end, b, run.sep[a, c])
            if given and source.independent(end, b, given):
                smallest = source.first_separator(end, b, given, min_size=1) or given
                queue += _remove(run, "triple check", end, b, smallest)


def checked_discriminating_path(run: Run) -> Iterator[Orientation]:
    """R4, on a path none of whose edges a subset of Sep(d, c) removes."""
    for b, c in circles(run.graph):
        if path := min(discriminating_paths(run.graph, b, c), key=len, default=None):
            if _remove_an_edge_of(run, path):
                # The next sweep looks for another path, with the new colliders in place.
                apply(run, "R0", colliders)
            else:
                yield discriminated(run, path)


def _remove_an_edge_of(run: Run, path: Path) -> bool:
    candidates = run.sep[path[0], path[-1]]
    for u, v in pairwise(path):
        if separator := run.source.first_separator(u, v, run.pool(u, v, candidates), min_size=1):
            check_triples(run, _remove(run, "path check", u, v, separator))
            return True
    return False


def _remove(run: Run, step: str, u: Variable, v: Variable, separator: Separator) -> list[Triple]:
    """Remove the edge, and return the triples that it shielded."""
    run.remove(step, u, v, separator)
    return [(u, middle, v) for middle in common_neighbours(run.graph, u, v)]
