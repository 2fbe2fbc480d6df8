"""The smallest cut of an undirected graph that comes first in name order.

By Menger's theorem a smallest cut has one vertex on each path of a largest set of disjoint paths.
Those paths are found as a flow. A vertex has an *entrance* and an *exit*, and one path at most goes
from the one to the other. A search may follow any edge from an exit to an entrance, cross a free
vertex, or go backwards along a path. A cut is smallest exactly when the search can be shut in with
the entrances of its members inside and their exits outside (Picard and Queyranne).

Sets of vertices are bit sets, and `near[v]` holds v and its neighbours.
"""

from __future__ import annotations

from collections.abc import Mapping

_START = -1


def first_smallest_cut(near: Mapping[int, int], starts: int, inside: int, ends: int) -> int:
    """The cut that meets every path from `starts` through `inside` to `ends`.

    It may hold members of `starts`, which must not overlap `ends`, but no member of `ends`.
    """
    flow = _Flow(near, starts | inside, ends)
    size = 0
    while (shut_in := flow.search(starts, 0, 0, 0, augment=True)) is None:
        size += 1
    cut, candidates = 0, flow.used
    while cut.bit_count() < size:
        entrances, exits = shut_in
        candidates &= ~exits
        first = candidates & -candidates
        candidates ^= first
        if wider := flow.search(first & ~entrances, entrances, exits, cut | first):
            shut_in = wider
            cut |= first
    return cut


class _Flow:
    """Disjoint paths to `ends`. `used` holds their vertices, each with a predecessor."""

    def __init__(self, near: Mapping[int, int], vertices: int, ends: int) -> None:
        self._near, self._vertices, self._ends = near, vertices, ends
        self._before: dict[int, int] = {}
        self.used = 0

    def search(
        self, fresh: int, entrances: int, exits: int, cut: int, augment: bool = False
    ) -> tuple[int, int] | None:
        """`entrances` and `exits`, with all that can be reached from the entrances `fresh`.

        None if that includes an end or an exit of `cut`. With `augment`, the way to the end then
        adds a path.
        """
        near, before, used, ends = self._near, self._before, self.used, self._ends
        unseen = self._vertices & ~(entrances | fresh)
        steps = [(_START, fresh)]  # each exit, with the entrances first reached from it
        front = 0
        while True:
            if taken := fresh & used:
                fresh ^= taken
                while taken:
                    w = taken.bit_length() - 1
                    taken ^= 1 << w
                    if before[w] != _START:
                        fresh |= 1 << before[w]
                if fresh & cut:
                    return None
            front |= fresh
            exits |= fresh
            fresh = 0
            while not fresh:
                if not front:
                    return self._vertices ^ unseen, exits
                v = front.bit_length() - 1
                front ^= 1 << v
                fresh = near[v] & unseen
            if fresh & ends:
                if augment:
                    self._augment(v, steps)
                return None
            unseen ^= fresh
            steps.append((v, fresh))

    def _augment(self, last: int, steps: list[tuple[int, int]]) -> None:
        """Add the way that `steps` took to the exit `last`, and cancel what it went back along."""
        after = {u: w for w, u in self._before.items()}
        w = after.get(last, last)
        for u, reached in reversed(steps):
            if reached >> w & 1:
                if u == w:
                    del self._before[w]
                    self.used ^= 1 << w
                else:
                    self._before[w] = u
                    self.used |= 1 << w
                w = after.get(u, u)
                if u == _START:
                    return
