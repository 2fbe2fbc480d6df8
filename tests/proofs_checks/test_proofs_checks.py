"""The quick profile of `python -m proofs_checks`, and faults that its claims must catch."""

import json
from dataclasses import replace

import pytest

import cimgraph as cg
from cimgraph.discovery.algorithms import skeleton
from cimgraph.separation import queries, walk
from cimgraph.verify.claims import claim
from proofs_checks import __main__ as command
from proofs_checks import circles, closure, contextual, evidence, first_separator, minimality
from proofs_checks.evidence import Effort, searched, shown
from proofs_checks.factorisation import sum_factors
from proofs_checks.proposition_1 import proposition_1
from proofs_checks.proposition_2 import proposition_2
from proofs_checks.splits import splits_match_separation
from proofs_checks.statements import PROFILES, STATEMENTS
from proofs_checks.theorem_1 import largest_separations, theorem_1

CHECKS = {statement.name: statement.check for statement in STATEMENTS}


@pytest.mark.parametrize("name", CHECKS)
def test_the_quick_profile(name):
    finding = CHECKS[name](PROFILES["quick"])
    assert finding.ok and finding.cases > 0, finding.details


def never_widen(table, a, b, given, widen=None):
    """A mixing variable no longer lets a path change DAG."""
    return walk.bayes_ball(table, a, b, given, lambda dags: dags)


def always_widen(table, a, b, given, widen=None):
    """The values of given mixing variables are forgotten."""
    return walk.bayes_ball(table, a, b, given)


def faulty(passes=lambda table, state: table.passes[state], bounces=True):
    def bayes_ball(table, *query):
        other = walk.MoveTable(table.parents, table.children, table.every, table.mixing)
        other.passes = [passes(table, state) for state in range(len(table.passes))]
        other.bounces = table.bounces if bounces else [[] for _ in table.bounces]
        return walk.bayes_ball(other, *query)

    return bayes_ball


closed_colliders = faulty(bounces=False)
open_colliders = faulty(passes=lambda table, state: table.passes[state & ~1])


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        (never_widen, "theorem-1"),
        (closed_colliders, "theorem-1"),
        (closed_colliders, "contextual-sound"),
        (open_colliders, "proposition-1"),
        (open_colliders, "lemma-1"),
        (open_colliders, "theorem-2"),
        (always_widen, "contextual-complete"),
    ],
)
def test_a_fault_in_the_walk_is_caught(monkeypatch, fault, name):
    monkeypatch.setattr(queries, "bayes_ball", fault)
    finding = CHECKS[name](PROFILES["default"])
    assert (finding.ok, finding.verdict) == (False, "REFUTED")


def test_list_1_catches_a_skeleton_that_stops_early(monkeypatch):
    monkeypatch.setattr(skeleton, "count", lambda *_: [0])
    assert CHECKS["list-1"](PROFILES["quick"]).verdict == "REFUTED"


@pytest.mark.parametrize(
    ("check", "name"),
    [
        (theorem_1, "no-mixing-parent"),
        (contextual.sound, "missing-context"),
        (minimality.one_at_a_time, "latent-minimality-gap"),
        (first_separator.order_plays_no_part, "first-separator"),
    ],
)
def test_the_claims_see_the_known_counterexamples(check, name):
    assert not check(cg.example(name)).holds


@pytest.mark.parametrize(
    "check", [theorem_1, proposition_1, contextual.sound, sum_factors, splits_match_separation]
)
def test_two_mixing_roots_and_unjoined_variables_are_no_cases(check):
    m = cg.Mixture.from_gates([("T", "A"), ("U", "A")], mixing=["T", "U"], variables="B")
    assert cg.d_separated(m, "T", "U", graph="fused")
    # The one query at stake, T and U given A, is connected.
    assert check(m).cases == 2 * (check is splits_match_separation)


def test_proposition_1_counts_only_where_the_dags_differ():
    assert proposition_1(cg.parse("A -> B -> C")).cases == 0
    assert proposition_1(cg.Mixture([[("A", "B"), ("B", "C")], [("B", "C")]])).cases > 0


