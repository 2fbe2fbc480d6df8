"""The queries that a report can answer, each asked of the library in advance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, combinations
from math import comb
from typing import Any

from cimgraph import progress
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import braced
from cimgraph.separation.paths import open_path
from cimgraph.separation.splits import Split, common_split
from cimgraph.web.findings import Finding, Question, connected, panel_of, shading

MAX_QUERIES = 30_000
GRAPHS = ("mixture", "fused")

Numbers = tuple[int, ...]


def largest_given(variables: int) -> int:
    """The size of the largest conditioning sets that a page holds: at least 1, where there are any.

    >>> [largest_given(n) for n in (2, 11, 12, 16, 24, 40)]
    [0, 9, 4, 2, 1, 1]
    """
    others = max(variables - 2, 0)
    totals = accumulate(comb(variables, 2) * comb(others, size) for size in range(others + 1))
    return max(sum(total <= MAX_QUERIES for total in totals) - 1, min(others, 1))


def answer_tables(
    m: Mixture, dags: Sequence[int] | None, results: Iterable[DiscoveryResult]
) -> dict[str, Any]:
    """The findings in M and in F for each query that the page holds, as `Tables` of the scripts.

    A variable is its number in name order. In a table, `answers["i,j"][k]` is for the set
    `sets[k]`, and has the numbers of the two findings.
    """
    known: dict[object, tuple[int, Finding]] = {}

    def number(question: Question, graph: str) -> int:
        if path := open_path(*question, graph=graph):
            key: object = graph, path.vertices, path.arrows, path.colliders
        else:
            split = common_split(*question, graph)
            key = graph, split and (split.first, split.second)
        if key not in known:
            known[key] = len(known), connected(path, dags) if path else _separated(m, graph, split)
        return known[key][0]

    def answer(pair: Numbers, given: Numbers) -> list[int] | int:
        if not set(pair).isdisjoint(given):
            return 0
        a, b, *held = (m.variables[v] for v in (*pair, *given))
        return [number(Question(m, a, b, held), graph) for graph in GRAPHS]

    tables = []
    for pairs, sets in _queries(m, results):
        answers = {}
        for done, pair in enumerate(pairs):
            progress.report("answering queries", done, len(pairs))
            answers[_key(pair)] = [answer(pair, given) for given in sets]
        tables.append({"sets": list(map(_key, sets)), "answers": answers})
    return {
        "names": list(map(str, m.variables)),
        "selection": list(map(str, m.selection)),
        "findings": [finding._asdict() for _, finding in known.values()],
        "tables": tables,
    }


def _queries(
    m: Mixture, results: Iterable[DiscoveryResult]
) -> Iterator[tuple[list[Numbers], list[Numbers]]]:
    """Pairs, and the sets that they are asked with.

    First come the small sets of any variables. Then the oracle's queries, whose limit counts
    neither selection nor hidden variables, and last the separators that the algorithms found.
    """
    positions = m.structure.names.positions
    everything, observed = range(len(m.variables)), sorted(positions(m.observed))
    most, selection = largest_given(len(everything)), positions(m.selection)

    def subsets(own: Sequence[int], limit: int) -> Iterator[Numbers]:
        return (given for size in range(limit + 1) for given in combinations(own, size))

    yield list(combinations(everything, 2)), list(subsets(everything, most))
    limit = largest_given(len(observed))
    oracle = (tuple(sorted({*given, *selection})) for given in subsets(observed, limit))
    if sets := [given for given in oracle if len(given) > most]:
        yield list(combinations(observed, 2)), sets
    larger: dict[Numbers, set[Numbers]] = {}
    for event in (event for result in results for event in result.trace):
        if event.action in ("remove", "record") and len(event.separator or ()) > limit:
            given = tuple(sorted(positions(event.separator or ()) | selection))
            larger.setdefault(tuple(sorted(positions((event.u, event.v)))), set()).add(given)
    yield from (([pair], sorted(own)) for pair, own in larger.items())


def _separated(m: Mixture, graph: str, split: Split | None) -> Finding:
    """Many queries share one finding, so it names the sides and leaves out the factors."""
    panel, lines = panel_of(m, graph), ["Every path between them is blocked."]
    if split is None:
        return Finding(graph, "d-separated", "no path is open", lines, [{"panel": panel}])
    sides = f"{braced(split.first)} and {braced(split.second)}"
    lines.append(f"The ancestors of the query fall into two sides, {sides}, which are shaded.")
    return Finding(graph, "d-separated", str(split), lines, [shading(split, panel)])


def _key(numbers: Numbers) -> str:
    return ",".join(map(str, numbers))
