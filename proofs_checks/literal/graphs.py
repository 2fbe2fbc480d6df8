"""M, F and ancestors, as the paper builds them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import networkx as nx

from cimgraph import Mixture

if TYPE_CHECKING:
    Graph = nx.DiGraph[Any]
else:
    Graph = nx.DiGraph


def mixture_graph(m: Mixture, dags: Iterable[int] | None = None) -> Graph:
    """Set the DAGs, or some of them, side by side, and merge each mixing variable's copies."""
    chosen = list(range(len(m.dags)) if dags is None else dags)
    side_by_side = Graph()
    for j in chosen:
        side_by_side.add_nodes_from((v, j) for v in m.variables)
        side_by_side.add_edges_from(((u, j), (v, j)) for u, v in m.dags[j])
    merged: dict[Any, Any] = {(t, j): t for t in m.mixing for j in chosen}
    graph: Graph = nx.relabel_nodes(side_by_side, merged)
    for t in m.mixing:
        children = {v for v, _ in graph.successors(t)}
        graph.add_edges_from((t, (v, j)) for v in children for j in chosen)
    return graph


def variable_of(vertex: Any) -> Any:
    """The variable that a vertex of M is a copy of."""
    return vertex[0] if isinstance(vertex, tuple) else vertex


def copies(graph: Graph, variables: Iterable[Any]) -> set[Any]:
    """The paper's A': all the vertices of the variables A."""
    wanted = set(variables)
    return {vertex for vertex in graph if variable_of(vertex) in wanted}


def fused_graph(m: Mixture) -> Graph:
    """One vertex for each variable, and an edge wherever M has one between their copies."""
    graph = Graph()
    graph.add_nodes_from(m.variables)
    graph.add_edges_from((variable_of(u), variable_of(v)) for u, v in mixture_graph(m).edges)
    return graph


def ancestors(graph: Graph, of: Iterable[Any]) -> set[Any]:
    """The vertices `of`, and those with a directed path to one of them."""
    return {u for v in of for u in (v, *nx.ancestors(graph, v))}
