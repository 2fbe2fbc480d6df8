from itertools import product

import pytest

import cimgraph as cg
from proofs_checks.literal import premises as literal
from tests.support import for_random_cases, random_mixture, some


def broken(m):
    return {violation.premise for violation in cg.check_premises(m)}


def test_premises_equal_their_definitions():
    def check(rng, met):
        m = random_mixture(rng, forward=rng.random() < 0.3)
        holds = {
            1: literal.parents_follow_mixing(m, list(zip(m.contexts, m.dags, strict=True))),
            2: literal.every_combination_has_a_dag(m),
            3: literal.waves_hold_in_fused(m),
        }
        assert broken(m) == {premise for premise, true in holds.items() if not true}
        met.update(holds.items())

    for_random_cases(check, 300, at_least=dict.fromkeys(product((1, 2, 3), (True, False)), 20))


def unlabelled(patterns, children):
    """Each pattern lists the variables that have the parent P in one DAG."""
    steering = [(t, v) for t, own in children.items() for v in own]
    dags = [steering + [("P", v) for v in pattern] for pattern in patterns]
    return cg.Mixture(dags, mixing=list(children))


def test_the_search_for_a_labelling_equals_trying_them_all():
    def check(rng, met):
        children = rng.choice(
            [{"T": "AB", "U": "BC"}, {"T": "A", "U": "BC"}, {"T": "AB", "U": "ABC"}]
        )
        m = unlabelled([some(rng, "ABC", 0.5) for _ in range(3)], children)
        possible = literal.some_labelling_works(m, len(set(m.dags)))
        assert broken(m) == (set() if possible else {2})
        met[possible, m.contexts is None] += 1

    for_random_cases(check, 250, at_least={(True, True): 10, (False, True): 10})


TRIANGLE = {"T": "AB", "U": "BC", "V": "AC"}


def test_three_pairwise_mixing_variables_can_give_parity_but_not_unanimity():
    assert broken(unlabelled(["", "AB", "BC", "AC"], TRIANGLE)) == set()
    assert broken(unlabelled(["", "ABC"], TRIANGLE)) == {2}
    assert broken(unlabelled(["A", "B", "C"], TRIANGLE)) == {2}


def test_a_search_that_is_cut_off_says_undecided():
    ring = {f"T{i}": [f"X{i}", f"X{(i + 1) % 9}"] for i in range(9)}
    (violation,) = cg.check_premises(unlabelled([[f"X{i}"] for i in range(9)], ring))
    assert violation.undecided and "give each DAG its context" in str(violation)


@pytest.mark.parametrize("name", cg.example_names())
def test_only_the_examples_that_say_so_break_a_premise(name):
    expected = {"no-mixing-parent": {1}, "missing-context": {2}, "backward-in-time": {3}}
    assert broken(cg.example(name)) == expected.get(name, set())
