"""Tetrad's graph text, which causal-learn also prints and reads."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from cimgraph.errors import ParseError, QueryError
from cimgraph.formats.edges import WrittenEdge, check_names
from cimgraph.formats.written_dag import WrittenDag
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable

# Word processors turn hyphens into dashes, and two of them into one.
_DASHES = str.maketrans(dict.fromkeys("‐‑‒−", "-") | dict.fromkeys("–—", "--"))
_PASTED = {"→": "-->", "←": "<--", "↔": "<->"}
_CONNECTOR = re.compile("[-<o]-[->o]")
_MARKS = {"-": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW, "o": Mark.CIRCLE}
_HEADING = re.compile(r"graph\s+(nodes|edges)\s*:(.*)", re.IGNORECASE)
_HIDDEN = re.compile(r"\((.+)\)|\[(.+)\]")
# What Tetrad appends to an edge: its properties, and its shares in a bootstrap.
_PROPERTIES = r"(?:(?:dd|nl|pd|pl) ?)*(?:\[.*\]:.*)?"
_NUMBER = re.compile(r"\d+\.")

Line = tuple[int, str]


def is_tetrad(text: str) -> bool:
    """Whether the text has Tetrad's headings, or is nothing but its edges, one a line."""
    lines = [line for _, line in _lines(text) if line]
    if any(_HEADING.match(line) for line in lines):
        return True
    return bool(lines) and all(_connectors(line.split()) and "{" not in line for line in lines)


def read_tetrad(text: str) -> tuple[dict[Variable, str], list[WrittenEdge]]:
    """The variables in order with their roles or "", and the edges. Other sections are skipped."""
    node_lines, edge_lines = _sections(text)
    written = [name for _, name in _nodes(node_lines)]
    declared: list[Variable] = list(map(_bare, written))
    check_names(declared, len(declared))
    roles = dict(zip(declared, map(_role, written), strict=True))
    edges = [_edge(line, number, roles or None) for number, line in edge_lines]
    return roles or {end: "" for edge in edges for end in edge[:2]}, edges


def is_tetrad_model(text: str) -> bool:
    """Whether the text is Tetrad's and no model file, which may have `A --> B` too."""
    if not is_tetrad(text):
        return False
    return any(
        _HEADING.match(line) or re.match(r"\d+\.\s+[^-<\s]|\S+\s+(?:---|o-|.-o)\S*\s+\w", line)
        for _, line in _lines(text)
    )


def read_tetrad_model(text: str) -> WrittenDag:
    """The DAG, with `(L)` as a latent and `[S]` as a selection variable."""
    dag = WrittenDag()
    node_lines, edge_lines = _sections(text)
    first = next((pair for pair in _lines(text) if pair[1]), None)
    if first and not node_lines and not (_HEADING.match(first[1]) or first in edge_lines):
        reason = "this was skipped; a list of nodes begins with the line 'Graph Nodes:'"
        dag.doubt("skipped", reason, first[0])
    for number, written in _nodes(node_lines):
        dag.describe(_bare(written), {_role(written): True}, number)
    for (number, line), edge in zip(edge_lines, read_tetrad(text)[1], strict=True):
        u, v = str(edge.u), str(edge.v)
        words = line.split()
        after = words[_connectors(words)[0] + 1 + len(v.split()) :]
        if not node_lines and re.search(r"[][(),\s]", u + v):
            raise ParseError(
                f"'{u}' and '{v}' are not two plain names; list them under 'Graph Nodes:'", number
            )
        if after and not re.fullmatch(_PROPERTIES, " ".join(after)):
            reason = f"'{' '.join(after)[:60]}' after the edge was ignored; delete it, or if it "
            dag.doubt("words", f"{reason}is a condition, write a model file", number)
        dag.add_marked(u, v, (edge.at_u, edge.at_v), number)
    return dag


