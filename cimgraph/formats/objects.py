"""Other libraries' graph objects, as mixed graphs. None of those libraries is imported."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cimgraph.errors import ArgumentTypeError, ModelError
from cimgraph.formats.edges import WrittenEdge, assemble, marks_of
from cimgraph.formats.matrices import CONVENTIONS, frame_names, from_matrix
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable, as_variable, several


def to_mixed_graph(
    output: Any, variables: Iterable[Variable] | None = None, *, convention: str | None = None
) -> MixedGraph:
    """What a discovery algorithm returned, as a `MixedGraph`.

    In a networkx graph a single arc is `-->`. Two opposite arcs, or an undirected edge, are
    unoriented: `o-o`. The marks that `MixedGraph.to_networkx` and pgmpy store on edges come first.
    In a causal-learn graph two tails are unoriented too, unless the graph calls itself a PAG.

    Args:
        output: A `MixedGraph` or a result; a networkx or pgmpy graph; what causal-learn's `pc`,
            `fci` or `ges` returns, or the graph inside it; a matrix; or `(matrix, convention)`.
        variables: The names of a matrix's rows, in order. They also replace the default names of
            a graph's nodes, 0, 1, ... or X1, X2, ..., unless the variables have those names.
        convention: How a matrix is coded: "pcalg", "pcalg-cpdag", "causal-learn", or "adjacency",
            in which a 1 leads from the row to the column.

    Returns:
        The graph. A `MixedGraph` is returned as it is.

    Raises:
        ArgumentTypeError: `output` is none of these, or a matrix lacks its convention or names.
        ParseError: The matrix breaks its convention, or a pair has two different edges.

    Examples:
        >>> import networkx as nx
        >>> print(to_mixed_graph(nx.DiGraph([("A", "B"), ("B", "C"), ("C", "B")])))
        A --> B
        B o-o C
        >>> print(to_mixed_graph(([[0, 2], [1, 0]], "pcalg"), ["A", "B"]))
        A o-> B
    """
    if isinstance(own := getattr(output, "graph", output), MixedGraph):
        return own
    order = None if variables is None else [as_variable(v) for v in several(variables)]
    if hasattr(output, "is_directed") and hasattr(output, "edges"):
        name = _renaming(list(output.nodes), order)
        return assemble(name.values(), _networkx_edges(output, name), cpdag=False)
    if (theirs := _causal_learn_graph(output)) is not None:
        names = _renaming([node.get_name() for node in theirs.get_nodes()], order).values()
        return from_matrix(theirs.graph, "causal-learn", list(names), cpdag=not theirs.is_pag())
    if isinstance(output, tuple) and len(output) == 2 and isinstance(output[1], str):
        output, convention = output
    if not _is_matrix(output):
        found = "None" if output is None else type(output).__name__
        raise ArgumentTypeError(
            "expected a MixedGraph or a result, a networkx or causal-learn graph, or a matrix "
            f"with its convention, not {found}"
        )
    if convention is None:
        raise ArgumentTypeError(
            "tools use the same numbers in a matrix for different marks, so name its convention, "
            f'as in (matrix, "pcalg"); choose from {", ".join(CONVENTIONS)}'
        )
    labels = frame_names(output) if hasattr(output, "columns") else None
    if labels is not None:
        order = list(_renaming(labels, order).values())
    if order is None:
        raise ArgumentTypeError("this matrix has no names; give the variables of its rows")
    return from_matrix(output, convention, order)


def _is_matrix(output: Any) -> bool:
    """A list of edges has rows too, but of names."""
    if isinstance(output, list | tuple):
        return bool(output) and all(
            isinstance(row, list | tuple) and not any(isinstance(cell, str) for cell in row)
            for row in output
        )
    return getattr(output, "ndim", None) == 2


def _causal_learn_graph(output: Any) -> Any:
    """`pc` wraps its graph in an object, `fci` in a tuple and `ges` in a dictionary."""
    if isinstance(output, Mapping):
        output = output.get("G")
    elif isinstance(output, tuple) and output:
        output = output[0]
    graph = getattr(output, "G", output)
    return graph if hasattr(graph, "get_nodes") and hasattr(graph, "is_pag") else None


def _renaming(nodes: list[Any], order: list[Variable] | None) -> dict[Any, Variable]:
    """Each node's variable. Default names stand for the places in `order`."""
    own = {node: as_variable(node) for node in nodes}
    texts = set(map(str, own.values()))
    if order is not None and not texts <= set(map(str, order)):
        for prefix, start in (("", 0), ("X", 1)):
            meant = {f"{prefix}{place}": v for place, v in enumerate(order, start)}
            if texts <= set(meant):
                return {node: meant[str(name)] for node, name in own.items()}
    return own


def _networkx_edges(graph: Any, name: Mapping[Any, Variable]) -> Iterator[WrittenEdge]:
    for u, v, data in graph.edges(data=True):
        if "connector" in data:
            marks = marks_of(str(data["connector"]))
        elif isinstance(data.get("marks"), Mapping):  # pgmpy's MAG and PAG
            marks = marks_of(f"{data['marks'].get(u)}-{data['marks'].get(v)}")
        elif data.get("type") == "bidirected":  # pgmpy's ADMG
            marks = Mark.ARROW, Mark.ARROW
        elif graph.has_edge(v, u):
            marks = Mark.CIRCLE, Mark.CIRCLE
        else:
            marks = Mark.TAIL, Mark.ARROW
        if marks is None:
            raise ModelError(f"the edge between {u} and {v} has unknown marks: {data}")
        yield WrittenEdge(name[u], name[v], *marks)
