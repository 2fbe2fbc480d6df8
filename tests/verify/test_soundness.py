from functools import cache, partial

import pytest

import cimgraph as cg
from cimgraph.errors import UserCodeError
from cimgraph.spaces.enumeration import Shape
from cimgraph.spaces.families import FAMILIES
from cimgraph.verify.plans import Larger, Plan
from cimgraph.verify.search import search
from cimgraph.verify.soundness import soundness
from tests import wrong_variants
from tests.verify.confirming import confirm


def test_cim_passes_the_default_search():
    assert cg.check_soundness(cg.cim) is None


def test_there_are_a_dozen_wrong_variants():
    assert len(wrong_variants.VARIANTS) >= 12


@pytest.mark.parametrize("algorithm", wrong_variants.VARIANTS, ids=lambda f: f.__name__)
def test_each_wrong_variant_is_caught_before_the_seed_plays_a_part(algorithm):
    found = search(soundness(algorithm), namings=0, max_examples=0).counterexample
    assert len(found.mixture.variables) <= 5
    confirm(found, algorithm)


@pytest.mark.parametrize(
    ("name", "degrees", "mark"),
    [
        ("four_independent_neighbours_make_a_collider", "111124", "arrowhead"),
        ("five_independent_neighbours_are_parents", "111115", "tail"),
        ("three_tails_in_a_row_end_in_an_arrowhead", "112222", "arrowhead"),
        ("four_tails_in_a_row_end_in_an_arrowhead", "112222", "arrowhead"),
        ("four_tails_in_a_row_start_with_a_tail", "112222", "tail"),
        ("an_early_hub_causes_its_five_neighbours", "111115", "tail"),
        ("three_sources_of_three_sinks_make_colliders", "333333", "arrowhead"),
    ],
)
def test_a_rule_that_fires_only_on_larger_dags_is_caught(monkeypatch, name, degrees, mark):
    """To be quick, this runs only the default search's DAGs of six variables with such degrees."""
    algorithm, whole = getattr(wrong_variants, name), Plan.shards

    def part(plan):
        return [
            Larger(shard.family, range(n, n + 1))
            for shard in whole(plan)
            if isinstance(shard, Larger)
            for n in shard.numbers
            if degrees_of(FAMILIES[shard.family].graphs()[n]) == degrees
        ]

    monkeypatch.setattr(Plan, "shards", part)
    found = cg.check_soundness(algorithm)
    assert len(found.mixture.variables) >= 6
    assert {false.mark.word for false in found.false_marks} == {mark}
    confirm(found, algorithm)


@cache
def degrees_of(graph):
    ends = [v for edge in graph.dags[0] for v in edge]
    return "".join(sorted(str(ends.count(v)) for v in range(graph.size)))


def test_a_rule_that_only_a_split_feedback_loop_refutes():
    algorithm = wrong_variants.step_4_adds_the_arrowhead_of_fci
    shapes = [Shape(n, mixing, roles=False) for n, mixing in [(3, (2,)), (4, ()), (4, (2,))]]
    found = search(soundness(algorithm), shapes=shapes, max_examples=0).counterexample
    assert len(found.mixture.variables) == 5 and list(cg.fused_cycles(found.mixture))
    confirm(found, algorithm)


@pytest.mark.parametrize("algorithm", [cg.fci, cg.cci])
def test_the_papers_failure_is_found(algorithm):
    found = cg.check_soundness(algorithm)
    m = found.mixture
    assert (m.observed, m.latent, set(m.waves.values())) == (("A", "B", "C"), ("T",), {1})
    (false,) = found.false_marks
    assert false.mark is cg.Mark.ARROW and len(found.graph.neighbours(false.v)) == 2
    assert str(false) in str(found)
    confirm(found, algorithm)


@pytest.mark.parametrize("seed", range(4))
def test_a_random_counterexample_is_shrunk(seed):
    algorithm = wrong_variants.orients_colliders
    found = cg.check_soundness(algorithm, exhaustive=0, seed=seed)
    assert len(found.mixture.variables) <= 5
    assert found == cg.check_soundness(algorithm, exhaustive=0, seed=seed)
    confirm(found, algorithm)


def test_any_callable_will_do_even_one_that_reuses_its_graph():
    graphs = {}

    def reusing(oracle):
        graph = graphs.setdefault(oracle.variables, cg.MixedGraph(oracle.variables))
        for edge in graph.edges():
            graph.remove_edge(*edge)
        found = cg.cim(oracle).graph
        for u, v in found.edges():
            graph.add_edge(u, v, found.mark(v, u), found.mark(u, v))
        return graph

    for algorithm in (reusing, lambda oracle: cg.cim(oracle), partial(cg.cim, max_given=1)):
        assert cg.check_soundness(algorithm, exhaustive=3, max_examples=5) is None


@pytest.mark.parametrize("error", [ZeroDivisionError, AssertionError, SystemExit])
def test_a_crash_is_no_counterexample_and_names_its_model(error):
    def crashing(oracle):
        if len(oracle.variables) > 2:
            raise error("three is too many")
        return cg.cim(oracle)

    with pytest.raises(UserCodeError, match="three is too many") as caught:
        cg.check_soundness(crashing, exhaustive=0)
    assert caught.value.mixture == cg.Mixture([[]], variables=["A", "B", "C"])
    assert isinstance(caught.value.__cause__, error) and "in crashing" in str(caught.value)


def test_an_algorithm_must_be_callable_and_return_a_graph():
    with pytest.raises(cg.ArgumentTypeError):
        cg.check_soundness("cim")
    with pytest.raises(UserCodeError, match=r"returns a MixedGraph.*not None"):
        cg.check_soundness(lambda oracle: None)
