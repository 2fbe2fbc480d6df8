"""Interventions, ancestral graphs and moral graphs, from their definitions."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import permutations
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph, ancestors, copies, fused_graph
from proofs_checks.literal.separation import LiteralOracle, minimal_separators


def intervened_dags(m: Mixture, targets: Iterable[Any]) -> list[set[tuple[Any, Any]]]:
    """Each DAG without its edges into `targets`."""
    cut = set(targets)
    return [{(u, v) for u, v in dag if v not in cut} for dag in m.dags]


def ancestral_marks(m: Mixture) -> dict[tuple[Any, Any], str]:
    """The mark at v for each pair (u, v) that no subset of the observed variables separates."""
    oracle, dag = LiteralOracle(m), fused_graph(m)
    return {
        (u, v): "-" if v in ancestors(dag, [u, *m.selection]) else ">"
        for u, v in permutations(m.observed, 2)
        if not minimal_separators(oracle, u, v, m.observed)
    }


def moral_graph(graph: Graph, query: Iterable[Any]) -> nx.Graph[Any]:
    """The ancestors of all copies of the query's variables, moralised."""
    moral: nx.Graph[Any] = nx.moral_graph(graph.subgraph(ancestors(graph, copies(graph, query))))
    return moral
