"""Mixtures up to renaming, and their roles and waves, by trying everything and sorting it out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph
from proofs_checks.literal.premises import parents_follow_mixing, waves_hold_in_fused
from proofs_checks.literal.separation import subsets


def every_mixture(variables: Sequence[str], mixing: Mapping[str, int]) -> Iterator[Mixture]:
    """Each way to give a DAG to each context and children to each mixing variable, in premise 1."""
    edge_sets = subsets(permutations(variables, 2))
    dags = [dag for dag in edge_sets if nx.is_directed_acyclic_graph(Graph(list(dag)))]
    values = {t: range(count) for t, count in mixing.items()}
    contexts = [dict(zip(values, row, strict=True)) for row in product(*values.values())]
    for chosen in product(dags, repeat=len(contexts)):
        for pointers in subsets(product(mixing, variables)):
            edges = [dag | pointers for dag in chosen]
            m = Mixture(edges, variables=variables, mixing=values, contexts=contexts)
            if parents_follow_mixing(m, list(zip(contexts, edges, strict=True))):
                yield m


def smallest_spelling(m: Mixture) -> str:
    """A text that two mixtures share just when renaming variables and values makes them equal."""
    ordinary = [v for v in m.variables if v not in m.mixing]
    labelled = list(zip(m.require_contexts("renaming values"), m.dags, strict=True))
    spellings = []
    for first, second in product(permutations(ordinary), permutations(m.mixing)):
        number = {v: n for n, v in enumerate([*first, *second])}
        for orders in product(*(permutations(m.mixing_values[t]) for t in second)):
            rows = (
                (
                    [order.index(context[t]) for t, order in zip(second, orders, strict=True)],
                    sorted((number[u], number[v]) for u, v in dag),
                )
                for context, dag in labelled
            )
            spellings.append(sorted(rows))
    return str(min(spellings))


def every_assignment(m: Mixture) -> Iterator[Mixture]:
    """`m` with each role or wave for each variable, if two are observed and premise 3 holds."""
    options: list[Any] = ["latent", "selected", *range(1, len(m.variables) + 1)]
    for row in product(options, repeat=len(m.variables)):
        role = dict(zip(m.variables, row, strict=True))
        waves = {v: wave for v, wave in role.items() if isinstance(wave, int)}
        if len(waves) >= 2 and len(set(waves.values())) == max(waves.values()):
            cast = m.with_roles(
                latent=[v for v in role if role[v] == "latent"],
                selection=[v for v in role if role[v] == "selected"],
                observed_mixing=[t for t in m.mixing if t in waves],
                waves=waves,
            )
            if waves_hold_in_fused(cast):
                yield cast
