"""First-order formulas over uninterpreted sorts, and their text in SMT-LIB.

As in mathematics, a variable that is left free in a hypothesis, a rule or a step means "for all".
Formulas are joined with `&`, `|` and `~`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

BOOL = "Bool"


@dataclass(frozen=True, eq=False)
class Symbol:
    """A relation or a function. Two symbols are the same only if they are one object."""

    name: str
    sorts: tuple[str, ...]
    result: str = BOOL

    def __call__(self, *arguments: Term) -> Term:
        if tuple(argument.sort for argument in arguments) != self.sorts:
            raise TypeError(f"{self.name} takes ({', '.join(self.sorts)})")
        return Term(self, arguments, self.result)


@dataclass(frozen=True, eq=False)
class Term:
    """A symbol or an SMT-LIB operator with its parts. A quantifier's are a variable and a body."""

    head: Symbol | str
    parts: tuple[Term, ...] = ()
    sort: str = BOOL

    def __and__(self, other: Term) -> Term:
        return Term("and", (self, other))

    def __or__(self, other: Term) -> Term:
        return Term("or", (self, other))

    def __invert__(self) -> Term:
        return Term("not", (self,))

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value: use &, | and ~")


class Variable(Term):
    """Each one is distinct from every other, so a quantifier never captures one by its name."""

    def __init__(self, sort: str) -> None:
        super().__init__("variable", (), sort)


Relation = Callable[..., Term]
TRUE = Term("true")


def variables(sort: str, count: int) -> list[Term]:
    """So many new variables."""
    return [Variable(sort) for _ in range(count)]


def constants(sort: str, names: str) -> list[Term]:
    """Fixed, arbitrary members of a sort."""
    return [Symbol(name, (), sort)() for name in names.split()]


def equal(one: Term, other: Term) -> Term:
    """Equality, which for formulas is "if and only if"."""
    return Term("=", (one, other))


def implies(premise: Term, conclusion: Term) -> Term:
    """If `premise`, then `conclusion`."""
    return Term("=>", (premise, conclusion))


def if_else(condition: Term, then: Term, otherwise: Term) -> Term:
    """`then` where the condition holds, and `otherwise` where it does not."""
    return implies(condition, then) & implies(~condition, otherwise)


def forall(sort: str, body: Callable[[Term], Term]) -> Term:
    """The body holds of every member of the sort."""
    bound = Variable(sort)
    return Term("forall", (bound, body(bound)))


def exists(sort: str, body: Callable[[Term], Term]) -> Term:
    """The body holds of some member of the sort."""
    bound = Variable(sort)
    return Term("exists", (bound, body(bound)))


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that it is made of, from left to right."""
    yield term
    for part in term.parts:
        yield from subterms(part)


def symbols(terms: Iterable[Term]) -> list[Symbol]:
    """The symbols of the terms, in the order in which they first occur."""
    heads = (part.head for term in terms for part in subterms(term))
    return list(dict.fromkeys(head for head in heads if isinstance(head, Symbol)))


def free_variables(term: Term) -> list[Term]:
    """The variables that no quantifier binds, in the order in which they first occur."""
    parts = list(subterms(term))
    bound = {part.parts[0] for part in parts if part.head in ("forall", "exists")}
    return list(dict.fromkeys(p for p in parts if isinstance(p, Variable) and p not in bound))


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """The term with values in place of some free variables."""
    if isinstance(term, Variable):
        return values.get(term, term)
    return Term(term.head, tuple(substitute(part, values) for part in term.parts), term.sort)


def smtlib(facts: Sequence[tuple[str, Term]], goal: Term) -> str:
    """A script that is unsatisfiable exactly when the named facts imply the goal."""
    terms = [*(term for _, term in facts), goal]
    sorts = dict.fromkeys(p.sort for term in terms for p in subterms(term) if p.sort != BOOL)
    names = [symbol.name for symbol in symbols(terms)]
    if len(set(names)) < len(names):
        raise ValueError(f"two symbols share a name among {', '.join(names)}")
    lines = ["(set-logic UF)", *(f"(declare-sort {sort} 0)" for sort in sorts)]
    lines += [f"(declare-fun {s.name} ({' '.join(s.sorts)}) {s.result})" for s in symbols(terms)]
    for name, term in facts:
        lines += [f"; {name}", f"(assert {_closed(term)})"]
    lines += ["; the goal, denied", f"(assert (not {_closed(goal)}))", "(check-sat)"]
    return "\n".join(lines) + "\n"


def _closed(term: Term) -> str:
    free = free_variables(term)
    return _quantified("forall", free, term, {}) if free else _text(term, {})


def _quantified(word: str, bound: Sequence[Term], body: Term, outer: Mapping[Term, str]) -> str:
    names = {**outer, **{v: f"?{v.sort.lower()}{n}" for n, v in enumerate(bound, len(outer))}}
    declared = " ".join(f"({names[v]} {v.sort})" for v in bound)
    return f"({word} ({declared}) {_text(body, names)})"


def _text(term: Term, names: Mapping[Term, str]) -> str:
    if isinstance(term, Variable):
        return names[term]
    head = term.head.name if isinstance(term.head, Symbol) else term.head
    if head in ("forall", "exists"):
        return _quantified(head, term.parts[:1], term.parts[1], names)
    return f"({head} {' '.join(_text(p, names) for p in term.parts)})" if term.parts else head
