"""CIM against Algorithms 1 and 2 taken literally, and Theorem 2."""

import os
import subprocess
import sys
import zlib
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace

import pytest

import cimgraph as cg
from proofs_checks.literal import cim as literal
from proofs_checks.literal.separation import LiteralOracle
from tests.support import edges_of, for_random_cases, marks_of, random_mixture, some


def true_knowledge(rng, m):
    pairs = [(a, b) for a, b in permutations(m.observed, 2) if a not in cg.ancestors(m, b)]
    return some(rng, pairs, rng.choice([0, 0.3, 0.6]))


def assert_same(result, expected):
    assert marks_of(result.graph) == expected.marks
    assert {pair: result.separators[pair] for pair in expected.sep} == expected.sep
    assert 2 * len(result.separators) == len(expected.sep)
    assert result.sep2 == expected.sep2


def test_cim_equals_the_literal_algorithm_from_any_source():
    def check(rng, met):
        m = random_mixture(rng, 8, forward=True, min_variables=5)
        known, plain = true_knowledge(rng, m), LiteralOracle(m)
        expected = literal.cim(plain, m.waves, known)
        result = cg.cim(m, non_ancestors=known)
        assert_same(result, expected)
        assert_same(cg.cim(plain, waves=m.waves, non_ancestors=known), expected)
        met.update({event.step for event in result.trace})
        met["latent and selection"] += bool(m.selection and set(m.latent) - set(m.mixing))

    least = {"step 3": 2, "step 4": 50, "step 5": 2, "latent and selection": 30}
    for_random_cases(check, 600, at_least=least)


def test_guided_cim_equals_unguided_and_theorem_2_holds():
    def check(rng, met):
        m = random_mixture(rng, 11, forward=True, min_variables=6)
        known = true_knowledge(rng, m)
        result = cg.cim(cg.Oracle(m, guided=False), non_ancestors=known)
        assert literal.false_marks(m, marks_of(result.graph)) == set()
        assert cg.cim(m, non_ancestors=known).trace == result.trace
        met.update({event.step for event in result.trace})
        met["cyclic"] += bool(cg.fused_cycles(m))

    for_random_cases(check, 750, at_least={"step 3": 10, "step 4": 150, "step 5": 10, "cyclic": 80})


def test_cim_equals_the_literal_algorithm_on_answers_that_fit_no_graph():
    class Arbitrary:
        variables = "ABCDEF"

        def __init__(self, seed):
            self.seed = seed

        def independent(self, x, y, given):
            question = f"{self.seed}{sorted((x, y))}{sorted(given)}"
            return zlib.adler32(zlib.compress(question.encode())) % 11 == 0

    def check(rng, met):
        source, waves = Arbitrary(rng.random()), {v: rng.randint(1, 2) for v in "ABCDEF"}
        result = cg.cim(source, waves=waves)
        assert_same(result, literal.cim(source, waves))
        met.update({event.step for event in result.trace})

    for_random_cases(check, 150, at_least={"step 3": 10, "step 4": 50, "step 5": 5})


def test_audit_and_summary_graph_follow_list_2():
    def check(rng, met):
        m = random_mixture(rng)
        summary = cg.summary_graph(m)
        assert summary.edges() == cg.cim(m).graph.edges()
        assert cg.audit(m, summary) == []
        all_tails = dict.fromkeys(marks_of(summary), "-")
        arrowheads = {end for end, mark in marks_of(summary).items() if mark == ">"}
        assert arrowheads == literal.false_marks(m, all_tails)
        for u, v, _ in summary.ends():
            summary.set_mark(u, v, rng.choice(list(cg.Mark)))
        found = cg.audit(m, summary)
        assert {(f.u, f.v) for f in found} == literal.false_marks(m, marks_of(summary))
        met.update(f.mark.word for f in found)

    for_random_cases(check, 150, at_least={"tail": 50, "arrowhead": 50})


def test_the_order_of_listing_changes_nothing():
    def check(rng, met):
        m = random_mixture(rng, 7, forward=True)

        def shuffled(things):
            return rng.sample(list(things), len(things))

        order = shuffled(range(len(m.dags)))
        other = cg.Mixture(
            [shuffled(m.dags[j]) for j in order],
            contexts=[m.contexts[j] for j in order],
            waves=dict(shuffled(m.waves.items())),
            **{
                part: shuffled(getattr(m, part))
                for part in ("variables", "mixing", "latent", "selection", "observed_mixing")
            },
        )
        assert cg.cim(other).trace == cg.cim(m).trace
        assert cg.fused_cycles(other) == cg.fused_cycles(m)
        a, b, *given = rng.sample(m.variables, 4)
        paths = [cg.open_path(model, a, b, given) for model in (m, other)]
        assert len({path and path.spell() for path in paths}) == 1
        met["DAGs moved"] += order != sorted(order)

    for_random_cases(check, 150, at_least={"DAGs moved": 60})


