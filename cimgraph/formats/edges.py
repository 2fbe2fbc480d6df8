"""What the readers of mixed graphs share: edges as a file gives them, and the graph they make."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from cimgraph.errors import LimitError, ModelError, ParseError
from cimgraph.limits import MAX_VARIABLES
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable

Marks = tuple[Mark, Mark]

_CONNECTOR = re.compile("([<>o@]?)-{1,3}([>o@]?)")
_MARKS = {"": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW, "o": Mark.CIRCLE, "@": Mark.CIRCLE}


class WrittenEdge(NamedTuple):
    """An edge with its two marks, and the line that it stands on."""

    u: Variable
    v: Variable
    at_u: Mark
    at_v: Mark
    line: int | None = None


def marks_of(connector: str) -> Marks | None:
    """The marks at the left and the right of `o->`, `<-`, `@-@` and the like, or else None."""
    found = _CONNECTOR.fullmatch(connector)
    return (_MARKS[found[1]], _MARKS[found[2]]) if found else None


def assemble(
    variables: Iterable[Variable], edges: Iterable[WrittenEdge], *, cpdag: bool
) -> MixedGraph:
    """The graph. In a CPDAG, an edge written with two tails is unoriented, and gets two circles."""
    try:
        graph = MixedGraph(variables)
    except ModelError as error:
        raise ParseError(str(error)) from None
    if len(graph.variables) > MAX_VARIABLES:
        raise LimitError(f"the graph has more variables than the limit of {MAX_VARIABLES:,}")
    for u, v, at_u, at_v, line in edges:
        if u == v:
            raise ParseError(f"an edge cannot join {u} to itself", line)
        if cpdag and at_u is at_v is Mark.TAIL:
            at_u = at_v = Mark.CIRCLE
        if graph.adjacent(u, v) and (graph.mark(v, u), graph.mark(u, v)) != (at_u, at_v):
            raise ParseError(
                f"there is already an edge {graph.spell(u, v)}, and a pair can have only one", line
            )
        graph.add_edge(u, v, at_u, at_v)
    return graph


def check_names(names: list[Variable], count: int) -> None:
    """Require `count` different names."""
    if len(names) != count:
        raise ParseError(f"the graph has {count} variables, but {len(names)} names were given")
    seen: set[str] = set()
    for name in map(str, names):
        if name in seen:
            raise ParseError(f"two variables are both called {name}")
        seen.add(name)
