"""The seven rules of CCI. `*` stands for any mark.

They are FCI's rules made safe for cycles. If i *-> j, and j lies on a cycle with k, then the parent
of j on that cycle is adjacent to i as well. So where the marks leave room for no such *witness*,
j and k share no cycle, and FCI's reasoning holds.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations, pairwise

from cimgraph.discovery.algorithms.paths import (
    Path,
    common_neighbours,
    diverging_paths,
    drawn,
    find_path,
    has_tail,
    is_collider,
    reach,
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
from cimgraph.model.names import Variable


def witnesses(graph: MixedGraph, i: Variable, j: Variable, k: Variable) -> list[Variable]:
    """The neighbours of i, other than k, that could be j's parent on a cycle through j and k."""
    candidates = [
        w
        for w in common_neighbours(graph, i, j)
        if w != k and _soft(graph, j, w) and not has_tail(graph, w, i)
    ]
    reached = _soft_paths(graph, k, j) if candidates else {}
    return [w for w in candidates if w in reached]


def clean_path(graph: MixedGraph, i: Variable, second: Variable, end: Variable) -> Path | None:
    """A path `i`, `second`, ..., `end` along which rule 1 would carry an arrowhead at `second`.

    Every three in a row are unshielded and no collider, and all but the last have no witness.
    """

    def may_turn(u: Variable, v: Variable, w: Variable) -> bool:
        if graph.adjacent(u, w) or is_collider(graph, u, v, w):
            return False
        return w == end or not witnesses(graph, u, v, w)

    return find_path(graph, (i, second), end, may_turn)


def away_from_collider(run: Run) -> Iterator[Orientation]:
    """Rule 1. Unshielded i *-> j *-* k that is no collider: j -* k, and j --> k if no witness."""
    graph = run.graph
    for i, j, k in arrowheads_into_non_colliders(run):
        because = f"{drawn(graph, i, j)}, and {membership(run, j, i, k)}"
        if witnesses(graph, i, j, k):
            yield Orientation((tail(j, k),), because, run.sep[i, k])
        else:
            because += f", and no cycle can hold {j} and {k}"
            yield Orientation(directed(j, k), because, run.sep[i, k])


def after_tail(run: Run) -> Iterator[Orientation]:
    """Rule 2. Unshielded i -* j o-* k, with no witness for k, j, i: j -* k."""
    graph = run.graph
    for i, j, k in run.unshielded_triples():
        follows = has_tail(graph, i, j) and graph.mark(k, j) is Mark.CIRCLE
        if follows and not witnesses(graph, k, j, i):
            because = f"an arrowhead at {j} would need a cycle through {j} and {i}, and none fits"
            yield Orientation((tail(j, k),), f"{drawn(graph, i, j, k)}: {because}")


def only_witness(run: Run) -> Iterator[Orientation]:
    """Rule 3. Unshielded i *-> j --- k, with one witness w: i *-> w --- j.

    If just one path without arrowheads leads from w round to k, all its ends are tails.
    """
    graph = run.graph
    for i, j, k in run.unshielded_triples():
        on_a_cycle = has_tail(graph, j, k) and has_tail(graph, k, j)
        if on_a_cycle and graph.mark(i, j) is Mark.ARROW:
            found = witnesses(graph, i, j, k)
            if len(found) != 1:
                continue
            (w,) = found
            cycle = [(j, w), *pairwise(_only_soft_path(graph, w, k, j))]
            tails = (end for u, v in cycle for end in (tail(u, v), tail(v, u)))
            because = f"{drawn(graph, i, j, k)} needs a cycle, and only {w} can close it"
            yield Orientation((arrowhead(i, w), *tails), because)


def no_chain_back(run: Run) -> Iterator[Orientation]:
    """Rule 4. i *-> k, and k -* ... -* u o-* v -* ... -* i: u <-* v.

    If tails alone already lead from k to i, the marks contradict each other and nothing follows.
    """
    graph = run.graph
    chains = cache(partial(_tail_chains, graph))
    for i, k, mark in graph.ends():
        if mark is not Mark.ARROW or i in chains(k):
            continue
        for u, before in chains(k).items():
            for v in graph.neighbours(u):
                if graph.mark(v, u) is Mark.CIRCLE and i in chains(v):
                    path = drawn(graph, *before, *chains(v)[i])
                    because = f"{k} is no ancestor of {i}, but a tail would complete {path}"
                    yield Orientation((arrowhead(v, u),), because)


