"""Splits, DAG by DAG and subset by subset."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph, ancestors
from proofs_checks.literal.separation import subsets


def relevant(m: Mixture, dag: int, query: Iterable[Any]) -> set[Any]:
    """The ancestors, in one DAG, of the variables of a query."""
    graph = Graph(list(m.dags[dag]))
    graph.add_nodes_from(m.variables)
    return ancestors(graph, query)


def links(
    m: Mixture, dags: Iterable[int], a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> set[tuple[Any, Any]]:
    """The edges whose tail is not given, and whose head is relevant in a DAG that holds them."""
    given = set(given)
    query = {*a, *b, *given}
    above = {j: relevant(m, j, query) for j in dags}
    return {(u, v) for j in above for u, v in m.dags[j] if u not in given and v in above[j]}


def dags_with(m: Mixture, context: Mapping[Any, str]) -> list[int]:
    """The DAGs that agree with these values. A free mixing variable agrees with every DAG."""
    if not context:
        return list(range(len(m.dags)))
    own = m.require_contexts("a split")
    return [j for j, row in enumerate(own) if all(row.get(t, x) == x for t, x in context.items())]


def splits(
    m: Mixture, a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]
) -> list[tuple[dict[Any, str], frozenset[Any]]] | None:
    """Each value of the given mixing variables with its smallest split; None if one has none."""
    a, b, given = frozenset(a), frozenset(b), frozenset(given)
    fixed = [t for t in m.mixing if t in given]
    found = []
    for values in product(*(m.mixing_values[t] for t in fixed)):
        context = dict(zip(fixed, values, strict=True))
        if dags := dags_with(m, context):
            own = links(m, dags, a, b, given)
            sides = (a | rest for rest in subsets(set(m.variables) - a - b))
            side = next((s for s in sides if all((u in s) == (v in s) for u, v in own)), None)
            if side is None:
                return None
            found.append((context, side))
    return found
