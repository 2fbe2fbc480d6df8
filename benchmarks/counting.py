"""How many queries Algorithm 2 asks subset by subset, worked out without asking them."""

from __future__ import annotations

from itertools import count
from math import comb
from typing import Any

from cimgraph import DiscoveryResult


def literal_queries(result: DiscoveryResult) -> int:
    """The skeleton's queries in the run that gave this CIM result. Step 3 would add more."""
    waves, variables = result.waves, result.graph.variables
    adjacent = {x: [y for y in variables if y != x] for x in variables}
    total = 0
    for size in count():
        before = total
        removed: set[tuple[Any, Any]] = set()
        for x in variables:
            pools: dict[float, list[Any]] = {}
            for y in adjacent[x]:
                if (x, y) in removed:
                    continue
                if waves[y] not in pools:
                    first, last = sorted((waves[x], waves[y]))
                    pools[waves[y]] = [v for v in adjacent[x] if first <= waves[v] <= last]
                pool = pools[waves[y]]
                separator = result.separators.get((x, y))
                if separator is not None and len(separator) == size and separator <= set(pool):
                    total += 1 + _subsets_before(separator, [v for v in pool if v != y])
                    removed |= {(x, y), (y, x)}
                else:
                    total += comb(len(pool) - 1, size)
        if total == before:
            break
        adjacent = {x: [y for y in own if (x, y) not in removed] for x, own in adjacent.items()}
    return total


def _subsets_before(subset: frozenset[Any], pool: list[Any]) -> int:
    """The place of `subset` among the combinations of its size."""
    place, wanted = 0, len(subset)
    for i, v in enumerate(pool):
        if v in subset:
            wanted -= 1
        elif wanted:
            place += comb(len(pool) - i - 1, wanted - 1)
    return place
