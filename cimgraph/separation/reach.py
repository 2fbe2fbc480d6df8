"""All that is connected to some variables in a single DAG, by taking away what is cut off.

With nothing given, the ball goes up to every ancestor and from there down to every descendant, and
those sets are in tables. A given variable that the ball comes down to is one more place to go up
from. Besides that, a few given variables cut off only a few vertices, so finding these is quicker
than visiting all the others. Sets of vertices are bit sets.
"""

from __future__ import annotations

from cimgraph.model.structure import Structure, derived

# Each given collider can take a round of its own. Past this many the walk is the better tool.
MAX_GIVEN = 8


class Reach:
    """The tables of a structure whose F has no cycle, taken as one DAG."""

    def __init__(self, structure: Structure) -> None:
        size = len(structure.parents)
        self._parents, self._children = parents, children = [0] * size, [0] * size
        for u, v in structure.edge_dags:
            parents[v] |= 1 << u
            children[u] |= 1 << v
        self._descendants = descendants = [1 << v for v in range(size)]
        self._ancestors = ancestors = descendants.copy()
        for v in reversed(structure.order):
            for u, _ in structure.parents[v]:
                descendants[u] |= descendants[v]
        self._related = related = descendants.copy()  # the descendants of each vertex's ancestors
        for v in structure.order:
            for u, _ in structure.parents[v]:
                ancestors[v] |= ancestors[u]
                related[v] |= related[u]

    def connected(self, sources: set[int], given: set[int]) -> int:
        """The vertices outside `sources` and `given` that an open path joins to `sources`."""
        parents, children = self._parents, self._children
        held = under_held = starts = above = below = 0
        for v in given:
            held |= 1 << v
            under_held |= self._descendants[v]
        fresh, waiting = list(sources), given
        while True:
            for v in fresh:
                starts |= 1 << v
                above |= self._ancestors[v]
                below |= self._related[v]
            if not below & held:
                return below & ~starts
            if blocked := above & held & ~starts:
                up = _less_cut_off(above, blocked, starts, parents, children) & ~held
                surely = up
            else:
                up = above & ~held
                surely = up | below & ~under_held
            # Most given colliders are plainly reached, which saves working out the rest each round.
            fresh = [v for v in waiting if parents[v] & surely]
            if not fresh:
                # Where the way up was cut off, the way down may have lost its top.
                reached = _less_cut_off(below, below & held, up, children, parents, above ^ up)
                fresh = [v for v in waiting if parents[v] & reached]
                if not fresh:
                    return reached & ~starts
            waiting = waiting.difference(fresh)


def _less_cut_off(
    region: int, blocked: int, starts: int, onward: list[int], back: list[int], doubtful: int = 0
) -> int:
    """The part of `region` that `starts` still reach when `blocked` is taken out.

    A vertex is cut off when none of those one step `back` is left.
    """
    region ^= blocked
    while blocked:
        v = blocked.bit_length() - 1
        blocked ^= 1 << v
        doubtful |= onward[v]
    others = ~starts
    while doubtful := doubtful & region & others:
        lost = 0
        while doubtful:
            v = doubtful.bit_length() - 1
            doubtful ^= 1 << v
            if not back[v] & region:
                region ^= 1 << v
                lost |= onward[v]
        doubtful = lost
    return region


reach_of = derived(lambda structure: Reach(structure))
