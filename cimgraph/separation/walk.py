"""One walk for all the DAGs.

Two groups of vertices are d-connected in M when a Bayes ball can roll from one to the other. M has
a copy of every variable for each DAG, but the copies differ only in which edges they have. So the
ball rolls on F instead, and carries the set of DAGs in which it could have come this far:

- crossing an edge keeps the DAGs that hold the edge;
- a mixing variable is one vertex of M that all the DAGs share, so it widens the set to all.

F itself, cycles included, is the same walk with a single DAG.

A *state* is a vertex and the way the ball came in, packed into one int by `state_of`. The hot
loops unpack the vertex inline, as `state >> 1`.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable

from cimgraph.model.contexts import Widening
from cimgraph.model.structure import Neighbours, Structure, derived

Moves = list[list[tuple[int, int]]]

#: The ball travels up, from a child to its parent, or down.
UP, DOWN = 0, 1


def state_of(v: int, way: int) -> int:
    """The state of a ball that has come to `v`, travelling `UP` or `DOWN`."""
    return v << 1 | way


def way_of(state: int) -> int:
    """Whether the ball came `UP` or `DOWN`."""
    return state & 1


class MoveTable:
    """Where the ball may go from each state, and in which DAGs."""

    def __init__(
        self, parents: Neighbours, children: Neighbours, every: int, mixing: frozenset[int]
    ) -> None:
        self.parents = parents
        self.children = children
        self.every = every
        self.mixing = mixing
        self.passes: Moves = []
        self.bounces: Moves = []
        for above, below in zip(parents, children, strict=True):
            up = [(u << 1 | UP, dags) for u, dags in above]
            down = [(w << 1 | DOWN, dags) for w, dags in below]
            # The rules of Bayes ball, for a ball that came up and for one that came down.
            self.passes += up + down, down  # if the vertex is not given, as a non-collider
            self.bounces += [], up  # if it is given, as a collider


def move_table(structure: Structure, fused: bool = False) -> MoveTable:
    """The moves on M or on F, worked out once for each model."""
    return _moves_on_f(structure) if fused else _moves_on_m(structure)


@derived
def _moves_on_m(structure: Structure) -> MoveTable:
    return MoveTable(structure.parents, structure.children, structure.every, structure.mixing)


@derived
def _moves_on_f(structure: Structure) -> MoveTable:
    parents, children = (
        [[(v, 1) for v, _ in own] for own in side]
        for side in (structure.parents, structure.children)
    )
    return MoveTable(parents, children, 1, frozenset())


def bayes_ball(
    table: MoveTable,
    sources: Iterable[int],
    targets: Container[int],
    given: Container[int],
    widen: Widening | None = None,
) -> tuple[int, list[int]]:
    """Send the ball from `sources` until it meets a target or has been everywhere it can go.

    Returns the DAGs in which it met a target, 0 if it met none, and the states that it visited.
    `widen` replaces the widening to all the DAGs, for contextual separation.
    """
    passes, bounces, mixing, every = table.passes, table.bounces, table.mixing, table.every
    seen = [0] * len(passes)
    queue = [state_of(v, UP) for v in sources]
    for state in queue:
        seen[state] = every
    for state in queue:
        v = state >> 1
        carried = seen[state]
        if v in mixing:
            carried = seen[state] = widen(carried) if widen else every
        for onward, holds in bounces[state] if v in given else passes[state]:
            before = seen[onward]
            if before is every:
                continue
            # This is `before | carried & holds`, without making long ints where none is needed.
            after = holds if carried is every else carried & holds
            if before and after is not every:
                after |= before
            if after != before:
                if onward >> 1 in targets:
                    return after, queue
                seen[onward] = after
                queue.append(onward)
    return 0, queue


def ancestor_dags(
    table: MoveTable, sources: Collection[int], within: int | None = None
) -> dict[int, int]:
    """Each ancestor of `sources`, with the DAGs, out of `within`, in which it is one."""
    parents = table.parents
    found = dict.fromkeys(sources, table.every if within is None else within)
    queue = list(sources)
    for v in queue:
        carried = found[v]
        for u, holds in parents[v]:
            before = found.get(u, 0)
            after = before | carried & holds
            if after != before:
                found[u] = after
                queue.append(u)
    return found


def surely_connected(table: MoveTable, x: int, always: set[int], pool: set[int]) -> set[int]:
    """Some of the vertices that stay connected to `x` given `always` and any subset of `pool`.

    The ball passes only vertices that cannot be given. It bounces only at ancestors of `x` or of
    `always` within their own DAG, since such a collider cannot block, whatever is given.
    """
    opened = ancestor_dags(table, always | {x})
    blocked = always | pool
    seen = {state_of(x, UP): table.every}
    queue = list(seen)
    for state in queue:
        v = state >> 1
        carried = table.every if v in table.mixing else seen[state]
        passing, bouncing = 0 if v in blocked else carried, carried & opened.get(v, 0)
        for moves, dags in (table.passes, passing), (table.bounces, bouncing):
            for onward, holds in moves[state] if dags else ():
                before = seen.get(onward, 0)
                if (after := before | dags & holds) != before:
                    seen[onward] = after
                    queue.append(onward)
    return {state >> 1 for state in seen}