def test_an_order_counts_only_if_it_is_compared(monkeypatch):
    orders, marks = set(), first_separator.cim_marks

    def noting(m, order, knowledge):
        orders.add(order)
        return marks(m, order, knowledge)

    monkeypatch.setattr(first_separator, "cim_marks", noting)
    monkeypatch.setattr(first_separator, "telling_knowledge", lambda *_: [()])
    assert first_separator.order_plays_no_part(cg.parse("A -> B -> C")).cases == 0
    assert first_separator.order_plays_no_part(cg.example("separators-disagree")).cases == 1
    assert len(orders) == 1 + 120


def test_a_twin_counts_only_if_it_could_undo_a_separation():
    assert proposition_2(cg.parse("A -> B")).cases == 0
    assert proposition_2(cg.parse("A -> B -> C")).cases == 3


def test_the_sum_does_not_factor_without_premise_2():
    repaired = cg.Mixture.from_gates(
        [("T", "A"), ("A", "C"), ("C", "B"), ("U", "B")], mixing=["T", "U"]
    )
    assert sum_factors(repaired).cases > 0
    tied = cg.Mixture(
        [repaired.dags[0]] * 2, mixing=["T", "U"], contexts=[{"T": 0, "U": 0}, {"T": 1, "U": 1}]
    )
    assert not sum_factors(tied).holds


def test_a_factor_is_summed_only_over_what_is_relevant():
    # V is on the side of A, and is relevant only where T is 1.
    m = cg.parse("mixture { T [mixing]  when T=1 { V -> A }  A -> C -> B }")
    assert "V" in cg.splits(m, "A", "B", "C")[0].first and sum_factors(m).holds


def test_the_closure_is_tried_with_prior_knowledge(monkeypatch):
    chain = cg.parse("A -> B -> C")
    assert closure.cim_plus_is_sound(chain).cases == 1
    monkeypatch.setattr(closure, "cim_plus", lambda source, **_: cg.cim_plus(source))
    assert "lacks CIM's tails" in closure.cim_plus_is_sound(chain).reason


def test_theorem_1_is_asked_about_whole_sets():
    m = cg.Mixture([[("A", "B"), ("C", "D")]])
    assert (("A", "B"), ("C", "D"), ()) in largest_separations(m, "mixture")


def test_the_three_variable_check_would_see_a_missed_tail(monkeypatch):
    monkeypatch.setattr(circles, "cim", lambda m: cg.cim(m, waves={}))
    assert not circles.none_with_three_variables().ok


def test_a_vacuous_search_and_a_false_fact_do_not_pass():
    assert searched(claim(roles=False)(lambda m: None), Effort(2, 0)).verdict == "VACUOUS"
    assert shown("here", {"one": True, "other": []}).details == "true: one\nFALSE: other"


@pytest.fixture
def run(capsys):
    def main(*arguments):
        with pytest.raises(SystemExit) as stop:
            command.main(list(arguments))
        return stop.value.code, *capsys.readouterr()

    return main


def test_the_table(run):
    code, out, _ = run("premise", "lemma-1", "--profile", "quick", "--explain")
    assert code == 0
    assert [line.split()[0] for line in out.splitlines()[:5]] == (
        ["statement", "lemma-1:", "premise-1:", "premise-2:", "premise-3:"]
    )
    assert "all to 3 variables, 10 random" in out and "not a proof" in out
    assert "true: only premise 3 is broken" in out


def test_a_failure_is_explained_and_exits_1(run, monkeypatch):
    def check(effort):
        return replace(shown("here", {"a fact": False}), models=effort.seed)

    monkeypatch.setattr(command, "STATEMENTS", [STATEMENTS[0]._replace(check=check)])
    code, out, _ = run()
    assert code == 1 and "FALSE: a fact" in out
    data = json.loads(run("--json", "--seed", "7")[1])
    assert (data["ok"], data["statements"][0]["models"]) == (False, 7)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["theorm-1"], "did you mean 'theorem-1'"), (["--profile", "quik"], "did you mean 'quick'")],
)
def test_unknown_names_are_refused(run, arguments, words):
    code, _, err = run(*arguments)
    assert code == 2 and words in err


def test_hypothesis_shrinks_what_the_other_models_miss(monkeypatch):
    search = evidence.search
    monkeypatch.setattr(evidence, "search", lambda _, **options: search(lambda m: True, **options))
    finding = searched(claim(roles=False)(lambda m: not m.edges), Effort(2, 50))
    assert finding.verdict == "REFUTED" and finding.details.count("->") == 1
