"""A search for separators that open walks guide.

Trying every subset of a pool is hopeless when a latent mixing variable makes a clique. But one open
walk rules out many subsets at once. It teaches a *lesson*: any set that holds the given variables
at which the walk bounced must also hold one of its non-colliders. The search only tries sets that
obey every lesson so far, and each failure teaches a new one. Three things prune it:

- A minimal separator holds only ancestors in F of the two sides or of what is always given (the
  paper's Lemma 1), so the pool shrinks to those.
- A collider that is such an ancestor within its own DAG cannot block, whatever is given. A walk
  over these colliders with no non-collider in the pool shows that there is no separator.
- Lessons with no non-collider in common each need a member of their own, which bounds the size.

Sets of vertices are bit sets here. Nothing assumes that supersets of a separator separate.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

from cimgraph.model.structure import Structure
from cimgraph.separation.moral_shortcut import ancestors_of, moral_graphs
from cimgraph.separation.walk import UP, ancestor_dags, move_table, state_of

Lesson = tuple[int, int]  # a separator that holds all of the first meets the second

_UNBOUNDED = 1 << 62


class SeparatorSearch:
    """The sets W that separate `a` from `b` together with `always`. Lessons outlast each call."""

    def __init__(
        self, structure: Structure, a: set[int], b: set[int], always: set[int], fused: bool = False
    ) -> None:
        self.walks = 0
        self._table = move_table(structure, fused)
        self._sources = sorted(a)
        self._a, self._b, self._always = (sum(1 << v for v in part) for part in (a, b, always))
        self._ancestors = ancestors_of(structure).of(a | b | always)
        self._candidates = self._ancestors & ~(self._a | self._b | self._always)
        self._shortcut = moral_graphs(structure, fused)
        self._opened = {} if self._shortcut else ancestor_dags(self._table, a | b | always)
        self._lessons: list[Lesson] = []
        self._barren: list[tuple[int, int]] = []  # pools with no separator below a size
        self._cut_short = False

    def exists(self, pool: int) -> bool:
        """Whether any subset of `pool` separates."""
        return self._solve(0, pool & self._candidates, _UNBOUNDED, []) is not None

    def ruled_out(self, pool: int) -> bool:
        """Whether an earlier call has already shown that no subset of `pool` separates."""
        pool &= self._candidates
        return self._least_size(pool) > pool.bit_count()

    def _least_size(self, pool: int) -> int:
        return max((least for known, least in self._barren if not pool & ~known), default=0)

    def minimal(self, pool: int, holding: int = 0, max_size: int | None = None) -> Iterator[int]:
        """The minimal separators in `pool` that hold `holding`, by size and then in name order."""
        pool &= self._candidates
        if holding & ~pool:
            return
        size = max(self._least_size(pool), holding.bit_count())
        largest = pool.bit_count() if max_size is None else min(max_size, pool.bit_count())
        found: list[Lesson] = []  # no superset of a separator is minimal
        while size <= largest:
            self._cut_short = False
            yield from self._of_size(pool & ~holding, holding, size, found)
            size = size + 1 if self._cut_short else _UNBOUNDED
            if not found and not holding:
                self._barren = [*self._barren[-1:], (pool, size)]

    def _of_size(self, pool: int, holding: int, size: int, found: list[Lesson]) -> Iterator[int]:
        """Fix the members one at a time, each to the first that some solution allows."""
        stack: list[tuple[int, int, int | None]] = [(holding, pool, None)]
        while stack:
            chosen, pool, solution = stack.pop()
            if solution is None:
                solution = self._solve(chosen, pool, size, found, holding)
            if solution is None:
                continue
            if solution == chosen:
                found.append((solution, 0))
                cut_short = self._cut_short
                yield solution
                self._cut_short = cut_short  # the caller may have searched in between
                continue
            better: int | None = solution
            while better is not None:
                solution = better
                first = solution & ~chosen
                first &= -first
                earlier = pool & (first - 1)
                better = (
                    self._solve(chosen, pool, size, found, holding, earlier) if earlier else None
                )
            later = pool & -(first << 1)
            stack += [(chosen, later, None), (chosen | first, later, solution)]

    def _solve(
        self,
        chosen: int,
        pool: int,
        size: int,
        found: list[Lesson],
        holding: int = 0,
        meet: int = 0,
    ) -> int | None:
        """A separator of at most `size` that adds members of `pool` to `chosen`.

        It holds none of `found`, meets `meet` if that is not empty, and has no separating subset
        that leaves out a member of `holding`.
        """
        demands = [(0, meet)] if meet else []
        stack = [(chosen, pool)]
        while stack:
            chosen, pool = stack.pop()
            options = self._options(chosen, pool, size - chosen.bit_count(), found + demands)
            if options is None:
                smaller = self._solve(0, chosen & ~holding, _UNBOUNDED, []) if holding else None
                if smaller is None:
                    return chosen
                found.append((smaller, 0))
                continue
            # Worth its cost once there are supersets to avoid and branches to save.
            if found and chosen and options & options - 1 and self._shortcut:
                pool = self._shortcut.narrow(
                    self._a, self._b, self._ancestors, self._always, chosen, pool
                )
                options &= pool
            # Each branch leaves out the options before it, so no set is met twice.
            while options:
                last = 1 << options.bit_length() - 1
                stack.append((chosen | last, pool & ~options))
                options ^= last
        return None

    def _options(self, chosen: int, pool: int, room: int, demands: list[Lesson]) -> int | None:
        """Members of `pool` of which one must join `chosen`; None if `chosen` will do as it is."""
        unmet = [
            blockers & pool
            for bounces, blockers in self._lessons + demands
            if not (blockers & chosen or bounces & ~chosen)
        ]
        unmet.sort(key=int.bit_count)
        if unmet and not unmet[0]:
            return 0
        used = needed = 0
        for blockers in unmet:
            if not blockers & used:
                used |= blockers
                needed += 1
        while needed <= room:
            lesson = self._open_walk(chosen, used, pool)
            if lesson is None:
                return min(unmet, key=int.bit_count, default=None)
            self._lessons.append(lesson)
            unmet.append(lesson[1] & pool)
            if not unmet[-1]:
                return 0
            used |= unmet[-1]
            needed += 1
            if room > _UNBOUNDED >> 1:
                return min(unmet, key=int.bit_count)
        self._cut_short = True
        return 0

    def _open_walk(self, chosen: int, avoid: int, pool: int) -> Lesson | None:
        """The lesson of a walk that is open given `chosen` and has no non-collider in `avoid`.

        Walks with the fewest non-colliders in `pool` come first: they leave the fewest branches.
        """
        self.walks += 1
        blocked = chosen | avoid | self._always
        if self._shortcut:
            path = self._shortcut.path(self._a, self._b, self._ancestors, blocked, pool)
            return None if path is None else (0, path)
        table, opened, ancestors = self._table, self._opened, self._ancestors
        passes, bounces, mixing, every = table.passes, table.bounces, table.mixing, table.every
        targets = self._b
        seen = [0] * len(passes)
        queue = deque((state_of(v, UP), every, 0, 0) for v in self._sources)
        while queue:
            state, carried, bounced, blockers = queue.popleft()
            v = state >> 1
            bit = 1 << v
            if bit & targets:
                return bounced, blockers
            carried = (every if v in mixing else carried) & ~seen[state]
            if not (carried and bit & ancestors):
                continue
            seen[state] |= carried
            if not bit & blocked:
                push = queue.append if bit & pool else queue.appendleft
                for onward, holds in passes[state]:
                    if dags := carried & holds & ~seen[onward]:
                        push((onward, dags, bounced, blockers | bit))
            if bounces[state]:
                free = carried & opened.get(v, 0)
                for onward, holds in bounces[state]:
                    if bit & chosen and (dags := carried & ~free & holds & ~seen[onward]):
                        queue.appendleft((onward, dags, bounced | bit, blockers))
                    if dags := free & holds & ~seen[onward]:
                        queue.appendleft((onward, dags, bounced, blockers))
        return None
