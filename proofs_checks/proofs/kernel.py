"""What counts as a definition, a step and a proof. The induction principle is stated only here."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import and_
from typing import NamedTuple

from proofs_checks.proofs.formulas import (
    Relation,
    Symbol,
    Term,
    Variable,
    equal,
    free_variables,
    implies,
    smtlib,
    substitute,
    subterms,
    symbols,
)

#: Relations in, and named rules out. A rule is `implies(premise, relation(...))`.
Rules = Callable[..., Mapping[str, Term]]


@dataclass(frozen=True, eq=False)
class Defined(Symbol):
    """A relation with the formulas that define it."""

    definition: dict[str, Term] = field(default_factory=dict)


class Least(NamedTuple):
    """The least relations that are closed under some rules."""

    relations: tuple[Defined, ...]
    rules: Rules


def define(name: str, sorts: tuple[str, ...], meaning: Relation) -> Defined:
    """A name for a formula."""
    arguments = [Variable(sort) for sort in sorts]
    relation = Defined(name, sorts)
    body = _only_of(meaning, arguments)
    relation.definition[f"the definition of {name}"] = equal(relation(*arguments), body)
    return relation


def least(names: str, sorts: tuple[str, ...], rules: Rules) -> Least:
    """Define relations by induction. Rules of the form checked here have a least solution."""
    relations = tuple(Defined(name, sorts) for name in names.split())
    for name, rule in rules(*relations).items():
        concludes = rule.head == "=>" and rule.parts[1].head in relations
        if not (concludes and _positive(rule.parts[0], relations)):
            raise ValueError(f"the rule '{name}' must conclude {names}, and never deny it")
        for relation in relations:
            relation.definition[f"a rule of {names}: {name}"] = rule
    return Least(relations, rules)


def _positive(term: Term, relations: Collection[Symbol]) -> bool:
    if term.head in ("and", "or"):
        return all(_positive(part, relations) for part in term.parts)
    return term.head in relations or not any(part.head in relations for part in subterms(term))


def _only_of(relation: Relation, arguments: list[Variable]) -> Term:
    term = relation(*arguments)
    if not {*free_variables(term)} <= {*arguments}:
        raise ValueError("a definition or a claim may leave only its own arguments free")
    return term


class Fact(NamedTuple):
    """A hypothesis, or what a step has shown."""

    name: str
    formula: Term

    def at(self, values: Mapping[Term, Term] | None = None) -> Instance:
        """One instance: its variables have these values, or else those of the step that uses it.

        A fact that says "there is" gives the solver new things to apply it to, without end.
        """
        values = values or {}
        free = free_variables(self.formula)
        if not all(v in free and v.sort == value.sort for v, value in values.items()):
            raise ValueError(f"'{self.name}' has no such instance")
        return Instance(self, substitute(self.formula, values))


class Instance(NamedTuple):
    """A special case of a fact."""

    of: Fact
    formula: Term


class Step(NamedTuple):
    """The `fact` follows once each of the named `goals` follows from the facts that it uses."""

    fact: Fact
    goals: Mapping[str, Term]
    using: tuple[Fact | Instance, ...]
    #: The relations whose definitions the step may use. None stands for all that it depends on.
    unfold: Sequence[Defined] | None = None


class Proof:
    """Hypotheses and steps. Building one checks only its form; `solver.py` checks its steps."""

    def __init__(self) -> None:
        self.hypotheses: dict[str, Fact] = {}
        self.steps: list[Step] = []
        self.conclusions: list[Fact] = []

    def assume(self, name: str, formula: Term) -> Fact:
        """Add a hypothesis of the theorem. Several lemmas may each ask for the same one."""
        fact = self.hypotheses.setdefault(name, Fact(name, formula))
        if smtlib([], fact.formula) != smtlib([], formula):
            raise ValueError(f"'{name}' names two different hypotheses")
        return fact

    def show(self, name: str, formula: Term, *using: Fact | Instance) -> Fact:
        """Derive a formula from earlier facts and the definitions."""
        return self._add(Step(Fact(name, formula), {name: formula}, using))

    def combine(
        self, name: str, formula: Term, *using: Fact | Instance, unfold: Sequence[Defined] = ()
    ) -> Fact:
        """Like `show`, with no definitions but those to `unfold`, which keeps the search small."""
        return self._add(Step(Fact(name, formula), {name: formula}, using, unfold))

    def conclude(self, name: str, formula: Term, *using: Fact | Instance) -> Fact:
        """Like `show`, for a part of the theorem itself."""
        return self.states(self.show(name, formula, *using))

    def states(self, fact: Fact) -> Fact:
        """Mark what a step has shown as a part of the theorem."""
        if fact not in (step.fact for step in self.steps):
            raise ValueError(f"no step shows '{fact.name}'")
        self.conclusions.append(fact)
        return fact

    def induct(
        self,
        name: str,
        on: Least,
        claims: Iterable[Relation],
        *using: Fact,
        unfold: Sequence[Defined] | None = None,
    ) -> Fact:
        """Show that each relation implies its claim.

        The principle: if "the relation and its claim" is closed under the rules, then it holds of
        the whole relation, because that is the least one closed under them.
        """
        both, shown = [], []
        for relation, claim in zip(on.relations, claims, strict=True):
            arguments = [Variable(sort) for sort in relation.sorts]
            shown.append(implies(relation(*arguments), _only_of(claim, arguments)))
            both.append(lambda *at, relation=relation, claim=claim: relation(*at) & claim(*at))
        goals = {f"{name} (rule: {rule})": goal for rule, goal in on.rules(*both).items()}
        return self._add(Step(Fact(name, reduce(and_, shown)), goals, using, unfold))

    def _add(self, step: Step) -> Fact:
        known = [*self.hypotheses.values(), *(earlier.fact for earlier in self.steps)]
        for fact in map(_source, step.using):
            if fact not in known:
                raise ValueError(f"'{fact.name}' is neither assumed nor shown in this proof")
        self.steps.append(step)
        return step.fact

    def scripts(self, without: Collection[str] = ()) -> Iterator[tuple[str, str]]:
        """Each goal with its SMT-LIB script. No step may use the hypotheses named in `without`."""
        dropped = [self.hypotheses[name] for name in without]
        for step in self.steps:
            using = [used for used in step.using if _source(used) not in dropped]
            facts = [used for used in using if isinstance(used, Fact)]
            instances = [used.formula for used in using if isinstance(used, Instance)]
            for name, goal in step.goals.items():
                whole = implies(reduce(and_, instances), goal) if instances else goal
                terms = [whole, *(fact.formula for fact in facts)]
                unfold = _depended_on(terms) if step.unfold is None else step.unfold
                defined = {words: t for r in unfold for words, t in r.definition.items()}
                yield name, smtlib([*defined.items(), *facts], whole)


def _source(used: Fact | Instance) -> Fact:
    return used.of if isinstance(used, Instance) else used


def _depended_on(terms: list[Term]) -> list[Defined]:
    found = [symbol for symbol in symbols(terms) if isinstance(symbol, Defined)]
    for relation in found:
        used = symbols(relation.definition.values())
        found += [s for s in used if isinstance(s, Defined) and s not in found]
    return found
