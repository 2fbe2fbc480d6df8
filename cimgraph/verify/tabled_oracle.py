"""The oracle that an algorithm under test gets: it asks about subsets, and remembers.

The guided `Oracle` seeks separators among ancestors only, which is Lemma 1, and would make the
tails of CIM true by construction. This one finds a pair's minimal separators by trying every
subset. Waves change no answer, so one table serves a model under all of its waves.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from cimgraph.discovery.oracle import Oracle
from cimgraph.discovery.sources import Separator
from cimgraph.discovery.trust import speaks_for
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable, Variables
from cimgraph.model.structure import Structure, derived
from cimgraph.separation.queries import separated

# With more variables, listing a pair's separators costs more than an algorithm's own queries.
_TABLED_VARIABLES = 10

_Tables = tuple[dict[Edge, list[Separator]], dict[object, bool]]


@derived
def _tables(structure: Structure) -> dict[tuple[tuple[Variable, ...], ...], _Tables]:
    """The separators and the answers so far, for each choice of observed and selected variables."""
    return {}


class TabledOracle(Oracle):
    """`Oracle(m, guided=False)`, which remembers its answers and each pair's separators."""

    def __init__(self, m: Mixture) -> None:
        super().__init__(m, guided=False)
        roles = m.observed, m.selection
        self._table, self._answers = _tables(m.structure).setdefault(roles, ({}, {}))

    def independent(self, x: Variables, y: Variables, given: Variables = ()) -> bool:
        """As for any oracle. A query about two single variables is worked out only once."""
        if not (isinstance(x, str) and isinstance(y, str) and isinstance(given, tuple)):
            return super().independent(x, y, given)
        if (x, y, given) not in self._answers:
            self._answers[x, y, given] = super().independent(x, y, given)
        return self._answers[x, y, given]

    def minimal_separators(self, x: Variable, y: Variable) -> list[Separator]:
        """Every minimal separator of two observed variables, by size and then in name order."""
        if (x, y) not in self._table:
            self._table[x, y] = self._table[y, x] = self._by_subsets(x, y)
        return self._table[x, y]

    def find_separators(
        self,
        x: Variable,
        y: Variable,
        pool: frozenset[Variable],
        *,
        given: Variables = (),
        holding: Variable | None = None,
        max_size: int | None = None,
    ) -> Iterator[Separator] | None:
        """The optional method of a CI source, which `cimgraph.discovery.sources` describes."""
        if given or not self._uses_table():
            return None
        found = []
        for w in self.minimal_separators(x, y):
            if max_size is not None and len(w) > max_size:
                break
            if w.issubset(pool) and (holding is None or holding in w):
                found.append(w)
        return iter(found)

    def ruled_out(self, x: Variable, y: Variable, pool: frozenset[Variable]) -> bool:
        """Whether the table shows that no subset of `pool` separates."""
        return self._uses_table() and not any(map(pool.issuperset, self.minimal_separators(x, y)))

    def _uses_table(self) -> bool:
        small = len(self._m.observed) <= _TABLED_VARIABLES
        return small and speaks_for(self, self, TabledOracle.independent)

    def _by_subsets(self, x: Variable, y: Variable) -> list[Separator]:
        m, names = self._m, self._names
        a, b, selected = self._read(x, y, ())
        edges = m.structure.edge_dags
        if (*a, *b) in edges or (*b, *a) in edges:  # an edge is an open path
            return []
        others = sorted(names.positions(m.observed) - a - b)
        found: list[set[int]] = []
        for size in range(len(others) + 1):
            for given in map(set, combinations(others, size)):
                if not any(w <= given for w in found) and separated(
                    m, a, b, given | selected, self.graph
                ):
                    found.append(given)
            if found and not size:
                break
        return [frozenset(names.at(w)) for w in found]
