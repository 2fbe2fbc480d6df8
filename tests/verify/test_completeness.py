"""Circles that an algorithm leaves, though the oracle and the waves settle them."""

import pytest

import cimgraph as cg
from cimgraph import Mark
from proofs_checks.literal.equivalence import pag

NO_WAVES = "latent-dag,waves=1"


def settled_circles(found, scope):
    """From the counterexample's file alone."""
    m = cg.parse(found.model_file())
    best = cg.identify(m, scope=scope).graph
    assert cg.Scope.parse(scope).admits(m) and not cg.check_premises(m)
    assert all(outcome.holds for outcome in cg.check_expectations(m))
    circles = [(u, v) for u, v, mark in found.graph.ends() if mark is Mark.CIRCLE]
    return {end: best.mark(*end) for end in circles if best.mark(*end) is not Mark.CIRCLE}


def test_cim_leaves_a_circle_where_a_tail_is_proved():
    found = cg.check_completeness(cg.cim, scope="observed-mixing=no")
    ((u, v), mark), *_ = settled_circles(found, "observed-mixing=no").items()
    assert mark is Mark.TAIL is cg.cim_plus(found.mixture).graph.mark(u, v)
    assert f"the circle at {v} could be the tail at {v}: proved by the closure" in found.reason
    assert found.graph == cg.cim(found.mixture).graph and found.false_marks == ()


def test_fci_leaves_none_on_dags_with_latents_and_no_waves():
    assert cg.check_completeness(cg.fci, scope=NO_WAVES, exhaustive=4, max_examples=5) is None


def test_fci_without_its_tails_does():
    def no_tails(oracle):
        g = cg.fci(oracle).graph
        for u, v, mark in g.ends():
            if mark is Mark.TAIL:
                g.set_mark(u, v, Mark.CIRCLE)
        return g

    found = cg.check_completeness(no_tails, scope=NO_WAVES)
    ((end, mark),) = settled_circles(found, NO_WAVES).items()
    assert mark.value == pag(found.mixture)[end] == "-" and len(found.mixture.variables) == 4


def test_a_mark_with_no_proof_is_found_too_and_called_no_proof(monkeypatch):
    monkeypatch.setattr("cimgraph.verify.completeness.unproved_marks", lambda m, ends, _: ends)
    found = cg.check_completeness(cg.cim, scope=NO_WAVES, exhaustive=3, max_examples=0)
    assert set(settled_circles(found, NO_WAVES).values()) == {Mark.ARROW}
    assert "which is no proof" in found.reason


def test_a_search_that_the_solver_cut_short_is_warned_of(monkeypatch):
    def too_large(*_, **__):
        raise cg.LimitError("too large")

    monkeypatch.setattr("cimgraph.solver.identify.identify", too_large)
    with pytest.warns(cg.CimgraphWarning) as heard:
        assert cg.check_completeness(cg.cim, exhaustive=2, max_examples=0) is None
    assert any("reached its limit" in str(one.message) for one in heard)
