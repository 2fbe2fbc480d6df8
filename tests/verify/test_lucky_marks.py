"""Marks that are true in the model at hand, and false in another with its oracle and waves."""

from itertools import combinations, permutations

import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph import Mark, Shape
from cimgraph.solver import equivalents
from cimgraph.solver.program import OutOfBudget
from cimgraph.spaces.families import Graph, unlabelled_dags
from cimgraph.strategies import mixtures
from cimgraph.verify.proved_marks import unproved_marks
from cimgraph.verify.tabled_oracle import TabledOracle
from proofs_checks.literal.cim import false_marks
from proofs_checks.literal.separation import LiteralOracle, subsets
from tests.support import for_drawn_cases
from tests.verify.confirming import confirm

MARKS = Mark.TAIL, Mark.ARROW
PLAIN = {"shapes": [Shape(3, (), roles=False)], "max_examples": 0}


def earlier_means_parent(oracle):
    g = cg.pc(oracle, waves={}).graph
    for u, v, _ in g.ends():
        g.set_mark(u, v, Mark.CIRCLE)
    for u, v, _ in g.ends():
        if oracle.waves[u] < oracle.waves[v]:
            g.set_mark(v, u, Mark.TAIL)
    return g


@pytest.mark.parametrize(
    ("algorithm", "scope", "mark", "dags"),
    [
        (cg.fci, None, Mark.ARROW, 2),
        (cg.pc, "latent-dag", Mark.TAIL, 1),
        (earlier_means_parent, "latent-dag", Mark.TAIL, 1),
        (earlier_means_parent, "latent=no,selection=no", Mark.TAIL, 2),
    ],
)
def test_a_lucky_mark_is_refuted_by_a_model_that_was_never_listed(algorithm, scope, mark, dags):
    for m in cg.enumerate_mixtures(*PLAIN["shapes"], waves=True):
        assert not cg.audit(m, algorithm(cg.Oracle(m)))
    found = cg.search(cg.soundness(algorithm), scope=scope, **PLAIN).counterexample
    assert {false.mark for false in found.false_marks} == {mark}
    assert len(found.mixture.dags) <= dags
    confirm(found, algorithm, scope)


@pytest.mark.parametrize("scope", ["any", "cycles=no", "selection-dag", "latent-dag", "dag"])
def test_a_proved_mark_is_true(scope):
    """The proofs read the oracle and the waves alone, so a wrong one is false in some model."""

    def check(m, met):
        pairs = list(permutations(m.observed, 2))
        for mark in MARKS:
            ends = [(u, v, mark) for u, v in pairs]
            proved = set(ends).difference(unproved_marks(m, ends, cg.Scope.parse(scope)))
            assert not false_marks(m, {(u, v): mark.value for u, v, _ in proved})
            met[mark] += any(mark is Mark.TAIL or m.waves[v] <= m.waves[u] for u, v, _ in proved)

    models = mixtures(min_variables=4, max_dags=4, scope=scope)
    for_drawn_cases(models, check, 80, at_least={Mark.TAIL: 5, Mark.ARROW: 5})


@pytest.mark.parametrize("scope", ["selection-dag", "latent-dag", "dag"])
def test_the_solver_finds_no_model_against_a_mark_that_is_proved_for_one_dag(scope):
    def check(m, met):
        ends = [(u, v, k) for u, v, _ in cg.cim(m, waves={}).graph.ends() for k in MARKS]
        own = cg.Scope.parse(scope)
        proved = set(ends).difference(unproved_marks(m, ends, own))
        assert equivalents.refute_marks(m, proved, scope=own, conflicts=None) is None
        met["beyond the closure"] += bool(proved & {*unproved_marks(m, ends, cg.Scope())})

    models = st.sampled_from(unlabelled_dags(5)).map(Graph.mixture)
    for_drawn_cases(models, check, 25, at_least={"beyond the closure": 12})


def test_the_oracle_under_test_lists_the_literal_minimal_separators():
    def check(case, met):
        m, data = case
        oracle, literal = TabledOracle(m), LiteralOracle(m)
        pool = frozenset(data.draw(st.sets(st.sampled_from(m.observed))))
        for a, b in combinations(m.observed, 2):
            sets = [w for w in subsets({*m.observed} - {a, b}) if literal.independent(a, b, w)]
            minimal = [set(w) for w in sets if not any(set(v) < set(w) for v in sets)]
            minimal.sort(key=lambda w: (len(w), sorted(w)))
            assert oracle.minimal_separators(a, b) == minimal
            assert list(oracle.find_separators(a, b, pool)) == [w for w in minimal if w <= pool]
            met["a separator with members"] += any(minimal)

    cases = st.tuples(mixtures(min_variables=4, max_variables=5, max_dags=4), st.data())
    for_drawn_cases(cases, check, 40, at_least={"a separator with members": 15})


def test_the_oracle_under_test_does_not_prune_by_lemma_1(monkeypatch):
    """If separation were such that the lemma failed, then CIM would be refuted."""

    def a_collider_separates(m, a, b, given, graph):
        return bool(given)

    monkeypatch.setattr("cimgraph.verify.tabled_oracle.separated", a_collider_separates)
    monkeypatch.setattr("cimgraph.discovery.oracle.separated", a_collider_separates)
    m = cg.Mixture([[("A", "B"), ("C", "B")]], waves=[["A"], ["B", "C"]])
    assert cg.soundness(cg.cim)(m).false_marks[0].mark is Mark.TAIL


@pytest.mark.parametrize(
    ("fault", "words"), [(OutOfBudget, "reached its limit"), (ImportError, "not installed")]
)
def test_a_mark_that_the_solver_cannot_settle_is_warned_of(monkeypatch, fault, words):
    def giving_up(*_, **__):
        raise fault

    monkeypatch.setattr(equivalents, "refute_marks", giving_up)
    with pytest.warns(cg.CimgraphWarning, match=words):
        report = cg.assert_sound(earlier_means_parent, **PLAIN)
    assert any(words in line for line in report.not_judged)
