"""The search of one size: one number of variables and of DAGs. It can run in any process."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypedDict

from cimgraph.model.claims import Formula
from cimgraph.model.mixture import Mixture
from cimgraph.solver.conditions import FUSED, Conditions
from cimgraph.solver.layouts import Layout, by_size, layouts
from cimgraph.solver.program import Answer, Budget, OutOfBudget, check_rules
from cimgraph.solver.reading import dag_numbers, ranges_over_observed, treated_alike
from cimgraph.solver.space import Space
from cimgraph.solver.symmetry import Drawn, orbit, renamings, symmetry_facts
from cimgraph.solver.translation import Translation
from cimgraph.spaces.scope import Scope


@dataclass(frozen=True)
class Question:
    """Which models are wanted, and what may be spent on each layout."""

    spec: Mixture
    scope: Scope
    lines: Sequence[Formula]
    count: int = 1
    fewest_edges: bool = False
    deadline: float | None = None
    conflicts: int | None = None

    def sizes(self) -> list[list[Layout]]:
        """The layouts to search, by size. Each has every DAG that a line names, even to deny."""
        observe = self.count > 1 or ranges_over_observed(self.lines)
        last = max(dag_numbers(self.lines), default=0)
        found = layouts(self.spec, self.scope, observe=observe)
        return by_size([layout for layout in found if layout.size[1] > last])


class SizeResult(TypedDict):
    """What one size holds, as JSON data."""

    #: The size's place among all.
    size: int
    #: Up to `count` models, smallest first: the place of each one's layout, and the answer.
    models: list[tuple[int, Answer]]
    #: False if the conflicts or the time ran out in some layout.
    settled: bool
    #: Whether it was the time.
    late: bool


def search_size(question: Question, size: tuple[int, Sequence[Layout]]) -> SizeResult:
    """Search the layouts of a numbered size. At the deadline, what was found so far is kept."""
    number, own = size
    found: list[tuple[int, Answer]] = []
    settled, late = True, False
    for place, layout in enumerate(own):
        budget = Budget(question.deadline, question.conflicts)
        try:
            for answer in islice(LayoutSearch(question, layout).answers(budget), question.count):
                found.append((place, answer))
        except OutOfBudget:
            settled, late = False, budget.late or question.conflicts is None
        if late or (len(found) >= question.count and not question.fewest_edges):
            break
    found.sort(key=lambda item: _cost(own[item[0]], item[1]))
    return {"size": number, "models": found[: question.count], "settled": settled, "late": late}


def search_whole_size(question: Question, size: tuple[int, Sequence[Layout]]) -> SizeResult:
    """As `search_size`, but at the deadline `OutOfBudget` is raised."""
    result = search_size(question, size)
    if result["late"]:
        raise OutOfBudget
    return result


def _cost(layout: Layout, answer: Answer) -> tuple[int, int, int]:
    edges = {(u, v) for _, u, v in answer.get("edge", ())}
    return len(edges), sum(layout.observed), len(answer.get("selected", ()))


class LayoutSearch:
    """The models of one layout that meet the lines. A layout that is too large is refused."""

    def __init__(self, question: Question, layout: Layout) -> None:
        self._question = question
        space = self._space = Space(question.spec, layout, question.scope)
        conditions = self._conditions = Conditions(space, ["smallest"] * question.fewest_edges)
        self._translation = Translation(conditions, question.lines)
        check_rules(conditions.rules)

    def answers(self, budget: Budget) -> Iterator[Answer]:
        """Each model once, whatever was added being called; by edges, if the question says so."""
        question, space, conditions = self._question, self._space, self._conditions
        numbers, several = dag_numbers(question.lines), question.count > 1
        alike = None if several else treated_alike(question.lines)
        swaps = renamings(space, numbered=bool(numbers), alike=alike)
        conditions.facts += [*symmetry_facts(space, swaps), *space.numbering(numbers)]
        # Without an idle variable a model is smaller and as good, unless a line counts its DAGs.
        for v in [*space.hidden, *space.added_mixing * (not numbers)] * several:
            edges = {(u, w) for _, u, w in space.arcs() if v in (u, w)}
            conditions.require(conditions.edge(FUSED, u, w) for u, w in sorted(edges))

        # To show that there is no model is much quicker with nothing to minimise.
        if question.fewest_edges and self._next(budget, optimal=False) is None:
            return
        seen: set[Drawn] = set()
        while (answer := self._next(budget, optimal=question.fewest_edges)) is not None:
            if question.fewest_edges and len(space.dags) > 1:
                same = [conditions.fixing(answer)]
                answer = self._next(budget, optimal=True, assume=same) or answer
            arcs = frozenset((dag, u, v) for dag, u, v in answer.get("edge", ()))
            drawn = arcs, frozenset(v for (v,) in answer.get("selected", ()))
            if drawn not in seen:
                yield answer
                seen |= orbit(drawn, swaps)
            conditions.require(conditions.changes(answer))

    def _next(self, budget: Budget, *, optimal: bool, assume: Sequence[int] = ()) -> Answer | None:
        while (
            answer := self._conditions.solve(budget, assume=assume, optimal=optimal)
        ) is not None:
            if self._translation.accepts(self._space.model(answer), answer):
                return answer
        return None
