"""Mixed graphs in other tools' formats: one function to write them, and two to read them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from cimgraph.errors import CimgraphWarning, NotFoundError, ParseError
from cimgraph.files import FilePath, decode, parsing, read_bytes, source_name
from cimgraph.formats.cpdags import as_cpdag
from cimgraph.formats.dagitty import read_dagitty, write_dagitty
from cimgraph.formats.edges import WrittenEdge, assemble, check_names
from cimgraph.formats.matrices import CONVENTIONS, from_matrix, to_matrix
from cimgraph.formats.matrix_files import NPY_MAGIC, is_matrix, read_matrix, read_npy, write_matrix
from cimgraph.formats.tetrad import is_tetrad, read_tetrad, write_tetrad
from cimgraph.model.mixed_graph import Mark, MixedGraph, Result, as_mixed_graph
from cimgraph.model.names import Variable, as_variable, several, suggestion

GRAPH_FORMATS = ("tetrad", "dagitty", "pcalg", "pcalg-cpdag", "causal-learn")
#: These formats for a CPDAG, where two tails are an unoriented edge.
_CPDAG_FORMATS = {f"{name}-cpdag": name for name in ("tetrad", "dagitty", "causal-learn")}
_ALL_FORMATS = tuple(dict.fromkeys([*GRAPH_FORMATS, *CONVENTIONS, *_CPDAG_FORMATS]))


def dumps_graph(graph: MixedGraph | Result, format: str) -> str:
    """A mixed graph as text for another tool. A matrix is CSV with names.

    Args:
        graph: A graph, or a result.
        format: "tetrad", "dagitty", "pcalg" or "causal-learn". For a CPDAG, add "-cpdag" or choose
            "adjacency": then `o-o` is written as undirected, and PC's `o->` as `-->`.

    Returns:
        The text.

    Raises:
        NotFoundError: The format is unknown.
        QueryError: The format cannot hold one of the edges or names.

    Examples:
        >>> print(dumps_graph(parse_graph("A o-> B"), "pcalg"), end="")
        "","A","B"
        "A",0,2
        "B",1,0
    """
    written = as_mixed_graph(graph)
    check_format(format)
    plain = _CPDAG_FORMATS.get(format, format)
    if plain != format:
        graph = written = as_cpdag(graph, Mark.TAIL)
    if plain in CONVENTIONS:
        return write_matrix(written.variables, to_matrix(graph, plain).tolist())
    if plain == "tetrad":
        return write_tetrad(written)
    return write_dagitty(written, "pag" if plain == format else "pdag")


def parse_graph(
    text: str | bytes,
    format: str | None = None,
    *,
    cpdag: bool = False,
    variables: Iterable[Variable] | None = None,
) -> MixedGraph:
    """The mixed graph in another tool's text.

    Args:
        text: The text, or its bytes.
        format: As for `dumps_graph`. Tetrad and dagitty text are told apart without it.
        cpdag: Whether an edge with two tails is unoriented, and becomes `o-o`.
        variables: Names for the rows of a matrix or the nodes of Tetrad text, in the text's order
            and in place of its own.

    Returns:
        The graph.

    Raises:
        ParseError: The text cannot be read, or is a matrix without its format or its names.
        NotFoundError: The format is unknown.
        LimitError: The graph is past a limit on size.

    Examples:
        >>> print(parse_graph("pag { A @-> B <-> C }"))
        A o-> B
        B <-> C
    """
    return _read(text, None, format, cpdag, variables)


def load_graph(
    path: FilePath,
    format: str | None = None,
    *,
    cpdag: bool = False,
    variables: Iterable[Variable] | None = None,
) -> MixedGraph:
    """The mixed graph in another tool's file.

    Args:
        path: The file, or `-` for standard input. A matrix may be a `.npy` file.
        format: As for `parse_graph`.
        cpdag: As for `parse_graph`.
        variables: As for `parse_graph`.

    Returns:
        The graph.

    Raises:
        FileError: The file cannot be read.
        ParseError: As for `parse_graph`.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = (path := pathlib.Path(folder, "pc.txt")).write_text("1. A --- B")
        ...     print(load_graph(path, cpdag=True))
        A o-o B
    """
    return _read(read_bytes(path), source_name(path), format, cpdag, variables)


def check_format(format: str) -> None:
    """Require a format that `dumps_graph` writes."""
    if format not in _ALL_FORMATS:
        raise NotFoundError(f"unknown format {format!r}; {suggestion(str(format), _ALL_FORMATS)}")


def _read(
    data: str | bytes,
    source: str | None,
    format: str | None,
    cpdag: bool,
    variables: Iterable[Variable] | None,
) -> MixedGraph:
    if format is not None:
        check_format(format)
    if format in _CPDAG_FORMATS:
        format, cpdag = _CPDAG_FORMATS[format], True
    given = None if variables is None else list(map(as_variable, several(variables)))
    with parsing(source):
        if isinstance(data, bytes) and data.startswith(NPY_MAGIC):
            return _from_rows(None, read_npy(data), format, given, cpdag)
        text = decode(data, source)
        if not text.strip():
            raise ParseError("there is no graph here: the text is empty")
        if format == "tetrad" or (format is None and is_tetrad(text)):
            roles, edges = read_tetrad(text)
            name = dict(zip(roles, _renamed(list(roles), given), strict=True))
            renamed = (WrittenEdge(name[edge.u], name[edge.v], *edge[2:]) for edge in edges)
            return _with_roles({name[v]: role for v, role in roles.items()}, renamed, cpdag)
        if format in CONVENTIONS or (format is None and is_matrix(text)):
            return _from_rows(*read_matrix(text), format, given, cpdag)
        roles, edges, is_pdag = read_dagitty(text)
        if given is not None:
            raise ParseError("dagitty text has no order of variables, so they cannot be renamed")
        return _with_roles(roles, edges, cpdag or is_pdag)


def _with_roles(
    roles: Mapping[Variable, str], edges: Iterable[WrittenEdge], cpdag: bool
) -> MixedGraph:
    graph = assemble(roles, edges, cpdag=cpdag)
    graph.written_roles = {v: role for v, role in roles.items() if role}
    return graph


def _from_rows(
    own: list[Variable] | None,
    rows: list[list[Any]],
    format: str | None,
    given: list[Variable] | None,
    cpdag: bool,
) -> MixedGraph:
    if format is None or format not in CONVENTIONS:
        raise ParseError(
            "this is a matrix, and tools use the same numbers for different marks; name its "
            f"format (--format): {', '.join(CONVENTIONS)}"
        )
    names = given if own is None else _renamed(own, given)
    if names is None:
        raise ParseError(
            f"this matrix has no names; list its {len(rows)} variables in the order of its rows "
            "(--variables)"
        )
    return from_matrix(rows, format, names, cpdag=cpdag)


def _renamed(own: list[Variable], given: list[Variable] | None) -> list[Variable]:
    if given is None:
        return own
    check_names(given, len(own))
    texts = list(map(str, given))
    if texts != own and set(texts) == set(own):
        warnings.warn(
            "the variables given are the graph's own names in another order, so they are swapped",
            CimgraphWarning,
            stacklevel=2,
        )
    return given
