"""Algorithms 1 and 2, subset by subset, and List 2.

A mixed graph is a dict: `marks[u, v]` is the mark at v, one of "o", ">" and "-".
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import Graph, ancestors, fused_graph
from proofs_checks.literal.separation import minimal_separators

Marks = dict[tuple[Any, Any], str]
Sep = dict[tuple[Any, ...], frozenset[Any]]


@dataclass
class Output:
    """The marks, Sep under both orders of each pair, and Sep2."""

    marks: Marks
    sep: Sep
    sep2: Sep


def adjacent_between(marks: Marks, waves: Mapping[Any, float], i: Any, j: Any) -> list[Any]:
    """The neighbours of i, other than j, from the wave of one to that of the other."""
    a, b = min(waves[i], waves[j]), max(waves[i], waves[j])
    return sorted((v for u, v in marks if u == i and v != j and a <= waves[v] <= b), key=str)


def skeleton(source: Any, waves: Mapping[Any, float]) -> tuple[Marks, Sep]:
    """Algorithm 2, with the adjacencies frozen at each size."""
    pairs = list(permutations(sorted(source.variables, key=str), 2))
    marks: Marks = dict.fromkeys(pairs, "o")
    sep: Sep = {}
    size = 0
    while any(len(adjacent_between(marks, waves, i, j)) >= size for i, j in marks):
        frozen = dict(marks)
        for i, j in pairs:
            if (i, j) in marks:
                for w in combinations(adjacent_between(frozen, waves, i, j), size):
                    if source.independent(i, j, w):
                        del marks[i, j], marks[j, i]
                        sep[i, j] = sep[j, i] = frozenset(w)
                        break
        size += 1
    return marks, sep


def cim(
    source: Any, waves: Mapping[Any, float], non_ancestors: Collection[tuple[Any, Any]] = ()
) -> Output:
    """Algorithm 1."""
    marks, sep = skeleton(source, waves)

    for i, j in marks:
        if waves[i] < waves[j] or (j, i) in non_ancestors:
            marks[i, j] = ">"

    triples = [
        (i, j, k)
        for i, j, k in permutations(source.variables, 3)
        if marks.get((i, j)) == ">" and (j, k) in marks and (i, k) not in marks
    ]
    sep2: Sep = {}
    for i, j, k in triples:
        if j not in sep[i, k]:
            pools = adjacent_between(marks, waves, i, k), adjacent_between(marks, waves, k, i)
            holding = [
                w for pool in pools for w in minimal_separators(source, i, k, pool) if j in w
            ]
            if holding:
                sep2[i, j, k] = holding[0]

    for i, j, k in triples:
        if marks[k, j] == "o" and (j in sep[i, k] or (i, j, k) in sep2):
            marks[k, j] = "-"

    while True:
        tails = Graph([(u, v) for u, v in marks if marks[v, u] == "-"])
        tails.add_nodes_from(source.variables)
        ends = [(n, i) for n, i in marks if marks[n, i] == "o" and nx.has_path(tails, i, n)]
        if not ends:
            return Output(marks, sep, sep2)
        marks[ends[0]] = "-"


def false_marks(m: Mixture, marks: Marks) -> set[tuple[Any, Any]]:
    """The pairs (u, v) whose mark at v is false by List 2."""
    fused = fused_graph(m)
    return {
        (u, v)
        for (u, v), mark in marks.items()
        if (mark == ">" and v in ancestors(fused, [u]))
        or (mark == "-" and v not in ancestors(fused, [u, *m.selection]))
    }
