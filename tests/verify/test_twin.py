"""The twin model of Proposition 2, against the literal oracle."""

from itertools import combinations, pairwise, permutations

import pytest

import cimgraph as cg
from cimgraph.solver.difference import Query
from cimgraph.verify import twin as module
from cimgraph.verify.twin import twin_model
from proofs_checks.literal.graphs import ancestors, fused_graph
from proofs_checks.literal.separation import LiteralOracle, subsets
from tests.support import for_random_cases, random_mixture


def answers(m):
    oracle = LiteralOracle(m)
    return [
        oracle.independent(x, y, w)
        for x, y in combinations(m.observed, 2)
        for w in subsets({*m.observed} - {x, y})
    ]


def broken(m):
    return {violation.premise for violation in cg.check_premises(m)}


def test_the_twin_reports_what_the_literal_oracle_says():
    def check(rng, met):
        m = random_mixture(rng, 4, forward=True)
        pairs = [
            (a, b)
            for a, b in permutations(m.observed, 2)
            if b not in m.mixing and a not in cg.ancestors(m, b)
        ]
        if not pairs or len(m.dags) > 6:
            return
        (a, b), selected = rng.choice(pairs), rng.random() < 0.3
        twin = twin_model(m, a, b, selected=selected)
        other = twin.mixture
        assert a in ancestors(fused_graph(other), [b])
        assert other.observed == m.observed
        assert (twin.difference is None) == (answers(other) == answers(m))
        assert broken(other) == broken(m)
        assert (other.waves == m.waves) != twin.waves_dropped
        if selected or (not broken(m) and {*m.mixing} <= {*m.latent}):
            assert twin.complete and twin.difference is None
        again = cg.parse(str(twin))
        assert again == other and all(outcome.holds for outcome in cg.check_expectations(again))
        met.update(
            gated=m.gates is not None,
            listed=m.gates is None,
            from_mixing=a in m.mixing,
            dropped=twin.waves_dropped,
            selected=selected,
        )

    kinds = ["gated", "listed", "from_mixing", "dropped", "selected"]
    for_random_cases(check, 120, at_least=dict.fromkeys(kinds, 5))


def test_the_command_prints_a_model_file_that_checks(cli):
    ran = cli("twin", "fci-failure", "O2", "O1")
    assert ran.code == 0 and "agrees with the original's on all 6 queries" in ran.out
    assert cli("check", "-", "--strict", stdin=ran.out).code == 0


def test_an_observed_mixing_variable_needs_a_selected_switch(cli):
    ran = cli("twin", "observed-mixing-twin", "A", "J", "--json")
    assert (ran.code, ran.json["difference"]) == (1, "not A _||_ B | T")
    assert "--selected" in ran.err
    ran = cli("twin", "observed-mixing-twin", "A", "J", "--selected", "--json")
    assert (ran.code, ran.json["difference"], ran.json["queries"]) == (0, None, 24)


def test_new_names_avoid_the_old_and_contexts_may_be_open():
    m = cg.Mixture([[("L", 1), ("S", 1), ("T", 1)], []], mixing=["S", "T"], variables=[2])
    assert m.contexts is None
    twin = twin_model(m, "1", 2)
    assert (twin.path, twin.difference, broken(twin.mixture)) == ((1, "L_1", 2), None, set())
    assert twin.mixture.mixing == ("S", "T", "T_1")


def test_the_twin_of_a_large_dag_is_compared_on_every_query():
    twin = twin_model(cg.Mixture([list(pairwise(range(30)))]), 29, 0)
    assert (twin.queries, twin.complete, twin.difference) == (435 * 2**28, True, None)


def test_a_model_that_is_compared_in_part_says_so(monkeypatch):
    monkeypatch.setattr(module, "SOLVER_EFFORT", 0)
    monkeypatch.setattr("cimgraph.solver.difference._STEPS", 10_000)
    chain = list(pairwise(range(30)))
    twin = twin_model(cg.Mixture([chain, chain[:-1]]), 29, 0)
    assert 0 < twin.queries < 435 * 2**28 and not twin.complete
    assert "The rest were not compared" in str(twin)


def test_queries_are_counted_up_to_the_difference():
    queries = [
        Query(size, a, b, given)
        for size in range(4)
        for a, b in combinations(range(5), 2)
        for given in combinations(sorted({*range(5)} - {a, b}), size)
    ]
    assert [module._place(query, 5) for query in queries] == list(range(1, 81))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("fci-failure O1 O3", "an ancestor of O3 in F already: O1 -> O2 -> O3"),
        ("fci-failure O1 O1", "already"),
        ("fci-failure T1 O1", "T1 is not observed"),
        ("observed-mixing-twin J T", "T is a mixing variable"),
        ("fci-failure O1 O4", "unknown variable 'O4'"),
    ],
)
def test_pairs_with_no_twin_are_refused(cli, arguments, words):
    ran = cli("twin", *arguments.split())
    assert ran.code == 2 and words in ran.err
