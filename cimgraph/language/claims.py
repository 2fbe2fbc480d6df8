"""Reading the lines of an `expect` block into claims about a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, reduce
from typing import Any, Literal

from lark import Token, Transformer, Tree, UnexpectedToken, v_args
from lark.exceptions import VisitError

from cimgraph.errors import CimgraphError, LimitError
from cimgraph.language.grammar import CLAIM_KEYWORDS, claim_parser
from cimgraph.language.tokens import Word
from cimgraph.limits import MAX_NESTING
from cimgraph.model import claims
from cimgraph.model.claims import ALGORITHM_NAMES, PLACES, Expectation, Formula, Not
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, suggestion
from cimgraph.separation.queries import read_query

_EXPECTED = {
    "_ANCESTOR": "'ancestor of'",
    "_INDEPENDENT_SIGN": "'_||_'",
    "ARROW": "an edge",
    "_INSEPARABLE": "'inseparable from'",
    "_MINIMALLY": "'minimally separates'",
    "_SEPARATES": "'separates'",
    "_OF": "'of'",
    "_FROM": "'from'",
    "_SOUND": "'sound'",
    "COMMA": "','",
    "_BAR": "'|'",
    "_IN": "'in'",
    "_IMPLIES": "'and', 'or', 'implies'",
    "_RPAREN": "')'",
    "_END": "the end of the line",
}
_PLACE_LETTERS = {"m": "mixture", "f": "fused"}
_MARKS = {"-": Mark.TAIL, "<": Mark.ARROW, ">": Mark.ARROW, "o": Mark.CIRCLE, "@": Mark.CIRCLE}


def read_claims(
    words: Sequence[Word], m: Mixture, labels: Sequence[Word | None] = ()
) -> tuple[Formula, ...]:
    """The claims that the words make. `labels` are the names of the file's `dag` blocks."""
    found = []
    for line in _lines(words):
        try:
            claim = _Builder(line, m, labels).transform(_parse(line))
        except VisitError as error:
            raise error.orig_exc from None
        found.append(replace(claim, line=line[0].line))
    return tuple(found)


def _lines(words: Sequence[Word]) -> Iterator[list[Word]]:
    """A semicolon ends a claim, and so does a line end outside parentheses and braces."""
    line: list[Word] = []
    depth = 0
    for word in words:
        if line and (word.kind == "SEMICOLON" or (depth <= 0 and word.line > line[-1].line)):
            yield line
            line, depth = [], 0
        if word.kind != "SEMICOLON":
            line.append(word)
            depth += (word.kind in ("OPEN", "_LPAREN")) - (word.kind in ("CLOSE", "_RPAREN"))
    if line:
        yield line


