"""dagitty text for mixed graphs, and for the graphs M and F. It has no comments and no commas."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal

from cimgraph.errors import CimgraphWarning, ParseError
from cimgraph.formats.edges import WrittenEdge
from cimgraph.language.keywords import GRAPH_TYPES
from cimgraph.language.statements import contents_of
from cimgraph.language.syntax import read_document
from cimgraph.language.tokens import quoted
from cimgraph.model.graphs import Vertex, mixture_graph
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable
from cimgraph.separation.queries import check_graph

_MARKS = {"-": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW, "@": Mark.CIRCLE}
_OPERATORS = {"-->": "->", "o->": "@->", "<->": "<->", "---": "--", "--o": "--@", "o-o": "@-@"}
_KEYWORDS = {*GRAPH_TYPES, "strict", "node", "edge", "when", "wave", "expect"}
# dagitty refuses the first two, even in quotes, and takes the rest for parts of JavaScript objects.
_RESERVED = {"graph", "node", "constructor", "toString", "valueOf", "hasOwnProperty", "__proto__"}
_RESERVED |= {"isPrototypeOf", "propertyIsEnumerable", "toLocaleString"}


def read_dagitty(text: str) -> tuple[dict[Variable, str], list[WrittenEdge], bool]:
    """The variables with their roles or "", the edges, and whether the graph is a `pdag`."""
    document = read_document(text)
    kind = document.header.text.lower() if document.header else "dag"
    if kind == "mixture":
        raise ParseError("this is a model, not a graph that an algorithm returned")
    contents = contents_of(document)
    edges = []
    for link in contents.links:
        arrow = link.arrow
        marks = _MARKS[arrow.text[0]], _MARKS[arrow.text[-1]]
        edges.append(WrittenEdge(link.left, link.right, *marks, arrow.line))
    roles: dict[Variable, str] = {
        v: next((role for role in ("latent", "selected") if role in options), "")
        for v, options in contents.vertices.items()
    }
    return roles, edges, kind == "pdag"


def write_dagitty(graph: MixedGraph, kind: str = "pag") -> str:
    """A `pag`, or a `pdag`."""
    _warn_of_reserved(graph.variables)
    edges = [
        f"{_name(u)} {_OPERATORS[graph.connector(u, v)]} {_name(v)}"
        for u, v in (graph.reading_order(*edge) for edge in graph.edges())
    ]
    return _text(kind, [*map(_name, graph.variables), *edges])


def to_dagitty(m: Mixture, *, graph: str = "fused") -> str:
    """F, or M with `graph="mixture"`, as dagitty text. F may have cycles, which dagitty draws.

    In M the copy of X in DAG 0 is `X_0`, with more underscores if that name is taken. A name that
    dagitty cannot read, such as `node` or one that ends in a backslash, gets a `CimgraphWarning`.

    Args:
        m: The model.
        graph: "fused" or "mixture". "sigma" is "fused", the graph in which it separates.

    Returns:
        The text, with the roles of the variables, and for F their positions and other options.

    Raises:
        QueryError: `graph` is none of these.
        LimitError: M is too large to write out.

    Examples:
        >>> print(*to_dagitty(Mixture([[("A", "B")], []]), graph="mixture").split())
        dag { T [latent] A_0 B_0 A_1 B_1 T -> B_0 T -> B_1 A_0 -> B_0 }
    """
    structure_of(m)
    check_graph(graph, ("fused", "mixture", "sigma"))
    roles = {v: {"latent": ""} for v in m.latent} | {v: {"selected": ""} for v in m.selection}
    _warn_of_reserved(m.variables if graph != "mixture" else m.mixing)
    if graph != "mixture":
        notes = m.notes
        vertices = [
            _name(v) + _options({**roles.get(v, {}), **notes.variables.get(v, {})})
            for v in m.variables
        ]
        edges = [
            f"{_name(u)} -> {_name(v)}{_options(notes.edges.get((u, v), {}))}" for u, v in m.edges
        ]
        return _text("dag", vertices + edges)
    explicit = mixture_graph(m)
    names = _names_of_copies(list(explicit))
    vertices = [
        names[v] + _options(roles.get(v[0] if isinstance(v, tuple) else v, {})) for v in explicit
    ]
    return _text("dag", vertices + [f"{names[u]} -> {names[v]}" for u, v in explicit.edges])


def _names_of_copies(vertices: list[Vertex]) -> dict[Vertex, str]:
    joint = "_"
    while True:
        names = {v: f"{v[0]}{joint}{v[1]}" if isinstance(v, tuple) else str(v) for v in vertices}
        if len(set(names.values())) == len(names):
            return {v: _name(name) for v, name in names.items()}
        joint += "_"


def _name(name: object) -> str:
    text = str(name)
    is_plain = re.fullmatch(r"[\w.]+", text, re.ASCII) and text.lower() not in _KEYWORDS
    return text if is_plain else _string(text)


def _string(text: str) -> str:
    """dagitty's one escape is a backslash before a quote. Any other backslash is itself."""
    if text.endswith("\\"):
        _warn(f"dagitty cannot read '{text}', since it ends in a backslash; rename it")
        return quoted(text)
    written = '"' + text.replace('"', '\\"') + '"'
    if written != quoted(text):
        _warn(f"the backslashes of '{text}' are written for dagitty; cimgraph reads them otherwise")
    return written


def _options(options: Mapping[str, str]) -> str:
    parts = []
    for key, value in options.items():
        if key == "pos":  # dagitty reads no exponent and no plus sign
            value = ",".join(f"{Decimal(part):f}" for part in value.split(","))
        parts.append(_name(key) + (f"={_string(value)}" if value or key == "label" else ""))
    return f" [{','.join(parts)}]" if parts else ""


def _warn_of_reserved(variables: Iterable[Variable]) -> None:
    for name in sorted(_RESERVED.intersection(variables)):
        _warn(f"dagitty cannot read a variable called {name}; rename it, say to {name}_")


def _warn(message: str) -> None:
    warnings.warn(message, CimgraphWarning, stacklevel=3)


def _text(kind: str, statements: Iterable[str]) -> str:
    return "\n".join([f"{kind} {{", *statements, "}", ""])
