"""One walk for all the DAGs.

Two groups of vertices are d-connected in M when a Bayes ball can roll from one to the other. M has
a copy of every variable for each DAG, but the copies differ only in which edges they have. So the
ball rolls on F instead, and carries the set of DAGs in which it could have come this far:

- crossing an edge keeps the DAGs that hold the edge;
- a mixing variable is one vertex of M that all the DAGs share, so it widens the set to all.

F itself, cycles included, is the same walk with a single DAG.

A *state* is a vertex and the way the ball came in: `2 * v` from a child, `2 * v + 1` from a parent.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable

from cimgraph.model.contexts import Widening
from cimgraph.model.structure import Neighbours, Structure

Moves = list[list[tuple[int, int]]]


class Board:
    """Where the ball may go from each state, and in which DAGs."""

    def __init__(
        self, parents: Neighbours, children: Neighbours, every: int, mixing: frozenset[int]
    ) -> None:
        self.parents = parents
        self.children = children
        self.every = every
        self.mixing = mixing
        self.passes: Moves = []  # through a vertex that is not given, as a non-collider
        self.bounces: Moves = []  # off a vertex that is given, as a collider
        for own_parents, own_children in zip(parents, children, strict=True):
            up = [(2 * u, dags) for u, dags in own_parents]
            down = [(2 * w + 1, dags) for w, dags in own_children]
            self.passes += [up + down, down]
            self.bounces += [[], up]


def board_of(structure: Structure, fused: bool = False) -> Board:
    """The board of M or of F, made once for each model."""
    key = "fused" if fused else "mixture"
    board: Board | None = structure.memo.get(key)
    if board is None:
        if fused:
            parents, children = (
                [[(v, 1) for v, _ in own] for own in side]
                for side in (structure.parents, structure.children)
            )
            board = Board(parents, children, 1, frozenset())
        else:
            board = Board(structure.parents, structure.children, structure.every, structure.mixing)
        structure.memo[key] = board
    return board


def roll(
    board: Board,
    sources: Iterable[int],
    targets: Container[int],
    given: Container[int],
    widen: Widening | None = None,
) -> tuple[int, list[int]]:
    """Roll the ball from `sources` until it meets a target or has been everywhere it can go.

    Returns the DAGs in which it met a target, 0 if it met none, and the states that it visited.
    `widen` replaces the widening to all the DAGs, for contextual separation.
    """
    passes, bounces, mixing, every = board.passes, board.bounces, board.mixing, board.every
    seen = [0] * len(passes)
    queue = []
    for v in sources:
        seen[2 * v] = every
        queue.append(2 * v)
    for state in queue:
        v = state >> 1
        carried = seen[state]
        if v in mixing:
            carried = seen[state] = widen(carried) if widen else every
        for onward, holds in bounces[state] if v in given else passes[state]:
            before = seen[onward]
            after = before | carried & holds
            if after != before:
                if onward >> 1 in targets:
                    return after, queue
                seen[onward] = after
                queue.append(onward)
    return 0, queue


def climb(board: Board, sources: Collection[int], within: int | None = None) -> dict[int, int]:
    """Each ancestor of `sources`, with the DAGs, out of `within`, in which it is one."""
    parents = board.parents
    found = dict.fromkeys(sources, board.every if within is None else within)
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
