"""Mixed graphs as the matrices of pcalg and causal-learn.

The conventions use the same small numbers for different marks, and disagree on which end of the
edge `matrix[i, j]` describes. So the user names one, and it is never guessed.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from cimgraph.errors import ArgumentTypeError, LimitError, NotFoundError, ParseError
from cimgraph.formats.cpdags import as_cpdag
from cimgraph.formats.edges import Marks, WrittenEdge, assemble, check_names
from cimgraph.model.mixed_graph import Mark, MixedGraph, Result, as_mixed_graph
from cimgraph.model.names import Variable, Variables, as_variable, several, suggestion

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_MATRIX_SIZE = 5_000


class Convention(NamedTuple):
    """`edges[matrix[i, j], matrix[j, i]]` holds the marks at i and at j. Two zeros are no edge."""

    edges: Mapping[tuple[int, int], Marks]
    legend: str


_PCALG = {1: Mark.CIRCLE, 2: Mark.ARROW, 3: Mark.TAIL}
_CAUSAL_LEARN = {-1: Mark.TAIL, 1: Mark.ARROW, 2: Mark.CIRCLE}

CONVENTIONS = {
    "pcalg": Convention(
        {(a, b): (_PCALG[b], _PCALG[a]) for a in _PCALG for b in _PCALG},
        "0 no edge, 1 circle, 2 arrowhead, 3 tail",
    ),
    "pcalg-cpdag": Convention(
        {
            (0, 1): (Mark.TAIL, Mark.ARROW),
            (1, 0): (Mark.ARROW, Mark.TAIL),
            (1, 1): (Mark.CIRCLE, Mark.CIRCLE),
        },
        "0 and 1",
    ),
    "causal-learn": Convention(
        {
            (a, b): (_CAUSAL_LEARN[a], _CAUSAL_LEARN[b])
            for a in _CAUSAL_LEARN
            for b in _CAUSAL_LEARN
        },
        "0 no edge, -1 tail, 1 arrowhead, 2 circle",
    ),
    "adjacency": Convention(
        {
            (1, 0): (Mark.TAIL, Mark.ARROW),
            (0, 1): (Mark.ARROW, Mark.TAIL),
            (1, 1): (Mark.CIRCLE, Mark.CIRCLE),
        },
        "0 and 1",
    ),
}


def to_matrix(
    graph: MixedGraph | Result, convention: str, *, variables: Variables | None = None
) -> NDArray[np.int64]:
    """A mixed graph as another tool's matrix.

    Args:
        graph: A graph, or a result.
        convention: "pcalg", "causal-learn", "pcalg-cpdag", or "adjacency", in which a 1 leads from
            the row to the column. The last two hold a CPDAG, and have `-->` for PC's `o->`.
        variables: The order of the rows and columns; by default, name order.

    Returns:
        A square numpy array of integers.

    Raises:
        NotFoundError: The convention or a variable is unknown.
        QueryError: The convention cannot hold one of the edges.
        LimitError: The graph has more than 5,000 variables.

    Examples:
        >>> g = MixedGraph(["A", "B"])
        >>> g.add_edge("A", "B", "-", ">")
        >>> to_matrix(g, "pcalg").tolist(), to_matrix(g, "causal-learn").tolist()
        ([[0, 2], [3, 0]], [[0, -1], [1, 0]])
    """
    import numpy as np

    codes = {marks: pair for pair, marks in _convention(convention).edges.items()}
    is_cpdag = convention in ("pcalg-cpdag", "adjacency")
    graph = as_cpdag(graph, Mark.CIRCLE) if is_cpdag else as_mixed_graph(graph)
    order = list(graph.variables if variables is None else several(variables))
    order = [graph.names.resolve(v) for v in order]
    check_names(order, len(graph.variables))
    check_size(len(order))
    row = {v: i for i, v in enumerate(order)}
    matrix = np.zeros((len(order), len(order)), dtype=np.int64)
    ends = {(u, v): mark for u, v, mark in graph.ends()}
    for u, v in graph.edges():
        matrix[row[u], row[v]], matrix[row[v], row[u]] = codes[ends[v, u], ends[u, v]]
    return matrix


def from_matrix(
    matrix: Any, convention: str, variables: Iterable[Variable], *, cpdag: bool = False
) -> MixedGraph:
    """The mixed graph that another tool's matrix codes.

    Args:
        matrix: A square array, list of rows or data frame. If a frame's rows or columns are
            labelled with the variables, the labels decide which is which.
        convention: As for `to_matrix`.
        variables: The names of the rows, in order.
        cpdag: Whether two tails mean an unoriented edge, as in what causal-learn's PC returns.

    Returns:
        The graph.

    Raises:
        NotFoundError: The convention is unknown.
        ParseError: The matrix is not square, breaks the convention, or does not fit `variables`.
        ArgumentTypeError: It is no matrix, or `variables` has no order.

    Examples:
        >>> print(from_matrix([[0, -1], [-1, 0]], "causal-learn", ["A", "B"], cpdag=True))
        A o-o B
    """
    if isinstance(variables, set | frozenset):
        raise ArgumentTypeError("the variables of a matrix need an order, which a set lacks")
    names = list(map(as_variable, several(variables)))
    if hasattr(matrix, "columns"):
        matrix = _by_labels(matrix, names)
    rows = square_rows(matrix)
    check_names(names, len(rows))
    return assemble(names, matrix_edges(rows, convention, names), cpdag=cpdag)


def square_rows(matrix: Any) -> list[list[Any]]:
    """The rows of a square matrix, as lists."""
    try:
        check_size(len(matrix))
        rows = [list(row) for row in (matrix.tolist() if hasattr(matrix, "tolist") else matrix)]
    except TypeError:
        raise ArgumentTypeError("a matrix is a two-dimensional array, or a list of rows") from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise ParseError(
                f"the matrix is not square: it has {len(rows)} rows, and row {number} has "
                f"{len(row)} entries"
            )
    return rows


def matrix_edges(
    rows: Sequence[Sequence[Any]], convention: str, names: Sequence[Variable]
) -> list[WrittenEdge]:
    """The edges that a square matrix of numbers codes."""
    edges, legend = _convention(convention)
    codes = [0, *{code for pair in edges for code in pair}]
    for u, row in zip(names, rows, strict=True):
        for v, code in zip(names, row, strict=True):
            if not isinstance(code, str | list) and code in codes:
                continue
            shown = f"{code:g}" if isinstance(code, float) else repr(code)
            raise ParseError(
                f"unknown code {shown} in row {u}, column {v}; {convention} has {legend}"
            )
    found = []
    for i, u in enumerate(names):
        if rows[i][i]:
            raise ParseError(f"the diagonal must be 0, but is not at {u}")
        for j, v in enumerate(names[i + 1 :], i + 1):
            pair = int(rows[i][j]), int(rows[j][i])
            if pair in edges:
                found.append(WrittenEdge(u, v, *edges[pair]))
            elif any(pair):
                hint = "; for the amat.cpdag that pcalg's pc returns, choose pcalg-cpdag"
                raise ParseError(
                    f"the edge between {u} and {v} has a mark at one end and 0 at the other"
                    + (hint if 1 in pair else "")
                )
    return found


def frame_names(frame: Any) -> list[Variable] | None:
    """The labels of a data frame's columns, or else of its rows, unless they are mere numbering."""
    for axis in (frame.columns, getattr(frame, "index", ())):
        if not is_numbering(list(map(str, axis))):
            return list(axis)
    return None


