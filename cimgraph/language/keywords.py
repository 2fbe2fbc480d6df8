"""Telling a graph's keywords from names. A word is one only where the words around it say so."""

from __future__ import annotations

import re

from cimgraph.language.tokens import Word
from cimgraph.model.names import suggestion

GRAPH_TYPES = ("dag", "mixture", "digraph", "graph", "mag", "pdag", "pag")

_NAMES = ("NAME", "STRING")
_COMPARISONS = ("EQUALS", "UNEQUAL")
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_NOTHING = Word("", "", 0, 0)


def mark_keywords(words: list[Word]) -> tuple[list[Word], list[Word]]:
    """The graph's words, with each keyword as its own kind, and those of the `expect` block."""
    if len(words) > 2 and words[0].is_keyword("strict") and words[1].is_keyword(*GRAPH_TYPES):
        words = words[1:] if "OPEN" in (word.kind for word in words[2:4]) else words
    # With padding, looking ahead or behind never falls off an end.
    marked = [*words, *[_NOTHING] * 4]
    depth = 0
    in_options = False
    for i in range(_mark_header(marked), len(words)):
        word = marked[i]
        depth += (word.kind == "OPEN") - (word.kind == "CLOSE")
        in_options = word.kind == "LEFT" or (in_options and word.kind != "RIGHT")
        if word.kind not in ("NAME", "_BAR") or in_options:
            continue
        if marked[i - 1].kind in ("ARROW", "DAG", *_COMPARISONS):
            continue
        if depth == 0 and word.is_keyword("expect") and marked[i + 1].kind == "OPEN":
            end = _closing(words, i + 1)
            return [*marked[:i], word._replace(kind="EXPECT"), *words[end + 1 :]], words[
                i + 2 : end
            ]
        if kind := _keyword(marked, i):
            marked[i] = word._replace(kind=kind)
            if kind in ("WHEN", "IF"):
                for joint in _joints(marked, i + 1):
                    marked[joint] = marked[joint]._replace(kind="ALSO")
    return marked[: len(words)], []


def _mark_header(words: list[Word]) -> int:
    """Mark `dag` in `dag {` or `dag Name {`, and return the place of the word after it."""
    first = words[0]
    named = words[1].kind in _NAMES and words[2].kind == "OPEN"
    if first.is_keyword(*GRAPH_TYPES) and (named or words[1].kind == "OPEN"):
        words[0] = first._replace(kind="TYPE")
        return 1 + named
    if (first.kind, words[1].kind) == ("NAME", "OPEN") and not first.is_keyword("expect"):
        hint = suggestion(first.text, GRAPH_TYPES)
        if not hint.startswith("did you"):
            hint = "a model is written dag { ... } or mixture { ... }, and a role as L [latent]"
        raise first.error(f"unknown graph type '{first.text}'; {hint}")
    return 0


def _keyword(words: list[Word], i: int) -> str | None:
    word, following = words[i], words[i + 1]
    if word.is_keyword("wave"):
        numbered = following.kind == "NAME" and _NUMBER.fullmatch(following.text)
        return "WAVE" if numbered and words[i + 2].kind == "OPEN" else None
    if word.is_keyword("dag"):
        end = i + 1 + (following.kind in _NAMES and following.line == word.line)
        if words[end].kind == "LEFT":
            end += 1
            while words[end].kind in (*_NAMES, *_COMPARISONS, "COMMA"):
                end += 1
            end += words[end].kind == "RIGHT"
        return "DAG" if words[end].kind == "OPEN" else None
    if not ((word.is_keyword("when", "if") or word.kind == "_BAR") and _is_test(words, i + 1)):
        return None
    before, after = words[i - 1], words[max([i, *_joints(words, i + 1)]) + 4]
    opens = after.kind == "OPEN" and (word.is_keyword("when") or after.line == word.line)
    ends_edge = before.kind in (*_NAMES, "CLOSE", "RIGHT")
    if ends_edge and before.line == word.line == following.line and not opens:
        return "IF"
    return "WHEN" if word.is_keyword("when") else None


def _is_test(words: list[Word], i: int) -> bool:
    return words[i].kind in _NAMES and words[i + 1].kind in _COMPARISONS


def _joints(words: list[Word], first: int) -> list[int]:
    """The places of the commas or `and`s between the tests that begin at `first`."""
    joints = []
    i = first + 3
    while (words[i].kind in ("COMMA", "_AND_SIGN") or words[i].is_keyword("and")) and _is_test(
        words, i + 1
    ):
        joints.append(i)
        i += 4
    return joints


def _closing(words: list[Word], i: int) -> int:
    """The place of the brace that closes the one at `i`."""
    depth = 0
    while depth := depth + (words[i].kind == "OPEN") - (words[i].kind == "CLOSE"):
        i += 1
    return i
