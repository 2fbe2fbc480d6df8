"""Rewriting one chain, such as `a -> {b c} <- d [options]`, without a part of what it says."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cimgraph.language import syntax
from cimgraph.language.options import read_option
from cimgraph.language.syntax import Chain, Group, Statement
from cimgraph.language.tokens import Word, quoted
from cimgraph.language.writer import spell_name
from cimgraph.web.editing.source import Placed, Source


class Hop(NamedTuple):
    """One edge of a chain, as it is written."""

    left: str
    arrow: str
    right: str

    def is_edge(self, u: str, v: str) -> bool:
        """Whether it says `u -> v`."""
        return self in ((u, "->", v), (v, "<-", u))


def names_in(*parts: Statement | Group | Word) -> list[str]:
    """The variables that they name at any depth, each once."""
    terms = (Chain((part,), ()) if isinstance(part, Group | Word) else part for part in parts)
    words = sorted(syntax.names_in(terms), key=lambda word: (word.line, word.column))
    return list(dict.fromkeys(word.text for word in words))


def hops(chain: Chain) -> list[Hop]:
    """The edges that the chain's own arrows stand for."""
    return [
        Hop(left, arrow.text, right)
        for arrow, (lefts, rights) in zip(chain.arrows, pairwise(chain.terms), strict=True)
        for left in names_in(lefts)
        for right in names_in(rights)
    ]


def spell_term(names: Sequence[object]) -> str:
    """One name, or several in braces."""
    spelled = " ".join(map(spell_name, names))
    return spelled if len(names) == 1 else f"{{{spelled}}}"


def spell_options(options: Mapping[str, str], written: Iterable[str] = ()) -> str:
    """Brackets that hold the options already `written`, and these. A flag's value is empty."""
    parts = [
        *written,
        *(spell_name(k) + (f"={quoted(x)}" if x else "") for k, x in options.items()),
    ]
    return f" [{', '.join(parts)}]" if parts else ""


def written_options(source: Source, chain: Chain, *, but: Iterable[str] = ()) -> list[str]:
    """The chain's options as they are written, without those that mean one of `but`."""
    return [source.raw(option) for option in chain.options if read_option(option)[0] not in but]


def rewritten(source: Source, rewrite: Callable[[Source, Placed], list[str] | None]) -> Source:
    """With each chain replaced by the statements that `rewrite` gives, until it gives only None."""
    while True:
        for placed in source.chains:
            if (statements := rewrite(source, placed)) is not None:
                source = source.replaced(placed.chain, statements)
                break
        else:
            return source


def flattened(source: Source, name: str) -> Source:
    """With only names inside the groups of the chains that mention `name`."""

    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        chain = placed.chain
        inner = [s for term in chain.terms if isinstance(term, Group) for s in term.statements]
        inner = [s for s in inner if not _is_a_name(s)]
        if not inner or name not in names_in(chain):
            return None
        terms = [spell_term(names_in(term)) for term in chain.terms]
        rest = "".join(f" {a.text} {t}" for a, t in zip(chain.arrows, terms[1:], strict=True))
        options = spell_options({}, written_options(source, chain))
        return [f"{terms[0]}{rest}{options}", *map(source.raw, inner)]

    return rewritten(source, rewrite)


def _is_a_name(statement: Statement) -> bool:
    return (
        isinstance(statement, Chain)
        and not (statement.arrows or statement.options)
        and isinstance(statement.terms[0], Word)
    )


def spell_hops(source: Source, chain: Chain, kept: Iterable[Hop]) -> list[str]:
    """Statements for some of the chain's edges, joined up again where they follow each other."""
    fans: dict[tuple[str, str], list[str]] = {}
    for left, arrow, right in kept:
        fans.setdefault((left, arrow), []).append(right)
    statements: list[str] = []
    end: list[str] = []
    for (left, arrow), rights in fans.items():
        start = statements.pop() if end == [left] else spell_name(left)
        statements.append(f"{start} {arrow} {spell_term(rights)}")
        end = rights
    return [s + spell_options({}, written_options(source, chain)) for s in statements]


def with_only(source: Source, placed: Placed, kept: Sequence[Hop], gone: str = "") -> list[str]:
    """The chain with only these edges. In a wave, every variable but `gone` stays named."""
    named = {gone, *(name for hop in kept for name in (hop.left, hop.right))}
    alone = [name for name in names_in(placed.chain) if placed.wave and name not in named]
    return [*spell_hops(source, placed.chain, kept), *map(spell_name, alone)]


def declaring(source: Source, names: Iterable[str]) -> Source:
    """With a statement for each of these variables that the text no longer names."""
    written = set(written_names(source))
    for name in names:
        if name not in written:
            source = source.with_statement(spell_name(name))
    return source


def written_names(source: Source) -> list[str]:
    """The variables that the text names. The reader may add T, and a cause for each `<->`."""
    return names_in(*source.document.statements)