def _parse(line: list[Word]) -> Tree[Token]:
    kinds = (
        CLAIM_KEYWORDS.get(w.text.lower(), w.kind) if w.kind == "NAME" else w.kind for w in line
    )
    try:
        tree = _tree((*kinds, "_END"))
    except UnexpectedToken as error:
        # Where a name may stand so may every keyword, and listing those would not help.
        wanted = [text for kind, text in _EXPECTED.items() if kind in error.expected]
        hint = "expected " + ("a name" if "NAME" in error.expected else " or ".join(wanted))
        if _lists_with_and(line[: error.token.value + 1]):
            hint += ". A set is written with commas, as in A _||_ B | C, D"
        if error.token.type == "_END":
            raise line[-1].error(f"the line ends; {hint}") from None
        word: Word = line[error.token.value]
        raise word.error(f"unexpected {word.text!r}; {hint}") from None
    pending = [(tree, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > MAX_NESTING:
            raise LimitError(
                f"line {line[0].line}: this claim nests deeper than the limit of {MAX_NESTING}"
            )
        depth += len(node.children) if node.data == "implication" else 1
        pending += [(child, depth) for child in node.children if isinstance(child, Tree)]
    return tree


def _lists_with_and(words: list[Word]) -> bool:
    return any(word.is_keyword("and") or word.kind == "_AND_SIGN" for word in words[-3:])


@lru_cache(maxsize=256)
def _tree(kinds: tuple[str, ...]) -> Tree[Token]:
    """The tree, with the words' places as leaves. Many lines of a block share one."""
    return claim_parser().parse([(kind, i) for i, kind in enumerate(kinds)])


@contextmanager
def _at(word: Word) -> Iterator[None]:
    try:
        yield
    except CimgraphError as error:
        raise word.error(str(error)) from None


@v_args(inline=True)
class _Builder(Transformer[Token, Formula]):
    """One method for each rule of the grammar."""

    def __init__(self, line: list[Word], m: Mixture, labels: Sequence[Word | None]) -> None:
        super().__init__()
        self._line, self._m, self._labels = line, m, labels
        self._enclosed: Formula | None = None

    def __default_token__(self, token: Token) -> Word:
        word: Word = self._line[token.value]
        return word

    def claim(self, formula: Formula) -> Formula:
        return formula

    def implication(self, *parts: Formula) -> Formula:
        return reduce(lambda right, left: claims.Implies(left, right), reversed(parts))

    def disjunction(self, *parts: Formula) -> Formula:
        return claims.Or(parts)

    def conjunction(self, *parts: Formula) -> Formula:
        return claims.And(parts)

    def parenthesised(self, formula: Formula) -> Formula:
        self._enclosed = formula
        return formula

    def denial(self, part: Formula) -> Formula:
        if isinstance(part, Expectation) and not part.negated and part is not self._enclosed:
            return replace(part, negated=True)
        return Not(part)

    def independence(self, a: Any, no: Any, b: Any, given: Any, place: Word | None) -> Formula:
        where, given = _place("independent", place), given or ()
        first, second, held = map(self._variables, (a, b, given))
        with _at((*a, *b, *self._line)[0]):
            read_query(self._m.structure.names, first, second, held)
        if where == "oracle":
            selected = set(map(str, self._m.selection))
            self._observed(*a, *b, *(word for word in given if word.text not in selected))
        return Expectation("independent", first, second, held, where, bool(no))

    def dependence(self, a: Any, _sign: Word, *rest: Any) -> Formula:
        return self.independence(a, True, *rest)

    def ancestry(self, a: Word, no: Any, b: Word, place: Word | None) -> Formula:
        ends = self._variables([a]), self._variables([b])
        return Expectation("ancestor", *ends, (), _place("ancestor", place), bool(no))

    def edge(self, a: Word, arrow: Word, b: Word, place: Word | None) -> Formula:
        if place is None or place.text.lower() in ("f", "fused"):
            return self.dag_edge(a, arrow, b, None)
        algorithm = _algorithm(place, "summary")
        marks = _MARKS.get(arrow.text[0]), _MARKS.get(arrow.text[-1])
        self._observed(a, b)
        return claims.MarkedEdge(*self._pair(a, b), *marks, algorithm)

    def dag_edge(self, a: Word, arrow: Word, b: Word, dag: Word | None) -> Formula:
        if arrow.text not in ("->", "<-"):
            raise arrow.error(
                "the edges of F and of a DAG are -> and <-; for an edge with other marks, say "
                "whose it is: in fci, in cim, in summary"
            )
        ends = self._pair(a, b) if arrow.text == "->" else self._pair(b, a)
        return claims.HasEdge(*ends, None if dag is None else self._dag(dag))

    def inseparable(self, a: Word, no: Any, b: Word) -> Formula:
        self._observed(a, b)
        claim = claims.Inseparable(*self._pair(a, b))
        return Not(claim) if no else claim

    def minimal_separator(self, given: Any, a: Word, b: Word) -> Formula:
        self._observed(*given, a, b)
        claim = claims.MinimalSeparator(*self._pair(a, b), self._variables(given))
        with _at(a):
            read_query(self._m.structure.names, claim.a, claim.b, claim.given)
        return claim

    def sound(self, algorithm: Word, no: Any) -> Formula:
        claim = claims.Sound(_algorithm(algorithm))
        return Not(claim) if no else claim

    def set(self, *parts: Word) -> tuple[Word, ...]:
        return tuple(part for part in parts if part.kind in ("NAME", "STRING"))

    def word(self, word: Word) -> Word:
        return word

    def no(self) -> bool:
        return True

    def _variable(self, word: Word) -> Variable:
        with _at(word):
            return self._m.variable(word.text)

    def _variables(self, words: Sequence[Word]) -> tuple[Variable, ...]:
        return self._m.structure.names.resolve_all(list(map(self._variable, words)))

    def _pair(self, a: Word, b: Word) -> tuple[Variable, Variable]:
        if a.text == b.text:
            raise b.error(f"this claim is about two variables, but {b.text} is on both sides")
        return self._variable(a), self._variable(b)

    def _observed(self, *words: Word) -> None:
        for word in words:
            if (v := self._variable(word)) not in self._m.waves:
                role = "selected, and so always given" if v in self._m.selection else "latent"
                raise word.error(f"this claim is about observed variables, but {v} is {role}")

    def _dag(self, word: Word) -> int:
        """A DAG's number. It need not exist: a specification may ask for DAGs to be added."""
        named = [i for i, label in enumerate(self._labels) if label and label.text == word.text]
        number = int(word.text) if word.text.isdecimal() and len(word.text) < 10 else None
        meant = {*named, number} - {None}
        if len(meant) > 1:
            raise word.error(
                f"dag {word.text} may mean two DAGs, since they are numbered from 0 whatever they "
                "are called; give the blocks names of their own, as in dag G1 { ... }"
            )
        if not meant:
            raise word.error(f"no DAG is called '{word.text}'; write its number, as in dag 0")
        return meant.pop() or 0


def _place(kind: Literal["independent", "ancestor"], word: Word | None) -> str:
    if word is None:
        return PLACES[kind][0]
    place = _PLACE_LETTERS.get(word.text.lower(), word.text.lower())
    if place not in PLACES[kind]:
        choices = ", ".join(PLACES[kind])
        raise word.error(f"this claim cannot be asked in '{word.text}'; choose from {choices}")
    return place


def _algorithm(word: Word, *others: str) -> str:
    name, known = word.text.lower().replace("-", "_"), (*ALGORITHM_NAMES, *others)
    if others and name in ("m", "mixture", "dag"):
        raise word.error("an edge is asked of F, or of one DAG by its number: A -> B in dag 0")
    if name not in known:
        raise word.error(f"unknown algorithm '{word.text}'; {suggestion(name, known)}")
    return name
