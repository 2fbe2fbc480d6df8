"""PC's output as other tools hold a CPDAG: with directed and undirected edges only."""

from __future__ import annotations

import warnings

from cimgraph.errors import CimgraphWarning, QueryError
from cimgraph.model.mixed_graph import Mark, MixedGraph, as_mixed_graph


def as_cpdag(output: object, unoriented: Mark) -> MixedGraph:
    """A graph, or that of a result, with `-->` for `o->` and the mark `unoriented` for `o-o`.

    Waves give PC an arrowhead alone. It assumes that nothing is hidden, so for it the other end is
    a tail. No other algorithm means that, and a bare graph does not say where it came from.
    """
    graph = as_mixed_graph(output).copy()
    algorithm = getattr(output, "algorithm", None)
    completed = []
    for u, v in (graph.reading_order(*edge) for edge in graph.edges()):
        connector = graph.connector(u, v)
        if connector == "o-o":
            graph.add_edge(u, v, unoriented, unoriented)
        elif connector == "o->" and algorithm in (None, "pc"):
            completed.append(graph.spell(u, v))
            graph.set_mark(v, u, Mark.TAIL)
        elif connector != "-->":
            raise QueryError(
                f"a CPDAG cannot hold {graph.spell(u, v)}; choose pcalg, or another format without "
                "-cpdag"
            )
    if completed and algorithm is None:
        warnings.warn(
            f"each edge like {completed[0]} was written as -->, which is right only if nothing is "
            "hidden, as PC assumes",
            CimgraphWarning,
            stacklevel=3,
        )
    return graph
