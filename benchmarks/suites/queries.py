"""`d_separated` against CIfly, pyAgrum and networkx, and `d_connected` against CIfly."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

import cimgraph as cg
from benchmarks.harness import Row, agree, network, timed
from benchmarks.models import Query, distinct_queries, gated_model
from benchmarks.peers import Explicit, Peer

_ROUNDS = 5
_QUERIES = 4000
# A peer gets so many queries, divided by the number of M's vertices. With too few it sits out.
_SHARES = {"CIfly": 2_500_000, "pyAgrum": 125_000, "networkx": 30_000}


def run(data: Path | None) -> Iterator[Row]:
    """Gated models of 24 variables, then single DAGs."""
    models = {
        "gated, 1,024 DAGs": gated_model(24, 10),
        "opposed gates, 2 DAGs": gated_model(24, 1, opposed=True),
        "opposed gates, 32 DAGs": gated_model(24, 5, opposed=True),
        "opposed gates, 1,024 DAGs": gated_model(24, 10, opposed=True),
    }
    if data:
        models |= {f"`{name}`": network(data, name) for name in ("alarm", "andes", "munin")}
    for name, m in models.items():
        yield from _on_one_model(name, m)
    if data:
        yield from _on_a_new_model(data)


def _on_one_model(model: str, m: cg.Mixture) -> Iterator[Row]:
    """Connected and separated queries are timed apart, since we stop early on the first kind."""
    explicit, queries = Explicit(m), distinct_queries(m.observed, _QUERIES)
    peers = {"CIfly": explicit.cifly(), "pyAgrum": explicit.pyagrum()}
    peers["networkx"] = explicit.networkx()
    counts = {name: _SHARES[name] // len(explicit.graph) for name in peers}
    for kind, separated in (("connected", False), ("separated", True)):
        own = [query for query in queries if cg.d_separated(m, *query) == separated]
        for name, peer in peers.items() if own else ():
            if counts[name] >= _ROUNDS:
                yield _race(f"`d_separated`, {model}, {kind}", m, name, peer, own, counts[name])
    yield _race_to_all(f"`d_connected`, {model}", m, explicit, queries[: counts["CIfly"]])


def _ask(m: cg.Mixture, batch: list[Query]) -> list[bool]:
    return [cg.d_separated(m, x, y, z) for x, y, z in batch]


def _race(work: str, m: cg.Mixture, name: str, peer: Peer, queries: list[Query], count: int) -> Row:
    """Take turns, so that a change in the machine's speed meets both sides alike.

    A slow peer gets only the first `count` queries.
    """
    ours = theirs = 0.0
    for turn in range(_ROUNDS):
        answers, seconds = timed(partial(_ask, m, queries[turn::_ROUNDS]))
        expected, their_seconds = timed(peer(queries[turn:count:_ROUNDS]))
        agree(answers[: len(expected)], expected, work)
        ours, theirs = ours + seconds, theirs + their_seconds
    count = min(count, len(queries))
    return Row(work, ours / len(queries), name, theirs / count, f"{count:,} of {len(queries):,}")


def _race_to_all(work: str, m: cg.Mixture, explicit: Explicit, queries: list[Query]) -> Row:
    def ask(batch: list[Query]) -> list[frozenset[object]]:
        return [cg.d_connected(m, x, z) for x, _, z in batch]

    peer, ours, theirs = explicit.cifly(reach=True), 0.0, 0.0
    ask(queries[:1])  # like the peer's graph, our tables are made beforehand
    for turn in range(_ROUNDS):
        batch = queries[turn::_ROUNDS]
        answers, seconds = timed(partial(ask, batch))
        reached, their_seconds = timed(peer(batch))
        for (x, _, z), answer, vertices in zip(batch, answers, reached, strict=True):
            agree(answer, {explicit.variables[v] for v in vertices} - {x, *z}, work)
        ours, theirs = ours + seconds, theirs + their_seconds
    return Row(work, ours / len(queries), "CIfly", theirs / len(queries), f"{len(queries):,}")


def _on_a_new_model(data: Path) -> Iterator[Row]:
    """Our tables are made inside the time here. CIfly's graph still is not."""
    for count in (1, 10, 50, 150):
        work, ours, theirs = f"`d_separated`, the first {count} on a new `andes`", [], []
        for seed in range(3 * _ROUNDS):
            m = network(data, "andes")
            batch = distinct_queries(m.observed, count, seed)
            answers, seconds = timed(partial(_ask, m, batch))
            expected, their_seconds = timed(Explicit(m).cifly()(batch))
            agree(answers, expected, work)
            ours.append(seconds / count)
            theirs.append(their_seconds / count)
        yield Row(work, median(ours), "CIfly", median(theirs), f"median of {len(ours)} models")
