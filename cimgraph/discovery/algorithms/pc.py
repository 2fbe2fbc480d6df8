"""PC-stable with Meek's rules.

PC assumes one DAG with nothing hidden, so it reads any edge with one arrowhead as directed. An end
that no rule orients keeps its circle, and where two colliders disagree the edge gets both
arrowheads.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from cimgraph.discovery.algorithms.paths import common_neighbours, drawn, is_parent
from cimgraph.discovery.algorithms.rules import (
    Orientation,
    Rule,
    apply,
    arrowheads_from_waves_and_knowledge,
    arrowheads_into_non_colliders,
    colliders,
    directed,
    membership,
    tail,
    until_stable,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.model.waves import Waves


def pc(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    wave_window: bool = False,
    max_given: int | None = None,
) -> DiscoveryResult:
    """Run PC. On the oracle of one DAG with nothing hidden, this is the DAG's CPDAG.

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
        >>> print(pc(Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])))
        A --> C
        B --> C
        C --> D
    """
    run = Run("pc", CheckedSource(source, waves, non_ancestors, max_given), wave_window=wave_window)
    find_skeleton(run, "skeleton")
    apply(run, "knowledge", arrowheads_from_waves_and_knowledge)
    apply(run, "colliders", colliders)
    apply(run, "colliders", parents_of_colliders)
    until_stable(run, MEEK_RULES)
    return run.result()


def parents_of_colliders(run: Run) -> Iterator[Orientation]:
    """Unshielded a - b - c with b outside Sep(a, c): with nothing hidden, a is a parent of b."""
    for a, b, c in run.unshielded_triples():
        if b not in run.sep[a, c]:
            because = f"{a} --> {b} <-- {c} is a collider: {membership(run, b, a, c)}"
            yield Orientation((tail(a, b),), because, run.sep[a, c])


def no_new_collider(run: Run) -> Iterator[Orientation]:
    """Meek 1. Unshielded a -> b - c that is no collider: b -> c."""
    for a, b, c in arrowheads_into_non_colliders(run):
        if _points(run.graph, a, b):
            because = f"{drawn(run.graph, a, b)}, and {membership(run, b, a, c)}"
            yield Orientation(directed(b, c), because, run.sep[a, c])


def no_cycle(run: Run) -> Iterator[Orientation]:
    """Meek 2. a -> b -> c, with a and c adjacent: a -> c."""
    graph = run.graph
    for a, c in _not_yet_directed(graph):
        for b in common_neighbours(graph, a, c):
            if _points(graph, a, b) and _points(graph, b, c):
                because = f"{c} --> {a} would make a cycle with {drawn(graph, a, b, c)}"
                yield Orientation(directed(a, c), because)


def into_a_collider(run: Run) -> Iterator[Orientation]:
    """Meek 3. c -> b <- d, and a is adjacent to b and no collider between c and d: a -> b."""
    graph = run.graph
    for a, b in _not_yet_directed(graph):
        parents = [v for v in common_neighbours(graph, a, b) if _points(graph, v, b)]
        for c, d in combinations(parents, 2):
            if not graph.adjacent(c, d) and a in run.sep[c, d]:
                because = f"{drawn(graph, c, b, d)}, and {membership(run, a, c, d)}"
                yield Orientation(directed(a, b), because, run.sep[c, d])


def to_the_end_of_a_chain(run: Run) -> Iterator[Orientation]:
    """Meek 4. d -> c -> b, and a is adjacent to c and no collider between d and b: a -> b.

    Only waves and prior knowledge make this rule necessary.
    """
    graph = run.graph
    for d, a, b in run.unshielded_triples():
        if not is_parent(graph, a, b) and a in run.sep[d, b]:
            for c in common_neighbours(graph, a, b):
                if _points(graph, d, c) and _points(graph, c, b):
                    because = f"{drawn(graph, d, c, b)}, and {membership(run, a, d, b)}"
                    yield Orientation(directed(a, b), because, run.sep[d, b])


MEEK_RULES: dict[str, Rule] = {
    "Meek 1": no_new_collider,
    "Meek 2": no_cycle,
    "Meek 3": into_a_collider,
    "Meek 4": to_the_end_of_a_chain,
}


def _points(graph: MixedGraph, a: Variable, b: Variable) -> bool:
    return graph.mark(a, b) is Mark.ARROW and graph.mark(b, a) is not Mark.ARROW


def _not_yet_directed(graph: MixedGraph) -> Iterator[Edge]:
    return ((a, b) for a, b, _ in graph.ends() if not is_parent(graph, a, b))
