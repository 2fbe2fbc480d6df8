"""A scope holds for every model of a search, and so does the promise about names."""

from itertools import permutations

import pytest
from hypothesis import given, settings

import cimgraph as cg
from cimgraph import Scope, Shape
from tests.verify.confirming import confirm

SCOPES = [
    "dag",
    "latent-dag,waves=1",
    "selection-dag,variables=3",
    "variables=2",
    "variables=1",
    "mixing=1,dags=3,waves=2",
    "latent=no,observed-mixing=no",
    "cycles=yes,selection=no",
    "cycles=no",
]


@pytest.mark.parametrize("text", SCOPES)
def test_no_model_outside_the_scope_is_tried_or_shrunk_to(text):
    scope, seen = Scope.parse(text), []
    report = cg.search(lambda m: seen.append(m) or True, scope=text, exhaustive=3, max_examples=30)
    assert report.models >= 10 and f"only models in the scope ({scope})" in report.bound
    found = cg.check_claim(lambda m: seen.append(m) or False, scope=scope, exhaustive=0)
    assert all(map(scope.admits, [*seen, found.mixture]))
    assert not any(map(cg.check_premises, seen))


@pytest.mark.parametrize("text", [text for text in SCOPES if text != "variables=1"])
def test_the_strategies_keep_to_a_scope(text):
    @settings(max_examples=25)
    @given(cg.strategies.mixtures(scope=text))
    def run(m):
        assert Scope.parse(text).admits(m) and not cg.check_premises(m)

    run()


@pytest.mark.parametrize("text", SCOPES)
def test_no_listed_model_inside_the_scope_is_left_out(text):
    shapes = [Shape(2, (2,)), Shape(3, ())]
    models = [m for own in shapes for m in cg.enumerate_mixtures(own, roles=True, waves=True)]
    inside = sum(map(Scope.parse(text).admits, models))
    for claim in (lambda m: True, cg.soundness(lambda oracle: cg.MixedGraph(oracle.variables))):
        assert cg.search(claim, scope=text, shapes=shapes, max_examples=0).models == inside


@pytest.mark.parametrize(
    ("algorithm", "home", "abroad"),
    [
        (cg.pc, "dag", "latent-dag"),
        (cg.fci, "latent-dag", "any"),
        (cg.fci, "selection-dag,waves=1", "selection-dag"),
    ],
)
def test_a_baseline_passes_where_its_assumptions_hold_and_fails_beyond(algorithm, home, abroad):
    options = {"exhaustive": 4, "namings": 3, "max_examples": 30}
    assert cg.assert_sound(algorithm, scope=home, **options).informative > 20
    found = cg.check_soundness(algorithm, scope=abroad)
    assert not Scope.parse(home).admits(found.mixture)
    confirm(found, algorithm, abroad)


@pytest.mark.parametrize(("a", "b", "c"), list(permutations("ABC")))
def test_a_claim_about_one_naming_of_a_chain_is_refuted(a, b, c):
    found = cg.check_claim(lambda m: set(m.edges) != {(a, b), (b, c)}, max_examples=0)
    assert set(found.mixture.edges) == {(a, b), (b, c)} and set(found.mixture.waves.values()) == {1}


def test_every_labelled_model_is_tried_but_counted_once():
    seen = set()
    note = cg.claim(roles=False, waves=False)(lambda m: seen.add(m) or True)
    assert cg.search(note, shapes=[Shape(4, ())], max_examples=0).models == 31
    assert len(seen) == 543  # the labelled DAGs on four vertices
    seen.clear()
    cg.search(note, shapes=[Shape(2, (2,))], max_examples=0)
    assert seen == {
        m for m in seen if any(list(m.dags) == list(other.dags)[::-1] for other in seen)
    }
    assert {(("A", "B"), ("T", "B")), (("B", "A"), ("T", "A"))} <= {m.dags[0] for m in seen}


@pytest.mark.parametrize("middle", "ABC")
def test_an_algorithm_that_is_wrong_under_one_naming_is_refuted(middle):
    def picky(oracle):
        g = cg.cim(oracle).graph
        if len(g.edges()) == 2 and len(g.variables) == 3 and len(g.neighbours(middle)) == 2:
            g.set_mark(g.neighbours(middle)[0], middle, cg.Mark.TAIL)
        return g

    confirm(cg.check_soundness(picky, scope="dag", exhaustive=3, max_examples=0), picky, "dag")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shapes": [Shape(3, ())]}, "each under every naming"),
        ({"shapes": [Shape(3, ())], "namings": 0}, "one naming of its variables, which stands"),
        ({"shapes": [Shape(3, ()), Shape(5, ())]}, "up to 3 variables and two DAGs; beyond that"),
    ],
)
def test_the_report_says_where_one_naming_stands_for_all(options, words):
    plain = cg.claim(roles=False, waves=False)(lambda m: True)
    assert words in str(cg.search(plain, max_examples=0, **options))


def test_the_waves_of_a_counterexample_start_at_one_though_its_names_must_stay():
    def no_late_c(m):
        return "C" not in m.waves or len(set(m.waves.values())) < 2 or "A" in m.waves

    for seed in range(3):
        found = cg.check_claim(no_late_c, exhaustive=0, seed=seed)
        assert sorted(found.mixture.waves.values()) == [1, 2]
