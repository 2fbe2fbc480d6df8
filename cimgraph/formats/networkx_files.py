"""GML and GraphML. networkx reads both, after a scan for what it would hang on or pass over."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from types import ModuleType
from typing import Any
from xml.parsers import expat

from cimgraph.errors import LimitError, MissingExtraError, ParseError
from cimgraph.formats.written_dag import WrittenDag, blanked, line_at
from cimgraph.limits import MAX_NESTING, MAX_TOKENS
from cimgraph.model.mixed_graph import Mark

#: The line of each node, by its id, and of each edge, by the ids of its ends.
Lines = dict[str | tuple[str, str], int]

_GML_PIECE = re.compile(r'#[^\n]*|(\w+)\s*\[|\[|\]|(\w+)\s+("[^"]*"|[-+.\w]+)|"[^"]*"|\w+')


def read_gml(text: str) -> WrittenDag:
    """The DAG of a GML file."""
    lines = _scan_gml(text)
    graph = _read("GML", "parse_gml", text, label=None)
    if not graph.is_directed():
        raise ParseError(
            "this GML graph is undirected; if each edge leads from its source to its target, add "
            "the line 'directed 1' after this one",
            line_at(text, max(text.find("graph"), 0)),
        )
    return _dag(graph, lines, ("name", "label"))


def read_graphml(text: str) -> WrittenDag:
    """The DAG of a GraphML file."""
    # The text is decoded already, whatever the declaration says.
    text = blanked(r"\A\s*<\?xml[^>]*>", text)
    lines = _XmlScan().run(text)
    graph = _read("GraphML", "parse_graphml", text, force_multigraph=True)
    made_up = all(re.fullmatch(r"n?\d+", node) for node in graph)
    return _dag(graph, lines, ("name", "label") if made_up else ())


def _networkx(format: str) -> ModuleType:
    try:
        import networkx
    except ImportError:
        raise MissingExtraError(
            f"reading {format} needs networkx, which is missing here; run pip install networkx, "
            "or save the graph as DOT or as an edge list"
        ) from None
    return networkx


def _read(format: str, function: str, text: str, **options: Any) -> Any:
    read = getattr(_networkx(format), function)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ports and of untyped keys, which change no edge
            return read(text, **options)
    except MemoryError:
        raise
    except Exception as error:  # networkx lets many kinds through
        reason, *place = re.split(r" at \((\d+), \d+\)$", str(error))
        line = int(place[0]) if place else None
        raise ParseError(f"this is not valid {format}: {reason[:200]}", line) from None


def _dag(graph: Any, lines: Lines, naming_keys: tuple[str, ...]) -> WrittenDag:
    """`naming_keys` are the attributes that name the nodes in place of their ids."""
    dag = WrittenDag()
    name = {node: str(node) for node in graph}
    for key in naming_keys:
        if any(key in own for _, own in graph.nodes(data=True)):
            name = {node: str(own.get(key, node)).strip() for node, own in graph.nodes(data=True)}
            break
    counts = Counter(name.values())
    for node, own in graph.nodes(data=True):
        line = lines.get(str(node))
        if counts[name[node]] > 1:
            raise ParseError(f"two nodes are both called '{name[node]}'; rename one", line)
        attributes = {**graph.graph.get("node_default", {}), **own}
        if "SUID" in attributes:  # Cytoscape saves which nodes were clicked on
            attributes.pop("selected", None)
        dag.describe(name[node], attributes, line)
    for u, v, own in graph.edges(data=True):
        attributes = {**graph.graph.get("edge_default", {}), **own}
        line = lines.get((str(u), str(v)))
        dag.describe_edge(name[u], name[v], attributes, line, (Mark.TAIL, Mark.ARROW))
    return dag


def _scan_gml(text: str) -> Lines:
    lines: Lines = {}
    opened: list[tuple[str, int, dict[str, str]]] = []
    line, place = 1, 0
    for piece in _GML_PIECE.finditer(text):
        line, place = line + text.count("\n", place, piece.start()), piece.start()
        if piece[2] and opened:
            opened[-1][2][piece[2]] = piece[3].strip('"')
        elif piece[1] or piece[0] == "[":
            opened.append((piece[1], line, {}))
            if len(opened) > MAX_NESTING:
                raise LimitError(
                    f"line {line}: brackets nest deeper than the limit of {MAX_NESTING}"
                )
        elif piece[0] == "]" and opened:
            kind, start, own = opened.pop()
            if kind == "node":
                lines[own.get("id", "")] = start
            elif kind == "edge":
                lines[own.get("source", ""), own.get("target", "")] = start
            elif len(opened) == 1 and own.keys() & {"source", "target"}:
                raise ParseError(
                    f"this block has the ends of an edge; write edge for {kind}", start
                )
    return lines


class _XmlScan:
    """Refuses entities, which can swell a small file to any size, and all but one flat digraph."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda _: self.opened.pop()
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self._declaration
        self.opened: list[str] = []
        self.counts: Counter[str] = Counter()
        self.lines: Lines = {}

    def run(self, text: str) -> Lines:
        try:
            self.parser.Parse(text, True)
        except expat.ExpatError as error:
            reason = f"this is not valid XML: {expat.ErrorString(error.code)}"
            raise ParseError(reason, error.lineno, error.offset + 1) from None
        for ends, line in self.lines.items():
            for end in ends if isinstance(ends, tuple) else ():
                if end not in self.lines:
                    raise ParseError(f"this edge ends at '{end}', but no node has that id", line)
        return self.lines

    def _refuse(self, reason: str) -> None:
        raise ParseError(reason, self.parser.CurrentLineNumber)

    def _declaration(self, *_: object) -> None:
        self._refuse("XML entities and other declarations are not read; remove the DOCTYPE")

    def _start(self, full_name: str, attributes: dict[str, str]) -> None:
        tag, line = full_name.rpartition(" ")[2], self.parser.CurrentLineNumber
        in_graph = self.opened[-1:] == ["graph"]
        self.opened.append(tag)
        self.counts.update((tag, ""))
        if len(self.opened) > MAX_NESTING:
            raise LimitError(f"line {line}: elements nest deeper than the limit of {MAX_NESTING}")
        if self.counts[""] > MAX_TOKENS:
            raise LimitError(f"the text has more than the limit of {MAX_TOKENS:,} elements")
        if tag == "graph" and self.counts[tag] > 1:
            self._refuse("a second graph, or a group, starts here; keep one flat graph to a file")
        elif (tag == "graph" and attributes.get("edgedefault") != "directed") or (
            tag == "edge" and attributes.get("directed") in ("false", "0")
        ):
            write = 'edgedefault="directed"' if tag == "graph" else 'directed="true"'
            self._refuse(
                f"this {tag} is undirected, and a model's edges have a direction; if they lead "
                f"from source to target, write {write}"
            )
        elif in_graph != (tag in ("node", "edge")) and tag not in ("data", "desc"):
            self._refuse(f"<{tag}> cannot stand here; a <graph> holds <node>s and <edge>s")
        elif tag == "node":
            if not attributes.get("id"):
                self._refuse('this node has no id; write <node id="A"/>')
            self.lines[attributes["id"]] = line
        elif tag == "edge":
            self.lines[attributes.get("source", ""), attributes.get("target", "")] = line
