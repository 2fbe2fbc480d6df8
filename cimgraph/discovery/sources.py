"""CI sources: all that a discovery algorithm knows of the world.

A source has `.variables` and `.independent(x, y, given)`, which gets a tuple in name order and
returns True or False. It may also have:

- `.waves`, used unless the algorithm is given others;
- `.find_separators(x, y, pool, *, given, holding, max_size)`, a faster way to do what
  `CheckedSource.separators` does subset by subset. It yields the same sets in the same order,
  ignores x and y in `pool`, and may return None to decline;
- `.ruled_out(x, y, pool)`, True if that search has shown that no subset of `pool`, of any size,
  separates. The skeleton then stops asking about the pair.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any, Protocol

from cimgraph.discovery.oracle import Oracle, bulk_search
from cimgraph.discovery.trust import trusted_method
from cimgraph.errors import ArgumentTypeError, LimitError, QueryError
from cimgraph.limits import MAX_DISCOVERY_VARIABLES
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Names, Variable, in_name_order, several
from cimgraph.model.waves import Waves, complete_waves, read_waves

Separator = frozenset[Variable]
NonAncestors = Iterable[tuple[Variable, Variable]]


class CISource(Protocol):
    """Anything that answers conditional independence queries.

    A source may also have `waves`, which algorithms use unless they are given others.

    Attributes:
        variables: The names of the variables, as strings or ints.

    Examples:
        >>> class Chain:
        ...     variables = ["A", "B", "C"]
        ...
        ...     def independent(self, x, y, given):
        ...         return (x, y, given) == ("A", "C", ("B",))
        >>> import cimgraph as cg
        >>> cg.cim(Chain()).graph.edges()
        [('A', 'B'), ('B', 'C')]
    """

    @property
    def variables(self) -> Iterable[Any]:
        """The names of the variables."""

    def independent(self, x: Any, y: Any, given: Any, /) -> bool:
        """Answer one query. Algorithms pass the arguments by position.

        Args:
            x: The variable that comes first in name order.
            y: The other variable.
            given: The variables to condition on, as a tuple in name order.

        Returns:
            True if `x` and `y` are independent given `given`, and otherwise False.

        Examples:
            >>> import cimgraph as cg
            >>> cg.Oracle(cg.parse("A -> B -> C")).independent("A", "C", ("B",))
            True
        """


class CheckedSource:
    """A source as one run of an algorithm sees it: checked, in name order, with its waves.

    `max_given` bounds the size of the sets that searches try. `queries` counts the calls of the
    source's `independent`, and the marginal queries that an oracle answers together through `bulk`.
    """

    def __init__(
        self,
        source: Mixture | CISource,
        waves: Waves | None = None,
        non_ancestors: NonAncestors = (),
        max_given: int | None = None,
    ) -> None:
        if isinstance(source, Mixture):
            source = Oracle(source)
        if not (
            isinstance(getattr(source, "variables", None), Iterable)
            and callable(getattr(source, "independent", None))
        ):
            raise ArgumentTypeError(
                "the source must be a Mixture, or have a list .variables and a method "
                ".independent(x, y, given); "
                f"got {type(source).__name__}"
            )
        if max_given is not None and (not isinstance(max_given, int) or max_given < 0):
            raise QueryError(f"the bound on conditioning sets must be 0 or more, not {max_given!r}")
        self._source = source
        self.max_given = max_given
        self.queries = 0
        own = list(source.variables)
        if len(own) > MAX_DISCOVERY_VARIABLES:
            raise LimitError(
                f"there are {len(own):,} observed variables; the limit for discovery, which starts "
                f"from all their pairs, is {MAX_DISCOVERY_VARIABLES:,}"
            )
        self.names = Names(own, "observed variable", " (latent and selected ones do not count)")
        self.variables = self.names.variables
        if len(self.variables) < len(own):
            resolved = list(map(self.names.resolve, own))
            twice = next(v for v in self.variables if resolved.count(v) > 1)
            raise QueryError(f"the source lists the variable {twice} twice")
        self._own = {self.names.resolve(name): name for name in own}
        # The source's search would answer in its own spelling of the names.
        respelled = any(ours != theirs for ours, theirs in self._own.items())
        self._find_separators = None if respelled else trusted_method(source, "find_separators")
        self._ruled_out = None if respelled else trusted_method(source, "ruled_out")
        self.bulk = bulk_search(source)
        if waves is None:
            waves = getattr(source, "waves", None)
        self.waves: Mapping[Variable, float] = complete_waves(
            read_waves(waves, self.names), self.variables, getattr(source, "observed_mixing", ())
        )
        self.non_ancestors = frozenset(map(self._pair, several(non_ancestors)))

    def _pair(self, pair: Any) -> Edge:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise ArgumentTypeError(f"non_ancestors holds pairs (a, b), not {pair!r}")
        a, b = map(self.names.resolve, pair)
        if a == b:
            raise QueryError(f"non_ancestors has ({a}, {b}), but a variable is its own ancestor")
        return a, b

    def why_not_ancestor(self, a: Variable, b: Variable) -> str | None:
        """Why `a` is known to be no ancestor of `b` before any query, if it is."""
        if self.waves[a] > self.waves[b]:
            return f"{a} (wave {self.waves[a]}) comes after {b} (wave {self.waves[b]})"
        if (a, b) in self.non_ancestors:
            return f"by prior knowledge, {a} is not an ancestor of {b}"
        return None

    def between_waves(self, x: Variable, y: Variable, pool: Iterable[Variable]) -> Separator:
        """The members of `pool` from the wave of `x` to that of `y`, inclusive."""
        waves = self.waves
        first, last = waves[x], waves[y]
        if last < first:
            first, last = last, first
        return frozenset([v for v in pool if first <= waves[v] <= last])

    def independent(self, x: Variable, y: Variable, given: Iterable[Variable] = ()) -> bool:
        """Ask the source, in name order so that no listing order can show in its answer."""
        self.queries += 1
        own = self._own
        if str(y) < str(x):
            x, y = y, x
        held = tuple(own[v] for v in in_name_order(given))
        answer = self._source.independent(own[x], own[y], held)
        if answer is True or answer is False:
            return answer
        if not isinstance(answer, Hashable) or answer not in (True, False):
            raise ArgumentTypeError(
                f"the source's independent must return True or False, and gave {answer!r}"
            )
        return bool(answer)

    def separators(
        self,
        x: Variable,
        y: Variable,
        pool: Separator,
        *,
        given: Separator = frozenset(),
        holding: Variable | None = None,
        min_size: int = 0,
        max_size: int | None = None,
    ) -> Iterator[Separator]:
        """The minimal W in `pool` that separate `x` and `y` with `given`, by size, in name order.

        Only those that hold `holding` are listed. `min_size` is the caller's promise that no
        smaller subset of the pool separates, which saves asking again.
        """
        if holding is not None and holding not in pool:
            return iter(())
        if self.max_given is not None:
            room = self.max_given - len(given)
            max_size = room if max_size is None else min(max_size, room)
        if max_size != 0 and self._find_separators is not None:
            found: Iterator[Separator] | None = self._find_separators(
                x, y, pool, given=given, holding=holding, max_size=max_size
            )
            if found is not None:
                return found
        if max_size == 0:
            pool = frozenset()
        return self._subset_by_subset(
            x, y, pool - {x, y} - given, given, holding, min_size, max_size
        )

    def possible_members(self, x: Variable, y: Variable, known: Separator) -> Iterable[Variable]:
        """At least the variables that a minimal separator of `x` and `y` besides `known` holds."""
        if self.bulk is None:
            return self.variables
        return self.bulk.possible_members(x, y) if known else ()

    def ruled_out(self, x: Variable, y: Variable, pool: Separator) -> bool:
        """Whether the source already knows that no subset of `pool` separates `x` and `y`."""
        return self._ruled_out is not None and bool(self._ruled_out(x, y, pool))

    def first_separator(
        self, x: Variable, y: Variable, pool: Separator, **options: Any
    ) -> Separator | None:
        """The first of `separators`, or None. The empty set is a separator like any other."""
        return next(self.separators(x, y, pool, **options), None)

    def _subset_by_subset(
        self,
        x: Variable,
        y: Variable,
        pool: Separator,
        given: Separator,
        holding: Variable | None,
        min_size: int,
        max_size: int | None,
    ) -> Iterator[Separator]:
        kept = frozenset(() if holding is None else (holding,))
        if not kept <= pool:  # it may be x, y or given
            return
        others = in_name_order(pool - kept)
        found: list[Separator] = []
        largest = len(pool) if max_size is None else min(max_size, len(pool))
        for size in range(max(min_size, len(kept)), largest + 1):
            for chosen in combinations(others, size - len(kept)):
                subset = kept.union(chosen)
                if any(w <= subset for w in found) or not self.independent(x, y, subset | given):
                    continue
                # The subsets that leave `holding` out have not been asked about.
                without = self._subset_by_subset(x, y, subset - kept, given, None, min_size, None)
                smaller = next(without, None) if kept else None
                found.append(subset if smaller is None else smaller)
                if smaller is None:
                    yield subset
