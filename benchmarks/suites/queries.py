"""`d_separated` against CIfly and networkx, which are handed the explicit M ready-made."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx

import cimgraph as cg
from benchmarks.harness import Row, agree, network, timed
from benchmarks.models import Query, distinct_queries, gated_model
from cimgraph.extras import require

_BAYES_BALL = """
EDGES --> <--
SETS X, Z
START <-- AT X
OUTPUT ...

--> | <-- | current in Z
... | ... | current not in Z
"""
_ROUNDS = 5

Peer = Callable[[list[Query]], Callable[[], list[bool]]]


def run(data: Path | None) -> Iterator[Row]:
    """Gated models of 24 variables, then single DAGs."""
    for mixing, count, few in ((1, 10_000, 1000), (5, 5000, 250), (10, 2000, 5)):
        m = gated_model(24, mixing)
        work = f"`d_separated`, 24 variables, {len(m.dags):,} DAGs"
        yield _race(work, m, "CIfly", _cifly(m), count)
        yield _race(work, m, "networkx", _networkx(m), few)
    for name in ("alarm", "andes", "munin") if data else ():
        m = network(data or Path(), name)
        work = f"`d_separated`, `{name}` ({len(m.variables):,} variables)"
        yield _race(work, m, "CIfly", _cifly(m), 20_000)
        yield _race(work, m, "networkx", _networkx(m), 1000)


def _race(work: str, m: cg.Mixture, name: str, peer: Peer, count: int) -> Row:
    """Take turns, so that a change in the machine's speed meets both sides alike."""
    queries = distinct_queries(m.observed, count + 1, seed=count)
    cg.d_separated(m, *queries.pop())  # like the peers' graphs, our tables are made beforehand
    ours = theirs = 0.0
    separated = 0
    for turn in range(_ROUNDS):
        batch = queries[turn::_ROUNDS]
        answers, seconds = timed(lambda: [cg.d_separated(m, x, y, z) for x, y, z in batch])  # noqa: B023
        expected, their_seconds = timed(peer(batch))
        agree(answers, expected, work)
        ours, theirs, separated = ours + seconds, theirs + their_seconds, separated + sum(answers)
    note = f"{count:,} queries, {separated / count:.0%} separated"
    return Row(work, ours / count, name, theirs / count, note)


def _explicit(m: cg.Mixture) -> tuple[nx.DiGraph[Any], Callable[[list[Query]], list[Any]]]:
    """M on numbered vertices, and the translation of queries into groups of them."""
    labelled: Any = cg.mixture_graph(m)
    graph: Any = nx.convert_node_labels_to_integers(labelled)
    copies: dict[Any, list[int]] = {}
    for number, vertex in enumerate(labelled):
        copies.setdefault(vertex[0] if isinstance(vertex, tuple) else vertex, []).append(number)
    return graph, lambda batch: [
        (copies[x], set(copies[y]), [n for v in z for n in copies[v]]) for x, y, z in batch
    ]


def _cifly(m: cg.Mixture) -> Peer:
    cifly = require("ciflypy", "bench")
    explicit, translate = _explicit(m)
    table = cifly.Ruletable(_BAYES_BALL, table_as_string=True)
    graph = cifly.Graph({"-->": list(explicit.edges)}, table)

    def prepare(batch: list[Query]) -> Callable[[], list[bool]]:
        groups = translate(batch)
        return lambda: [
            y.isdisjoint(cifly.reach(graph, {"X": x, "Z": z}, table)) for x, y, z in groups
        ]

    return prepare


def _networkx(m: cg.Mixture) -> Peer:
    graph, translate = _explicit(m)

    def prepare(batch: list[Query]) -> Callable[[], list[bool]]:
        groups = [(set(x), y, set(z)) for x, y, z in translate(batch)]
        return lambda: [bool(nx.is_d_separator(graph, *query)) for query in groups]

    return prepare
