"""`d_connected` against the definitions, and its shortcut against the walk."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph import d_connected, strategies
from proofs_checks.literal.sigma import sigma_separated
from tests.separation.dags import layered_dag
from tests.separation.test_walk import LITERAL
from tests.support import for_random_cases, some


def test_d_connected_equals_the_definitions():
    met = Counter()

    @settings(max_examples=100)
    @given(strategies.mixtures(min_variables=4, max_variables=6, max_dags=4), st.data())
    def check(m, data):
        a, _, held = data.draw(strategies.queries(m, groups=True))
        others = set(m.variables) - {*a, *held}
        for graph, literal in {**LITERAL, "sigma": sigma_separated}.items():
            if graph != "contextual" or m.contexts is not None:
                expected = {b for b in others if not literal(m, a, [b], held)}
                assert d_connected(m, a, held, graph=graph) == expected
                met[bool(m.structure.full)] += set() < expected < others

    check()
    assert min(met[True], met[False]) >= 10


def test_taking_away_what_is_cut_off_equals_the_walk():
    def check(rng, met):
        m, names = layered_dag(rng, 20, span=rng.randint(2, 6))
        for _ in range(5):
            a = rng.sample(names, rng.choice([1, 1, 2]))
            held = some(rng, (v for v in names if v not in a), rng.choice([0.1, 0.25, 0.4]))
            others = set(names) - {*a, *held}
            expected = {b for b in others if cg.open_path(m, a, b, held)}
            assert d_connected(m, a, held) == expected
            met["cut off"] += bool(d_connected(m, a) & others - expected)
            met["opened"] += bool(expected - d_connected(m, a))

    for_random_cases(check, 200, at_least={"cut off": 200, "opened": 100})


@pytest.mark.parametrize(
    ("a", "held", "graph", "message"),
    [
        ([], (), "mixture", "at least one variable"),
        ("A", ["A"], "mixture", "A is also given"),
        ("Q", (), "mixture", "unknown variable 'Q'"),
        ("A", (), "moral", "unknown graph 'moral'"),
    ],
)
def test_bad_queries_are_errors(a, held, graph, message):
    with pytest.raises(cg.CimgraphError, match=message):
        d_connected(cg.Mixture([[("A", "B")]]), a, held, graph=graph)
