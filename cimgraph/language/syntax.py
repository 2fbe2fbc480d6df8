"""The syntax tree of dagitty text, and of model files, which extend it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken, v_args

from cimgraph.errors import ParseError
from cimgraph.language.grammar import graph_parser
from cimgraph.language.hints import hint_for
from cimgraph.language.keywords import mark_keywords
from cimgraph.language.tokens import Word, words

_EXPECTED = {
    "NAME": "a name",
    "ARROW": "an arrow",
    "OPEN": "'{'",
    "CLOSE": "'}'",
    "RIGHT": "']'",
    "EQUALS": "'='",
    "EXPECT": "'expect {'",
    "$END": "the end of the text",
}


@dataclass(frozen=True)
class Option:
    """`key` or `key=value`: in brackets, as a test, or alone as an option of the graph."""

    key: Word
    value: Word | None
    #: Whether it is the test `key!=value`.
    unequal: bool = False


@dataclass(frozen=True)
class Group:
    """Statements in braces. In a chain it stands for all the vertices that it names."""

    brace: Word
    statements: tuple[Statement, ...]
    close: Word


@dataclass(frozen=True)
class Chain:
    """`a -> {b c} <- d [options]`. With one term the options are the vertices', else the edges'."""

    terms: tuple[Word | Group, ...]
    arrows: tuple[Word, ...]
    options: tuple[Option, ...] = ()
    brackets: tuple[Word, Word] | None = None


@dataclass(frozen=True)
class Wave:
    """`wave 1 { ... }`."""

    keyword: Word
    number: Word
    group: Group


@dataclass(frozen=True)
class Block:
    """`dag Name [tests] { ... }` or `when tests { ... }`."""

    keyword: Word
    tests: tuple[Option, ...]
    group: Group
    name: Word | None = None


@dataclass(frozen=True)
class Conditional:
    """`a -> b if tests`, which is short for `when tests { a -> b }`."""

    chain: Chain
    keyword: Word
    tests: tuple[Option, ...]


Statement = Chain | Option | Wave | Block | Conditional


@dataclass(frozen=True)
class Document:
    """A whole text. `header` is its graph type, and `claims` the words of its `expect` block."""

    header: Word | None
    statements: tuple[Statement, ...]
    claims: tuple[Word, ...]


def chain_of(statement: Statement) -> Chain | None:
    """The statement if it is a chain, or the chain that a condition follows."""
    if isinstance(statement, Conditional):
        return statement.chain
    return statement if isinstance(statement, Chain) else None


def groups_of(statement: Statement) -> list[Group]:
    """The groups that are directly part of a statement."""
    if isinstance(statement, Wave | Block):
        return [statement.group]
    chain = chain_of(statement)
    return [term for term in chain.terms if isinstance(term, Group)] if chain else []


def walk(statements: Iterable[Statement]) -> Iterator[Statement]:
    """The statements and all those inside them, in the order of the text."""
    for statement in statements:
        yield statement
        for group in groups_of(statement):
            yield from walk(group.statements)


def names_in(statements: Iterable[Statement]) -> list[Word]:
    """Each word that names a vertex."""
    chains = filter(None, map(chain_of, walk(statements)))
    return [term for chain in chains for term in chain.terms if isinstance(term, Word)]


def first_word(statement: Statement) -> Word:
    """The word with which a statement begins."""
    if isinstance(statement, Option):
        return statement.key
    if isinstance(statement, Wave | Block):
        return statement.keyword
    term = (statement.chain if isinstance(statement, Conditional) else statement).terms[0]
    return term.brace if isinstance(term, Group) else term


def last_word(statement: Statement) -> Word:
    """The word with which a statement ends."""
    if isinstance(statement, Option):
        return statement.value or statement.key
    if isinstance(statement, Conditional):
        return last_word(statement.tests[-1])
    if isinstance(statement, Wave | Block):
        return statement.group.close
    term = statement.brackets[1] if statement.brackets else statement.terms[-1]
    return term.close if isinstance(term, Group) else term


def read_document(text: str) -> Document:
    """Parse decoded text."""
    tokens, claims = mark_keywords(words(text))
    if not tokens:
        raise ParseError("there is no graph here: the text is empty, or only comments")
    try:
        graph: Any = _parser().parse((word.kind, word) for word in tokens)
    except UnexpectedToken as error:
        accepted = error.accepts or error.expected
        wanted = " or ".join(words for kind, words in _EXPECTED.items() if kind in accepted)
        if error.token.type == "$END":
            raise tokens[-1].error(f"the text ends; expected {wanted}") from None
        word: Word = error.token.value
        # An escaped line end in R's wrapper makes lines that the text does not have.
        line = "".join(text.split("\n")[word.line - 1 : word.line])
        hint = hint_for(word.kind, word.text, line, word.column)
        raise word.error(f"unexpected {word.text!r}; {hint or f'expected {wanted}'}") from None
    return Document(graph[0], graph[1], tuple(claims))


def _only(kind: Any, parts: Any) -> tuple[Any, ...]:
    return tuple(part for part in parts if isinstance(part, kind))


def _unwrapping(method: Any, _rule: str, children: list[Any], _meta: object) -> Any:
    return method(*(child.value if isinstance(child, Token) else child for child in children))


@v_args(wrapper=_unwrapping)
class _Builder(Transformer[Token, Any]):
    def file(self, *parts: Any) -> tuple[Word | None, tuple[Statement, ...]]:
        return (None, parts[0]) if len(parts) == 2 else (parts[0], parts[2].statements)

    def statements(self, *parts: Any) -> tuple[Statement, ...]:
        return _only(Statement, parts)

    def chain(self, *parts: Any) -> Chain:
        return Chain(parts[:-1:2], parts[1:-1:2], *parts[-1] or ())

    def option(self, key: Word, sign: Word | None, value: Word | None) -> Option:
        return Option(key, value, sign is not None and sign.kind == "UNEQUAL")

    def options(self, *parts: Any) -> tuple[tuple[Option, ...], tuple[Word, Word]]:
        return _only(Option, parts), (parts[0], parts[-1])

    def tests(self, *parts: Any) -> tuple[Option, ...]:
        return _only(Option, parts)

    def dag(self, keyword: Word, name: Word | None, tests: Any, group: Group) -> Block:
        return Block(keyword, tests or (), group, name)

    def when(self, *parts: Any) -> Block:
        return Block(*parts)

    def wave(self, *parts: Any) -> Wave:
        return Wave(*parts)

    def group(self, *parts: Any) -> Group:
        return Group(*parts)

    def conditional(self, *parts: Any) -> Conditional:
        return Conditional(*parts)


@cache
def _parser() -> Lark:
    return graph_parser(_Builder())
