"""The listing of minimal cuts against the definition, and against the guided search."""

from itertools import combinations, islice, pairwise

import networkx as nx

import cimgraph as cg
from cimgraph.model.bits import bit_set, members
from cimgraph.separation.cuts import first_smallest_cut
from cimgraph.separation.search import SeparatorSearch
from proofs_checks.literal import separation
from tests.separation.dags import layered_dag
from tests.support import for_random_cases, random_mixture, some


def test_the_first_smallest_cut_is_the_first_subset_that_cuts():
    def check(rng, met):
        start, end, *rest = order = rng.sample(range(13), 13)
        line = [start, *rest, end]
        graph = nx.empty_graph(order)
        for i, u in enumerate(line):
            graph.add_edges_from((u, v) for v in some(rng, line[i + 1 : i + 5], 0.6))
        near = {v: bit_set([v, *graph[v]]) for v in graph}
        starts = bit_set(graph[start])
        cut = first_smallest_cut(near, starts, bit_set(order[1:]) & ~starts, 1 << end)
        subsets = (w for size in range(5) for w in combinations(sorted(rest), size))
        cuts = (w for w in subsets if not nx.has_path(graph.subgraph({*order} - {*w}), start, end))
        assert tuple(members(cut)) == next(cuts)
        met["several members"] += cut.bit_count() > 1

    for_random_cases(check, 150, at_least={"several members": 50})


def test_both_orders_list_what_the_guided_search_does_on_larger_dags():
    def check(rng, met):
        m, order = layered_dag(rng, 27, span=6)
        a, b = order[: rng.randint(1, 2)], order[-rng.randint(1, 2) :]
        pool = some(rng, m.observed, rng.choice([0.9, 1]))
        names = m.structure.names
        search = SeparatorSearch(m.structure, *map(names.positions, (a, b, m.selection)))
        found = islice(search.minimal(bit_set(names.positions(pool))), 16)
        expected = [frozenset(names.at(members(w))) for w in found]
        ordered = list(cg.minimal_separators(m, a, b, within=pool))
        assert ordered[:16] == expected
        unordered = list(cg.minimal_separators(m, a, b, within=pool, any_order=True))
        assert sorted(unordered, key=lambda w: (len(w), sorted(w))) == ordered
        met["long"] += len(ordered) > 16
        met["in another order"] += unordered != ordered

    for_random_cases(check, 70, at_least={"long": 15, "in another order": 40})


def test_any_order_lists_the_minimal_separators_of_every_mixture():
    def check(rng, met):
        m = random_mixture(rng, 7, min_variables=5)
        oracle = separation.LiteralOracle(m)
        expected = [
            (x, y, w)
            for x, y in combinations(m.observed, 2)
            for w in separation.minimal_separators(oracle, x, y, m.observed)
        ]
        assert sorted(cg.independencies(m, any_order=True), key=expected.index) == expected
        kind = "one DAG holds all" if m.structure.full else "no DAG holds all"
        met[kind] += len(m.dags) > 1 and any(w for _, _, w in expected)

    for_random_cases(check, 80, at_least={"one DAG holds all": 5, "no DAG holds all": 10})


def test_a_long_listing_loses_nothing_where_it_changes_method():
    chain = [f"v{i:03}" for i in reversed(range(220))]
    found = cg.minimal_separators(cg.Mixture([list(pairwise(chain))]), chain[0], chain[-1])
    assert list(found) == [{v} for v in sorted(chain[1:-1])]


def test_any_order_is_lazy_when_there_are_billions():
    routes = [["x", *(f"{step}{i:02}" for step in "abc"), "y"] for i in range(20)]
    m = cg.Mixture([[edge for route in routes for edge in pairwise(route)]])
    found = set(islice(cg.minimal_separators(m, "x", "y", any_order=True), 200))
    assert len(found) == 200
    assert all(len(w) == 20 and cg.d_separated(m, "x", "y", w) for w in found)
