"""The mixture graph M and the fused graph F, as networkx graphs.

M sets the DAGs side by side and merges the copies of each mixing variable into one vertex.
F lays them over each other, so it has one vertex for each variable and may have cycles.
Queries never build either: these are for looking at, and for other tools.
"""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

from cimgraph.errors import LimitError, QueryError
from cimgraph.limits import MAX_EXPLICIT_SIZE
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable

if TYPE_CHECKING:
    import networkx as nx

Vertex = Variable | tuple[Variable, int]


def mixture_graph(m: Mixture) -> nx.DiGraph[Vertex]:
    """M, with vertices `(variable, index of the DAG)` and each mixing variable by its bare name.

    Args:
        m: The model.

    Returns:
        A new networkx `DiGraph`.

    Raises:
        LimitError: M is too large to write out.

    Examples:
        >>> sorted(mixture_graph(Mixture([[("A", "B")], []])).predecessors(("B", 0)), key=str)
        [('A', 0), 'T']
    """
    import networkx as nx

    structure = structure_of(m)
    size = (len(m.variables) + len(structure.edge_dags)) * structure.dag_count
    if size > MAX_EXPLICIT_SIZE:
        raise LimitError(
            f"M would have up to {size:,} vertices and edges; the limit for writing it out is "
            f"{MAX_EXPLICIT_SIZE:,}. Queries do not need it"
        )
    mixing = m.mixing_values
    graph: nx.DiGraph[Vertex] = nx.DiGraph()
    graph.add_nodes_from(mixing)
    for dag, edges in enumerate(m.dags):
        graph.add_nodes_from((v, dag) for v in m.variables if v not in mixing)
        graph.add_edges_from((u if u in mixing else (u, dag), (v, dag)) for u, v in edges)
    return graph


def fused_graph(m: Mixture) -> nx.DiGraph[Variable]:
    """F, with an edge wherever some DAG has one.

    Args:
        m: The model.

    Returns:
        A new networkx `DiGraph`, which may have cycles.

    Raises:
        ArgumentTypeError: `m` is no `Mixture`.

    Examples:
        >>> list(fused_graph(Mixture([[("A", "B")], [("B", "A")]])).edges)
        [('A', 'B'), ('B', 'A'), ('T', 'A'), ('T', 'B')]
    """
    import networkx as nx

    graph: nx.DiGraph[Variable] = nx.DiGraph()
    graph.add_nodes_from(structure_of(m).names.variables)
    graph.add_edges_from(m.edges)
    return graph


def fused_cycles(m: Mixture, *, limit: int | None = None) -> list[tuple[Variable, ...]]:
    """The feedback loops: the simple cycles of F.

    Args:
        m: The model.
        limit: The most cycles to list, since there can be exponentially many.

    Returns:
        The cycles, shortest first, each from its first name.

    Raises:
        QueryError: `limit` is negative.

    Examples:
        >>> fused_cycles(Mixture([[("A", "B")], [("B", "A")]]))
        [('A', 'B')]
    """
    structure = structure_of(m)
    if limit is not None and (not isinstance(limit, int) or limit < 0):
        raise QueryError(f"limit must be 0 or more, not {limit!r}")
    if structure.dag_count == 1:
        return []
    import networkx as nx

    # Positions, unlike strings, hash the same in every run, so a cut list is repeatable.
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from(list(structure.edge_dags))
    cycles = islice(nx.simple_cycles(graph), limit)
    turned = [c[c.index(min(c)) :] + c[: c.index(min(c))] for c in cycles]
    return [tuple(m.variables[v] for v in c) for c in sorted(turned, key=lambda c: (len(c), c))]