def transitive_tails(run: Run) -> Iterator[Orientation]:
    """Rule 5. u -* ... -* v, with u and v adjacent: u -* v."""
    graph = run.graph
    for u in graph.variables:
        for v, chain in _tail_chains(graph, u).items():
            if len(chain) > 2 and graph.adjacent(u, v):
                yield Orientation((tail(u, v),), f"tails are transitive: {drawn(graph, *chain)}")


def clean_detour(run: Run) -> Iterator[Orientation]:
    """Rule 6. i o-* k, a clean path i, j, ..., k, and unshielded k, i, j, no witness: i -* k."""
    graph = run.graph
    for i, k in circles(graph):
        for j in graph.neighbours(i):
            starts = j != k and not graph.adjacent(j, k) and not witnesses(graph, k, i, j)
            if starts and (path := clean_path(graph, i, j, k)):
                because = f"an arrowhead at {i} would direct all of {drawn(graph, *path)}"
                yield Orientation((tail(i, k),), because)
                break


def between_two_ancestors(run: Run) -> Iterator[Orientation]:
    """Rule 7a. i o-* k, a -* k *- b, and unshielded a - i - b with i in Sep(a, b): i -* k."""
    graph = run.graph
    for i, k in circles(graph):
        ancestors = [v for v in common_neighbours(graph, i, k) if has_tail(graph, v, k)]
        for a, b in combinations(ancestors, 2):
            if not graph.adjacent(a, b) and i in run.sep[a, b]:
                because = f"{drawn(graph, a, k, b)}, and {membership(run, i, a, b)}"
                yield Orientation((tail(i, k),), because, run.sep[a, b])


def two_clean_paths(run: Run) -> Iterator[Orientation]:
    """Rule 7b. i o-* k, a -* k *- b, and clean paths i, m, ..., a and i, n, ..., b: i -* k.

    m, i, n must be unshielded and no collider, with no witness for k, i, m or for k, i, n.
    """
    graph = run.graph
    for i, k in circles(graph):
        ancestors = [v for v in graph.neighbours(k) if has_tail(graph, v, k)]
        seconds = (v for v in graph.neighbours(i) if v != k and not witnesses(graph, k, i, v))
        for p, q in diverging_paths(graph, i, seconds, ancestors, clean_path):
            if not is_collider(graph, p[1], i, q[1]):
                either = f"{drawn(graph, *p, k)} or {drawn(graph, *q, k)}"
                yield Orientation((tail(i, k),), f"an arrowhead at {i} would direct {either}")
                break


CCI_RULES: dict[str, Rule] = {
    "rule 1": away_from_collider,
    "rule 2": after_tail,
    "rule 3": only_witness,
    "rule 4": no_chain_back,
    "rule 5": transitive_tails,
    "rule 6": clean_detour,
    "rule 7a": between_two_ancestors,
    "rule 7b": two_clean_paths,
}


def _soft(graph: MixedGraph, u: Variable, v: Variable) -> bool:
    """An edge with no arrowhead could lie on a cycle."""
    return graph.mark(u, v) is not Mark.ARROW and graph.mark(v, u) is not Mark.ARROW


def _soft_paths(
    graph: MixedGraph, start: Variable, avoid: Variable, closed: Path = ()
) -> dict[Variable, Path]:
    return reach(graph, start, lambda u, v: v != avoid and (u, v) != closed and _soft(graph, u, v))


def _only_soft_path(graph: MixedGraph, start: Variable, end: Variable, avoid: Variable) -> Path:
    """The soft path if it is the only one, so that none of its edges can be spared; else ()."""
    path = _soft_paths(graph, start, avoid)[end]
    spared = any(end in _soft_paths(graph, start, avoid, edge) for edge in pairwise(path))
    return () if spared else path


def _tail_chains(graph: MixedGraph, start: Variable) -> dict[Variable, Path]:
    return reach(graph, start, partial(has_tail, graph))
