import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count, permutations
from pathlib import Path

import numpy as np
import pytest

import cimgraph as cg
from cimgraph.errors import UserCodeError
from cimgraph.spaces.assignments import Roles
from cimgraph.spaces.enumeration import Shape, enumerate_mixtures, shapes_up_to
from cimgraph.verify.claims import Verdict, as_claim, claim
from cimgraph.verify.observables import all_observed, separations
from cimgraph.verify.search import check_claim, search
from cimgraph.verify.soundness import soundness
from proofs_checks.literal import graphs
from proofs_checks.literal.separation import LiteralOracle, subsets
from tests.support import for_random_cases, random_mixture

STORED = Path(__file__).parents[1] / "stored" / "checkpoint-v1.json"
STORED_BOUNDS = {"shapes": shapes_up_to(3), "max_examples": 120, "seed": 5}


def ancestors_within_a_dag_are_ancestors_in_f(m):
    pairs = [
        (a, b) for a, b in permutations(m.observed, 2) if cg.directed_path(m, a, b, graph="mixture")
    ]
    return Verdict(all(a in cg.ancestors(m, b) for a, b in pairs), len(pairs))


def test_a_pass_counts_the_models_and_those_that_mattered():
    models = list(enumerate_mixtures(Shape(2, (2,)), roles=True, waves=True))
    report = search(lambda m: True if m.selection else None, shapes=[Shape(2)], max_examples=0)
    assert report.counterexample is None
    assert (report.models, report.informative) == (
        len(models),
        sum(bool(m.selection) for m in models),
    )
    assert "bounded search, not a proof" in str(report)
    assert "2 variables and a mixing variable in 2 DAGs" in report.bound


@pytest.mark.parametrize(("roles", "waves"), [(False, False), (True, False), (False, True)])
def test_a_claim_gets_only_the_roles_and_waves_that_it_needs(roles, waves):
    seen = []
    note = claim(roles=roles, waves=waves)(lambda m: seen.append(m))
    assert check_claim(note, exhaustive=3, max_examples=30) is None
    assert any(m.latent != m.mixing for m in seen) == roles
    assert any(max(m.waves.values()) > 1 for m in seen) == waves
    assert all(len(m.observed) >= 2 for m in seen)


@pytest.mark.parametrize("exhaustive", [0, 4])
@pytest.mark.parametrize(
    ("conjecture", "size"),
    [
        (lambda m: not list(cg.fused_cycles(m)), (3, 2, 4)),
        (lambda m: np.bool_(len(m.selection) == 0), (3, 1, 0)),
        (lambda m: max(m.waves.values()) < 3, (3, 1, 0)),
        (lambda m: all(len(m.parents(v)) < 2 for v in m.variables), (3, 1, 2)),
    ],
)
def test_a_false_claim_gets_its_smallest_model_with_true_expectations(conjecture, size, exhaustive):
    found = check_claim(conjecture, exhaustive=exhaustive)
    m = cg.parse(found.model_file())
    assert not conjecture(m) and not cg.check_premises(m)
    assert (len(m.variables), len(m.dags), len(m.edges)) == size
    assert m.expectations and all(outcome.holds for outcome in cg.check_expectations(m))


def test_a_failed_assertion_refutes_and_gives_the_reason():
    def few_edges(m):
        if m.edges:
            raise AssertionError("an edge\nin two lines\0")

    found = check_claim(few_edges)
    assert found.reason == "an assertion failed: an edge\nin two lines\0"
    assert len(cg.parse(found.model_file()).edges) == 1


def test_a_claim_that_wavers_or_returns_something_else_is_an_error():
    calls = count()
    with pytest.raises(UserCodeError, match="same answer every time"):
        check_claim(lambda m: next(calls) != 0, exhaustive=0)
    with pytest.raises(UserCodeError, match="not list"):
        check_claim(cg.check_premises)


@pytest.mark.parametrize(
    "options",
    [{"max_examples": -1}, {"max_examples": 10**12}, {"seed": "x"}, {"exhaustive": 9}],
)
def test_bad_bounds_are_refused(options):
    with pytest.raises(cg.CimgraphError):
        check_claim(lambda m: pytest.fail("it ran"), **options)


def test_a_view_holds_the_oracles_answers_and_the_ancestry():
    def check(rng, met):
        m = random_mixture(rng, 4)
        if len(m.variables) > 6 or len(m.observed) < 2:
            return
        view, oracle = all_observed(m).through(Roles.of(m)), LiteralOracle(m)
        answers = [
            oracle.independent(x, y, given)
            for x, y in permutations(m.observed, 2)
            if x < y
            for given in subsets(set(m.observed) - {x, y})
        ]
        fused = graphs.fused_graph(m)
        above = graphs.ancestors(fused, m.selection)
        assert list(view.answers) == answers
        assert list(view.above_selection) == [v in above for v in m.observed]
        assert list(view.ancestry) == [
            u in graphs.ancestors(fused, [v]) for u in m.observed for v in m.observed
        ]
        met["both answers"] += len(set(answers)) == 2
        met["selection"] += any(view.above_selection)

    for_random_cases(check, 100, at_least={"both answers": 30, "selection": 8})


def test_separations_lists_every_separated_pair():
    m = cg.example("mixture-vs-fused")
    for graph in ("mixture", "fused"):
        assert {(a, b, frozenset(given)) for a, b, given in separations(m, graph)} == {
            (a, b, given)
            for a, b in permutations(m.variables, 2)
            for given in subsets(set(m.variables) - {a, b})
            if a < b and cg.d_separated(m, a, b, given, graph=graph)
        }


def test_sharing_verdicts_among_models_changes_no_count():
    shapes = [*shapes_up_to(3), Shape(3, (2,), max_edges=2, max_waves_if_all_observed=2)]
    shared = soundness(cg.cim)
    report = search(shared, shapes=shapes, max_examples=0)
    assert report == search(replace(shared, oracle_only=False), shapes=shapes, max_examples=0)
    assert report.informative > 1000


@pytest.mark.parametrize("algorithm", [cg.cim, cg.fci])
def test_the_report_is_the_same_wherever_the_search_runs(algorithm):
    bounds = {"shapes": [Shape(3, (2,), max_edges=2)], "max_examples": 20}
    here = search(soundness(algorithm), **bounds)
    assert (here.counterexample is None) == (algorithm is cg.cim)
    with ThreadPoolExecutor(3) as pool:
        assert search(soundness(algorithm), executor=pool, **bounds) == here
    assert search(soundness(algorithm), workers=2, **bounds) == here


def test_the_stored_checkpoint_of_the_first_release_resumes(tmp_path):
    path, tried = Path(shutil.copy(STORED, tmp_path)), []
    whole = as_claim(ancestors_within_a_dag_are_ancestors_in_f)
    counting = replace(whole, check=lambda m: tried.append(m) or whole.check(m))
    report = search(counting, checkpoint=path, **STORED_BOUNDS)
    assert 20 < len(tried) < report.models - 100
    assert report == search(whole, **STORED_BOUNDS)
    with pytest.raises(cg.QueryError, match="knows its claim by name"):
        search(lambda m: True, checkpoint=path)
    with pytest.raises(cg.FileError, match="it has seed = 5, not 6"):
        search(whole, checkpoint=path, **{**STORED_BOUNDS, "seed": 6})
