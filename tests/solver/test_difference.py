"""`oracle_difference` by each of its methods, against the literal oracle."""

from itertools import pairwise

import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph import strategies
from cimgraph.solver import difference
from cimgraph.solver.projection import same_projection
from proofs_checks.literal.solving import separations
from tests.support import for_drawn_cases


@st.composite
def pairs(draw):
    """A model, and another with one edge dropped or turned round, or its twin."""
    m = draw(
        strategies.mixtures(min_variables=3, max_variables=5, max_mixing=2, max_dags=4, max_waves=1)
    )
    gates = list(m.gates)
    change = draw(st.sampled_from(["drop", "turn", "twin"]))
    try:
        if change == "twin":
            return m, cg.twin_model(m, *draw(st.permutations(m.observed))[:2]).mixture
        if gates:
            u, v, tests = gates.pop(draw(st.integers(0, len(gates) - 1)))
            gates += [(v, u, tests)] * (change == "turn")
        roles = {role: getattr(m, role) for role in ("latent", "selection", "observed_mixing")}
        return m, cg.Mixture.from_gates(
            gates, mixing=m.mixing_values, variables=m.variables, **roles
        )
    except (cg.ModelError, cg.QueryError):
        return m, m


def test_every_method_finds_a_smallest_difference_or_rightly_none(monkeypatch):
    def check(pair, met):
        first, second = map(separations, pair)
        differing = first ^ second
        found = [cg.oracle_difference(*pair)]
        for name, value in (("separation.many_sets._WIDTH", 4), ("solver.difference._STEPS", -1)):
            with monkeypatch.context() as patch:
                patch.setattr(f"cimgraph.{name}", value)
                found.append(cg.oracle_difference(*pair))
        if not differing:
            assert found == [None] * 3
        for own in found if differing else ():
            query = own.a, own.b, frozenset(own.given)
            assert len(own.given) == min(len(given) for _, _, given in differing)
            assert own.separated == (query in first, query in second) and query in differing
            assert own.path.mixture is pair[own.separated[0]]
            met["given"] += bool(own.given)
        projected = same_projection(*pair)
        assert not (projected and differing)
        met.update(different=bool(differing), same=not differing and pair[0] != pair[1])
        met.update(projected=projected and pair[0] != pair[1])

    at_least = {"different": 15, "same": 15, "given": 6, "projected": 8}
    for_drawn_cases(pairs(), check, 80, at_least=at_least)


def test_large_models_differ_on_a_large_set():
    fan = [edge for i in range(12) for edge in (("A", f"M{i}"), (f"M{i}", "B"))]
    fan += pairwise(f"Z{i}" for i in range(20))
    found = cg.oracle_difference(cg.Mixture([fan]), cg.Mixture([[*fan, ("A", "B")]]))
    assert (found.a, found.b, len(found.given), found.separated) == ("A", "B", 12, (True, False))


def test_a_model_with_more_dags_than_the_solver_takes_is_walked():
    def gated(last):
        edges = [("A", "B", {f"T{i}": 1 for i in range(16)}), ("B", "C", {"T0": last})]
        return cg.Mixture.from_gates(edges, mixing=[f"T{i}" for i in range(16)])

    assert 4 * 2**16 * 2 * len(gated(0).edges) > difference.MAX_RULES
    assert cg.oracle_difference(gated(0), gated(1)).query == "A _||_ C"


def test_the_command(cli):
    same = cli("diff", "fci-failure", "-", stdin="dag { O1 -> O2 <- O3 }")
    assert same.code == 0 and "same independencies" in same.out
    ran = cli("diff", "fci-failure", "-", "--json", stdin="dag { O1 -> O2 -> O3 }")
    found = ran.json["difference"]
    assert (ran.code, found["given"], found["path"]["text"]) == (1, [], "O1 -> O2 -> O3")
    assert "different waves" in cli("diff", "missed-tail", "-", stdin="A -> B -> C -> D").err
    ran = cli("diff", "fci-failure", "thyroid")
    assert ran.code == 2 and "only the second observes X1, X2" in ran.err


def test_anything_but_models_is_refused():
    with pytest.raises(cg.ArgumentTypeError):
        cg.oracle_difference(cg.example("thyroid"), "thyroid")


def test_odd_names_are_quoted_where_the_observed_variables_differ():
    with pytest.raises(cg.QueryError, match='only the first observes "a,b", c'):
        cg.oracle_difference(cg.parse('dag { "a,b" -> c -> d }'), cg.parse("dag { d }"))
