"""Exact independence: every pair query on small models, and how far sparse ones reach."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

import cimgraph as cg
from benchmarks.harness import Row, agree, duration
from proofs_checks.literal.separation import subsets

Query = tuple[cg.Mixture, Any, Any, Any]


def gated(rng: Random, variables: int, mixing: int, density: float) -> cg.Mixture:
    """Random edges with random gates. In half the models T0 also switches the causal order."""
    names = [f"X{i}" for i in range(variables)]
    switches = [f"T{i}" for i in range(mixing)]
    orders: list[tuple[list[str], dict[str, int]]] = [(names, {})]
    if rng.random() < 0.5:
        orders = [(rng.sample(names, variables), {"T0": value}) for value in (0, 1)]
    edges = [
        (u, v, {**{t: rng.randint(0, 1) for t in switches if rng.random() < 0.7 / mixing}, **gate})
        for order, gate in orders
        for u, v in combinations(order, 2)
        if rng.random() < density
    ]
    return cg.Mixture.from_gates(edges, mixing=switches, variables=names)


def measure(work: str, queries: list[Query]) -> Row:
    """The slowest of the queries. Each answer must agree with contextual separation."""
    times, bases = [], Counter[str]()
    for query in queries:
        start = time.process_time()
        try:
            result = cg.exact_independence(*query)
        except cg.LimitError:
            bases["refused"] += 1
        else:
            bases[result.basis] += 1
            agree(result.independent, cg.d_separated(*query, graph="contextual"), repr(query))
        times.append(time.process_time() - start)
    tally = ", ".join(f"{basis} {count:,}" for basis, count in sorted(bases.items()))
    note = f"median {duration(median(times))}; {tally}"
    return Row(f"exact, slowest of {len(queries):,}: {work}", max(times), note=note)


def run(data: Path | None) -> Iterator[Row]:
    rng = Random(0)
    cg.exact_independence(cg.example("mixture-vs-fused"), "X1", "X3")  # imports sympy
    small = [gated(rng, 5, 2, density) for density in (0.2, 0.3, 0.4, 0.6, 1) for _ in range(4)]
    yield measure(
        "every pair query on 20 models of 5 variables and 2 mixing variables, sparse to complete",
        [
            (m, x, y, given)
            for m in small
            for x, y in combinations(m.variables, 2)
            for given in subsets(set(m.variables) - {x, y})
        ],
    )
    for variables, mixing in ((8, 2), (16, 3), (24, 5), (48, 8)):
        queries = []
        for _ in range(20):
            m = gated(rng, variables, mixing, 2 / (variables - 1))
            for _ in range(10):
                x, y, *given = rng.sample(m.variables, rng.randint(2, 6))
                queries.append((m, x, y, given))
        yield measure(
            f"{variables} variables, {mixing} mixing variables, 2 neighbours each before gating",
            queries,
        )
    chain = cg.Mixture([list(pairwise(range(200)))])
    yield measure("a chain of 200 variables", [(chain, 0, 199, ()), (chain, 0, 199, 100)])
