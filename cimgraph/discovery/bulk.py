"""Many questions about one variable, put to an oracle in one walk.

The answers are those that the oracle would give pair by pair.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import comb

from cimgraph.model.bits import select
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.moral_shortcut import ancestors_of, is_one_dag
from cimgraph.separation.queries import connected, walked
from cimgraph.separation.subsets import SubsetWalks
from cimgraph.separation.walk import move_table, surely_connected

#: A pair's first separator of some size, if any, and whether larger sets need not be tried.
Outcome = tuple[frozenset[Variable] | None, bool]

INSEPARABLE: Outcome = None, True
UNDECIDED: Outcome = None, False
INDEPENDENT: Outcome = frozenset(), True

# These bounds choose the quicker way to the same answers.
_VERTICES_A_PAIR = 200  # a search for one pair costs about as much as a walk over so many
_SUBSETS_A_PAIR = 1 << 14  # or as so many more bits in a walk
_MOST_BITS = 1 << 26  # subsets times vertices, which bounds a walk's memory
_FEW_SUBSETS = 32  # so few are all tried, without asking first whether any can separate


class BulkSearch:
    """What the oracle of `m` can do for many pairs at once. It calls `count_walk` for each walk."""

    def __init__(
        self, m: Mixture, graph: str, selected: set[int], count_walk: Callable[[], None]
    ) -> None:
        self._m, self._graph, self._selected, self._count_walk = m, graph, selected, count_walk
        self._variables, self._index = m.variables, m.structure.names.index
        self._structure = walked(m, graph)
        one_dag = is_one_dag(self._structure, graph == "fused")
        self._subsets = SubsetWalks(self._structure, selected) if one_dag else None

    def marginally(self, x: Variable, others: Sequence[Variable]) -> dict[Variable, Outcome]:
        """Whether the empty set separates `x` from each of `others`."""
        self._count_walk()
        reached = connected(self._m, {self._index[x]}, self._selected, self._graph)
        return {y: UNDECIDED if y in reached else INDEPENDENT for y in others}

    def possible_members(self, x: Variable, y: Variable) -> Iterator[Variable]:
        """The ancestors of the query, among which each minimal separator lies (Lemma 1)."""
        query = self._index[x], self._index[y], *self._selected
        return select(self._variables, ancestors_of(self._structure).of(query))

    def first_separators(
        self, x: Variable, others: Sequence[Variable], pool: frozenset[Variable], size: int
    ) -> dict[Variable, Outcome]:
        """The outcomes that a common walk gives. The rest of `others` need a search each.

        No smaller subset of `pool` may separate any of them from `x`.
        """
        subsets, variables, index = self._subsets, self._variables, self._index
        if len(others) * _VERTICES_A_PAIR < len(variables):
            return {}
        start, ends = index[x], [index[y] for y in others]
        candidates = sorted(map(index.__getitem__, pool))
        if subsets is None:
            self._count_walk()
            table = move_table(self._structure, self._graph == "fused")
            reached = surely_connected(table, start, self._selected, set(candidates))
            return {variables[y]: INSEPARABLE for y in ends if y in reached}

        outcomes: dict[Variable, Outcome] = {}
        if comb(len(candidates), size) > _FEW_SUBSETS:
            self._count_walk()
            inseparable = subsets.inseparable(start, ends, candidates)
            outcomes = {variables[y]: INSEPARABLE for y in inseparable}
            ends = [y for y in ends if y not in inseparable]
            relevant = subsets.relevant(start, ends)
            candidates = [v for v in candidates if relevant >> v & 1]
        most = min(len(ends) * _SUBSETS_A_PAIR, _MOST_BITS // len(variables))
        if ends and comb(len(candidates), size) <= most:
            self._count_walk()
            outcomes.update((variables[y], UNDECIDED) for y in ends)
            for subset, own in subsets.first_separators(start, ends, candidates, size).items():
                outcome = frozenset(variables[v] for v in subset), True
                outcomes.update((variables[y], outcome) for y in own)
        return outcomes
