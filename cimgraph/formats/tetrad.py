"""Tetrad's graph text, which causal-learn also prints and reads."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from cimgraph.errors import ParseError, QueryError
from cimgraph.formats.edges import WrittenEdge, check_names
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable

# Word processors turn hyphens into dashes, and two of them into one.
_DASHES = str.maketrans(dict.fromkeys("‐‑‒−", "-") | dict.fromkeys("–—", "--"))
_PASTED = {"→": "-->", "←": "<--", "↔": "<->"}
_CONNECTOR = re.compile("[-<o]-[->o]")
_MARKS = {"-": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW, "o": Mark.CIRCLE}
_HEADING = re.compile(r"graph\s+(nodes|edges)\s*:(.*)", re.IGNORECASE)
_HIDDEN = re.compile(r"\((.+)\)|\[(.+)\]")
_NUMBER = re.compile(r"\d+\.")


def is_tetrad(text: str) -> bool:
    """Whether the text has Tetrad's headings, or is nothing but its edges, one a line."""
    lines = [line for _, line in _lines(text) if line]
    if any(_HEADING.match(line) for line in lines):
        return True
    return bool(lines) and all(_connectors(line.split()) and "{" not in line for line in lines)


def read_tetrad(text: str) -> tuple[list[Variable], list[WrittenEdge]]:
    """The variables in the order of the text, and the edges. Other sections are skipped."""
    declared: list[Variable] = []
    edge_lines: list[tuple[int, str]] = []
    has_headings = any(_HEADING.match(line) for _, line in _lines(text))
    section, seen, after_blank = "" if has_headings else "edges", set(), False
    for number, line in _lines(text):
        if heading := _HEADING.match(line):
            section, line, after_blank = heading[1].lower(), heading[2].strip(), False
            if section in seen:
                raise ParseError("a second graph starts here; keep one to a file", number)
            seen.add(section)
        elif section and line:
            is_edge = _connectors(line.split()) or _NUMBER.match(line.split()[0])
            if section == "nodes" and _connectors(line.split()):
                section = "edges"
            elif has_headings and not is_edge and (":" in line or after_blank):
                has_begun = declared if section == "nodes" else edge_lines
                section = "" if line.endswith(":") or (has_begun and after_blank) else section
        if line and section == "nodes":
            declared += [_bare(name.strip()) for name in re.split("[;,]", line) if name.strip()]
        elif line and section == "edges":
            edge_lines.append((number, line))
        elif line and _NUMBER.fullmatch(line.split()[0]) and _connectors(line.split()):
            raise ParseError("this edge is outside the section 'Graph Edges:'", number)
        after_blank = not line and not heading
    check_names(declared, len(declared))
    known = set(declared)
    edges = [_edge(line, number, known if declared else None) for number, line in edge_lines]
    return declared or list(dict.fromkeys(end for edge in edges for end in edge[:2])), edges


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


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return enumerate(map(str.strip, text.split("\n")), 1)


def _bare(name: str) -> str:
    """A name without the brackets of a latent or selection variable."""
    hidden = _HIDDEN.fullmatch(name)
    return hidden[1] or hidden[2] if hidden else name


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
