"""Models that no algorithm can tell from a given one, and in which some of its marks are false.

Such a model has the same observed variables, observed mixing variables, waves and oracle. An oracle
has exponentially many queries, so the solver is told only those that its candidates get wrong.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from math import prod

from cimgraph.errors import LimitError, QueryError
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable
from cimgraph.model.premises import check_premises
from cimgraph.separation.ancestry import ancestors
from cimgraph.separation.queries import d_separated
from cimgraph.separation.separators import minimal_separators
from cimgraph.solver.conditions import Conditions
from cimgraph.solver.difference import Query, compare
from cimgraph.solver.layouts import Layout, filled, layouts, ordinary_count
from cimgraph.solver.program import Budget, OutOfBudget, check_rules, confirm
from cimgraph.solver.space import Space
from cimgraph.solver.symmetry import renamings, symmetry_facts
from cimgraph.solver.twins import with_path
from cimgraph.spaces.scope import Scope, as_scope

#: `(u, v, mark)`: the mark at v, on the edge between u and v.
End = tuple[Variable, Variable, Mark]

# How many of a candidate's mistakes the solver is told at once.
_MISTAKES = 4
# What a layout may cost if a larger one covers it. It is tried only for its simpler models.
_CONFLICTS_IF_COVERED = 3_000


def refute_marks(
    m: Mixture,
    marks: Iterable[End],
    *,
    scope: Scope | str | None = None,
    conflicts: int | None = 20_000,
) -> Mixture | None:
    """A model in the scope with the oracle and waves of `m`, in which one of `marks` is false.

    None means that there is none within the bounds of `Equivalents.scope`. `OutOfBudget` is raised
    if `conflicts` do not settle it. Here the latent cause of each `a <-> b` counts as a variable.

    >>> print(refute_marks(Mixture([[("A", "B")]]), [("A", "B", Mark.ARROW)], scope="dag").edges)
    (('B', 'A'),)
    """
    equivalents = Equivalents(m, as_scope(scope), count_confounders=True)
    return equivalents.refuting(list(marks), Budget(conflicts=conflicts))


def false_in(m: Mixture, marks: Collection[End]) -> list[End]:
    """Those of the marks that are false in F of `m`."""
    above = {u: ancestors(m, u) for u in {u for u, _, _ in marks}}
    selected = ancestors(m, m.selection)
    return [
        (u, v, mark)
        for u, v, mark in marks
        if (v in above[u] if mark is Mark.ARROW else v not in above[u] and v not in selected)
    ]


class Equivalents:
    """The models of a scope that have the oracle and waves of `m`, and meet the premises.

    The solver searches `scope`, in which every bound is filled in. `m` itself and its twins need
    no search, so they count wherever the bounds that were asked for admit them.
    """

    def __init__(self, m: Mixture, asked: Scope, *, count_confounders: bool = False) -> None:
        structure_of(m)
        self.m, self._asked = m, asked
        self._capped = count_confounders and asked.max_variables is not None
        self._frame = Mixture(
            [[]],
            variables=m.observed,
            mixing=m.observed_mixing,
            observed_mixing=m.observed_mixing,
            waves=m.waves,
        )
        self.scope = _filled(asked, m, self._frame)
        self._stated: list[Query] = []
        # One program at a time, with the queries that it has been told, keeps memory bounded.
        self._program: tuple[Conditions, set[Query]] | None = None
        self._tried: dict[Layout, set[End]] = {}

    @cached_property
    def _holds_the_model(self) -> bool:
        """Whether `m` is one of them."""
        return self._asked.admits(self.m) and not (self.obstacle or check_premises(self.m))

    @cached_property
    def obstacle(self) -> str | None:
        """Why the observed variables and the waves alone put every such model outside the scope."""
        return replace(self.scope, cycles=None).objection(self._frame)

    @cached_property
    def separators(self) -> dict[Edge, frozenset[Variable] | None]:
        """For each pair of observed variables a smallest separator, or None if it has none."""
        pairs = combinations(self.m.observed, 2)
        return {pair: next(minimal_separators(self.m, *pair), None) for pair in pairs}

    @cached_property
    def layouts(self) -> list[Layout]:
        """Where the solver looks, smallest first. A scope that is too large is refused."""
        if self.obstacle:
            return []
        scope = self.scope
        if scope.single_dag and not scope.selection:
            # In one DAG, <-> does all that latent variables can do, if there may be enough of them.
            scope = (
                scope
                if self._capped
                else replace(scope, max_variables=max(1, ordinary_count(self._frame)))
            )
        found = layouts(self._frame, scope)
        largest = Space(self._frame, found[-1], scope)
        check_rules(2 * len(self.m.observed) * len(largest.names) ** 2 * len(largest.dags) * 4)
        return found

    def refuting(self, marks: Sequence[End] | None, budget: Budget) -> Mixture | None:
        """One in which some of `marks` is false, or for None any one; None if there is none."""
        if marks is not None:
            marks = [self._end(*end) for end in marks]
            if not marks:
                return None
        for other in self._at_hand(marks or (), budget):
            if marks is None or false_in(other, marks):
                return other
        for layout in self.layouts:
            if marks and self._tried.get(layout, set()).issuperset(marks):
                continue
            covered = any(own != layout and own.covers(layout) for own in reversed(self.layouts))
            cap = _CONFLICTS_IF_COVERED if covered and not self._capped else None
            try:
                with budget.at_most(cap) as share:
                    found = self._search(layout, marks, share)
            except OutOfBudget:
                if cap is None:
                    raise
                budget.check()
            else:
                if found is not None:
                    return self._confirmed(found, marks)
            self._tried.setdefault(layout, set()).update(marks or ())
        return None

    def _end(self, u: Variable, v: Variable, mark: Mark) -> End:
        u, v = self.m.variable(u), self.m.variable(v)
        if Mark(mark) is Mark.CIRCLE or u not in self.m.waves or v not in self.m.waves:
            raise QueryError("only a tail or an arrowhead between observed variables can be false")
        return u, v, Mark(mark)

    def _at_hand(self, marks: Iterable[End], budget: Budget) -> Iterator[Mixture]:
        """`m`, and for each arrowhead that neither a wave nor a mixing variable backs, its twin."""
        m, asked = self.m, self._asked
        if self._holds_the_model:
            yield m.expecting(())
        if asked.single_dag or check_premises(m):
            return
        for u, v, mark in marks:
            if mark is Mark.ARROW and m.waves[v] <= m.waves[u] and u not in m.mixing:
                for selected in (False, True):
                    try:
                        twin = with_path(m, v, u, selected=selected)[0]
                    except LimitError:
                        return
                    if (
                        asked.admits(twin)
                        and not compare(m, twin, Budget(budget.deadline)).differing
                    ):
                        yield twin

    def _search(
        self, layout: Layout, marks: Sequence[End] | None, budget: Budget
    ) -> Mixture | None:
        if self._program is None or self._program[0].space.layout != layout:
            self._program = self._conditions(layout), set()
        conditions, told = self._program
        goal = [] if marks is None else [self._some_false(conditions, marks)]
        while True:
            for query in self._stated:
                if query not in told:
                    told.add(query)
                    self._tell(conditions, query)
            answer = conditions.solve(budget, assume=goal)
            if answer is None:
                return None
            candidate = conditions.space.model(answer)
            mistakes = compare(self.m, candidate, Budget(budget.deadline)).differing
            if not mistakes:
                return candidate
            confirm(told.isdisjoint(mistakes), "a model fails a query that was stated")
            self._stated += mistakes[:_MISTAKES]

    def _conditions(self, layout: Layout) -> Conditions:
        space = Space(self._frame, layout, self.scope)
        conditions = Conditions(space)
        conditions.track(space.observed)
        conditions.facts += symmetry_facts(space, renamings(space))
        for pair, separator in self.separators.items():
            if separator is not None:
                u, v = map(space.number, pair)
                conditions.facts += [("apart", u, v), ("apart", v, u)]
        if self.scope.latent:
            spare = (self.scope.max_variables or 0) - len(space.ordinary)
            conditions.facts.append(
                ("confounders", spare if self._capped else len(space.names) ** 2)
            )
        return conditions

    def _tell(self, conditions: Conditions, query: Query) -> None:
        """State all that this query's walk finds out. Its places are the frame's numbers."""
        m = self.m
        given = [*(m.observed[v] for v in query.given), *m.selection]
        for b, name in enumerate(m.observed):
            if b != query.a and b not in query.given:
                connected = conditions.connected([query.a], [b], query.given)
                separated = d_separated(m, m.observed[query.a], name, given)
                conditions.require([-connected if separated else connected])

    def _some_false(self, conditions: Conditions, marks: Sequence[End]) -> int:
        number = conditions.space.number
        return conditions.asserted(
            [-conditions.true_mark(number(u), number(v), mark) for u, v, mark in marks]
        )

    def _confirmed(self, found: Mixture, marks: Sequence[End] | None) -> Mixture:
        bounds = self.scope if self._capped else replace(self.scope, max_variables=None)
        confirm(bounds.admits(found) and not check_premises(found), "a model is outside the scope")
        confirm(marks is None or bool(false_in(found, marks)), "a model refutes no mark")
        return found


def _filled(asked: Scope, m: Mixture, frame: Mixture) -> Scope:
    """The scope with defaults: room for `m`, and at least for a hidden variable and two DAGs."""
    hidden = len(m.selection) - len(set(m.selection) & set(m.mixing))
    if len(m.dags) > 1:
        hidden += sum(not _is_confounder(m, v) for v in m.latent if v not in m.mixing)
    named = m.mixing if m.contexts is None else m.contexts.variables
    dags = prod(max(2, len(m.mixing_values[t])) for t in m.mixing if t in named or t not in m.waves)
    variables, mixing = ordinary_count(frame) + max(1, hidden), max(1, len(m.mixing))
    return filled(asked, frame, variables, mixing, max(2, dags, len(m.dags)))


def _is_confounder(m: Mixture, v: Variable) -> bool:
    """Whether `a <-> b` can stand for the latent `v`."""
    place = m.structure.names.position(v)
    children = m.structure.children[place]
    observed = all(m.variables[w] in m.waves for w, _ in children)
    alike = len(children) == 2 and children[0][1] == children[1][1]
    return alike and observed and not m.structure.parents[place]
