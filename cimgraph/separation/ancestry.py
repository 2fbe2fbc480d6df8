"""Ancestors.

A variable is an ancestor of itself and of whatever a directed path from it reaches. In F the path
may change DAG on the way; in M it cannot, since no edge enters a mixing variable.
"""

from __future__ import annotations

from collections.abc import Collection, Container
from dataclasses import dataclass
from itertools import pairwise

from cimgraph.errors import QueryError
from cimgraph.model.bits import lowest
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, chain
from cimgraph.separation.queries import check_graph
from cimgraph.separation.walk import MoveTable, ancestor_dags, move_table


@dataclass(frozen=True)
class DirectedPath:
    """A directed path, and the first DAG that holds all of it, if one does.

    Attributes:
        vertices: The variables, from the ancestor down.
        dag: The index of that DAG, or None if the path has to change DAG on the way.

    Examples:
        >>> directed_path(Mixture([[("A", "B")], [("B", "C")]]), "A", "C")
        DirectedPath(vertices=('A', 'B', 'C'), dag=None)
    """

    vertices: tuple[Variable, ...]
    dag: int | None

    def __str__(self) -> str:
        return chain(self.vertices)


def ancestors(
    m: Mixture, of: Variables, *, graph: str = "fused", dag: int | None = None
) -> frozenset[Variable]:
    """The ancestors of `of`, itself included.

    Args:
        m: The mixture.
        of: One variable or several.
        graph: "fused" for F, or "mixture" for a path that lies within one DAG. "sigma" is F too.
        dag: With "mixture", the index of that DAG. By default any will do.

    Returns:
        The variables with a directed path to one of `of`.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If `graph` or `dag` is unknown, or `dag` is given for F.

    Examples:
        >>> m = Mixture([[("X1", "X2")], [("X2", "X3")]])
        >>> sorted(ancestors(m, "X3")), sorted(ancestors(m, "X3", graph="mixture"))
        (['T', 'X1', 'X2', 'X3'], ['T', 'X2', 'X3'])
    """
    table, within = _table(m, graph, dag)
    names = m.structure.names
    return frozenset(names.at(ancestor_dags(table, names.positions(of), within)))


def directed_path(
    m: Mixture, a: Variables, b: Variables, *, graph: str = "fused", dag: int | None = None
) -> DirectedPath | None:
    """A shortest directed path from `a` to `b`.

    Args:
        m: The mixture.
        a: One variable or several to start from.
        b: One variable or several to end at.
        graph: "fused" for F, or "mixture" for a path that lies within one DAG. "sigma" is F too.
        dag: With "mixture", the index of that DAG. By default any will do.

    Returns:
        The path, or None if `a` is no ancestor of `b`.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If `graph` or `dag` is unknown, or `dag` is given for F.

    Examples:
        >>> print(directed_path(Mixture([[("X1", "X2")], [("X2", "X3")]]), "X1", "X3"))
        X1 -> X2 -> X3
    """
    table, within = _table(m, graph, dag)
    structure = m.structure
    route = descend(table, structure.names.positions(a), structure.names.positions(b), within)
    if route is None:
        return None
    holders = structure.every if dag is None else within
    for edge in pairwise(route):
        holders &= structure.edge_dags[edge]
    return DirectedPath(tuple(m.variables[v] for v in route), lowest(holders) if holders else None)


def _table(m: Mixture, graph: str, dag: int | None) -> tuple[MoveTable, int]:
    check_graph(graph, ("fused", "mixture", "sigma"))
    table = move_table(structure_of(m), graph != "mixture")
    if dag is None:
        return table, table.every
    if graph != "mixture":
        raise QueryError("F is not one DAG: choose a DAG only with the graph 'mixture'")
    return table, 1 << m.check_dag(dag)


def descend(
    table: MoveTable, sources: Collection[int], targets: Container[int], within: int
) -> list[int] | None:
    """A shortest directed path from a source to a target that one of the DAGs `within` holds."""
    seen = dict.fromkeys(sources, within)
    queue = [(v, within, -1) for v in sorted(sources)]
    for number, (v, carried, back) in enumerate(queue):
        if v in targets:
            route = [v]
            while back >= 0:
                v, _, back = queue[back]
                route.append(v)
            return route[::-1]
        for w, holds in table.children[v]:
            if fresh := carried & holds & ~seen.get(w, 0):
                seen[w] = seen.get(w, 0) | fresh
                queue.append((w, fresh, number))
    return None
