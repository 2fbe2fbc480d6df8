"""The paper's three main findings as plain hypothesis tests. Copy one, and put in your own rule."""

from itertools import combinations

import pytest
from hypothesis import Phase, given, settings

import cimgraph as cg
from cimgraph.strategies import mixtures
from proofs_checks.proposition_1 import can_fail
from tests.support import for_drawn_cases


@given(mixtures())
def test_cim_is_sound(m):
    oracle = cg.Oracle(m, guided=False)  # the guided one seeks separators only where Lemma 1 says
    assert cg.audit(m, cg.cim(oracle)) == []


def small_queries(m):
    """Two variables of any role, given at most two others."""
    for a, b in combinations(m.variables, 2):
        others = [v for v in m.variables if v not in (a, b)]
        yield from ((a, b, held) for size in range(3) for held in combinations(others, size))


@given(mixtures())
def test_proposition_1(m):
    for a, b, held in small_queries(m):
        if cg.d_separated(m, a, b, held, graph="fused"):
            assert cg.open_path(m, a, b, held) is None


@pytest.mark.xfail(raises=AssertionError, strict=True, reason="FCI is unsound on mixtures")
@settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])
@given(mixtures(selection=False, max_waves=1))
def test_fci_is_sound(m):
    assert cg.audit(m, cg.fci(m)) == []


@given(mixtures(scope="latent-dag"))
def test_fci_is_sound_on_one_dag(m):
    assert cg.audit(m, cg.fci(m)) == []


def test_the_tests_above_meet_enough_models_on_which_they_could_fail():
    def check(m, met):
        for test in (test_cim_is_sound, test_proposition_1):
            test.hypothesis.inner_test(m)
        met.update({mark for _, _, mark in cg.cim(m).graph.ends()})
        met["Proposition 1"] += any(
            cg.d_separated(m, *query, graph="fused") and can_fail(m, *query)
            for query in small_queries(m)
        )

    least = {cg.Mark.TAIL: 5, cg.Mark.ARROW: 40, "Proposition 1": 20}
    for_drawn_cases(mixtures(), check, 150, at_least=least)
