"""One walk for many conditioning sets, in a single DAG.

With one DAG the ball need not carry a set of DAGs. Here it carries the conditioning sets under
which it could have come this far, one bit for each. One walk from x then tries every subset of a
pool on every other variable at once, which is the inner loop of a skeleton search.

The subsets of one size are numbered by the combinatorial number system: places p1 < p2 < ... get
the number C(p1, 1) + C(p2, 2) + ... . The pool takes its places in reverse name order, so the
subset that is first in name order has the highest bit.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import count
from math import comb

from cimgraph.model.bits import select
from cimgraph.model.structure import Structure
from cimgraph.separation.moral_shortcut import ancestors_of


class SubsetWalks:
    """Searches for separators of `x` from many other vertices, always given `always` too."""

    def __init__(self, structure: Structure, always: set[int]) -> None:
        self._structure = structure
        self._ancestors = ancestors_of(structure)
        self._always = always
        self._tables = _Subsets()

    def relevant(self, x: int, others: Collection[int]) -> int:
        """The vertices that can be on an open path or in a minimal separator."""
        return self._ancestors.of([x, *others, *self._always])

    def inseparable(self, x: int, others: Sequence[int], pool: Collection[int]) -> set[int]:
        """Those of `others` that no subset of `pool` separates from `x`.

        In one DAG, if any subset separates x and y, then the pool's ancestors of the query do.
        Bit y stands for that set.
        """
        every = sum(1 << y for y in others)
        descendants = dict.fromkeys(self._order(x, others), 0)
        descendants.update((y, 1 << y) for y in others)
        descendants.update(dict.fromkeys([x, *self._always], every))
        for v in reversed(descendants):
            for u, _ in self._structure.parents[v]:
                descendants[u] |= descendants[v]
        given = {v: descendants.get(v, 0) & ~(1 << v) for v in pool}
        reached = self._walk(x, list(descendants), every, given)
        return {y for y in others if reached[y] >> y & 1}

    def first_separators(
        self, x: int, others: Sequence[int], pool: Sequence[int], size: int
    ) -> dict[tuple[int, ...], list[int]]:
        """Sort `others` by the first subset of `pool`, of this size, that separates them from `x`.

        `pool` is in name order. Those that no such subset separates are left out.
        """
        every = (1 << comb(len(pool), size)) - 1
        places = pool[::-1]
        holding = self._tables.holding(len(places), size)
        given = dict(zip(places, holding, strict=False))
        reached = self._walk(x, self._order(x, others), every, given)
        found: dict[int, list[int]] = {}
        for y in others:
            if separating := every ^ (reached[y] | given.get(y, 0) & every):
                found.setdefault(separating.bit_length() - 1, []).append(y)
        return {tuple(places[p] for p in _subset(n, size)): own for n, own in found.items()}

    def _order(self, x: int, others: Collection[int]) -> list[int]:
        relevant = set(select(count(), self.relevant(x, others)))
        return [v for v in self._structure.order if v in relevant]

    def _walk(self, x: int, order: list[int], every: int, given: Mapping[int, int]) -> list[int]:
        """For each vertex, the sets under which the ball from `x` gets there.

        `given[v]` has the sets that hold v. The ball is swept up the DAG and down again, until
        it has no collider left to bounce at.
        """
        parents = self._structure.parents
        given = {**given, **dict.fromkeys(self._always, every)}
        came_up, reached, goes_down = ([0] * len(parents) for _ in range(3))
        came_up[x] = every
        free = {v: every ^ every & sets for v, sets in given.items()}
        bounced = dict.fromkeys(given, 0)
        again = True
        while again:
            for v in reversed(order):
                carried = came_up[v]
                if v in given:
                    carried = carried & free[v] | bounced[v]
                if carried:
                    for u, _ in parents[v]:
                        # A union with 0 would copy a long int.
                        came_up[u] = came_up[u] | carried if came_up[u] else carried
            again = False
            for v in order:
                carried = 0
                for u, _ in parents[v]:
                    carried = carried | goes_down[u] if carried else goes_down[u]
                reached[v] = goes_down[v] = carried | came_up[v] if came_up[v] else carried
                if v in given:
                    goes_down[v] &= free[v]
                    if (bouncing := carried & given[v]) != bounced[v]:
                        bounced[v], again = bouncing, True
        return reached


class _Subsets:
    """Which subsets hold each place. The table for more places serves for fewer too."""

    def __init__(self) -> None:
        self._holding: dict[int, list[int]] = {}

    def holding(self, places: int, size: int) -> list[int]:
        """For each of at least so many places, the subsets of this size that hold it."""
        if size == 0:
            return [0] * places
        table = self._holding.setdefault(size, [])
        if len(table) < places:
            smaller = self.holding(places - 1, size - 1)
            for top in range(len(table), places):
                # The subsets whose highest place is `top` come next, in the order of their rest.
                start, block = comb(top, size), (1 << comb(top, size - 1)) - 1
                if size > 1:
                    for p in range(top):
                        table[p] |= (smaller[p] & block) << start
                table.append(block << start)
        return table


def _subset(number: int, size: int) -> list[int]:
    """The places of the subset with this number."""
    found = []
    for k in range(size, 1, -1):
        top = k - 1
        while comb(top + 1, k) <= number:
            top += 1
        found.append(top)
        number -= comb(top, k)
    return [*found, number]
