"""What the statements of a document say: its vertices, edges, options and blocks."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from cimgraph.errors import LimitError, ModelError
from cimgraph.language.broken_blocks import refuse_broken_block
from cimgraph.language.options import MODEL_OPTIONS, read_number, read_option
from cimgraph.language.syntax import (
    Block,
    Chain,
    Conditional,
    Document,
    Group,
    Option,
    Statement,
    Wave,
)
from cimgraph.language.tokens import Word
from cimgraph.limits import MAX_EDGES
from cimgraph.model.names import as_variable


@dataclass(frozen=True)
class Link:
    """One edge as written: `left`, an edge operator, `right`."""

    left: str
    arrow: Word
    right: str
    options: dict[str, str]


@dataclass
class Contents:
    """A document with its groups spelled out. `links` holds the edges outside every block."""

    vertices: dict[str, dict[str, str]] = field(default_factory=dict)
    #: Where each option of each vertex was first set, in the order of the text.
    places: dict[tuple[str, str], Word] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    blocks: list[tuple[Block | Conditional, list[Link]]] = field(default_factory=list)
    graph: dict[str, str] = field(default_factory=dict)
    #: Where the text says `mixing=none`.
    no_mixing: Word | None = None


def contents_of(document: Document) -> Contents:
    """Spell out a document. Only a `mixture` may have blocks."""
    reader = _Reader(document.header is not None and document.header.text.lower() == "mixture")
    reader.read(document.statements, reader.contents.links)
    return reader.contents


class _Reader:
    def __init__(self, is_mixture: bool) -> None:
        self.is_mixture = is_mixture
        self.contents = Contents()
        self.link_count = 0

    def read(self, statements: tuple[Statement, ...], links: list[Link]) -> dict[str, None]:
        """Add the statements' edges to `links`, and return the vertices that they name."""
        named: dict[str, None] = {}
        for i, statement in enumerate(statements):
            if isinstance(statement, Chain):
                refuse_broken_block(statements[max(i - 2, 0) : i], statement, self.is_mixture)
                named |= self._chain(statement, links)
            elif isinstance(statement, Option):
                self._graph_option(statement)
            elif isinstance(statement, Wave):
                named |= self._wave(statement, links)
            else:
                named |= self._block(statement, links)
        return named

    def _chain(self, chain: Chain, links: list[Link]) -> dict[str, None]:
        terms = [
            self.read(term.statements, links) if isinstance(term, Group) else self._vertex(term)
            for term in chain.terms
        ]
        kept = {}
        for option in chain.options:
            key, value = read_option(option)
            if not chain.arrows:
                for name in terms[0]:
                    self._set(name, key, value, option.key)
            elif key in MODEL_OPTIONS:
                raise option.key.error(
                    f"options after an edge belong to the edge; put [{key}] after the variable, "
                    "in a statement of its own"
                )
            elif key.lower() == "dir":
                raise option.key.error("an edge's direction is that of its arrow; remove dir")
            elif value is not None:
                kept[key] = value
        for arrow, (lefts, rights) in zip(chain.arrows, pairwise(terms), strict=True):
            self.link_count += len(lefts) * len(rights)
            if self.link_count > MAX_EDGES:
                raise LimitError(f"line {arrow.line}: more edges than the limit of {MAX_EDGES:,}")
            links += [Link(left, arrow, right, kept) for left in lefts for right in rights]
        return {name: None for term in terms for name in term}

    def _vertex(self, word: Word) -> dict[str, None]:
        if word.text not in self.contents.vertices:
            try:
                as_variable(word.text)
            except ModelError as error:
                raise word.error(str(error)) from None
            self.contents.vertices[word.text] = {}
        return {word.text: None}

    def _set(self, name: str, key: str, value: str | None, word: Word) -> None:
        own = self.contents.vertices[name]
        if key in MODEL_OPTIONS and key in own and own[key] != value:
            if key != "wave" or float(own[key]) != float(value or ""):
                line = self.contents.places[name, key].line
                raise word.error(f"this contradicts the {key} given for {name} on line {line}")
        elif value is not None:
            own[key] = value
            self.contents.places.setdefault((name, key), word)

    def _graph_option(self, option: Option) -> None:
        if option.key.is_keyword("mixing") and option.value and option.value.is_keyword("none"):
            self.contents.no_mixing = option.key
            return
        if option.key.text.lower() in MODEL_OPTIONS:
            raise option.key.error(f"{option.key.text}=... belongs in brackets after a variable")
        self.contents.graph[option.key.text] = option.value.text if option.value else ""

    def _wave(self, wave: Wave, links: list[Link]) -> dict[str, None]:
        self._require_mixture(wave.keyword)
        read_number(wave.number, wave.number.text, "a wave")
        named = self.read(wave.group.statements, links)
        for name in named:
            self._set(name, "wave", wave.number.text, wave.keyword)
        return named

    def _block(self, block: Block | Conditional, links: list[Link]) -> dict[str, None]:
        self._require_mixture(block.keyword)
        blocks = self.contents.blocks
        if links is not self.contents.links:
            raise block.keyword.error("blocks do not nest; join tests with commas: when T=0, U=1")
        if blocks and (blocks[0][0].keyword.kind == "DAG") != (block.keyword.kind == "DAG"):
            raise block.keyword.error(
                "a file has either dag blocks or conditions (when, if), not both"
            )
        own: list[Link] = []
        blocks.append((block, own))
        if isinstance(block, Block):
            return self.read(block.group.statements, own)
        named = self._chain(block.chain, own)
        if not own:
            raise block.keyword.error("a condition follows an edge, as in A -> B if T=1")
        return named

    def _require_mixture(self, keyword: Word) -> None:
        if not self.is_mixture:
            what = "condition" if keyword.kind == "IF" else f"{keyword.text} block"
            raise keyword.error(f"a {what} belongs inside mixture {{ ... }}")
