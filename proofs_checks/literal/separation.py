"""D-separation path by path, and separators subset by subset."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, pairwise
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph, ancestors, copies, fused_graph, mixture_graph


def is_open(graph: Graph, vertices: Sequence[Any], arrows: Sequence[str], given: set[Any]) -> bool:
    """Whether this is a path whose colliders are all ancestors of `given`, with no other in it."""
    steps = zip(pairwise(vertices), arrows, strict=True)
    if len(set(vertices)) < len(vertices) or not all(
        graph.has_edge(u, v) if arrow == "->" else graph.has_edge(v, u) for (u, v), arrow in steps
    ):
        return False
    return all(
        v in ancestors(graph, given) if around == ("->", "<-") else v not in given
        for v, around in zip(vertices[1:-1], pairwise(arrows), strict=True)
    )


def open_paths(graph: Graph, a: set[Any], b: set[Any], given: set[Any]) -> Iterator[list[Any]]:
    """The open paths from `a` to `b` of any directed graph, cyclic or not, shortest first."""
    paths: list[tuple[list[Any], list[str]]] = [([v], []) for v in a]
    for vertices, arrows in paths:
        if vertices[-1] in b:
            yield vertices
            continue
        forward = [(v, "->") for v in graph.successors(vertices[-1])]
        backward = [(v, "<-") for v in graph.predecessors(vertices[-1])]
        for v, arrow in forward + backward:
            if is_open(graph, [*vertices, v], [*arrows, arrow], given):
                paths.append(([*vertices, v], [*arrows, arrow]))


def groups_separated(
    graph: Graph, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> bool:
    """Whether A' and B' are d-separated by C' in a mixture graph."""
    return bool(nx.is_d_separator(graph, copies(graph, a), copies(graph, b), copies(graph, given)))


def separated_in_mixture(
    m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> bool:
    """D-separation of groups in the explicit M."""
    return groups_separated(mixture_graph(m), a, b, given)


def separated_in_fused(
    m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> bool:
    """Whether F has no open path."""
    return next(open_paths(fused_graph(m), set(a), set(b), set(given)), None) is None


def separated_by_context(
    m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> bool:
    """Separation in the mixture graph of the DAGs of each value of the given mixing variables."""
    a, b, given = set(a), set(b), set(given)
    dags_of: dict[frozenset[Any], list[int]] = {}
    for j, context in enumerate(m.require_contexts("contextual separation")):
        value = frozenset((t, x) for t, x in context.items() if t in given)
        dags_of.setdefault(value, []).append(j)
    return all(groups_separated(mixture_graph(m, dags), a, b, given) for dags in dags_of.values())


class LiteralOracle:
    """A CI source on the explicit M, with nothing but `.variables` and `.independent`."""

    def __init__(self, m: Mixture) -> None:
        self.variables = m.observed
        self._graph = mixture_graph(m)
        self._selection = m.selection
        self._answers: dict[tuple[Any, ...], bool] = {}

    def independent(self, x: Any, y: Any, given: Iterable[Any] = ()) -> bool:
        """Whether x' and y' are d-separated by `given`' and S'."""
        held = frozenset([*given, *self._selection])
        key = frozenset((x, y)), held
        if key not in self._answers:
            self._answers[key] = groups_separated(self._graph, [x], [y], held)
        return self._answers[key]


def subsets(pool: Iterable[Any]) -> Iterator[frozenset[Any]]:
    """Every subset, by size and then in name order."""
    ordered = sorted(pool, key=str)
    sizes = range(len(ordered) + 1)
    return map(frozenset, chain.from_iterable(combinations(ordered, size) for size in sizes))


def minimal_separators(source: Any, x: Any, y: Any, pool: Iterable[Any]) -> list[frozenset[Any]]:
    """The subsets of `pool` that separate `x` and `y`, and have no proper subset that does."""
    separating = [w for w in subsets(set(pool) - {x, y}) if source.independent(x, y, w)]
    return [w for w in separating if not any(v < w for v in separating)]


def emergent_edges(m: Mixture) -> list[tuple[Any, Any]]:
    """The observed pairs that no DAG joins and no subset of the observed variables separates."""
    oracle = LiteralOracle(m)
    return [
        (x, y)
        for x, y in combinations(sorted(m.observed, key=str), 2)
        if not any((x, y) in dag or (y, x) in dag for dag in m.dags)
        and not minimal_separators(oracle, x, y, m.observed)
    ]
