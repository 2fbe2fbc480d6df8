"""The paths of a mixed graph that orientation rules look for.

Whether a path may go on from v to w depends on where it came from, so a search that visits each
vertex once misses paths. One that visits each *edge* once misses none, but may return a walk that
repeats a vertex. `find_path` runs the second kind, and branches only when that happens.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise

from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable

Path = tuple[Variable, ...]
Turn = Callable[[Variable, Variable, Variable], bool]


def is_parent(graph: MixedGraph, a: Variable, b: Variable) -> bool:
    """`a --> b`."""
    return graph.mark(a, b) is Mark.ARROW and graph.mark(b, a) is Mark.TAIL


def has_tail(graph: MixedGraph, a: Variable, b: Variable) -> bool:
    """`a -* b`."""
    return graph.mark(b, a) is Mark.TAIL


def is_circle_edge(graph: MixedGraph, a: Variable, b: Variable) -> bool:
    """`a o-o b`."""
    return graph.mark(a, b) is Mark.CIRCLE and graph.mark(b, a) is Mark.CIRCLE


def is_potentially_directed(graph: MixedGraph, a: Variable, b: Variable) -> bool:
    """Whether the edge between `a` and `b` could still become `a --> b`."""
    return graph.mark(b, a) is not Mark.ARROW and graph.mark(a, b) is not Mark.TAIL


def is_collider(graph: MixedGraph, a: Variable, b: Variable, c: Variable) -> bool:
    """`a *-> b <-* c`."""
    return graph.mark(a, b) is Mark.ARROW and graph.mark(c, b) is Mark.ARROW


def common_neighbours(graph: MixedGraph, a: Variable, b: Variable) -> list[Variable]:
    """The variables adjacent to both, in name order."""
    others = set(graph.neighbours(b))
    return [v for v in graph.neighbours(a) if v in others]


def drawn(graph: MixedGraph, *path: Variable) -> str:
    """The path with its present marks: `A o-> B <-> C`."""
    return str(path[0]) + "".join(f" {graph.connector(u, v)} {v}" for u, v in pairwise(path))


def reach(
    graph: MixedGraph, start: Variable, may_cross: Callable[[Variable, Variable], bool]
) -> dict[Variable, Path]:
    """A shortest path to each variable that `start` reaches over edges that `may_cross` allows."""
    paths: dict[Variable, Path] = {start: (start,)}
    queue = [start]
    for u in queue:
        for v in graph.neighbours(u):
            if v not in paths and may_cross(u, v):
                paths[v] = (*paths[u], v)
                queue.append(v)
    return paths


def find_path(graph: MixedGraph, first: Path, end: Variable, may_turn: Turn) -> Path | None:
    """A simple path from the edge `first` to `end`, whose every three in a row pass `may_turn`.

    None means that there is none. The problem is NP-hard, but the first walk nearly always decides.
    """
    stack = [first]
    while stack:
        start = stack.pop()
        walk = _shortest_walk(graph, start, end, may_turn)
        if walk is None:
            continue
        if len(set(walk)) == len(walk):
            return walk
        u, v = start[-2:]
        onward = [w for w in graph.neighbours(v) if w not in start and may_turn(u, v, w)]
        stack += [(*start, w) for w in reversed(onward)]
    return None


def _shortest_walk(graph: MixedGraph, start: Path, end: Variable, may_turn: Turn) -> Path | None:
    used, crossed = set(start), set()
    queue = [start]
    for walk in queue:
        u, v = walk[-2:]
        if v == end:
            return walk
        for w in graph.neighbours(v):
            if w != u and w not in used and (v, w) not in crossed and may_turn(u, v, w):
                crossed.add((v, w))
                queue.append((*walk, w))
    return None


def uncovered_path(graph: MixedGraph, a: Variable, second: Variable, end: Variable) -> Path | None:
    """An uncovered, potentially directed path `a`, `second`, ..., `end`.

    A path is uncovered when every three in a row on it form an unshielded triple.
    """

    def may_turn(u: Variable, v: Variable, w: Variable) -> bool:
        return is_potentially_directed(graph, v, w) and not graph.adjacent(u, w)

    if not is_potentially_directed(graph, a, second):
        return None
    return find_path(graph, (a, second), end, may_turn)


def uncovered_circle_cycle(graph: MixedGraph, a: Variable, b: Variable) -> Path | None:
    """A path of `o-o` edges from `a` to `b` that makes an uncovered cycle with their own edge."""

    def may_turn(u: Variable, v: Variable, w: Variable) -> bool:
        covered = graph.adjacent(u, w) or (w == b and graph.adjacent(v, a))
        return not covered and is_circle_edge(graph, v, w)

    for c in graph.neighbours(a):
        starts = c != b and not graph.adjacent(b, c) and is_circle_edge(graph, a, c)
        if starts and (path := find_path(graph, (a, c), b, may_turn)):
            return path
    return None


def diverging_paths(
    graph: MixedGraph,
    start: Variable,
    seconds: Iterable[Variable],
    ends: Sequence[Variable],
    search: Callable[[MixedGraph, Variable, Variable, Variable], Path | None],
) -> Iterator[tuple[Path, Path]]:
    """Pairs of paths from `start` to two of `ends`, through two `seconds` that are not adjacent."""
    if len(ends) < 2:
        return
    paths = (search(graph, start, second, end) for second in seconds for end in ends)
    for p, q in combinations(filter(None, paths), 2):
        if p[-1] != q[-1] and p[1] != q[1] and not graph.adjacent(p[1], q[1]):
            yield p, q


def discriminating_paths(graph: MixedGraph, b: Variable, c: Variable) -> Iterator[Path]:
    """Discriminating paths d, ..., a, `b`, `c` for `b`: a shortest one for each a and d.

    d is not adjacent to `c`, and all between d and `b` are colliders on it and parents of `c`.
    """

    def may_cross(u: Variable, v: Variable) -> bool:
        if v in (b, c) or not is_parent(graph, u, c) or graph.mark(v, u) is not Mark.ARROW:
            return False
        return not graph.adjacent(v, c) or graph.mark(u, v) is Mark.ARROW

    for a in common_neighbours(graph, b, c):
        if graph.mark(b, a) is Mark.ARROW:
            for d, back in reach(graph, a, may_cross).items():
                if not graph.adjacent(d, c):
                    yield (*reversed(back), b, c)
