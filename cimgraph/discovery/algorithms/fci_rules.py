"""Rules R1 to R10 of FCI and RFCI, numbered as in Zhang (2008). `*` stands for any mark.

R1 and R2 do not ask for a circle at the end that they orient, so that a contrary mark there shows
in the trace as a conflict.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise

from cimgraph.discovery.algorithms.paths import (
    Path,
    common_neighbours,
    discriminating_paths,
    diverging_paths,
    drawn,
    has_tail,
    is_circle_edge,
    is_parent,
    uncovered_circle_cycle,
    uncovered_path,
)
from cimgraph.discovery.algorithms.rules import (
    Orientation,
    Rule,
    arrowhead,
    arrowheads_into_non_colliders,
    circles,
    directed,
    membership,
    tail,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Edge


def away_from_collider(run: Run) -> Iterator[Orientation]:
    """R1. Unshielded a *-> b *-* c that is no collider: b --> c."""
    for a, b, c in arrowheads_into_non_colliders(run):
        because = f"{drawn(run.graph, a, b)}, and {membership(run, b, a, c)}"
        yield Orientation(directed(b, c), because, run.sep[a, c])


def away_from_ancestor(run: Run) -> Iterator[Orientation]:
    """R2. a --> b *-> c or a *-> b --> c, with a and c adjacent: a *-> c."""
    graph = run.graph
    for a, c, mark in graph.ends():
        for b in common_neighbours(graph, a, c) if mark is not Mark.ARROW else ():
            onward = graph.mark(a, b) is Mark.ARROW and graph.mark(b, c) is Mark.ARROW
            if onward and (has_tail(graph, a, b) or has_tail(graph, b, c)):
                because = f"{drawn(graph, a, b, c)}, so {c} is no ancestor of {a}"
                yield Orientation((arrowhead(a, c),), because)


def double_triangle(run: Run) -> Iterator[Orientation]:
    """R3. a *-> b <-* c, unshielded a *-o d o-* c, and d *-o b: d *-> b."""
    graph = run.graph
    for b, d in circles(graph):
        sides = [
            v
            for v in common_neighbours(graph, b, d)
            if graph.mark(v, b) is Mark.ARROW and graph.mark(v, d) is Mark.CIRCLE
        ]
        for a, c in combinations(sides, 2):
            if not graph.adjacent(a, c):
                because = f"{drawn(graph, a, b, c)}, and {membership(run, d, a, c)}"
                yield Orientation((arrowhead(d, b),), because, run.sep[a, c])


def discriminating_path(run: Run) -> Iterator[Orientation]:
    """R4. b o-* c, and a discriminating path for b ends there: see `discriminated`."""
    for b, c in circles(run.graph):
        if path := min(discriminating_paths(run.graph, b, c), key=len, default=None):
            yield discriminated(run, path)


def discriminated(run: Run, path: Path) -> Orientation:
    """On the path d, ..., a, b, c: b --> c if b is in Sep(d, c), and otherwise a <-> b <-> c."""
    d, (a, b, c) = path[0], path[-3:]
    separator = run.sep[d, c]
    because = f"{drawn(run.graph, *path)} discriminates {b}, and {membership(run, b, d, c)}"
    if b in separator:
        return Orientation(directed(b, c), because, separator)
    return Orientation((arrowhead(c, b), arrowhead(a, b), arrowhead(b, c)), because, separator)


def circle_cycle(run: Run) -> Iterator[Orientation]:
    """R5. An uncovered cycle of o-o edges: tails at both ends of each."""
    graph = run.graph
    for a, b in graph.edges():
        if is_circle_edge(graph, a, b) and (path := uncovered_circle_cycle(graph, a, b)):
            ends = [end for u, v in pairwise((b, *path)) for end in (tail(u, v), tail(v, u))]
            because = f"only selection explains the uncovered cycle {drawn(graph, *path, a)}"
            yield Orientation(tuple(ends), because)


def beside_undirected_edge(run: Run) -> Iterator[Orientation]:
    """R6. a --- b o-* c: b -* c."""
    graph = run.graph
    for b, c in circles(graph):
        for a in graph.neighbours(b):
            if has_tail(graph, a, b) and has_tail(graph, b, a):
                because = f"{a} --- {b}, so {b} is an ancestor of a selection variable"
                yield Orientation((tail(b, c),), because)


def after_tail(run: Run) -> Iterator[Orientation]:
    """R7. Unshielded a --o b o-* c: b -* c."""
    graph = run.graph
    for a, b, c in run.unshielded_triples():
        if has_tail(graph, a, b) and graph.mark(a, b) is graph.mark(c, b) is Mark.CIRCLE:
            because = f"{a} --o {b}, and {membership(run, b, a, c)}"
            yield Orientation((tail(b, c),), because, run.sep[a, c])


def through_a_parent(run: Run) -> Iterator[Orientation]:
    """R8. a o-> c, and a --> b --> c or a --o b --> c: a --> c."""
    graph = run.graph
    for a, c in _half_directed(graph):
        for b in common_neighbours(graph, a, c):
            if has_tail(graph, a, b) and not has_tail(graph, b, a) and is_parent(graph, b, c):
                yield Orientation((tail(a, c),), f"tails are transitive: {drawn(graph, a, b, c)}")


def uncovered_detour(run: Run) -> Iterator[Orientation]:
    """R9. a o-> c, an uncovered potentially directed a, b, ..., c, and b not next to c: a --> c."""
    graph = run.graph
    for a, c in _half_directed(graph):
        for b in graph.neighbours(a):
            if b != c and not graph.adjacent(b, c) and (path := uncovered_path(graph, a, b, c)):
                because = f"an arrowhead at {a} would direct all of {drawn(graph, *path)}"
                yield Orientation((tail(a, c),), because)
                break


def two_uncovered_paths(run: Run) -> Iterator[Orientation]:
    """R10. a o-> c, and uncovered potentially directed paths from a to two parents of c: a --> c.

    The paths must leave a through two variables that are not adjacent.
    """
    graph = run.graph
    for a, c in _half_directed(graph):
        parents = [v for v in graph.neighbours(c) if is_parent(graph, v, c)]
        for p, q in diverging_paths(graph, a, graph.neighbours(a), parents, uncovered_path):
            either = f"{drawn(graph, *p, c)} or {drawn(graph, *q, c)}"
            yield Orientation((tail(a, c),), f"{a} must have a tail on {either}")
            break


ARROWHEAD_RULES: dict[str, Rule] = {
    "R1": away_from_collider,
    "R2": away_from_ancestor,
    "R3": double_triangle,
    "R4": discriminating_path,
}
SELECTION_RULES: dict[str, Rule] = {
    "R5": circle_cycle,
    "R6": beside_undirected_edge,
    "R7": after_tail,
}
TAIL_RULES: dict[str, Rule] = {
    "R8": through_a_parent,
    "R9": uncovered_detour,
    "R10": two_uncovered_paths,
}


def _half_directed(graph: MixedGraph) -> Iterator[Edge]:
    return ((a, c) for a, c in circles(graph) if graph.mark(a, c) is Mark.ARROW)
