"""Graphviz's DOT as a model. An edge means what Graphviz draws, so `dir=back` reverses it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from cimgraph.errors import LimitError, ParseError
from cimgraph.formats.edges import Marks
from cimgraph.formats.written_dag import WrittenDag
from cimgraph.limits import MAX_NESTING
from cimgraph.model.mixed_graph import Mark

_GRAMMAR = r"""
start: "strict"i? ("digraph"i | "graph"i) id? body ";"?
body: OPEN (statement | SEMICOLON)* CLOSE
?statement: term (ARROW term)* attributes? -> chain
    | (NODE | EDGE | GRAPH) attributes -> defaults
    | id "=" value -> setting
?term: nodes | subgraph
nodes: node ("," node)*
node: id (":" id)*
subgraph: ("subgraph"i id?)? body
attributes: ("[" (attribute | "," | ";")* "]")+
attribute: id ("=" value)?
id: NAME | STRING ("+" STRING)*
?value: id | HTML

OPEN: "{"
CLOSE: "}"
SEMICOLON: ";"
NODE: "node"i
EDGE: "edge"i
GRAPH: "graph"i
ARROW: "->" | "--"
NAME: /(-(?=[\d.]))?([A-Za-z0-9_.]|[^\x00-\x7f\s‐-‟←-⇿⟰-⟿➔-➾−\uf0df\uf0e0])+/
STRING: /"(?:[^"\\]|\\.)*"|[“”„][^“”"\n]*[“”]/s
HTML: /<(?!-)(?:[^<>]|<[^<>]*>)*>/
%ignore /\s+|(?:\/\/|#)[^\n]*|\/\*.*?\*\//s
"""

_FLAGS = ("latent", "unobserved", "selected", "exposure", "outcome", "adjusted")
# In DOT these would be an ignored attribute, or a lone node.
_DAGITTY_OPTIONS = ("l", "u", "s", "mixing", "values")
_DAGITTY_WORDS = (*_FLAGS, "selection", "hidden", "mixing", "when", "if", "dag", "wave")

_NAMES_A_DAG = re.compile(r"(?i)(?:(?:if|when) )?\w+ ?= ?\w+|(?:dag|regime|context) ?\d+")

Attributes = dict[str, object]


class NotDot(ParseError):
    """The text is not DOT, though it may be dagitty text with the same header."""


class _Edges(NamedTuple):
    tails: list[str]
    heads: list[str]
    arrow: Token
    attributes: Attributes


def read_dot(text: str) -> WrittenDag:
    """The DAG of a DOT file. Layout and style are skipped."""
    reader = _Reader()
    reader.body(_tree(text).children[-1], {}, {})
    dag = reader.dag
    name = _names(reader.nodes, reader.edges)
    for node, (line, attributes) in reader.nodes.items():
        dag.describe(name[node], attributes, line)
    for tails, heads, arrow, attributes in reader.edges:
        if "invis" in str(attributes.get("style")):
            reason = "an invisible edge was taken for layout, and left out; if it counts, show it"
            dag.doubt("invisible", reason, arrow.line)
            continue
        dag.make_room(len(tails) * len(heads), arrow.line)
        marks = _marks(arrow, attributes)
        for u in tails:
            for v in heads:
                dag.describe_edge(name[u], name[v], attributes, arrow.line, marks)
    return dag


class _Reader:
    """Spells out the statements. Defaults hold from where they stand to the end of their braces."""

    def __init__(self) -> None:
        self.dag = WrittenDag()
        self.nodes: dict[str, tuple[int | None, Attributes]] = {}
        self.edges: list[_Edges] = []
        self.subgraphs: dict[str, dict[str, None]] = {}

    def body(self, body: Any, of_nodes: Attributes, of_edges: Attributes) -> dict[str, None]:
        named: dict[str, None] = {}
        for statement in body.children:
            if isinstance(statement, Token):
                continue
            if statement.data == "chain":
                named |= self._chain(statement.children, of_nodes, of_edges)
            elif statement.data == "defaults":
                keyword, attributes = statement.children
                if keyword.type == "NODE":
                    of_nodes = of_nodes | _attributes(attributes)
                elif keyword.type == "EDGE":
                    of_edges = of_edges | _attributes(attributes)
            else:
                self._check_setting(*statement.children)
        for first, second in pairwise(body.children):
            if isinstance(first, Tree) and isinstance(second, Tree) and first.data == "chain":
                self._check_run_together(first, second)
        return named

    def _chain(
        self, parts: list[Any], of_nodes: Attributes, of_edges: Attributes
    ) -> dict[str, None]:
        own = _attributes(parts[-1]) if len(parts) % 2 == 0 else {}
        terms = [self._term(term, of_nodes, of_edges) for term in parts[::2]]
        arrows = [part for part in parts if isinstance(part, Token)]
        for term in parts[2 : 2 * len(arrows) : 2]:
            if term.data == "nodes" and len(term.children) > 1:
                raise NotDot("end each edge with a semicolon, not a comma", arrows[0].line)
        for arrow, (tails, heads) in zip(arrows, pairwise(terms), strict=True):
            self.edges.append(_Edges(tails, heads, arrow, of_edges | own))
        for name in () if arrows else terms[0]:
            self.nodes[name][1].update(own)
        return {name: None for term in terms for name in term}

    def _term(self, term: Any, of_nodes: Attributes, of_edges: Attributes) -> list[str]:
        if term.data == "subgraph":
            named = self.body(term.children[-1], of_nodes, of_edges)
            if len(term.children) == 1:
                return list(named)
            members = self.subgraphs.setdefault(_text(term.children[0]), {})
            members |= named
            return list(members)
        ids = [node.children[0] for node in term.children]  # the rest are ports
        if ids[0].children[0].line != ids[-1].children[0].line:
            line = ids[0].children[0].line
            raise NotDot("end each statement with a semicolon, not a comma", line)
        for one in ids:
            self.nodes.setdefault(_text(one), (one.children[0].line, dict(of_nodes)))
        return list(map(_text, ids))

    def _check_setting(self, key: Any, value: Any) -> None:
        name, text, line = _text(key), _text(value), key.children[0].line
        if name.lower() in _FLAGS:
            reason = f"{name}={text} was ignored; write it on the node, as in L [{name}=true]"
            self.dag.doubt("setting", reason, line)
        elif name == "label" and _NAMES_A_DAG.fullmatch(text):
            reason = f"the label {text!r} was ignored, and all the edges read as one DAG"
            self.dag.doubt("cluster", f"{reason}; for several, give one file for each", line)

    def _check_run_together(self, first: Any, second: Any) -> None:
        """`A -> blood pressure` is valid DOT, for an edge and a lone node. So is `latent L`."""
        last = first.children[-1]
        if last.data != "nodes":
            return
        *_, a = last.scan_values(bool)
        b = next(second.scan_values(bool))
        if a.end_line != b.line:
            return
        if len(first.children) == 1 and a.lower() in _DAGITTY_WORDS:
            raise NotDot(f"DOT has no statement that begins with {a}", a.line)
        lengths = len(first.children), len(second.children)
        edges_apart = min(lengths) > 2 and b.column > a.end_column + 1
        if second.data == "chain" and b.type != "OPEN" and max(lengths) > 1 and not edges_apart:
            self.dag.doubt(
                "run together",
                f"{a} and {b} were read as parts of two statements; if they are one name, put it "
                "in double quotes, and if not, put a semicolon between them",
                b.line,
            )


def _names(nodes: dict[str, tuple[int | None, Attributes]], edges: list[_Edges]) -> dict[str, str]:
    """Two tools number their nodes. igraph gives each a `name`, and causal-learn a `label`."""
    is_causal_learn = edges and all("dir" in edge.attributes for edge in edges)
    for key in ("name", "label") if is_causal_learn else ("name",):
        names = {node: str(own[key]) for node, (_, own) in nodes.items() if key in own}
        if all(map(str.isdigit, nodes)) and len(set(names.values())) == len(nodes):
            return names
    return {node: node for node in nodes}


def _marks(arrow: Token, attributes: Attributes) -> Marks:
    direction = attributes.get("dir") or ("forward" if arrow == "->" else "none")
    if direction not in ("forward", "back", "both", "none"):
        raise ParseError(f"dir is forward, back, both or none, not '{direction}'", arrow.line)

    def mark(key: str, drawn: Iterable[str]) -> Mark:
        shape = attributes.get(key) if direction in drawn else "none"
        return {"none": Mark.TAIL, "odot": Mark.CIRCLE}.get(str(shape), Mark.ARROW)

    return mark("arrowtail", ("back", "both")), mark("arrowhead", ("forward", "both"))


def _attributes(tree: Any) -> Attributes:
    attributes: Attributes = {}
    for key, *value in (attribute.children for attribute in tree.children):
        name = _text(key)
        if name.lower() in _DAGITTY_OPTIONS or not (value or name.lower() in _FLAGS):
            raise NotDot(
                f"[{name}] is not read in DOT, where a role is written as latent=true or "
                "selected=true; for a mixture, write a model file",
                key.children[0].line,
            )
        attributes[name] = _text(value[0]) if value else True
    return attributes


def _text(tree: Any) -> str:
    if isinstance(tree, Token):
        return str(tree)
    if tree.children[0].type == "NAME":
        return str(tree.children[0])
    return "".join(re.sub(r'\\\n|\\(["\\])', r"\1", part[1:-1]) for part in tree.children)


def _tree(text: str) -> Any:
    parser: Any = _parser().parse_interactive(text)
    depth, token = 0, None
    try:
        for token in parser.iter_parse():
            if token.type == "OPEN" and text[token.start_pos - 1] == "_" and depth:
                raise NotDot('braces make a group; write X_1, or "X_{1}" in quotes', token.line)
            depth += (token.type == "OPEN") - (token.type == "CLOSE")
            if depth > MAX_NESTING:
                raise LimitError(
                    f"line {token.line}: braces nest deeper than the limit of {MAX_NESTING}"
                )
        return parser.feed_eof(token)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise NotDot("the DOT graph ends too soon; close it with '}'", error.line) from None
        found, line, column = error.token[:40], error.line, error.column
    except UnexpectedCharacters as error:
        found, line, column = error.char, error.line, error.column
    advice = "keep one graph to a file, as digraph { ... }"
    if depth:
        advice = "edges are written ->, and a name with other signs goes in double quotes"
    raise NotDot(f"unexpected {found!r} in DOT; {advice}", line, column)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", maybe_placeholders=False)
