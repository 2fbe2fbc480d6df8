"""The three premises, pair by pair and labelling by labelling."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Any

from cimgraph import Mixture
from proofs_checks.literal.graphs import ancestors, fused_graph


def parents_follow_mixing(m: Mixture, labelled: Sequence[tuple[Mapping[Any, Any], Any]]) -> bool:
    """Premise 1 for (context, DAG) pairs: equal mixing parents' values give equal parents."""
    for v in m.variables:
        own = [t for t in m.mixing if (t, v) in m.dags[0]]
        for (first, one), (second, other) in combinations(labelled, 2):
            same_values = all(first.get(t) == second.get(t) for t in own)
            if same_values and {u for u, w in one if w == v} != {u for u, w in other if w == v}:
                return False
    return True


def every_combination_has_a_dag(m: Mixture) -> bool:
    """Premise 2, for a model with contexts."""
    contexts = list(m.require_contexts("premise 2"))
    return all(
        any(context.items() <= set(zip(m.mixing, values, strict=True)) for context in contexts)
        for values in product(*(m.mixing_values[t] for t in m.mixing))
    )


def some_labelling_works(m: Mixture, values: int) -> bool:
    """Whether the DAGs can be dealt to all combinations of so many values, meeting premise 1."""
    dags = sorted({frozenset(dag) for dag in m.dags}, key=lambda dag: sorted(map(str, dag)))
    contexts = [
        dict(zip(m.mixing, row, strict=True))
        for row in product(range(values), repeat=len(m.mixing))
    ]

    def completes(dealt: list[Any]) -> bool:
        if not parents_follow_mixing(m, list(zip(contexts, dealt, strict=False))):
            return False
        if len(dealt) == len(contexts):
            return set(dealt) == set(dags)
        return any(completes([*dealt, dag]) for dag in dags)

    return completes([])


def waves_hold_in_fused(m: Mixture) -> bool:
    """Premise 3."""
    fused = fused_graph(m)
    return not any(
        m.waves[u] > m.waves[v] and u in ancestors(fused, [v])
        for u, v in product(m.observed, repeat=2)
    )
