"""All the minimal separators of two sets in a single DAG.

There they are the minimal cuts of one undirected graph, the moral graph of the ancestors (van der
Zander, Liśkiewicz and Textor). Takata's enumeration starts from the cut next to `a` and pushes it
towards `b`: each member of the cut either stays for good, or goes over to `a`'s side. A branch is
dropped as soon as a member that was to stay no longer touches `b`'s side, so every branch that is
followed holds a separator.

None of this is true of a mixture, whose variables are groups of vertices.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple, Optional

from cimgraph.model.bits import bit_set, lowest, members
from cimgraph.model.structure import Structure
from cimgraph.separation.cuts import first_smallest_cut
from cimgraph.separation.moral_shortcut import ancestors_of

#: A flood so far: what it has reached, that with its neighbours, and the flood one layer earlier.
_Flood = tuple[int, int, Optional["_Flood"]]


class _Branch(NamedTuple):
    """The minimal cuts that hold `staying` and otherwise lie in `cut` or beyond it."""

    cut: int
    beyond: _Flood  # from b up to the cut
    staying: int


class MinimalCuts:
    """The minimal subsets of `pool` that separate `a` from `b` together with `always`."""

    def __init__(
        self, structure: Structure, a: set[int], b: set[int], always: set[int], pool: int
    ) -> None:
        kept = ancestors_of(structure).of(a | b | always)
        self._near = near = dict.fromkeys(members(kept), 0)
        for child in near:
            family = 1 << child
            for parent, _ in structure.parents[child]:
                family |= 1 << parent
            near[child] |= family
            for parent, _ in structure.parents[child]:
                near[parent] |= family
        self._b = bit_set(b)
        rest = kept & ~bit_set(a | b | always)
        # What cannot be cut only serves to join its neighbours.
        hidden = rest & ~pool
        while hidden:
            inner, touched, _ = self._spread((0, hidden & -hidden, None), hidden)
            hidden ^= inner
            border = touched ^ inner
            for v in members(border):
                near[v] |= border
        next_to_a = 0
        for v in a:
            next_to_a |= near[v]
        self._first = None
        if not next_to_a & self._b:
            beyond = self._spread((0, self._b, None), rest & pool & ~next_to_a | self._b)
            self._first = _Branch(beyond[1] & next_to_a & rest & pool, beyond, 0)

    def in_any_order(self) -> Iterator[int]:
        """Each separator once, with at most one flood for each of its members before the next."""
        stack = [self._first] if self._first else []
        while stack:
            cut, beyond, staying = stack.pop()
            yield cut
            for v in members(cut ^ staying):
                if pushed := self._without(v, cut, beyond, staying):
                    stack.append(pushed)
                staying |= 1 << v

    def in_order(self) -> Iterator[int]:
        """The separators by size, and then in name order.

        A branch waits its turn under the first of its cuts, minimal or not. The search then heads
        for that cut, and leaves the other branches on the way to wait in their turn.
        """
        waiting: list[tuple[int, list[int], int, _Branch]] = []

        def wait(branch: _Branch | None) -> None:
            if branch:
                cut, beyond, staying = branch
                best = staying | first_smallest_cut(self._near, cut ^ staying, beyond[0], self._b)
                heapq.heappush(waiting, (best.bit_count(), list(members(best)), best, branch))

        wait(self._first)
        branch: _Branch | None
        while waiting:
            _, _, best, branch = heapq.heappop(waiting)
            passed: list[_Branch | None] = []
            while branch and branch.cut != branch.staying:
                cut, beyond, staying = branch
                undecided = cut ^ staying
                v = lowest(undecided & best or undecided)
                stays = _Branch(cut, beyond, staying | 1 << v)
                goes = self._without(v, cut, beyond, staying)
                branch, other = (stays, goes) if best >> v & 1 else (goes, stays)
                passed.append(other)
            if branch:
                yield best
            for other in passed:
                wait(other)

    def _without(self, v: int, cut: int, beyond: _Flood, staying: int) -> _Branch | None:
        """The branch in which `v` goes over to `a`'s side, or None if that holds no separator."""
        lost = self._near[v]
        if lost & self._b:
            return None
        # The layers nearer to b than any neighbour of v need not be flooded again.
        earlier = beyond
        while earlier[0] & lost and earlier[2]:
            earlier = earlier[2]
        inner, touched, _ = flood = self._spread(earlier, beyond[0] & ~lost)
        if staying & ~touched:
            return None
        return _Branch((touched ^ inner) & (cut | beyond[0]), flood, staying)

    def _spread(self, flood: _Flood, through: int) -> _Flood:
        """Carry the flood on as far as it gets within `through`."""
        near = self._near
        inner, touched, _ = flood
        while front := touched & through & ~inner:
            inner |= front
            while front:
                v = front.bit_length() - 1
                front ^= 1 << v
                touched |= near[v]
            flood = inner, touched, flood
        return flood
