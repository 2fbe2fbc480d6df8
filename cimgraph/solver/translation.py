"""From the tree of a claim to clauses.

Each claim becomes a literal that *implies* it, which is all that a demand needs. Some claims are
*deferred*: the solver may assert them, the library tests each candidate that does, and a failure
becomes a new clause. Those are the claims about very many sets, and those with no encoding.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, combinations

from cimgraph.claims.expectations import holds
from cimgraph.discovery.algorithms.catalogue import run_algorithm
from cimgraph.model.claims import (
    And,
    Atom,
    Expectation,
    Formula,
    HasEdge,
    Implies,
    Inseparable,
    MarkedEdge,
    MinimalSeparator,
    Not,
    Or,
    Sound,
)
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.queries import d_separated
from cimgraph.separation.separators import minimal_separators
from cimgraph.solver.conditions import FUSED, Conditions
from cimgraph.solver.program import Answer, confirm

# A claim about every subset of so many variables is stated in full, and not deferred.
_STATED_IN_FULL = 5
# With more observed variables than this, candidates are told apart by edges and not by oracles.
_WHOLE_ORACLE = 6
_WALKED = ("mixture", "fused", "sigma", "contextual", "oracle")


class Translation:
    """Demands that `lines` hold, in `conditions`."""

    def __init__(self, conditions: Conditions, lines: Iterable[Formula]) -> None:
        self._conditions, self._space = conditions, conditions.space
        self._deferred: dict[tuple[Atom, bool], int] = {}
        for line in lines:
            conditions.require([self._literal(line, True)])

    def accepts(self, candidate: Mixture, answer: Answer) -> bool:
        """Whether the deferred claims are as the answer asserts. If not, it will not come again."""
        asserted = {number for (number,) in answer.get("asserted", ())}
        failed = [
            (claim, wanted, number)
            for (claim, wanted), number in self._deferred.items()
            if number in asserted and holds(candidate, claim) != wanted
        ]
        for claim, wanted, number in failed:
            remedies = self._remedies(claim, wanted, candidate, answer)
            confirm(self._conditions.require([-number, *remedies]), "a refuted model came back")
        return not failed

    def _literal(self, claim: Formula, wanted: bool) -> int:
        """A literal which implies that `claim` has the truth value `wanted`."""
        conditions, number = self._conditions, self._space.number
        sign = 1 if wanted else -1
        match claim:
            case Not(part):
                return self._literal(part, not wanted)
            case Implies(premise, conclusion):
                return self._literal(Or((Not(premise), conclusion)), wanted)
            case And(parts) | Or(parts):
                literals = [self._literal(part, wanted) for part in parts]
                return self._joined(literals, every=isinstance(claim, And) == wanted)
            case HasEdge(a, b, None):
                return sign * conditions.edge(FUSED, number(a), number(b))
            case HasEdge(a, b, int(dag)):
                return sign * conditions.numbered_edge(
                    min(dag, len(self._space.dags)), number(a), number(b)
                )
            case Inseparable():
                return self._inseparable(claim, wanted)
            case MinimalSeparator():
                return self._minimal(claim, wanted)
            case MarkedEdge(algorithm="summary"):
                return self._summary(claim, wanted)
            case Expectation():
                return self._released(replace(claim, negated=False), wanted != claim.negated)
            case Sound():
                conditions.track(self._space.observed)
        return self._defer(claim, wanted)

    def _joined(self, literals: Sequence[int], *, every: bool) -> int:
        return self._conditions.asserted(*([[n] for n in literals] if every else [literals]))

    def _numbers(self, variables: Iterable[Variable]) -> list[int]:
        return sorted(set(map(self._space.number, variables)))

    def _released(self, claim: Expectation, wanted: bool) -> int:
        conditions, sign = self._conditions, 1 if wanted else -1
        a, b, given = map(self._numbers, (claim.a, claim.b, claim.given))
        if claim.kind == "ancestor":
            return sign * conditions.ancestor(a, b, claim.where)
        if claim.where in _WALKED:
            return -sign * conditions.connected(a, b, given, claim.where)
        # Contextual separation is sound, and is complete unless a mixing variable is constant.
        if not (wanted and self._space.constant_mixing):
            contextual = conditions.connected(a, b, given, "contextual")
            return self._defer(claim, wanted, [-sign * contextual])
        if set(self._space.mixing).isdisjoint(a + b):
            # Some distributions follow one DAG alone, and there d-separation is complete.
            within_a_dag = conditions.connected(a, b, {*given, *self._space.mixing}, "mixture")
            return self._defer(claim, wanted, [-within_a_dag])
        return self._defer(claim, wanted)

    def _inseparable(self, claim: Inseparable, wanted: bool) -> int:
        a, b = self._numbers([claim.a]), self._numbers([claim.b])
        others = [v for v in self._space.observed if v not in a + b]
        if not wanted:
            return -self._conditions.connected(a, b, optional=others)
        sets = _subsets(others) if len(others) <= _STATED_IN_FULL else [()]
        return self._defer(claim, True, [self._conditions.connected(a, b, own) for own in sets])

    def _minimal(self, claim: MinimalSeparator, wanted: bool) -> int:
        connected = self._conditions.connected
        a, b, given = map(self._numbers, ([claim.a], [claim.b], claim.given))
        if not wanted:
            smaller = [-connected(a, b, optional=given, proper=True)] if given else []
            return self._joined([connected(a, b, given), *smaller], every=False)
        few = len(given) <= _STATED_IN_FULL
        sets = list(_subsets(given))[:-1] if few else [(), *combinations(given, len(given) - 1)]
        return self._defer(
            claim, True, [-connected(a, b, given), *(connected(a, b, s) for s in sets)]
        )

    def _summary(self, claim: MarkedEdge, wanted: bool) -> int:
        """Only the adjacency needs the algorithm: F* has a tail where one is true."""
        a, b = self._space.number(claim.a), self._space.number(claim.b)
        if Mark.CIRCLE in (claim.at_a, claim.at_b):
            return self._joined([], every=not wanted)
        literals = [self._defer(replace(claim, at_a=None, at_b=None), wanted)]
        for u, v, mark in ((b, a, claim.at_a), (a, b, claim.at_b)):
            if mark is not None:
                tail = self._conditions.true_mark(u, v, Mark.TAIL)
                literals.append(tail if (mark is Mark.TAIL) == wanted else -tail)
        return self._joined(literals, every=wanted)

    def _defer(self, claim: Atom, wanted: bool, implied: Sequence[int] = ()) -> int:
        if (claim, wanted) not in self._deferred:
            opposite = self._deferred.get((claim, not wanted))
            implied = [*implied, *([-opposite] if opposite else [])]
            self._deferred[claim, wanted] = self._joined(implied, every=True)
        return self._deferred[claim, wanted]

    def _remedies(self, claim: Atom, wanted: bool, m: Mixture, answer: Answer) -> list[int]:
        """Literals that are false of `m`, of which one holds wherever `claim` is as wanted."""
        conditions, number = self._conditions, self._space.number
        match claim:
            case Inseparable(a, b) | MinimalSeparator(a, b):
                within = claim.given if isinstance(claim, MinimalSeparator) else None
                separator = next(minimal_separators(m, a, b, within=within), ())
                return [conditions.connected([number(a)], [number(b)], [*map(number, separator)])]
            case Expectation():
                # More edges never make a dependence go.
                return [n for n in conditions.changes(answer, roles=False) if (n < 0) == wanted]
        if len(m.observed) > _WHOLE_ORACLE:
            return conditions.changes(answer)
        changes = [
            literal if d_separated(m, a, b, [*given, *m.selection]) else -literal
            for a, b, given, literal in self._oracle
        ]
        if not isinstance(claim, Sound):
            return changes
        # With the same oracle the marks are the same, and only F can make them true or false.
        ends = run_algorithm(claim.algorithm, m).graph.ends()
        true = [
            conditions.true_mark(number(u), number(v), k) for u, v, k in ends if k != Mark.CIRCLE
        ]
        return (
            [*changes, self._joined(true, every=True)]
            if wanted
            else [*changes, *(-n for n in true)]
        )

    @cached_property
    def _oracle(self) -> list[tuple[Variable, Variable, list[Variable], int]]:
        """Each query, with the literal which says that it is connected."""
        names, observed = self._space.names, self._space.observed
        return [
            (
                names[a],
                names[b],
                [names[v] for v in given],
                self._conditions.connected([a], [b], given),
            )
            for a, b in combinations(observed, 2)
            for given in _subsets([v for v in observed if v not in (a, b)])
        ]


def _subsets(members: Sequence[int]) -> Iterator[tuple[int, ...]]:
    return chain.from_iterable(combinations(members, size) for size in range(len(members) + 1))
