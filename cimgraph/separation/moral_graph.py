"""The moral graph of a query, written out so that it can be drawn.

Keep the ancestors of the query's variables, join the parents of each, and forget the directions.
The sets are separated exactly when every path between them then meets a given variable. In M the
ancestors are those of each DAG on its own: keeping every copy of an ancestor would join too much.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from cimgraph.errors import QueryError
from cimgraph.model.bits import members
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variables
from cimgraph.separation.cycles import components
from cimgraph.separation.queries import check_graph, read_query
from cimgraph.separation.walk import ancestor_dags, move_table

Place = tuple[int, int]  # a vertex and its DAG, which is -1 in F and for a mixing variable


class MoralGraph(NamedTuple):
    """Each edge maps to whether it was added. `path` joins the two sets and avoids the given."""

    vertices: tuple[Vertex, ...]
    edges: dict[tuple[Vertex, Vertex], bool]
    path: tuple[Vertex, ...] | None


def moral_graph(m: Mixture, a: Variables, b: Variables, given: Variables, graph: str) -> MoralGraph:
    """The moral graph in M or F. Under σ-separation, a cycle and all its parents are joined."""
    check_graph(graph)
    if graph == "contextual":
        raise QueryError("contextual separation has no one moral graph; use mixture or fused")
    first, second, held = read_query(m.structure.names, a, b, given)
    near: dict[Place, dict[Place, bool]] = {}
    families = list(_families(m, first | second | held, graph))
    for child, parents in families:
        near.setdefault(child, {})
        for parent in parents:
            near[child][parent] = near.setdefault(parent, {})[child] = False
    cycles = components(m.structure) if graph == "sigma" else []
    parents_of = dict(families)
    married = [parents for _, parents in families]
    married += [[u for v in cycle for u in parents_of.get((v, -1), ())] for cycle in cycles]
    for u, v in (pair for group in married for pair in combinations(set(group), 2)):
        near[u][v] = near[v][u] = near[u].get(v, True)

    def vertex(place: Place) -> Vertex:
        return m.variables[place[0]] if place[1] < 0 else (m.variables[place[0]], place[1])

    edges = {
        (vertex(u), vertex(v)): near[u][v] for u in sorted(near) for v in sorted(near[u]) if u < v
    }
    path = _path(near, first, second, held)
    return MoralGraph(tuple(map(vertex, sorted(near))), edges, path and tuple(map(vertex, path)))


def _families(m: Mixture, query: set[int], graph: str) -> Iterator[tuple[Place, list[Place]]]:
    """Each ancestor of the query, with its parents."""
    table = move_table(m.structure, graph != "mixture")

    def place(v: int, dag: int) -> Place:
        return v, -1 if graph != "mixture" or v in table.mixing else dag

    for v, dags in ancestor_dags(table, query).items():
        for dag in members(dags):
            yield (
                place(v, dag),
                [place(u, dag) for u, holds in table.parents[v] if holds >> dag & 1],
            )


def _path(
    near: dict[Place, dict[Place, bool]], a: Collection[int], b: Collection[int], given: set[int]
) -> tuple[Place, ...] | None:
    seen = {place for place in near if place[0] in a}
    queue: list[tuple[Place, ...]] = [(place,) for place in sorted(seen)]
    for path in queue:
        if path[-1][0] in b:
            return path
        fresh = [v for v in sorted(near[path[-1]]) if v not in seen and v[0] not in given]
        seen.update(fresh)
        queue += [(*path, v) for v in fresh]
    return None
