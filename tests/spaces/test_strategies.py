from collections import Counter
from random import Random

import networkx as nx
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.spaces.generation import Recipe, random_mixture
from cimgraph.strategies import dags, mixtures, non_ancestors, queries
from proofs_checks.literal import graphs, premises


def features(m):
    mixing, loops = set(m.mixing), list(nx.simple_cycles(graphs.fused_graph(m)))
    sizes = Counter(m.waves.values())
    return {
        "one DAG": len(m.dags) == 1,
        "three different DAGs": len(set(m.dags)) >= 3,
        "several mixing variables": len(mixing) > 1,
        "observed mixing": bool(m.observed_mixing),
        "selected mixing": bool(mixing & set(m.selection)),
        "latent": bool(set(m.latent) - mixing),
        "selection": bool(set(m.selection) - mixing),
        "uneven waves": len(set(sizes.values())) > 1,
        "three waves": len(sizes) >= 3,
        "feedback loop": bool(loops),
        "long feedback loop": any(len(loop) >= 3 for loop in loops),
    }


def meets_the_premises(m):
    return (
        premises.parents_follow_mixing(m, list(zip(m.contexts, m.dags, strict=True)))
        and premises.every_combination_has_a_dag(m)
        and premises.waves_hold_in_fused(m)
    )


def smallest(strategy, condition, seed=0):
    quick = settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])
    return find(strategy, condition, settings=quick, random=Random(seed))


def test_the_module_is_reached_both_ways():
    assert cg.strategies.mixtures is mixtures


def test_mixtures_meet_the_premises_and_reach_every_feature_often():
    met = Counter()

    @settings(max_examples=400)
    @given(mixtures())
    def run(m):
        assert meets_the_premises(m) and len(m.observed) >= 2
        met.update(features(m))

    run()
    assert min(met.values()) >= 12, met


def test_the_random_models_of_a_search_do_so_too():
    met = Counter()
    for seed in range(200):
        m = random_mixture(Random(seed), Recipe(4, 7))
        assert meets_the_premises(m) and len(m.observed) >= 2
        met.update(features(m))
    assert min(met.values()) >= 20, met
    assert met["feedback loop"] >= 80


@settings(max_examples=40)
@given(
    mixtures(
        min_variables=3,
        max_variables=4,
        min_mixing=2,
        max_dags=5,
        max_waves=2,
        latent=False,
        selection=False,
        observed_mixing=False,
        cycles=True,
    ),
    mixtures(min_variables=8, min_mixing=1, max_mixing=1, cycles=False),
)
def test_bounds_are_kept(m, acyclic):
    assert len(m.observed) in (3, 4) and m.latent == m.mixing == ("T1", "T2") and not m.selection
    assert len(m.dags) == 4 and max(m.waves.values()) <= 2 and features(m)["feedback loop"]
    assert len(acyclic.variables) == 9 and not features(acyclic)["feedback loop"]


@pytest.mark.parametrize(
    ("feature", "variables", "count", "edges"),
    [
        ("one DAG", 2, 1, 0),
        ("feedback loop", 3, 2, 4),
        ("long feedback loop", 4, 2, 5),
        ("latent", 3, 1, 0),
        ("uneven waves", 3, 1, 0),
    ],
)
def test_mixtures_shrink_to_the_fewest_variables_dags_and_edges(feature, variables, count, edges):
    # An observed mixing variable could stand in for the third variable that uneven waves need.
    strategy = mixtures(observed_mixing=feature != "uneven waves")
    m = smallest(strategy, lambda m: features(m)[feature])
    assert (len(m.variables), len(m.dags), len(m.edges)) == (variables, count, edges)


def test_dags_are_acyclic_and_shrink():
    def has_a_collider(dag):
        assert nx.is_directed_acyclic_graph(dag)
        return any(degree > 1 for _, degree in dag.in_degree)

    dag = smallest(dags(), has_a_collider)
    assert (len(dag), len(dag.edges)) == (3, 2)


def test_queries_are_disjoint_and_knowledge_is_true():
    met = Counter()

    @settings(max_examples=100)
    @given(mixtures(min_variables=4), st.data())
    def run(m, data):
        a, b, held = data.draw(queries(m, observed=True))
        met[cg.Oracle(m).independent(a, b, held)] += 1
        groups = data.draw(queries(m, groups=True))
        cg.d_separated(m, *groups)  # refuses sets that overlap
        met["group"] += len(groups[0]) > 1
        for a, b in data.draw(non_ancestors(m)):
            assert {a, b} <= set(m.observed)
            assert a not in graphs.ancestors(graphs.fused_graph(m), [b])
            met["knowledge"] += 1

    run()
    assert len(met) == 4 and min(met.values()) >= 10, met


@pytest.mark.parametrize(
    "bounds",
    [
        {"min_variables": 5, "max_variables": 4},
        {"max_variables": 10**6},
        {"min_mixing": 200},
        {"min_mixing": 2, "max_dags": 3},
        {"cycles": True, "max_mixing": 0},
        {"max_waves": 0},
        {"min_variables": "3"},
    ],
)
def test_impossible_bounds_are_refused_at_once(bounds):
    with pytest.raises(cg.CimgraphError):
        mixtures(**bounds)
