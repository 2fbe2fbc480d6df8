"""The grammar of dagitty text and of model files, which extend it. It gives no word a meaning."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken, v_args
from lark.lexer import Lexer

from cimgraph.errors import ParseError
from cimgraph.language.keywords import mark_keywords
from cimgraph.language.tokens import Word, words

_GRAMMAR = """
file: (TYPE [name] group | statements) [expectations]
statements: (statement | COMMA | SEMICOLON)*
?statement: term (ARROW term)* [options] -> chain
    | name EQUALS name -> option
    | WAVE NAME group -> wave
    | DAG [options] group -> block
    | WHEN tests group -> block
?term: name | group
?name: NAME | STRING
group: OPEN statements CLOSE
options: LEFT (option | COMMA | SEMICOLON)* RIGHT
option: name [EQUALS name]
tests: test (COMMA test)*
test: name EQUALS name -> option

expectations: EXPECT OPEN claim* CLOSE
claim: [NOT] set INDEPENDENT set [BAR set] [IN NAME] END -> independence
    | [NOT] name ANCESTOR OF name [IN NAME] END -> ancestry
set: name (COMMA name)* | OPEN (name | COMMA)* CLOSE

%declare TYPE NAME STRING ARROW OPEN CLOSE LEFT RIGHT EQUALS COMMA SEMICOLON WAVE DAG WHEN
%declare EXPECT NOT INDEPENDENT BAR IN ANCESTOR OF END
"""
_EXPECTED = {
    "NAME": "a name",
    "ARROW": "an arrow",
    "OPEN": "'{'",
    "CLOSE": "'}'",
    "RIGHT": "']'",
    "EQUALS": "'='",
    "INDEPENDENT": "'_||_'",
    "ANCESTOR": "'ancestor of'",
    "BAR": "'|'",
    "END": "the end of the line",
    "EXPECT": "'expect {'",
    "$END": "the end of the text",
}


@dataclass(frozen=True)
class Option:
    """`key` or `key=value`: in brackets, as a test, or alone as an option of the graph."""

    key: Word
    value: Word | None


@dataclass(frozen=True)
class Group:
    """Statements in braces. In a chain it stands for all the vertices that it names."""

    brace: Word
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class Chain:
    """`a -> {b c} <- d [options]`. With one term the options are the vertices', else the edges'."""

    terms: tuple[Word | Group, ...]
    arrows: tuple[Word, ...]
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Wave:
    """`wave 1 { ... }`."""

    keyword: Word
    number: Word
    group: Group


@dataclass(frozen=True)
class Block:
    """`dag [tests] { ... }` or `when tests { ... }`."""

    keyword: Word
    tests: tuple[Option, ...]
    group: Group


@dataclass(frozen=True)
class Claim:
    """One line of an `expect` block. `relation` is its `_||_` or its `ancestor`."""

    negated: bool
    a: tuple[Word, ...]
    relation: Word
    b: tuple[Word, ...]
    given: tuple[Word, ...]
    where: Word | None


Statement = Chain | Option | Wave | Block


@dataclass(frozen=True)
class Document:
    """A whole text. `header` is its graph type, if it has one."""

    header: Word | None
    statements: tuple[Statement, ...]
    claims: tuple[Claim, ...]


def read_document(text: str) -> Document:
    """Parse decoded text."""
    tokens = mark_keywords(words(text))
    if not tokens:
        raise ParseError("there is no graph here: the text is empty, or only comments")
    try:
        document: Any = _parser().parse(tokens)
    except UnexpectedToken as error:
        word = tokens[-1] if error.token.type == "$END" else error.token.value
        found = {"$END": "the text ends", "END": "the line ends"}.get(error.token.type)
        accepted = error.accepts or error.expected
        wanted = " or ".join(words for kind, words in _EXPECTED.items() if kind in accepted)
        if word.kind == "DAG":
            wanted += "; several DAGs go inside mixture { ... }"
        raise word.error(f"{found or f'unexpected {word.text!r}'}; expected {wanted}") from None
    assert isinstance(document, Document)
    return document


class _Words(Lexer):
    """Hands lark the tokens that `mark_keywords` made."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Word]) -> Iterator[Token]:  # type: ignore[override]
        for word in tokens:
            token = Token(word.kind, "")
            token.value = word
            yield token


def _only(kind: Any, parts: Any) -> tuple[Any, ...]:
    return tuple(part for part in parts if isinstance(part, kind))


def _unwrapping(method: Any, _rule: str, children: list[Any], _meta: object) -> Any:
    return method(*(child.value if isinstance(child, Token) else child for child in children))


@v_args(wrapper=_unwrapping)
class _Builder(Transformer[Token, Document]):
    def file(self, *parts: Any) -> Document:
        if len(parts) == 2:
            return Document(None, parts[0], parts[1] or ())
        return Document(parts[0], parts[2].statements, parts[3] or ())

    def statements(self, *parts: Any) -> tuple[Statement, ...]:
        return _only(Statement, parts)

    def chain(self, *parts: Any) -> Chain:
        return Chain(parts[:-1:2], parts[1:-1:2], parts[-1] or ())

    def option(self, key: Word, _equals: Word | None, value: Word | None) -> Option:
        return Option(key, value)

    def options(self, *parts: Any) -> tuple[Option, ...]:
        return _only(Option, parts)

    tests = options

    def wave(self, keyword: Word, number: Word, group: Group) -> Wave:
        return Wave(keyword, number, group)

    def block(self, keyword: Word, tests: tuple[Option, ...] | None, group: Group) -> Block:
        return Block(keyword, tests or (), group)

    def group(self, brace: Word, statements: tuple[Statement, ...], _close: Word) -> Group:
        return Group(brace, statements)

    def expectations(self, *parts: Any) -> tuple[Claim, ...]:
        return _only(Claim, parts)

    def independence(self, *parts: Any) -> Claim:
        negation, a, relation, b, _, given, _, where, _ = parts
        return Claim(negation is not None, a, relation, b, given or (), where)

    def ancestry(self, *parts: Any) -> Claim:
        negation, a, relation, _, b, _, where, _ = parts
        return Claim(negation is not None, (a,), relation, (b,), (), where)

    def set(self, *parts: Word) -> tuple[Word, ...]:
        return tuple(part for part in parts if part.kind in ("NAME", "STRING"))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="file", parser="lalr", lexer=_Words, transformer=_Builder())
