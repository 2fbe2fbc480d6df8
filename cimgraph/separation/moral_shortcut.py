"""A shortcut for one graph: a single DAG, or F.

There the classical criterion applies. Keep only the ancestors of the variables in the query, marry
the parents of each, and forget the directions: `given` d-separates two sets exactly when it cuts
them apart in this *moral graph*. With one graph the bits of an int are free to stand for vertices,
so a whole neighbourhood is crossed in one operation.

A mixture counts as one graph when one of its DAGs holds every edge, as where all gates can be open
at once. A path that is open in F is then open in that DAG, and what F separates, M does too.
"""

from __future__ import annotations

from collections.abc import Iterable

from cimgraph.model.bits import bit_set
from cimgraph.model.structure import Structure, derived

# A set of vertices for each vertex is quadratic in size. Past this the walk is the better tool.
MAX_VERTICES = 5000


class Ancestors(dict[int, int]):
    """The ancestors in F of each vertex.

    One pass from the top finds them. Below a cycle, and in a model too large for a full table, a
    vertex's are found when they are first wanted.
    """

    def __init__(self, structure: Structure) -> None:
        self._parents = structure.parents
        if len(structure.parents) <= MAX_VERTICES:
            for v in structure.order:
                found = 1 << v
                for u, _ in structure.parents[v]:
                    found |= self[u]
                self[v] = found

    def __missing__(self, v: int) -> int:
        seen, queue = {v}, [v]
        for w in queue:
            for u, _ in self._parents[w]:
                if u not in seen:
                    seen.add(u)
                    queue.append(u)
        found = self[v] = bit_set(seen)
        return found

    def of(self, vertices: Iterable[int]) -> int:
        """The ancestors of any of the vertices."""
        found = 0
        for v in vertices:
            found |= self[v]
        return found


class MoralGraphs:
    """The moral graphs of F's ancestral sets."""

    def __init__(self, structure: Structure) -> None:
        self.ancestors = ancestors_of(structure)
        self._parents = parents = [0] * len(structure.parents)
        for u, w in structure.edge_dags:
            parents[w] |= 1 << u
        # Each child, with the family that it ties together if it is in the ancestral set.
        self._families: list[list[tuple[int, int]]] = [[] for _ in parents]
        for u, w in structure.edge_dags:
            self._families[u].append((1 << w, 1 << w | parents[w]))

    def separated(self, a: set[int], b: set[int], given: set[int]) -> bool:
        """Flood from both sides in turn, until they meet or one has nowhere left to go."""
        ancestors, parents, families = self.ancestors, self._parents, self._families
        ours = theirs = kept = cut = 0
        for v in a:
            ours |= 1 << v
            kept |= ancestors[v]
        for v in b:
            theirs |= 1 << v
            kept |= ancestors[v]
        for v in given:
            cut |= 1 << v
            kept |= ancestors[v]
        unseen = kept ^ (ours | theirs | cut)
        front, their_front = ours, theirs
        while front:
            # Grow the side with the shorter frontier by one layer.
            if front.bit_count() > their_front.bit_count():
                front, their_front = their_front, front
            near = 0
            while front:
                v = front.bit_length() - 1
                front ^= 1 << v
                near |= parents[v]
                for child, family in families[v]:
                    if child & kept:
                        near |= family
                if near & their_front:
                    return False
            front = near & unseen
            unseen ^= front
        return True

    def path(self, a: int, b: int, kept: int, cut: int, costly: int) -> int | None:
        """The vertices of a path from `a` to `b` in the moral graph of `kept` that avoids `cut`.

        A layer of the flood ends at `costly` vertices, so the path has few of them, and none if
        it can.
        """
        parents, families = self._parents, self._families
        unseen = kept & ~(a | b | cut)
        front, their_front = a, b
        steps: list[tuple[int, int]] = []  # each vertex, with those first reached from it
        while front:
            if front.bit_count() > their_front.bit_count():
                front, their_front = their_front, front
            later = 0
            while front:
                v = front.bit_length() - 1
                front ^= 1 << v
                near = parents[v]
                for child, family in families[v]:
                    if child & kept:
                        near |= family
                if met := near & their_front:
                    path = 1 << v | met & -met
                    for u, reached in reversed(steps):
                        if reached & path:
                            path |= 1 << u
                    return path
                if near := near & unseen:
                    steps.append((v, near))
                    unseen ^= near
                    front |= near & ~costly
                    later |= near & costly
            front = later
        return None

    def narrow(self, a: int, b: int, kept: int, always: int, chosen: int, pool: int) -> int:
        """The part of `pool` that might join `chosen` in a minimal cut.

        Each member of a minimal cut touches what is left on both sides. What one side reaches
        outside the pool is surely left to it, so the other side must keep clear of that.
        """
        for ours, theirs in ((a, b), (b, a)):
            taken = self._touched(ours, kept, kept & ~(always | chosen | pool))
            touched = self._touched(theirs, kept, kept & ~(always | chosen | taken))
            if taken & theirs or chosen & ~touched:
                return 0
            pool &= touched
        return pool

    def _touched(self, front: int, kept: int, through: int) -> int:
        """What a flood that only passes `through` these vertices reaches, its border included."""
        touched = front
        while front:
            v = front.bit_length() - 1
            near = self._parents[v]
            for child, family in self._families[v]:
                if child & kept:
                    near |= family
            front ^= 1 << v | near & through & ~touched
            touched |= near
        return touched


@derived
def ancestors_of(structure: Structure) -> Ancestors:
    """The model's table of ancestors."""
    return Ancestors(structure)


_moral_graphs = derived(lambda structure: MoralGraphs(structure))


def moral_graphs(structure: Structure, fused: bool) -> MoralGraphs | None:
    """The shortcut for F or M, made once for each model, or None where it does not apply."""
    if not (fused or structure.full) or len(structure.parents) > MAX_VERTICES:
        return None
    return _moral_graphs(structure)


def is_one_dag(structure: Structure, fused: bool) -> bool:
    """Whether F or M is a single DAG, and small enough for a set of vertices at each vertex."""
    one_graph = fused or structure.full != 0
    return one_graph and len(structure.order) == len(structure.parents) <= MAX_VERTICES