def test_the_hash_seed_changes_nothing():
    script = (
        "import random, cimgraph as cg; from tests.support import random_mixture\n"
        "for seed in range(40):\n"
        "    m = random_mixture(random.Random(seed), 8)\n"
        "    print(cg.cim(m).trace, cg.dumps(m), cg.check_premises(m), *cg.independencies(m))"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            env={**os.environ, "PYTHONHASHSEED": seed},
            cwd=Path(__file__).parents[2],
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_the_trace_names_steps_and_separators():
    m = cg.parse("mixture { wave 1 {A} wave 2 {B J K}  A -> B -> C -> K  C [wave=2]  J }")
    trace = list(map(str, cg.cim(m).trace))
    assert "step 1: remove A - C: A and C are independent given {B}" in trace
    assert "step 2: arrowhead at B on A - B: B (wave 2) comes after A (wave 1)" in trace
    assert "step 4: tail at B on C - B: B is in Sep(A, C) = {B} and is no ancestor of A" in trace


def test_waves_come_from_the_source_unless_given():
    m = cg.Mixture([[("A", "B"), ("B", "C")]], waves=[["A"], ["B", "C"]])
    assert edges_of(cg.cim(cg.Oracle(m)).graph) == ["A o-> B", "B --o C"]
    assert edges_of(cg.cim(m, waves={}).graph) == ["A o-o B", "B o-o C"]
    assert edges_of(cg.cim(m, waves={}, non_ancestors=[("B", "A")]).graph) == ["A o-> B", "B --o C"]
    assert ("A", "C") in cg.cim(m, max_given=0).graph.edges()


def test_an_earlier_common_cause_leaves_a_pair_adjacent():
    m = cg.Mixture([[("A", "B"), ("A", "C")]], waves=[["A"], ["B", "C"]])
    assert "B o-o C" in edges_of(cg.cim(m).graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"non_ancestors": [("X1", "X9")]}, "unknown observed variable 'X9'"),
        ({"non_ancestors": [("X1", "T1")]}, "unknown observed variable 'T1'"),
        ({"non_ancestors": [("X1", "X1")]}, "its own ancestor"),
        ({"non_ancestors": ("X1", "X2")}, "holds pairs"),
        ({"waves": {"X1": 1}}, "no wave is given for X2, X3, X4"),
        ({"max_given": -1}, "0 or more"),
    ],
)
def test_bad_options_are_errors(options, message):
    with pytest.raises(cg.CimgraphError, match=message):
        cg.cim(cg.example("feedback-loop"), **options)


def test_a_subclass_that_changes_the_answers_is_asked_for_them():
    class Doubter(cg.Oracle):
        def independent(self, x, y, given=()):
            return False

    assert len(cg.cim(Doubter(cg.example("feedback-loop"))).graph.edges()) == 6


def test_a_wrapper_that_changes_the_answers_is_asked_for_them():
    class Wrapper:
        def __getattr__(self, name):
            return getattr(cg.Oracle(cg.example("feedback-loop")), name)

        def independent(self, x, y, given):
            return False

    assert len(cg.cim(Wrapper()).graph.edges()) == 6


@pytest.mark.parametrize("answer", [0.001, None, "no", [True]])
def test_an_answer_that_is_not_true_or_false_is_an_error(answer):
    source = SimpleNamespace(variables=["a", "b"], independent=lambda *_: answer)
    with pytest.raises(cg.ArgumentTypeError, match="True or False"):
        cg.cim(source)


def test_a_source_is_asked_in_its_own_names():
    class Chain:
        variables = (3, 1, 2)

        def independent(self, x, y, given):
            return {x, y} == {1, 3} and 2 in given

    result = cg.cim(Chain(), waves=[["1"], ["2", 3]])
    assert edges_of(result.graph) == ["1 o-> 2", "2 --o 3"]
    assert result.separators["3", 1] == result.separators[frozenset({1, 3})] == {2}
    assert (1, 2) not in result.separators


def test_the_oracle_hides_what_is_not_observed():
    with pytest.raises(cg.QueryError, match="T1 is latent"):
        cg.Oracle(cg.example("feedback-loop")).independent("X1", "X3", "T1")
