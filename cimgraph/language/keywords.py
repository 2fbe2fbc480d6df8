"""Telling keywords from names. A word is a keyword only where the words around it say so."""

from __future__ import annotations

import re
from itertools import groupby

from cimgraph.language.tokens import Word
from cimgraph.model.names import suggestion

GRAPH_TYPES = ("dag", "mixture", "digraph", "graph", "mag", "pdag", "pag")

_NAMES = ("NAME", "STRING")
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")


def mark_keywords(words: list[Word]) -> list[Word]:
    """The words, with each keyword as its own kind and each claim closed by an `END`."""
    marked = list(words)
    kinds = [word.kind for word in words] + [""] * 3
    start = _mark_header(marked, kinds)
    depth = 0
    in_options = False
    for i in range(start, len(words)):
        word = words[i]
        depth += (word.kind == "OPEN") - (word.kind == "CLOSE")
        in_options = word.kind == "LEFT" or (in_options and word.kind != "RIGHT")
        if word.kind != "NAME" or in_options or kinds[i - 1] in ("ARROW", "EQUALS"):
            continue
        if depth == 0 and word.is_keyword("expect") and kinds[i + 1] == "OPEN":
            return [
                *marked[:i],
                word._replace(kind="EXPECT"),
                words[i + 1],
                *_claims(words[i + 2 :]),
            ]
        if _opens_block(words, kinds, i):
            marked[i] = word._replace(kind=word.text.upper())
    return marked


def _mark_header(words: list[Word], kinds: list[str]) -> int:
    """Mark `dag` in `dag {` or `dag Name {`, and return the place of the word after it."""
    if not words:
        return 0
    first = words[0]
    named = kinds[1] in _NAMES and kinds[2] == "OPEN"
    if first.is_keyword(*GRAPH_TYPES) and (named or kinds[1] == "OPEN"):
        words[0] = first._replace(kind="TYPE")
        return 1 + named
    if kinds[:2] == ["NAME", "OPEN"] and not first.is_keyword("expect"):
        raise first.error(
            f"unknown graph type '{first.text}'; {suggestion(first.text, GRAPH_TYPES)}"
        )
    return 0


def _opens_block(words: list[Word], kinds: list[str], i: int) -> bool:
    word = words[i]
    if word.is_keyword("wave"):
        return kinds[i + 1 : i + 3] == ["NAME", "OPEN"] and bool(
            _NUMBER.fullmatch(words[i + 1].text)
        )
    if word.is_keyword("when"):
        return kinds[i + 1] in _NAMES and kinds[i + 2] == "EQUALS"
    if word.is_keyword("dag") and kinds[i + 1] == "LEFT":
        end = i + 2
        while kinds[end] in (*_NAMES, "EQUALS", "COMMA"):
            end += 1
        return kinds[end : end + 2] == ["RIGHT", "OPEN"]
    return word.is_keyword("dag") and kinds[i + 1] == "OPEN"


def _claims(words: list[Word]) -> list[Word]:
    """What follows `expect {`, where a line end or a semicolon closes a claim."""
    depth = end = 0
    while (depth := depth + (words[end].kind == "OPEN") - (words[end].kind == "CLOSE")) >= 0:
        end += 1
    marked: list[Word] = []
    for (_, apart), line in groupby(words[:end], lambda w: (w.line, w.kind == "SEMICOLON")):
        if not apart:
            marked += _claim(list(line))
    return marked + words[end:]


def _claim(words: list[Word]) -> list[Word]:
    def ancestry_at(i: int) -> bool:
        return (
            len(words) > i + 2 and words[i].is_keyword("ancestor") and words[i + 1].is_keyword("of")
        )

    def mark(i: int) -> None:
        words[i] = words[i]._replace(kind=words[i].text.upper())

    negated = (
        len(words) > 1
        and words[0].is_keyword("not")
        and words[1].kind in (*_NAMES, "OPEN")
        and not ancestry_at(1)
    )
    if negated:
        mark(0)
    if ancestry_at(1 + negated):
        mark(1 + negated)
        mark(2 + negated)
    if len(words) > 4 and words[-2].is_keyword("in") and words[-3].kind in (*_NAMES, "CLOSE"):
        mark(-2)
    last = words[-1]
    return [*words, Word("END", "", last.line, last.column + len(last.text))]
