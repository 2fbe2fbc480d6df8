"""The guided search against subset-by-subset testing."""

from itertools import combinations, islice, pairwise

import pytest

import cimgraph as cg
from cimgraph.discovery.sources import CheckedSource
from proofs_checks.literal import separation
from tests.support import for_random_cases, random_mixture, some


def test_minimal_separators_equal_the_definition():
    def check(rng, met):
        m = random_mixture(rng, 7)
        oracle = separation.LiteralOracle(m)
        listing = []
        for x, y in combinations(m.observed, 2):
            expected = separation.minimal_separators(oracle, x, y, m.observed)
            assert list(cg.minimal_separators(m, x, y)) == expected
            pool = set(some(rng, m.observed, 0.7))
            assert list(cg.minimal_separators(m, x, y, within=pool)) == [
                w for w in expected if w <= pool
            ]
            listing += [(x, y, w) for w in expected]
            met["none"] += not expected
            met["several"] += len(expected) > 1
        assert list(cg.independencies(m)) == listing
        assert cg.emergent_edges(m) == separation.emergent_edges(m)
        met["emergent"] += bool(cg.emergent_edges(m))

    for_random_cases(check, 120, at_least={"none": 100, "several": 15, "emergent": 20})


@pytest.mark.parametrize("graph", ["mixture", "fused", "contextual", "sigma"])
def test_guided_search_equals_subset_by_subset_with_every_option(graph):
    def check(rng, met):
        m = random_mixture(rng, 11, min_variables=7)
        guided, plain = (CheckedSource(cg.Oracle(m, graph=graph, guided=g)) for g in (True, False))
        for x, y in some(rng, combinations(m.observed, 2), 0.25):
            others = [v for v in m.observed if v not in (x, y)]
            given = frozenset(some(rng, others, 0.08))
            for _ in range(3):  # one oracle, so that what it learned is reused on other pools
                pool = frozenset(some(rng, m.observed, 0.85))
                options = {
                    "given": given,
                    "holding": rng.choice([None] * len(others) + others or [None]),
                    "max_size": rng.choice([None, None, 1, 2, 3]),
                }
                expected = list(plain.separators(x, y, pool, **options))
                assert list(guided.separators(x, y, pool, **options)) == expected
                met["several"] += len(expected) > 1
                met["holding"] += bool(expected and options["holding"])
                met["large"] += any(len(w) > 2 for w in expected)

    for_random_cases(check, 600, at_least={"several": 30, "holding": 30, "large": 30})


def test_long_listings_on_one_dag_equal_subset_by_subset():
    def check(rng, met):
        names = rng.sample("ABCDEFGHIJKL", 12)
        edges = [(u, v) for i, u in enumerate(names) for v in some(rng, names[i + 2 : i + 5], 0.7)]
        hidden = rng.sample(names[1:-1], 2)
        m = cg.Mixture(
            [edges], variables=names, latent=hidden[:1], selection=some(rng, hidden[1:], 0.3)
        )
        x, y = names[0], names[-1]
        expected = separation.minimal_separators(cg.Oracle(m), x, y, m.observed)
        assert list(cg.minimal_separators(m, x, y)) == expected
        met["long"] += len(expected) > 4
        met["of several sizes"] += len(set(map(len, expected))) > 1

    for_random_cases(check, 300, at_least={"long": 50, "of several sizes": 50})


def test_no_separator_differs_from_the_empty_one():
    # networkx issue 6430
    m = cg.Mixture([[("p", "q"), ("r", "q")]])
    assert list(cg.minimal_separators(m, "p", "q")) == []
    assert list(cg.minimal_separators(m, "p", "r")) == [frozenset()]


def test_shortcuts_for_single_dags_are_not_taken():
    m = cg.example("mixture-vs-fused")
    assert not cg.d_separated(m, "X1", "X3", "X2")
    assert list(cg.minimal_separators(m, "X1", "X3")) == [frozenset()]
    m = cg.example("minimality-gap")
    separating = [w for w in separation.subsets("CDT") if cg.d_separated(m, "A", "B", w)]
    assert separating == [set(), {"T"}, {"C", "D", "T"}]
    assert list(cg.minimal_separators(m, "A", "B")) == [frozenset()]
    m = cg.example("separators-disagree")
    assert list(cg.minimal_separators(m, "A", "D")) == [{"B", "T"}, {"C", "T"}]
    m = cg.example("separator-not-ancestor")
    assert list(cg.minimal_separators(m, "A", "B")) == [{"U", "V", "W"}]


@pytest.mark.parametrize(
    ("name", "emergent", "separations"),
    [
        ("emergent-chain", ["13", "24"], ["1 _||_ 4"]),
        ("emergent-loop", ["13", "14"], ["2 _||_ 4 | 1", "2 _||_ 5 | 1", "3 _||_ 5 | 4"]),
    ],
)
def test_emergent_edges_of_varici_and_others(name, emergent, separations):
    m = cg.example(name)
    assert cg.emergent_edges(m) == [tuple(pair) for pair in emergent]
    assert list(map(str, cg.independencies(m))) == separations


def test_separators_come_lazily_when_there_are_billions():
    routes = [["x", *(f"{step}{i:02}" for step in "abc"), "y"] for i in range(20)]
    m = cg.Mixture([[edge for route in routes for edge in pairwise(route)]])
    first, second = islice(cg.minimal_separators(m, "x", "y"), 2)
    assert first == {f"a{i:02}" for i in range(20)}
    assert second == first - {"a19"} | {"b19"}


def test_separators_of_groups_and_bad_arguments():
    m = cg.parse("dag { L [latent] S [selected]  {a b} -> c -> d  L -> d -> S }")
    assert list(cg.minimal_separators(m, ["a", "b"], "d")) == [{"c"}]
    with pytest.raises(cg.QueryError, match="L is latent"):
        cg.minimal_separators(m, "a", "d", within=["L"])
    with pytest.raises(cg.QueryError, match="S is selected"):
        cg.minimal_separators(m, "a", "S")