def is_numbering(labels: list[str]) -> bool:
    """Whether these are the labels that pandas or R make up: 0, 1, ... or 1, 2, ... or V1, V2."""
    return any(
        all(label == f"{prefix}{place}" for place, label in enumerate(labels, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1), ("X", 1))
    )


def _by_labels(frame: Any, names: list[Variable]) -> Any:
    """A data frame's array, in the order of `names` if its rows or its columns have those labels.

    An axis with other labels is in the order of the other axis.
    """
    array, wanted = frame.to_numpy(), list(map(str, names))
    columns, rows = list(map(str, frame.columns)), list(map(str, getattr(frame, "index", ())))
    if len(array) != len(columns):
        return array
    named = [axis for axis in (rows, columns) if sorted(axis) == sorted(wanted)]
    if named:
        return array[list(map(named[0].index, wanted))][:, list(map(named[-1].index, wanted))]
    if sorted(rows) == sorted(set(columns)):  # `names` replaces the labels, in the rows' order
        return array[:, list(map(columns.index, rows))]
    return array


def _convention(name: str) -> Convention:
    if not isinstance(name, str) or name not in CONVENTIONS:
        raise NotFoundError(
            f"unknown matrix convention {name!r}; {suggestion(str(name), CONVENTIONS)}"
        )
    return CONVENTIONS[name]


def check_size(size: int) -> None:
    """Refuse a matrix with too many rows."""
    if size > MAX_MATRIX_SIZE:
        raise LimitError(f"a matrix of {size:,} rows is past the limit of {MAX_MATRIX_SIZE:,}")
