"""Readings that the grammar allows, but that may not be what the writer meant."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from cimgraph.errors import CimgraphWarning, ParseError
from cimgraph.language.tokens import Word

_SHOWN = 20


class ReadingWarning(CimgraphWarning):
    """A file was read, but perhaps not as it was meant. `check --strict` fails on one.

    Attributes:
        reason: How the text was read, and what to write if something else was meant.
        line: The line, from 1, if it is known.
        column: The column, from 1, if it is known.
        source: The name of the file, if it has one.

    Examples:
        >>> print(ReadingWarning("C stands alone", 3, source="m.dag"))
        m.dag, line 3: C stands alone
    """

    def __init__(
        self,
        reason: str,
        line: int | None = None,
        column: int | None = None,
        source: str | None = None,
    ) -> None:
        super().__init__(reason, line, column, source)
        self.reason, self.line, self.column, self.source = reason, line, column, source

    def __str__(self) -> str:
        return str(ParseError(*self.args))


class Doubt(NamedTuple):
    """A reason to doubt the reading of the text at a word."""

    word: Word
    reason: str


def warn_of(doubts: Iterable[Doubt], source: str | None) -> None:
    """Warn of the first doubt on each line: the others there mostly have the same cause."""
    by_line: dict[int, Doubt] = {}
    for doubt in doubts:
        by_line.setdefault(doubt.word.line, doubt)
    lines = sorted(by_line)
    for line in lines[:_SHOWN]:
        word, reason = by_line[line]
        warnings.warn(ReadingWarning(reason, line, word.column, source), stacklevel=4)
    if rest := lines[_SHOWN:]:
        reason = f"from here on, more lines are in doubt: {len(rest):,} in all"
        warnings.warn(ReadingWarning(reason, rest[0], None, source), stacklevel=4)
