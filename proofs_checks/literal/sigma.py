"""σ-separation path by path, and by the acyclification as Mooij and Claassen define it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph, ancestors, fused_graph


def is_sigma_open(
    graph: Graph, vertices: Sequence[Any], arrows: Sequence[str], given: set[Any]
) -> bool:
    """Whether this is a path that no collider and no given non-collider blocks."""
    steps = zip(pairwise(vertices), arrows, strict=True)
    edges = [(u, v) if arrow == "->" else (v, u) for (u, v), arrow in steps]
    if len(set(vertices)) < len(vertices) or not all(graph.has_edge(*edge) for edge in edges):
        return False
    for v, around in zip(vertices[1:-1], pairwise(edges), strict=True):
        pointed_at = [child for parent, child in around if parent == v]
        if not pointed_at and v not in ancestors(graph, given):
            return False
        if v in given and not all(nx.has_path(graph, child, v) for child in pointed_at):
            return False
    return True


def sigma_open_paths(
    graph: Graph, a: set[Any], b: set[Any], given: set[Any]
) -> Iterator[list[Any]]:
    """The σ-open paths from `a` to `b`, shortest first."""
    paths: list[tuple[list[Any], list[str]]] = [([v], []) for v in a]
    for vertices, arrows in paths:
        if vertices[-1] in b:
            yield vertices
            continue
        for v in graph:
            for arrow in ("->", "<-"):
                if is_sigma_open(graph, [*vertices, v], [*arrows, arrow], given):
                    paths.append(([*vertices, v], [*arrows, arrow]))


def sigma_separated(m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]) -> bool:
    """Whether F has no σ-open path."""
    return next(sigma_open_paths(fused_graph(m), set(a), set(b), set(given)), None) is None


def acyclification(graph: Graph) -> Graph:
    """Give a component's members all its outside parents and a common cause, and no other edge."""
    dag = Graph()
    for component in map(frozenset, nx.strongly_connected_components(graph)):
        outside = {u for v in component for u in graph.predecessors(v)} - component
        dag.add_edges_from((u, v) for u in (*outside, component) for v in component)
    return dag


def separated_in_acyclification(
    m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> bool:
    """D-separation in the acyclification of F."""
    return bool(nx.is_d_separator(acyclification(fused_graph(m)), set(a), set(b), set(given)))
