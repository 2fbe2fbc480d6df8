from functools import partial

import pytest

import cimgraph as cg
from cimgraph.errors import UserCodeError
from cimgraph.spaces.enumeration import Shape
from cimgraph.verify.search import search
from cimgraph.verify.soundness import soundness
from proofs_checks.literal.cim import false_marks
from tests import wrong_variants
from tests.support import marks_of


def confirm(found, algorithm):
    """Check a counterexample from its file alone, with the literal audit."""
    m = cg.parse(found.model_file())
    assert m == found.mixture and not cg.check_premises(m)
    result = algorithm(cg.Oracle(m))
    assert getattr(result, "graph", result) == found.graph
    assert false_marks(m, marks_of(found.graph)) == {(f.u, f.v) for f in found.false_marks} != set()
    assert any(line.kind == "ancestor" for line in m.expectations)
    assert all(outcome.holds for outcome in cg.check_expectations(m))


def test_cim_passes_the_default_search():
    assert cg.check_soundness(cg.cim) is None


def test_there_are_a_dozen_wrong_variants():
    assert len(wrong_variants.VARIANTS) >= 12


@pytest.mark.parametrize("algorithm", wrong_variants.VARIANTS, ids=lambda f: f.__name__)
def test_each_wrong_variant_is_caught_before_the_seed_plays_a_part(algorithm):
    found = cg.check_soundness(algorithm, max_examples=0)
    assert len(found.mixture.variables) <= 5
    confirm(found, algorithm)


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
