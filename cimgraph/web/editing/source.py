"""A model's text with the place of each statement in it, and the ways to splice it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from cimgraph.errors import QueryError
from cimgraph.language.keywords import mark_keywords
from cimgraph.language.reader import parse
from cimgraph.language.syntax import (
    Block,
    Chain,
    Conditional,
    Group,
    Option,
    Statement,
    Wave,
    first_word,
    last_word,
    read_document,
)
from cimgraph.language.tokens import Word, words
from cimgraph.model.mixture import Mixture

_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"|.(?:[^“”"\\\n]|\\.)*.')
_STRING_OR_COMMENT = re.compile(rf'(?=["“”„‟])(?:{_STRING.pattern})|(?P<comment>(?:#|//).*)')
_SEPARATOR = re.compile(r"[^\S\n]*[;,]?[^\S\n]*")
_GAPS = ("  ", "  ", " ", "  ", "  ", "  ")  # between two statements of each rank on one line

Gate = Block | Conditional


class Placed(NamedTuple):
    """A chain, with the block or condition, and the wave, that it stands in."""

    chain: Chain
    block: Gate | None
    wave: Wave | None


class Source:
    """Decoded text that follows the grammar. Every change returns a new `Source`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.document = read_document(text)
        self.words = mark_keywords(words(text))[0]
        self._lines = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]

    @cached_property
    def model(self) -> Mixture:
        return parse(self.text)

    @cached_property
    def statements(self) -> list[tuple[Statement, Gate | None, Wave | None]]:
        """Those of the graph, of its blocks and of its waves, in the order of the text."""
        return list(_walk(self.document.statements, None, None))

    @property
    def chains(self) -> list[Placed]:
        return [
            Placed(s, block, wave) for s, block, wave in self.statements if isinstance(s, Chain)
        ]

    @property
    def blocks(self) -> list[Block]:
        return [s for s, _, _ in self.statements if isinstance(s, Block)]

    @property
    def waves(self) -> list[Wave]:
        return [s for s, _, _ in self.statements if isinstance(s, Wave)]

    @property
    def gates(self) -> list[Gate]:
        return [s for s, _, _ in self.statements if isinstance(s, Gate)]

    @property
    def claims_start(self) -> int:
        """Where the graph's part of the text ends."""
        return next((self.span(w)[0] for w in self.words if w.kind == "EXPECT"), len(self.text))

    def span(self, part: Statement | Word) -> tuple[int, int]:
        """Where it starts and ends in the text."""
        first, last = (
            (part, part) if isinstance(part, Word) else (first_word(part), last_word(part))
        )
        start, final = (self._lines[w.line - 1] + w.column - 1 for w in (first, last))
        if last.kind == "STRING" and (string := _STRING.match(self.text, final)):
            return start, string.end()
        end = final + len(last.text)
        if self.text[final:end].replace("’", "'") != last.text:
            raise QueryError("the picture cannot edit text inside R's dagitty(...); take that away")
        return start, end

    def raw(self, part: Statement | Word) -> str:
        """It as it is written, without its comments."""
        written = self.text[slice(*self.span(part))]
        return _STRING_OR_COMMENT.sub(lambda found: "" if found["comment"] else found[0], written)

    def spliced(self, changes: Iterable[tuple[tuple[int, int], str]]) -> Source:
        """With each span replaced by its text. The spans must not overlap."""
        text = self.text
        for (start, end), new in sorted(changes, reverse=True):
            text = text[:start] + new + text[end:]
        return Source(text)

    def replaced(self, old: Statement, statements: Sequence[str]) -> Source:
        """With these statements, or none, in place of one. Comments inside it go above them."""
        for outer, _, _ in self.statements:
            if isinstance(outer, Conditional) and outer.chain is old:
                tests = ", ".join(map(self.raw, outer.tests))
                block = f"when {tests} {{ {'  '.join(statements)} }}"
                return self.replaced(outer, [block] if statements else [])
        start, end = self.span(old)
        found = _STRING_OR_COMMENT.finditer(self.text, start, end)
        indent = self._indent(first_word(old).line)
        new = "".join(f"{f[0]}\n{indent}" for f in found if f["comment"]) + "; ".join(statements)
        if statements and isinstance(old, Chain) and (old.arrows or old.options):
            # A bare name beside another statement, with nothing between them, looks like a slip.
            before = self.text[:start].rstrip(" ")
            if len(words(statements[0])) == 1 and before[-1:] not in "\n{;":
                start, new = len(before), f"; {new}"
            if len(words(statements[-1])) == 1 and re.match(r' *[\w"{]', self.text[end:]):
                new += ";"
        if not statements and (separator := _SEPARATOR.match(self.text, end)):
            end = separator.end()
        before, after = self.text[:start] + new, self.text[end:]
        if not statements and after[:1] in ("", "\n"):
            before = before.rstrip(" \t")
            after = after[1:] if before[-1:] in ("", "\n") else after
        return Source(before + after)

    def with_statement(self, statement: str, group: Group | None = None) -> Source:
        """With one more statement in a group, or else in the graph, after others of its kind."""
        if group is None:
            source = self.with_header()
            braces = [word for word in source.words if word.kind in ("OPEN", "CLOSE")]
            group = Group(braces[0], source.document.statements, braces[-1])
            return source.with_statement(statement, group)
        rank = _rank(read_document(f"mixture {{ {statement} }}").statements[0])
        anchor, end = None, group.brace
        for other in group.statements:
            if _rank(other) <= rank or first_word(other).line == end.line:
                anchor, end = other, last_word(other)
        if group.close.line == end.line:
            at = self.span(end)[1]
            gap = " " if anchor is None else _GAPS[rank] if _rank(anchor) == rank else "; "
            return self.spliced([((at, at), gap + statement + " " * (self.text[at] == "}"))])
        lines = [own for s in group.statements if (own := first_word(s).line) > group.brace.line]
        indent = self._indent(lines[0]) if lines else self._indent(group.brace.line) + "  "
        return self.spliced([((self._lines[end.line],) * 2, f"{indent}{statement}\n")])

    def with_header(self, *, mixture: bool = False) -> Source:
        """With braces around the graph, and `mixture` before them if that is asked for."""
        header, statements = self.document.header, self.document.statements
        if header is not None:
            fits = not mixture or header.text.lower() == "mixture"
            return self if fits else self.spliced([(self.span(header), "mixture")])
        start = self.span(statements[0])[0]
        claims = self.claims_start
        body = "".join(f"  {line}\n" for line in self.text[start:claims].rstrip().split("\n"))
        return self.spliced(
            [((start, claims), f"{'mixture' if mixture else 'dag'} {{\n{body}}}\n")]
        )

    def _indent(self, line: int) -> str:
        text = self.text[self._lines[line - 1] : self._lines[line] - 1]
        return text[: len(text) - len(text.lstrip())]


def _walk(
    statements: Iterable[Statement], block: Gate | None, wave: Wave | None
) -> Iterator[tuple[Statement, Gate | None, Wave | None]]:
    for statement in statements:
        yield statement, block, wave
        if isinstance(statement, Block):
            yield from _walk(statement.group.statements, statement, wave)
        elif isinstance(statement, Conditional):
            yield statement.chain, statement, wave
        elif isinstance(statement, Wave):
            yield from _walk(statement.group.statements, block, statement)


def _rank(statement: Statement) -> int:
    """The usual order of a file: options, declarations, names, waves, edges, blocks."""
    if isinstance(statement, Chain):
        return 4 if statement.arrows else 1 if statement.options else 2
    return 0 if isinstance(statement, Option) else 3 if isinstance(statement, Wave) else 5
