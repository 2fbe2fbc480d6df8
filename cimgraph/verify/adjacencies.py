"""Judging a skeleton. Both standards read the oracle and the waves alone."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from cimgraph.discovery.sources import CheckedSource
from cimgraph.model.claims import Expectation, Formula, Inseparable
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, braced, in_name_order
from cimgraph.verify.tabled_oracle import TabledOracle

ADJACENCIES = ("inseparable", "list-1")


class WrongAdjacency(NamedTuple):
    """Why an edge should or should not be there, and the facts that show it."""

    reason: str
    facts: tuple[Formula, ...]


def wrong_adjacencies(m: Mixture, graph: MixedGraph, standard: str) -> Iterator[WrongAdjacency]:
    """The pairs that break the standard. A variable that the graph lacks has no edges.

    By "inseparable", a pair is adjacent just when no set of observed variables separates it. By
    "list-1", only the waves from one's to the other's count: an adjacent pair has no separator
    among either one's neighbours there, and any other pair has some separator there.
    """
    oracle = TabledOracle(m)
    source = CheckedSource(oracle)

    def neighbours(v: Variable) -> set[Variable]:
        return set(map(m.variable, graph.neighbours(v))) if v in graph.names else set()

    for a, b in combinations(m.observed, 2):
        separators = every = oracle.minimal_separators(a, b)
        adjacent = b in neighbours(a)
        if standard == "list-1":
            ends = [neighbours(a), neighbours(b)] if adjacent else [set(m.observed)]
            pools = [source.between_waves(a, b, own.intersection(m.observed)) for own in ends]
            separators = [w for w in every if any(w <= pool for pool in pools)]
        if adjacent == bool(separators):
            facts: list[Formula] = [
                Expectation("independent", (a,), (b,), in_name_order({*w, *m.selection}))
                for w in separators[:1] or every
            ]
            if adjacent:
                reason = f"{a} and {b} are adjacent, but {braced(separators[0])} separates them"
            else:
                sets = "of variables between their waves" if every else "of observed variables"
                reason = f"{a} and {b} are not adjacent, but no set {sets} separates them"
            yield WrongAdjacency(reason, tuple(facts or [Inseparable(a, b)]))
