"""Gated models of the shape that the paper's synthetic data have, and queries about them."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import cimgraph as cg

Query = tuple[Any, Any, list[Any]]


def gated_model(
    variables: int, mixing: int, seed: int = 0, *, opposed: bool = False, sparse: bool = False
) -> cg.Mixture:
    """A random DAG in three waves whose edges are dealt out to latent binary mixing variables.

    A variable has two neighbours on average, besides its own measurement in the next wave.
    Every gate asks for the value 1, so one DAG holds all the edges. With `opposed`, half ask for
    0, and no DAG does. `sparse` keeps only half of the edges.
    """
    rng = random.Random(seed)
    names = [f"X{i:03}" for i in range(variables)]
    width = -(-variables // 3)
    edges = {pair for pair in combinations(names, 2) if rng.random() < 2 / (variables - 1)}
    edges |= set(zip(names, names[width:], strict=False))
    dealt = rng.sample(sorted(edges), len(edges) // 2 if sparse else len(edges))
    return cg.Mixture.from_gates(
        [
            (u, v, {f"T{i % mixing}": i // mixing % 2 if opposed else 1})
            for i, (u, v) in enumerate(dealt)
        ],
        mixing=[f"T{i}" for i in range(mixing)],
        variables=names,
        waves={name: i // width + 1 for i, name in enumerate(names)},
    )


def distinct_queries(variables: Sequence[Any], count: int, seed: int = 0) -> list[Query]:
    """Random pairs, each given up to five other variables. No query comes twice."""
    rng = random.Random(seed)
    found: dict[tuple[frozenset[Any], ...], Query] = {}
    while len(found) < count:
        x, y, *given = rng.sample(variables, 2 + rng.randint(0, 5))
        found[frozenset((x, y)), frozenset(given)] = x, y, given
    return list(found.values())
