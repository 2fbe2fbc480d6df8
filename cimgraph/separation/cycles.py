"""The feedback loops of F, and the DAG in which d-separation is σ-separation.

σ-separation is d-separation in F with one change: a given non-collider blocks a path only if it
points, along the path, at a variable that shares no cycle with it. It is the criterion for
equations that hold simultaneously around each loop (Mooij and Claassen, UAI 2020).
"""

from __future__ import annotations

from collections.abc import Container

from cimgraph.model.names import Names
from cimgraph.model.structure import Structure, derived
from cimgraph.separation.walk import MoveTable


@derived
def components(structure: Structure) -> list[list[int]]:
    """The strongly connected components of F, each after those of its ancestors (Kosaraju)."""
    children = structure.children
    finished: list[int] = []
    unplaced: set[int] = set()
    for start in range(len(children)):
        if start in unplaced:
            continue
        unplaced.add(start)
        stack = [(start, iter(children[start]))]
        while stack:
            for w, _ in stack[-1][1]:
                if w not in unplaced:
                    unplaced.add(w)
                    stack.append((w, iter(children[w])))
                    break
            else:
                finished.append(stack.pop()[0])
    found = []
    for start in reversed(finished):
        if start in unplaced:
            unplaced.remove(start)
            component = [start]
            for v in component:
                for u, _ in structure.parents[v]:
                    if u in unplaced:
                        unplaced.remove(u)
                        component.append(u)
            found.append(component)
    return found


@derived
def component_of(structure: Structure) -> dict[int, int]:
    """The number of the component that each vertex lies in."""
    return {v: number for number, own in enumerate(components(structure)) for v in own}


@derived
def acyclification(structure: Structure) -> Structure:
    """One DAG whose d-separations are the σ-separations of F. Variables keep their positions.

    Each component with a cycle loses its own edges and gains a hidden vertex, which points at all
    its members. Edges into the component go to that vertex, so the DAG is no larger than F.
    """
    size = len(structure.parents)
    entry = list(range(size))
    edges = []
    for component in components(structure):
        if len(component) > 1:
            for v in component:
                entry[v] = size
                edges.append((size, v))
            size += 1
    edges += [(u, entry[v]) for u, v in structure.edge_dags if entry[u] != entry[v]]
    return Structure(Names(range(size)), 1, dict.fromkeys(edges, 1), {}, None)


def moves_without_blocked_edges(structure: Structure, given: Container[int]) -> MoveTable:
    """The moves on F less each edge by which a given variable leaves its component.

    No σ-open path has such an edge, and on a path without one no non-collider blocks.
    """
    component = component_of(structure)

    def kept(u: int, v: int) -> bool:
        return u not in given or component[u] == component[v]

    parents = [[(u, 1) for u, _ in own if kept(u, v)] for v, own in enumerate(structure.parents)]
    children = [[(v, 1) for v, _ in own if kept(u, v)] for u, own in enumerate(structure.children)]
    return MoveTable(parents, children, 1, frozenset())
