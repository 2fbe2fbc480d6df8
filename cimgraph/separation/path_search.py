"""A search for all the simple paths between two sets, shortest first.

Paths grow from one end, and each stretch between mixing variables carries the set of DAGs that
hold it, so the many copies of a path in M are found as one. The set is divided only at a collider
that is open in some of those DAGs and closed in others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from cimgraph.errors import LimitError
from cimgraph.model.bits import members
from cimgraph.model.mixture import Mixture
from cimgraph.separation.cycles import component_of
from cimgraph.separation.queries import widening
from cimgraph.separation.walk import DOWN, UP, ancestor_dags, move_table, state_of, way_of

#: The work that finding one more path may take, in about the time of looking at one edge.
MAX_STEPS = 5_000_000


class Found(NamedTuple):
    """A path: the state and a DAG at each vertex, and the indices of the vertices that block it."""

    steps: list[tuple[int, int]]
    blocked: tuple[int, ...]


class _Start(NamedTuple):
    """The start of a path. Its last edge has yet to narrow the last set of `dags` to `masks`."""

    least_length: int
    states: tuple[int, ...]
    blocked: tuple[int, ...]
    dags: tuple[int, ...]
    masks: tuple[int, int]


class PathSearch:
    """The paths from `a` to `b` with neither inside. Iteration may raise `LimitError`."""

    def __init__(
        self, m: Mixture, a: set[int], b: set[int], given: set[int], graph: str, only_open: bool
    ) -> None:
        self._a, self._b, self._given, self._only_open = a, b, given, only_open
        self._widen = widening(m, given, graph)
        self._table = table = move_table(m.structure, graph in ("fused", "sigma"))
        self._opened = ancestor_dags(table, given)
        self._closed = {v: table.every ^ dags for v, dags in self._opened.items()}
        self._cycle_of = component_of(m.structure) if graph == "sigma" else {}
        self._size = len(table.parents) + 2 * len(m.structure.edge_dags)
        self._steps = 0

    def __iter__(self) -> Iterator[Found]:
        every = self._table.every
        heap = [
            _Start(0, (state_of(v, UP),), (), (every,), (every, every)) for v in sorted(self._a)
        ]
        while heap:
            _, states, blocked, (*earlier, last), (holds, allowed) = heappop(heap)
            dags = (*earlier, last & holds & allowed)
            chosen = self._choose_dags(states, dags)
            if chosen is not None and states[-1] >> 1 in self._b:
                self._steps = 0
                yield Found(list(zip(states, chosen, strict=True)), blocked)
            elif chosen is not None:
                for start in self._longer(states, blocked, dags):
                    heappush(heap, start)

    def _longer(
        self, states: tuple[int, ...], blocked: tuple[int, ...], dags: tuple[int, ...]
    ) -> Iterator[_Start]:
        table, v = self._table, states[-1] >> 1
        distance = self._distances([state >> 1 for state in states])
        if v in table.mixing and states[1:]:
            dags = (*dags, table.every)
        for way, neighbours in ((UP, table.parents[v]), (DOWN, table.children[v])):
            for w, holds in neighbours:
                for blocks, allowed in self._outcomes(states, way, w) if w in distance else ():
                    if dags[-1] & holds & allowed and not (blocks and self._only_open):
                        yield _Start(
                            len(states) + distance[w],
                            (*states, state_of(w, way)),
                            blocked + (len(states) - 1,) * blocks,
                            dags,
                            (holds, allowed),
                        )

    def _outcomes(self, states: Sequence[int], way: int, w: int) -> list[tuple[bool, int]]:
        """Whether the last vertex blocks when the path goes on to `w`, and in which DAGs."""
        v, every = states[-1] >> 1, self._table.every
        if len(states) == 1:
            return [(False, every)]
        children = [states[-2] >> 1] * (way_of(states[-1]) == UP) + [w] * (way == DOWN)
        if not children:
            return [(False, self._opened.get(v, 0)), (True, self._closed.get(v, every))]
        cycle = self._cycle_of.get
        return [(v in self._given and any(cycle(u, u) != cycle(v, v) for u in children), every)]

    def _distances(self, path: Sequence[int]) -> dict[int, int]:
        """For each vertex that may come next, a lower bound on the edges from it to `b`.

        A variable may recur in another DAG, and so only after a mixing variable.
        """
        self._spend(self._size)
        table, mixing = self._table, self._table.mixing
        never = self._a | (set(path) if table.every == 1 else mixing.intersection(path))
        last_mixing = max((i for i, v in enumerate(path) if v in mixing), default=0)
        not_yet = never.union(path[last_mixing:])
        # The flag says whether the way from the path's end has met a mixing variable yet.
        flags = (False, True) if mixing and table.every > 1 else (False,)
        distance = {(v, passed): 0 for v in self._b for passed in flags}
        queue = list(distance)
        for v, passed in queue:
            for before in flags if v in mixing else (passed,):
                for u, _ in (*table.parents[v], *table.children[v]):
                    if (u, before) not in distance and u not in (never if before else not_yet):
                        distance[u, before] = distance[v, passed] + 1
                        queue.append((u, before))
        nearest_last = reversed(distance.items())
        return {v: steps for (v, passed), steps in nearest_last if v in mixing or not passed}

    def _choose_dags(self, states: Sequence[int], dags: Sequence[int]) -> list[int] | None:
        """A DAG for each vertex that makes the path simple, within one context if it must be."""
        stretches: list[set[int]] = [set()]
        numbers = []
        for i, state in enumerate(states):
            numbers.append(len(stretches) - 1)
            if state >> 1 not in self._table.mixing:
                stretches[-1].add(state >> 1)
            elif 0 < i < len(states) - 1:
                stretches.append(set())
        for within in self._contexts(dags):
            if chosen := self._apart(stretches, [own & within for own in dags], []):
                return [chosen[number] for number in numbers]
        return None

    def _contexts(self, dags: Sequence[int]) -> Iterator[int]:
        """The DAGs of each context in which every stretch has one."""
        left = self._table.every
        if self._widen is None:
            yield left
            return
        for own in dags:
            left &= self._widen(own)
        while left:
            self._spend(self._size)
            yield (context := self._widen(left & -left))
            left &= ~context

    def _apart(
        self, stretches: Sequence[set[int]], dags: Sequence[int], chosen: list[int]
    ) -> list[int] | None:
        """`chosen`, completed so that stretches with a variable in common have different DAGs."""
        i = len(chosen)
        if i == len(stretches):
            return chosen
        self._spend(len(stretches))
        rivals = [k for k, other in enumerate(stretches) if other & stretches[i]]
        taken = sum({1 << chosen[k] for k in rivals if k < i})
        # With one option more than it has later rivals, a stretch is sure to keep one.
        for dag in islice(members(dags[i] & ~taken), 1 + sum(k > i for k in rivals)):
            if found := self._apart(stretches, dags, [*chosen, dag]):
                return found
        return None

    def _spend(self, steps: int) -> None:
        self._steps += steps * (1 + (self._table.every.bit_length() >> 14))
        if self._steps > MAX_STEPS:
            raise LimitError("the search for one more path was given up")
