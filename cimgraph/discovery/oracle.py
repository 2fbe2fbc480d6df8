"""The CI oracle of a mixture: what unlimited, faithful data would say."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cimgraph.discovery.bulk import BulkSearch
from cimgraph.discovery.trust import speaks_for
from cimgraph.errors import QueryError
from cimgraph.model.bits import bit_set, members
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, listed
from cimgraph.separation.queries import check_graph, read_query, separated, walked
from cimgraph.separation.search import SeparatorSearch

_POOLS_KEPT = 256


class Oracle:
    """A CI source that answers by d-separation, always given the selection variables.

    Args:
        m: The mixture.
        graph: "mixture", "fused", "contextual" or "sigma", as in `d_separated`.
        guided: If False, algorithms find separators subset by subset, with no pruning by
            ancestors. Their results are the same.

    Attributes:
        variables: The observed variables, in name order.
        waves: The wave of each.
        observed_mixing: The mixing variables among them.
        graph: As given.
        walks: The walks over the graph so far. A query takes one, and a guided search may settle
            many pairs with one.

    Raises:
        QueryError: If `graph` is unknown, or is "contextual" and the model does not say which DAG
            has which mixing values.

    Examples:
        >>> oracle = Oracle(Mixture([[("A", "S"), ("B", "S")]], selection="S"))
        >>> oracle.variables, oracle.independent("A", "B")
        (('A', 'B'), False)
    """

    def __init__(self, m: Mixture, *, graph: str = "mixture", guided: bool = True) -> None:
        self._names = structure_of(m).names
        check_graph(graph)
        if graph == "contextual":
            m.require_contexts("contextual separation")
        self.variables: tuple[Variable, ...] = m.observed
        self.waves: Mapping[Variable, float] = m.waves
        self.observed_mixing: tuple[Variable, ...] = m.observed_mixing
        self.graph = graph
        self.walks = 0
        self._m = m
        self._latent = self._names.positions(m.latent)
        self._selected = self._names.positions(m.selection)
        self._unobserved = self._latent | self._selected
        # Giving a mixing variable can close a contextual path that it is not on, and the guided
        # search would not think of that.
        sharper = graph == "contextual" and not m.structure.mixing <= self._latent
        self._guided = guided and not sharper
        self._unfinished: dict[tuple[int, ...], SeparatorSearch] = {}
        self._pools: dict[frozenset[Variable], int] = {}

    def independent(self, x: Variables, y: Variables, given: Variables = ()) -> bool:
        """Whether the observed `x` and `y` are separated by `given` and the selection variables.

        Args:
            x: One observed variable or several.
            y: The other side, likewise.
            given: Observed variables to condition on.

        Returns:
            True if they are separated.

        Raises:
            UnknownVariableError: If a name is not in the model.
            QueryError: If the sets overlap, or name a variable that is not observed.

        Examples:
            >>> Oracle(Mixture([[("A", "B"), ("B", "C")]])).independent("A", "C", "B")
            True
        """
        self.walks += 1
        return separated(self._m, *self._read(x, y, given), self.graph)

    def find_separators(
        self,
        x: Variable,
        y: Variable,
        pool: frozenset[Variable],
        *,
        given: Variables = (),
        holding: Variable | None = None,
        max_size: int | None = None,
    ) -> Iterator[frozenset[Variable]] | None:
        """The minimal separators of `x` and `y` in `pool`, found without trying every subset.

        Args:
            x: An observed variable.
            y: Another.
            pool: The observed variables to draw from. `x` and `y` are ignored in it.
            given: Variables that are given besides each separator.
            holding: List only the separators that hold this variable.
            max_size: List only those with at most so many members.

        Returns:
            The separators, by size and then in name order. None if this oracle is not guided, so
            that the caller must ask subset by subset.

        Raises:
            UnknownVariableError: If a name is not in the model.
            QueryError: If `x`, `y` and `given` overlap, or a variable is not observed.

        Examples:
            >>> oracle = Oracle(Mixture([[("A", "B"), ("B", "C")]]))
            >>> list(oracle.find_separators("A", "C", frozenset("B")))
            [frozenset({'B'})]
        """
        if not self._searches:
            return None
        a, b, always = self._read(x, y, given)
        member = 0 if holding is None else 1 << self._names.position(holding)
        return self._search(a, b, always, self._pool(pool), member, max_size)

    def ruled_out(self, x: Variable, y: Variable, pool: frozenset[Variable]) -> bool:
        """Whether `find_separators` has already shown that no subset of `pool` separates.

        Args:
            x: An observed variable.
            y: Another.
            pool: The observed variables to draw from.

        Returns:
            True if an earlier search has shown it. False says nothing about the model.

        Raises:
            UnknownVariableError: If a name is not in the model.
            QueryError: If `x` is `y`, or a variable is not observed.

        Examples:
            >>> oracle, pool = Oracle(Mixture([[("A", "B"), ("B", "C")]])), frozenset("C")
            >>> list(oracle.find_separators("A", "B", pool)), oracle.ruled_out("A", "B", pool)
            ([], True)
        """
        search = self._unfinished.get(_key(*self._read(x, y, ())))
        return search is not None and search.ruled_out(self._pool(pool))

    @property
    def _searches(self) -> bool:
        return self._guided and speaks_for(self, self, _INDEPENDENT)

    def _search(
        self, a: set[int], b: set[int], always: set[int], pool: int, holding: int, most: int | None
    ) -> Iterator[frozenset[Variable]]:
        # A pair that this pool and size do not separate comes back, so its lessons are kept.
        key = _key(a, b, always)
        search = self._unfinished.pop(key, None) or SeparatorSearch(
            walked(self._m, self.graph), a, b, always, self.graph == "fused"
        )
        counted = search.walks
        for separator in search.minimal(pool, holding, most):
            self.walks, counted = self.walks + search.walks - counted, search.walks
            yield frozenset(self._names.at(members(separator)))
        self.walks += search.walks - counted
        self._unfinished[key] = search

    def _pool(self, pool: frozenset[Variable]) -> int:
        """The pool as a bit set. Algorithms ask about one pool many times."""
        pool = frozenset(pool)
        if pool not in self._pools:
            if len(self._pools) >= _POOLS_KEPT:
                self._pools.clear()
            positions = self._names.positions(pool)
            self._check_observed(positions)
            self._pools[pool] = bit_set(positions)
        return self._pools[pool]

    def _read(
        self, x: Variables, y: Variables, given: Variables
    ) -> tuple[set[int], set[int], set[int]]:
        a, b, held = read_query(self._names, x, y, given)
        if self._unobserved:
            self._check_observed(a | b | held - self._selected)
        return a, b, held | self._selected

    def _check_observed(self, positions: set[int]) -> None:
        if hidden := positions & self._unobserved:
            raise QueryError(
                f"{listed(self._names.at(hidden))} is latent or selected, and the oracle answers "
                "about observed variables only; d_separated takes any variable"
            )

    def __repr__(self) -> str:
        return f"<Oracle over {listed(self.variables)}>"


_INDEPENDENT = Oracle.independent


def bulk_search(source: object) -> BulkSearch | None:
    """The search for many pairs at once, if `source` is a guided oracle with nothing replaced."""
    if type(source) is not Oracle or not source._searches:
        return None
    if "find_separators" in vars(source) or source.variables is not source._m.observed:
        return None

    def count_walk() -> None:
        source.walks += 1

    return BulkSearch(source._m, source.graph, source._selected, count_walk)


def _key(a: set[int], b: set[int], always: set[int]) -> tuple[int, ...]:
    """One key for a query, whichever side comes first."""
    first, second = sorted((sorted(a), sorted(b)))
    return *first, -1, *second, -1, *sorted(always)
