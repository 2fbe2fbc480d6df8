"""The part of a large picture that lies around a few variables: their edges, and no others."""

from __future__ import annotations

from cmath import rect
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from math import pi, tau
from typing import NamedTuple

from cimgraph.drawing.scene import Node
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.names import Edge, Variable

_MARK_WIDTH = 13  # of the centre's outline, for each edge that ends there


class Neighbourhood(NamedTuple):
    """The variables in the `centre`, all that are shown, and the centre's edges, by their text."""

    centre: frozenset[str]
    variables: frozenset[str]
    edges: Sequence[tuple[str, str]]


def neighbourhood(
    centre: Collection[Variable],
    graphs: Iterable[MixedGraph | Iterable[Edge]],
    also: Iterable[Variable] = (),
) -> Neighbourhood | None:
    """`centre`, its neighbours in any of the graphs, and `also`. None if there is no centre."""
    if not centre:
        return None
    middle = frozenset(map(str, centre))
    every = dict.fromkeys((str(u), str(v)) for graph in graphs for u, v in _edges(graph))
    edges = list(filter(middle.intersection, every))
    return Neighbourhood(middle, middle.union(map(str, also), *edges), edges)


def _edges(graph: MixedGraph | Iterable[Edge]) -> Iterable[Edge]:
    if isinstance(graph, MixedGraph):
        return [graph.reading_order(*edge) for edge in graph.edges()]
    return graph


def in_a_ring(
    nodes: Mapping[Variable, Node],
    centre: Variable,
    edges: Collection[Edge],
    waves: Mapping[Variable, float],
    room: float,
) -> dict[Variable, Node]:
    """`centre` amid the rest: what comes before it on the left, and what follows on the right."""
    timed = centre in waves and len(set(waves.values())) > 1

    def side(v: Variable) -> float:
        if timed and v in waves:
            return waves[v] - waves[centre]
        return ((centre, v) in edges) - ((v, centre) in edges)

    others = sorted((v for v in nodes if v != centre), key=side)
    left, right = ([v for v in others if sign * side(v) > 0] for sign in (-1, 1))
    level = [v for v in others if not side(v)]
    ring = [*left[::-1], *level[::2], *right, *level[1::2][::-1]]
    middle = replace(nodes[centre], at=0j, least_size=len(ring) * _MARK_WIDTH / pi)
    widest = max(node.size.real for node in nodes.values())
    radius = max((middle.size.real + widest) / 2 + 60 + room, len(ring) * (widest + 18) / tau)
    step = tau / max(len(ring), 1)
    first = (
        pi - step * (len(left) - 1) / 2
        if left
        else -step * (len(level[::2]) + (len(right) - 1) / 2)
    )
    places = {v: rect(radius, first + step * i) for i, v in enumerate(ring)}
    return {v: middle if v == centre else replace(node, at=places[v]) for v, node in nodes.items()}
