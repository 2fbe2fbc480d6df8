"""Proofs that a matrix of probabilities has rank one in every distribution.

P(a, b, c) is a sum over the hidden variables of a product of tables. Two rules shorten it: a table
that nothing else reads sums to one, and tables with no hidden variable in common are summed apart.
That gives a product of *factors*. One that mentions both sides is written out context by context,
and the two rules apply again in each term. Each sum that is left becomes an indeterminate, one for
each value of the sides that it mentions, and the factor's 2 by 2 minors are expanded in a
polynomial ring. If they are zero there, they are zero whatever the sums are; and a product of
factors of rank one has rank one.

If that fails, the sums are expanded too, down to the conditional probabilities.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

from cimgraph import progress
from cimgraph.exact.elimination import Marginal
from cimgraph.exact.limits import MAX_PROOF_TERMS, MAX_PROOF_WORK
from cimgraph.exact.network import Network, Values
from cimgraph.exact.notation import Argument
from cimgraph.exact.polynomials import Expansion, polynomial_ring
from cimgraph.exact.question import Question, minors
from cimgraph.model.names import Variable, in_name_order

# A sum of products of indeterminates, each given by its number.
Numbered = tuple[tuple[int, ...], ...]
Inputs = Mapping[Variable, tuple[Variable, ...]]


class Sum(NamedTuple):
    """A product of tables, summed `over` some variables. A table is its variable, then inputs."""

    over: tuple[Variable, ...]
    tables: tuple[tuple[Argument, ...], ...]

    @property
    def free(self) -> set[Variable]:
        """The variables whose values it is a function of."""
        return {v for table in self.tables for v, value in table if value is None} - {*self.over}


Term = tuple[Sum, ...]
Setting = tuple[tuple[Variable, str], ...]


@dataclass(frozen=True)
class Factor:
    """A function of `arguments`: a sum of terms, for each setting of the switches among them."""

    arguments: tuple[Variable, ...]
    terms: Mapping[Setting, tuple[Term, ...]]

    @property
    def whole(self) -> Sum | None:
        """The factor as one sum, if it was not written out."""
        terms = self.terms.get((), ())
        return terms[0][0] if len(terms) == 1 and len(terms[0]) == 1 else None


@dataclass(frozen=True)
class Case:
    """At these values of the given switches, P(a, b, c) is the product of `factors`.

    There are no factors if the values cannot occur, or if the sums had to be `expanded`.
    """

    context: Values
    factors: tuple[Factor, ...]
    expanded: bool = False


@dataclass(frozen=True)
class Proof:
    """A formula for each case, whose minors all expanded to the zero polynomial.

    Attributes:
        cases: One for each setting of the given mixing variables that choose among the DAGs.

    Examples:
        >>> from cimgraph import example, exact_independence
        >>> len(exact_independence(example("mixture-vs-fused"), "X1", "X3").proof.cases)
        1
    """

    cases: tuple[Case, ...]


class _TooLargeError(Exception):
    pass


def prove(question: Question) -> Proof | None:
    """A proof of independence, or None if there is none within the limits."""
    prover = _Prover(question)
    cases = []
    try:
        for done, marginal in enumerate(question.cases):
            progress.report("proving", done, len(question.cases))
            case = prover.by_factors(marginal) or prover.by_expansion(marginal)
            if case is None:
                return None
            cases.append(case)
    except _TooLargeError:
        return None
    return Proof(tuple(cases))


class _Prover:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.network = question.network
        self.sides = {*question.a, *question.b}
        self.shown = self.sides | {*question.given}
        self.terms = self.work = 0

    def spend(self, terms: int = 0, work: int = 0) -> None:
        self.terms += terms
        self.work += work
        if self.terms > MAX_PROOF_TERMS or self.work > MAX_PROOF_WORK:
            raise _TooLargeError

    def context(self, marginal: Marginal) -> Values:
        return {t: value for t, value in marginal.fixed.items() if t in self.network.switches}

    def by_factors(self, marginal: Marginal) -> Case | None:
        context = self.context(marginal)
        self.spend(terms=1)
        if not _possible(self.network, context, context):
            return Case(context, ())
        inputs = self.network.ancestral(in_name_order(self.shown), context)
        factors = [self.factor(whole, context) for whole in _sums(inputs, self.shown, context)]
        return Case(context, tuple(factors)) if all(map(self.has_rank_one, factors)) else None

    def by_expansion(self, marginal: Marginal) -> Case | None:
        expansion = Expansion(marginal)
        pairs = 2 * len(expansion.terms) * max(expansion.terms) ** 2
        self.spend(work=pairs * expansion.indeterminates)
        if any(minors(self.question.matrix(marginal, expansion.ring()[1]))):
            return None
        return Case(self.context(marginal), (), expanded=True)

    def factor(self, whole: Sum, context: Values) -> Factor:
        """The sum as it is, or context by context if it mentions both sides."""
        network, free = self.network, whole.free
        arguments = in_name_order(free & self.sides)
        if free.isdisjoint(self.question.a) or free.isdisjoint(self.question.b):
            return Factor(arguments, {(): ((whole,),)})
        outer = [t for t in arguments if t in network.switches]
        inner = [t for t in whole.over if t in network.switches]
        # A first share of the work is charged now, so that a hopeless factor is never written out.
        self.spend(network.size([*outer, *inner]), 2 * network.size(inner) ** 2 * len(inner))
        members = [table[0][0] for table in whole.tables]
        terms = {}
        for setting in network.settings(outer):
            contexts = ({**context, **setting, **rest} for rest in network.settings(inner))
            terms[tuple(setting.items())] = tuple(
                self.term(members, own) for own in contexts if _possible(network, members, own)
            )
        return Factor(arguments, terms)

    def term(self, members: list[Variable], context: Values) -> Term:
        """The tables of `members` in one context, less those that sum to one there."""
        shown = self.shown | context.keys()
        inputs = {v: self.network.nodes[v].inputs(context) for v in members}
        needed = [v for v in members if v in shown]
        for v in needed:
            needed += [u for u in inputs[v] if u in inputs and u not in needed]
        return tuple(_sums({v: inputs[v] for v in needed}, shown, context))

    def has_rank_one(self, factor: Factor) -> bool:
        """Whether the factor's minors are zero, with each of its sums an indeterminate."""
        listed = {t for setting in factor.terms for t, _ in setting}

        def lines(side: Collection[Variable]) -> list[tuple[dict[Variable, str], bool]]:
            # Two values, plain and primed, stand for any two values of the other variables.
            switches = self.network.settings(t for t in side if t in listed)
            return list(product(switches, (False, True)))

        a, b = set(self.question.a), set(self.question.b)
        numbers: dict[tuple[Sum, bool, bool], int] = {}

        def number(s: Sum, primed_a: bool, primed_b: bool) -> int:
            key = s, primed_a and not a.isdisjoint(s.free), primed_b and not b.isdisjoint(s.free)
            return numbers.setdefault(key, len(numbers))

        def entry(values: Values, *primed: bool) -> Numbered:
            terms = factor.terms[tuple((t, values[t]) for t in factor.arguments if t in listed)]
            return tuple(tuple(number(s, *primed) for s in term) for term in terms)

        matrix = tuple(
            tuple(
                entry(of_a | of_b, primed_a, primed_b) for of_b, primed_b in lines(self.question.b)
            )
            for of_a, primed_a in lines(self.question.a)
        )
        longest = max(map(len, factor.terms.values()))
        minor_count = (len(matrix) - 1) * (len(matrix[0]) - 1)
        self.spend(work=2 * minor_count * longest**2 * len(numbers) + len(numbers) ** 2)
        return _minors_vanish(matrix, len(numbers))


