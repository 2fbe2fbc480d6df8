"""Readings that the grammar allows, but that may not be what the writer meant."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from cimgraph.errors import ReadingWarning
from cimgraph.language.tokens import Word

_SHOWN = 20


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
