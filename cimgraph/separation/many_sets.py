"""The walk of M for many conditioning sets at once, for those who need a whole oracle.

The ball of `walk.py` carries a set of DAGs. Here it carries a set of pairs of a DAG and a
conditioning set, so one walk from a variable answers every query about it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, islice
from typing import NamedTuple

from cimgraph.model.bits import bit_set, repeated
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable

# The most pairs of a DAG and a set in one walk, unless there are more DAGs than that.
_WIDTH = 2**17


class Batch(NamedTuple):
    """Subsets of `range(n)`, and for each number the bit set of the subsets that hold it."""

    sets: Sequence[tuple[int, ...]]
    holding: Sequence[int]


def batches(n: int, dags: int) -> Iterator[Batch]:
    """Each conditioning set that leaves two of `n` >= 2 variables out, by size and in order."""
    if dags << n <= _WIDTH:
        yield _every_set(n)
        return
    for size in range(n - 1):
        sets = combinations(range(n), size)
        while some := list(islice(sets, max(1, _WIDTH // dags))):
            yield _batch(n, some)


@lru_cache(maxsize=8)
def _every_set(n: int) -> Batch:
    return _batch(n, list(chain(*(combinations(range(n), size) for size in range(n - 1)))))


def _batch(n: int, sets: Sequence[tuple[int, ...]]) -> Batch:
    places: list[list[int]] = [[] for _ in range(n)]
    for place, members in enumerate(sets):
        for v in members:
            places[v].append(place)
    return Batch(sets, [bit_set(own) for own in places])


class ManySets:
    """The oracle of `m` on one batch of sets, whose numbers are places in `observed`."""

    def __init__(self, m: Mixture, observed: Sequence[Variable], batch: Batch) -> None:
        structure = self._structure = m.structure
        self._observed = [structure.names.position(v) for v in observed]
        width = self._width = len(batch.sets)
        self._length = width * structure.dag_count
        every = (1 << self._length) - 1
        self._given = [0] * len(m.variables)
        for v, sets in zip(self._observed, batch.holding, strict=True):
            self._given[v] = self._in_every_dag(sets)
        for v in structure.names.positions(m.selection):
            self._given[v] = every
        self._free = [every ^ given for given in self._given]
        spread = {ord("0"): "0" * width, ord("1"): "1" * width}
        self._holds = {
            dags: int(f"0{dags:b}".translate(spread), 2) for dags in {*structure.edge_dags.values()}
        }

    def connected(self, source: int) -> list[int]:
        """For each observed variable, the sets that hold neither it nor `source`, and join them."""
        structure, given, free, holds = self._structure, self._given, self._free, self._holds
        # Where the ball may leave for the parents, and where for the children.
        climbs, falls = [0] * len(given), [0] * len(given)
        start = self._observed[source]
        climbs[start] = free[start]
        queue, waiting = [start], {start}

        def reach(v: int, up: int, down: int) -> None:
            up, down = up | climbs[v], down | falls[v]
            if up != climbs[v] or down != falls[v]:
                climbs[v], falls[v] = up, down
                if v not in waiting:
                    waiting.add(v)
                    queue.append(v)

        for v in queue:
            waiting.remove(v)
            if v in structure.mixing:
                climbs[v] = self._in_every_dag(self._in_some_dag(climbs[v]))
            falls[v] |= climbs[v] & free[v]
            for u, dags in structure.parents[v] if climbs[v] else ():
                reach(u, climbs[v] & holds[dags] & free[u], 0)
            for w, dags in structure.children[v] if falls[v] else ():
                arriving = falls[v] & holds[dags]
                reach(w, arriving & given[w], arriving & free[w])
        return [self._in_some_dag(falls[v]) for v in self._observed]

    def _in_every_dag(self, sets: int) -> int:
        return repeated(sets, self._width, self._length)

    def _in_some_dag(self, pairs: int) -> int:
        dags = self._structure.dag_count
        while dags > 1 and pairs:
            dags = (dags + 1) // 2
            half = dags * self._width
            pairs = pairs >> half | pairs & (1 << half) - 1
        return pairs
