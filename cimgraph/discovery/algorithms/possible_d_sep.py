"""Possible-D-SEP: where FCI and CCI look for the separators that neighbours alone do not give.

With latent variables, every separator of a pair may hold a variable that is adjacent to neither.
Such a variable is reached along a path whose inner vertices are all colliders or in a triangle.
"""

from __future__ import annotations

from collections.abc import Container

from cimgraph import progress
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.sources import Separator
from cimgraph.errors import QueryError
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.names import Edge, Variable


def possible_d_sep(graph: MixedGraph, arrowheads: Container[Edge]) -> dict[Variable, Separator]:
    """Possible-D-SEP of each variable, where `arrowheads` holds each (u, v) with u *-> v.

    The search follows walks, which can add a few variables that no path reaches. That is harmless.
    """
    near = {v: set(graph.neighbours(v)) for v in graph.variables}
    into = {v: {u for u in own if (u, v) in arrowheads} for v, own in near.items()}
    onward = {
        (u, v): (near[u] & near[v] | into[v] if u in into[v] else near[u] & near[v]) - {u}
        for u, own in near.items()
        for v in own
    }
    found = {}
    for x, own in near.items():
        crossed = {x: set(own)}
        queue = [(x, v) for v in own]
        for u, v in queue:
            seen = crossed.setdefault(v, set())
            fresh = onward[u, v] - seen
            seen |= fresh
            queue += [(v, w) for w in fresh]
        found[x] = frozenset(crossed) - {x}
    return found


def find_adjacencies(run: Run, max_pds_size: int | None) -> None:
    """FCI's skeleton: PC's, less the edges that a subset of Possible-D-SEP removes."""
    if max_pds_size is not None and (not isinstance(max_pds_size, int) or max_pds_size < 0):
        raise QueryError(
            f"the bound on subsets of Possible-D-SEP must be 0 or more, not {max_pds_size!r}"
        )
    find_skeleton(run, "skeleton")
    graph = run.graph
    # These colliders are provisional, so they are not put on the graph.
    arrowheads = {(a, b) for a, b, c in run.unshielded_triples() if b not in run.sep[a, c]}
    tried = {x: set(graph.neighbours(x)) for x in graph.variables}
    for done, (x, candidates) in enumerate(possible_d_sep(graph, arrowheads).items()):
        progress.report("Possible-D-SEP", done, len(tried))
        for y in graph.neighbours(x):
            pool = run.pool(x, y, candidates)
            if pool <= tried[x]:
                continue
            separator = run.source.first_separator(x, y, pool, min_size=1, max_size=max_pds_size)
            if separator is not None:
                run.remove("Possible-D-SEP", x, y, separator)
