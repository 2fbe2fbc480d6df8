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
from cimgraph.language.syntax import Block, Chain, Group, Option, Statement, Wave, read_document
from cimgraph.language.tokens import Word, words
from cimgraph.model.mixture import Mixture

_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"|.(?:[^“”"\\\n]|\\.)*.')
_STRING_OR_COMMENT = re.compile(rf'(?=["“”„‟])(?:{_STRING.pattern})|(?P<comment>(?:#|//).*)')
_SEPARATOR = re.compile(r"[^\S\n]*[;,]?[^\S\n]*")


class Placed(NamedTuple):
    """A chain, with the block and the wave that it stands in."""

    chain: Chain
    block: Block | None
    wave: Wave | None


class Source:
    """Decoded text that follows the grammar. Every change returns a new `Source`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.document = read_document(text)
        self.words = mark_keywords(words(text))
        self._numbers = {(w.line, w.column): i for i, w in enumerate(self.words) if w.kind != "END"}
        self._lines = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]

    @cached_property
    def model(self) -> Mixture:
        return parse(self.text)

    @cached_property
    def statements(self) -> list[tuple[Statement, Block | None, Wave | None]]:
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

    def first(self, part: Statement | Group | Word) -> Word:
        """The word that a part of the document begins with."""
        if isinstance(part, Chain):
            return self.first(part.terms[0])
        if isinstance(part, Block | Wave):
            return part.keyword
        return (
            part.key
            if isinstance(part, Option)
            else part.brace
            if isinstance(part, Group)
            else part
        )

    def last(self, part: Statement | Group | Word) -> Word:
        """The word that it ends with."""
        if isinstance(part, Block | Wave):
            return self.last(part.group)
        if isinstance(part, Option):
            return part.value or part.key
        if isinstance(part, Chain):
            word = self.last(part.terms[-1])
            rest = self._after(word)
            bracketed = rest and rest[0].kind == "LEFT"
            return next(w for w in rest if w.kind == "RIGHT") if bracketed else word
        if isinstance(part, Group):
            rest = self._after(part.brace)
            depths = accumulate((w.kind == "OPEN") - (w.kind == "CLOSE") for w in rest)
            return next(w for w, depth in zip(rest, depths, strict=True) if depth < 0)
        return part

    def _after(self, word: Word) -> list[Word]:
        return self.words[self._numbers[word.line, word.column] + 1 :]

    def span(self, part: Statement | Group | Word) -> tuple[int, int]:
        """Where it starts and ends in the text."""
        first, last = self.first(part), self.last(part)
        start, final = (self._lines[w.line - 1] + w.column - 1 for w in (first, last))
        if last.kind == "STRING" and (string := _STRING.match(self.text, final)):
            return start, string.end()
        if not self.text.startswith(last.text, final):
            raise QueryError("the picture cannot edit text inside R's dagitty(...); take that away")
        return start, final + len(last.text)

    def raw(self, part: Statement | Group | Word) -> str:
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
        start, end = self.span(old)
        found = _STRING_OR_COMMENT.finditer(self.text, start, end)
        indent = self._indent(self.first(old).line)
        new = "".join(f"{f[0]}\n{indent}" for f in found if f["comment"]) + "  ".join(statements)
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
            group = Group(
                next(w for w in source.words if w.kind == "OPEN"), source.document.statements
            )
            return source.with_statement(statement, group)
        rank = _rank(read_document(f"mixture {{ {statement} }}").statements[0])
        anchor: Statement | Word = group.brace
        for other in group.statements:
            if _rank(other) <= rank or self.first(other).line == self.last(anchor).line:
                anchor = other
        end, line = self.span(anchor)[1], self.last(anchor).line
        if self.last(group).line == line:
            gap = " " if anchor is group.brace or rank == 1 else "  "
            return self.spliced([((end, end), gap + statement + " " * (self.text[end] == "}"))])
        own = [
            self.first(s).line for s in group.statements if self.first(s).line > group.brace.line
        ]
        indent = self._indent(own[0]) if own else self._indent(group.brace.line) + "  "
        return self.spliced([((self._lines[line],) * 2, f"{indent}{statement}\n")])

    def with_header(self, *, mixture: bool = False) -> Source:
        """With braces around the graph, and `mixture` before them if that is asked for."""
        header, statements = self.document.header, self.document.statements
        if header is not None:
            fits = not mixture or header.text.lower() == "mixture"
            return self if fits else self.spliced([(self.span(header), "mixture")])
        start = self.span(statements[0])[0]
        claims = next((self.span(w)[0] for w in self.words if w.kind == "EXPECT"), len(self.text))
        body = "".join(f"  {line}\n" for line in self.text[start:claims].rstrip().split("\n"))
        return self.spliced(
            [((start, claims), f"{'mixture' if mixture else 'dag'} {{\n{body}}}\n")]
        )

    def _indent(self, line: int) -> str:
        text = self.text[self._lines[line - 1] : self._lines[line] - 1]
        return text[: len(text) - len(text.lstrip())]


def _walk(
    statements: Iterable[Statement], block: Block | None, wave: Wave | None
) -> Iterator[tuple[Statement, Block | None, Wave | None]]:
    for statement in statements:
        yield statement, block, wave
        if isinstance(statement, Block):
            yield from _walk(statement.group.statements, statement, wave)
        elif isinstance(statement, Wave):
            yield from _walk(statement.group.statements, block, statement)


def _rank(statement: Statement) -> int:
    """The usual order of a file: options, variables, waves, edges, blocks."""
    if isinstance(statement, Chain):
        return 3 if statement.arrows else 1
    return 0 if isinstance(statement, Option) else 2 if isinstance(statement, Wave) else 4
