"""Every simple path of an explicit graph, with the vertices that block it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import Any

import networkx as nx

from proofs_checks.literal.graphs import Graph, ancestors, copies

# The vertices, the arrows between them, and the indices of the vertices that block.
Path = tuple[tuple[Any, ...], tuple[str, ...], tuple[int, ...]]


def all_paths(
    graph: Graph, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any], sigma: bool = False
) -> Iterator[Path]:
    """The paths from a copy of `a` to a copy of `b` that have no other such copy on them."""
    starts, ends, held = (copies(graph, part) for part in (a, b, given))
    opened = ancestors(graph, held)

    def blocks(v: Any, children: list[Any]) -> bool:
        if not children:
            return v not in opened
        return v in held and not (sigma and all(nx.has_path(graph, w, v) for w in children))

    for start, end in product(starts, ends):
        inside = graph.subgraph(set(graph) - starts - ends | {start, end}).to_undirected()
        for vertices in nx.all_simple_paths(inside, start, end):
            steps = list(pairwise(vertices))
            ways = [
                [edge for edge in (step, step[::-1]) if graph.has_edge(*edge)] for step in steps
            ]
            for edges in product(*ways):
                arrows = tuple("->" if e == s else "<-" for e, s in zip(edges, steps, strict=True))
                blocked = tuple(
                    i
                    for i, around in enumerate(pairwise(edges), 1)
                    if blocks(vertices[i], [w for u, w in around if u == vertices[i]])
                )
                yield tuple(vertices), arrows, blocked