@lru_cache(maxsize=256)  # once their sums are numbered, most factors look alike
def _minors_vanish(matrix: tuple[tuple[Numbered, ...], ...], indeterminates: int) -> bool:
    ring = polynomial_ring([f"s{n}" for n in range(indeterminates)])

    def polynomial(terms: Numbered) -> Any:
        return sum((prod((ring.gens[n] for n in t), start=ring.one) for t in terms), ring.zero)

    return not any(minors([[polynomial(entry) for entry in row] for row in matrix]))


def _possible(network: Network, variables: Collection[Variable], context: Values) -> bool:
    """False if a table of one of `variables` gives these values of the switches probability 0."""
    return all(
        any(
            context.get(v, table.states[0]) in table.states
            for _, table in network.nodes[v].tables_under(context)
        )
        for v in variables
    )


def _sums(inputs: Inputs, shown: Collection[Variable], context: Values) -> Iterator[Sum]:
    """The tables, in groups that share no hidden variable."""
    groups: list[tuple[set[Variable], set[Variable]]] = []
    for v, own in inputs.items():
        hidden, members = {u for u in (v, *own) if u not in shown}, {v}
        for other in [group for group in groups if group[0] & hidden]:
            groups.remove(other)
            hidden, members = hidden | other[0], members | other[1]
        groups.append((hidden, members))
    for hidden, members in sorted(groups, key=lambda group: min(map(str, group[1]))):
        tables = (
            tuple((u, context.get(u)) for u in (v, *inputs[v])) for v in in_name_order(members)
        )
        yield Sum(in_name_order(hidden), tuple(tables))