def write_tetrad(graph: MixedGraph) -> str:
    """Tetrad text, in the narrower form that causal-learn's reader needs."""
    for name in map(str, graph.variables):
        if re.search(r"[\s;,]|:$", name) or _HIDDEN.fullmatch(name) or _connector(name):
            raise QueryError(
                f"Tetrad text cannot hold the name '{name}'; rename the variable, or choose the "
                "dagitty format or a matrix"
            )
    edges = [f"{n}. {graph.spell(u, v)}" for n, (u, v) in enumerate(graph.edges(), 1)]
    nodes = ";".join(map(str, graph.variables))
    return "\n".join(["Graph Nodes:", nodes, "", "Graph Edges:", *edges, ""])


def _sections(text: str) -> tuple[list[Line], list[Line]]:
    """The lines of nodes and of edges. No line that may be an edge is ever skipped."""
    if not any(_HEADING.match(line) for _, line in _lines(text)):
        return [], [(number, line) for number, line in _lines(text) if line]
    found: dict[str, list[Line]] = {}
    section, last = None, 0
    for number, line in _lines(text):
        if heading := _HEADING.match(line):
            section, line = heading[1].lower(), heading[2].strip()
            if section in found:
                raise ParseError("a second graph starts here; keep one to a file", number)
            found[section] = []
        if not line:
            continue
        if _connectors(line.split()):
            if section != "edges":
                raise ParseError("this edge is not under the heading 'Graph Edges:'", number)
        elif section and (line.endswith(":") or (found[section] and number > last + 1)):
            # Another heading or a blank line ends a section, unless a mistyped edge follows.
            section = section if re.search("->|<-|--|o-o|[→←↔]", line) else None
        if section:
            found[section].append((number, line))
        last = number
    return found.get("nodes", []), found.get("edges", [])


def _nodes(lines: list[Line]) -> list[Line]:
    names = ((number, name.strip()) for number, line in lines for name in re.split("[;,]", line))
    return [(number, name) for number, name in names if name]


def _lines(text: str) -> Iterator[Line]:
    return enumerate(map(str.strip, text.split("\n")), 1)


def _bare(name: str) -> str:
    """A name without the brackets of a latent or selection variable."""
    hidden = _HIDDEN.fullmatch(name)
    return hidden[1] or hidden[2] if hidden else name


def _role(name: str) -> str:
    return {"(": "latent", "[": "selected"}[name[0]] if _HIDDEN.fullmatch(name) else ""


def _connector(word: str) -> str | None:
    word = _PASTED.get(word, word.translate(_DASHES))
    return word if _CONNECTOR.fullmatch(word) else None


def _connectors(words: list[str]) -> list[int]:
    """The places of the connectors, up to the bracketed shares that bootstrapping appends."""
    places: list[int] = []
    for place, word in enumerate(words):
        if places and place > places[0] + 1 and word.startswith("["):
            break
        if _connector(word):
            places.append(place)
    return places


def _edge(line: str, number: int, declared: Container[Variable] | None) -> WrittenEdge:
    words = line.split()
    places = _connectors(words)
    if len(places) != 1 or places[0] in (0, len(words) - 1):
        raise ParseError(f"expected one edge, such as 1. A o-> B, but found '{line[:80]}'", number)
    (place,) = places
    left = words[1:place] if place > 1 and _NUMBER.fullmatch(words[0]) else words[:place]
    right = words[place + 1 :]
    if declared is None:
        # Without a list of nodes, a name ends where the words that Tetrad appends begin.
        end = next((n for n in range(1, len(right)) if _is_property(right[n])), len(right))
        ends = [" ".join(left), " ".join(right[:end])]
    else:
        readings = (_bare(" ".join(right[:n])) for n in range(min(len(right), 50), 0, -1))
        ends = [_bare(" ".join(left)), next((v for v in readings if v in declared), right[0])]
        for name in ends:
            if name not in declared:
                raise ParseError(f"{name} is not listed under 'Graph Nodes:'", number)
    connector = _connector(words[place]) or ""
    return WrittenEdge(ends[0], ends[1], _MARKS[connector[0]], _MARKS[connector[-1]], number)


def _is_property(word: str) -> bool:
    return word in ("dd", "nl", "pd", "pl") or word.startswith("[")
