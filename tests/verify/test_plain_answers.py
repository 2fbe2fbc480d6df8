"""What a search says at its edges, and that its quick test of marks agrees with the audit."""

from itertools import permutations

import pytest
from hypothesis import given, settings

import cimgraph as cg
from cimgraph.errors import UserCodeError
from cimgraph.strategies import mixtures
from cimgraph.verify.soundness import _plainly_true


@settings(max_examples=25, deadline=None)
@given(mixtures(max_variables=4))
def test_the_quick_test_of_a_mark_agrees_with_the_audit(m):
    for u, v in permutations(m.observed, 2):
        for mark in (cg.Mark.TAIL, cg.Mark.ARROW):
            g = cg.MixedGraph([u, v])
            g.add_edge(u, v)
            g.set_mark(u, v, mark)
            assert _plainly_true(m, [(u, v, mark)]) == (not cg.audit(m, g))


@pytest.mark.parametrize("scope", ["dag", "latent-dag", "dags=1", "mixing=0"])
def test_a_scope_of_single_dags_admits_no_mixing_variable_and_no_second_dag(scope):
    scope = cg.Scope.parse(scope)
    assert "mixing variable" in scope.objection(cg.Mixture([[("T", "A")]], mixing=["T"]))
    assert "2 DAGs" in scope.objection(cg.Mixture([[("A", "B")], []], mixing={}))
    assert scope.admits(cg.Mixture([[("T", "A")]]))


def test_a_matrix_without_its_convention_is_told_just_that():
    with pytest.raises(UserCodeError, match="ArgumentTypeError: tools use the same numbers"):
        cg.check_soundness(lambda oracle: [[0, 0], [0, 0]])
