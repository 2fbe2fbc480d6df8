"""Every DAG on a few vertices, sorted into classes that differ only by renaming.

A DAG on the vertices 0 to n - 1 is an int, with bit `u * n + v` set for the edge u -> v.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations, permutations

from cimgraph.model.bits import members

Renaming = tuple[int, ...]


class LabelledDags:
    """The DAGs on `size` vertices. Classes are numbered from the densest to the sparsest."""

    def __init__(self, size: int) -> None:
        self.size = size
        #: The smallest DAG of each class.
        self.leaders: list[int] = []
        self.class_of: dict[int, int] = {}
        #: The renamings that turn a DAG into the leader of its class.
        self.to_leader: dict[int, list[Renaming]] = {}
        #: The DAGs with each number of edges.
        self.with_edges: dict[int, list[int]] = {}
        # Every class has a member whose edges all run from a lower vertex to a higher one.
        forward = [1 << u * size + v for u, v in combinations(range(size), 2)]
        for count in range(len(forward), -1, -1):
            for dag in map(sum, combinations(forward, count)):
                if dag not in self.class_of:
                    self._add_class(dag)
        for dag in sorted(self.class_of):
            self.with_edges.setdefault(dag.bit_count(), []).append(dag)

    def edges(self, dag: int) -> list[tuple[int, int]]:
        """The edges of `dag`."""
        return _edges(dag, self.size)

    def renamed(self, dag: int, renaming: Renaming) -> int:
        """`dag` with each vertex v called `renaming[v]`."""
        return sum(1 << renaming[u] * self.size + renaming[v] for u, v in self.edges(dag))

    def _add_class(self, dag: int) -> None:
        renamings = list(permutations(range(self.size)))
        leader = min(self.renamed(dag, renaming) for renaming in renamings)
        for renaming in renamings:
            member = self.renamed(leader, renaming)
            self.class_of[member] = len(self.leaders)
            inverse = tuple(map(renaming.index, range(self.size)))
            self.to_leader.setdefault(member, []).append(inverse)
        self.leaders.append(leader)


@cache
def _edges(dag: int, size: int) -> list[tuple[int, int]]:
    return [divmod(bit, size) for bit in members(dag)]


@cache
def labelled_dags(size: int) -> LabelledDags:
    """The table for `size` vertices, made once."""
    return LabelledDags(size)
