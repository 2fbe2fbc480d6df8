"""The one grammar of model files, and how lark is run on it.

A graph is parsed by LALR, for speed, once `keywords.py` has told its few keywords from names. In a
claim any keyword may also be a name, as in `not not _||_ in in fused`, and only the whole line
tells which. So a claim is parsed by Earley's algorithm, which tries both.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from lark import Lark, Token
from lark.lexer import Lexer

_GRAPH = """
file: (TYPE [name] group | statements) [EXPECT]
statements: (statement | COMMA | SEMICOLON)*
?statement: chain
    | chain IF tests -> conditional
    | name EQUALS name -> option
    | WAVE NAME group -> wave
    | DAG [name] [context] group -> dag
    | WHEN tests group -> when
chain: term (ARROW term)* [options]
?term: name | group
?name: NAME | STRING
group: OPEN statements CLOSE
options: LEFT (option | COMMA | SEMICOLON)* RIGHT
option: name [EQUALS name]
context: LEFT (test | COMMA)* RIGHT -> tests
tests: test (ALSO test)*
test: name [(EQUALS | UNEQUAL) name] -> option
"""
# lark leaves the terminals that begin with an underscore out of the tree.
_CLAIM = """
claim: implication _END
?implication: disjunction ((_IMPLIES | _IMPLIES_SIGN) disjunction)*
?disjunction: conjunction ((_OR | _OR_SIGN) conjunction)*
?conjunction: factor ((_AND | _AND_SIGN) factor)*
?factor: denial | atom | _LPAREN implication _RPAREN -> parenthesised
denial.2: _not factor
?atom: set _IS? [no] _independent set [_given set] [place] -> independence
    | set DEPENDENT set [_given set] [place] -> dependence
    | word _IS? [no] _AN? _ANCESTOR _OF word [place] -> ancestry
    | word (ARROW | MARKS) word [place] -> edge
    | word (ARROW | MARKS) word _IN _DAG_WORD word -> dag_edge
    | word _IS? [no] _INSEPARABLE _FROM word -> inseparable
    | set _MINIMALLY (_SEPARATES | _SEPARATE) word (_FROM | _AND) word -> minimal_separator
    | algorithm _IS [no] _SOUND -> sound
set: word (COMMA word)* | OPEN (word | COMMA)* CLOSE | EMPTY
?place: _IN algorithm
?algorithm: word | ALGORITHM
no: _not
_not: _NOT | _NOT_SIGN
_independent: _INDEPENDENT_SIGN | (_INDEP | _INDEPENDENT) _OF?
_given: _BAR | _GIVEN
"""

_WORDS = "not and or implies in is an ancestor of indep independent given inseparable from"
_WORDS += " minimally separates separate sound"
#: The terminal of each word that can be a keyword in a claim.
CLAIM_KEYWORDS = {word: f"_{word.upper()}" for word in _WORDS.split()} | {"dag": "_DAG_WORD"}

_GRAMMAR = f"""{_GRAPH}{_CLAIM}
!word: NAME | STRING | {" | ".join(CLAIM_KEYWORDS.values())}

%declare TYPE NAME STRING ARROW OPEN CLOSE LEFT RIGHT EQUALS UNEQUAL COMMA SEMICOLON
%declare WAVE DAG WHEN IF ALSO EXPECT MARKS ALGORITHM DEPENDENT EMPTY
%declare _INDEPENDENT_SIGN _NOT_SIGN _AND_SIGN _OR_SIGN _IMPLIES_SIGN _BAR _LPAREN _RPAREN _END
%declare {" ".join(CLAIM_KEYWORDS.values())}
"""


class _Tokens(Lexer):
    """Hands lark tokens that are already made, as pairs of a terminal and a value."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, pairs: Iterable[tuple[str, Any]]) -> Iterator[Token]:  # type: ignore[override]
        for kind, value in pairs:
            # Earley's parser keeps tokens apart by their text.
            token = Token(kind, value if isinstance(value, int) else "")
            token.value = value
            yield token


def graph_parser(builder: Any) -> Lark:
    """The parser of a file's graph. `builder` is a lark transformer, which runs as it parses."""
    return Lark(_GRAMMAR, start="file", parser="lalr", lexer=_Tokens, transformer=builder)


@cache
def claim_parser() -> Lark:
    """The parser of one claim."""
    return Lark(_GRAMMAR, start="claim", parser="earley", lexer=_Tokens)
