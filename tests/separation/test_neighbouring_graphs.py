"""Interventions, ancestral graphs and moral graphs, against their literal twins."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.model.intervention import intervene
from cimgraph.separation.mag import ancestral_graph
from cimgraph.separation.moral_graph import moral_graph
from proofs_checks.literal import ancestral as literal
from proofs_checks.literal.graphs import fused_graph, mixture_graph, variable_of
from tests.support import for_random_cases, marks_of, random_mixture, random_query, some


@settings(max_examples=60)
@given(st.data())
def test_an_intervention_cuts_the_edges_in_and_keeps_the_rest(data):
    m = data.draw(cg.strategies.mixtures())
    targets = data.draw(st.lists(st.sampled_from(m.variables), min_size=1, max_size=3))
    cut = intervene(m, targets)
    assert list(map(set, cut.dags)) == literal.intervened_dags(m, targets)
    for kept in ("variables", "latent", "selection", "waves", "contexts", "mixing_values"):
        assert getattr(cut, kept) == getattr(m, kept)
    assert cg.check_premises(cut) == [] and cg.parse(cg.dumps(cut)) == cut


def test_an_intervention_on_gates_is_written_without_them():
    def check(rng, met):
        m = random_mixture(rng)
        targets = some(rng, m.variables, 0.3)
        cut = cg.parse(cg.dumps(intervene(m, targets)))
        assert list(map(set, cut.dags)) == literal.intervened_dags(m, targets)
        met["gate cut"] += any(v in targets and tests for _, v, tests in m.gates or ())

    for_random_cases(check, 60, at_least={"gate cut": 8})


def test_an_intervention_keeps_the_places_and_drops_the_claims():
    m = cg.example("feedback-loop")
    assert intervene(m, "X2").positions == m.positions and not intervene(m, "X2").expectations
    with pytest.raises(cg.UnknownVariableError):
        intervene(m, "X9")


def test_intervening_on_x2_in_figure_3_shows_no_effect_on_x1():
    m = intervene(cg.example("feedback-loop"), "X2")
    assert "X2" in cg.ancestors(m, "X1") and cg.d_separated(m, "X1", "X2")
    assert cg.exact_independence(m, "X1", "X2").independent


@pytest.mark.parametrize(
    "arguments",
    [
        "dsep X1 X2",
        "paths X1 X2",
        "ancestors X2",
        "separators X1 X2",
        "independencies",
        "exact X1 X2",
    ],
)
def test_do_answers_as_the_intervened_model_does(cli, arguments):
    name, *rest = arguments.split()
    text = cg.dumps(intervene(cg.example("feedback-loop"), "X2"))
    done = cli(name, "feedback-loop", *rest, "--do", "X2", "--json").json
    assert done.pop("do") == ["X2"] and done == cli(name, "-", *rest, "--json", stdin=text).json
    assert done != cli(name, "feedback-loop", *rest, "--json").json
    assert "--do X2" in cli(name, "feedback-loop", *rest, "--do", "X2=1").err


@settings(max_examples=40)
@given(cg.strategies.mixtures(max_mixing=0))
def test_the_ancestral_graph_is_the_literal_one(m):
    assert marks_of(ancestral_graph(m)) == literal.ancestral_marks(m)


def test_fci_agrees_with_the_ancestral_graph():
    def check(rng, met):
        other = random_mixture(rng, 7, min_variables=5)
        names = list(other.variables)
        hidden = rng.sample(names, 3)
        m = cg.Mixture([other.dags[0]], variables=names, latent=hidden[:2], selection=hidden[2:])
        mag, pag = marks_of(ancestral_graph(m)), marks_of(cg.fci(m).graph)
        assert mag == literal.ancestral_marks(m)
        assert mag.keys() == pag.keys() and all(pag[end] in ("o", mag[end]) for end in mag)
        for u, v in mag:
            met[mag[v, u] + mag[u, v]] += 1

    for_random_cases(check, 50, at_least={"--": 4, ">>": 4, "->": 10})


def test_only_a_mixture_whose_dags_differ_has_no_ancestral_graph(cli):
    same = cg.parse("mixture { T [mixing]  T -> {A B} }")
    assert str(ancestral_graph(same)) == "A <-> B"
    ran = cli("ancestral-graph", "fci-failure")
    assert ran.code == 2 and "may have none" in ran.err


def test_the_moral_graph_is_the_literal_one_and_decides_its_query():
    def check(rng, met):
        m = random_mixture(rng)
        a, b, held = query = random_query(rng, m.variables)
        for graph, explicit in (
            ("mixture", mixture_graph),
            ("fused", fused_graph),
            ("sigma", None),
        ):
            moral = moral_graph(m, *query, graph)
            edges = set(map(frozenset, moral.edges))
            assert (moral.path is None) == cg.d_separated(m, *query, graph=graph)
            assert set(map(frozenset, pairwise(moral.path or ()))) <= edges
            assert set(map(variable_of, moral.path or ())).isdisjoint(held)
            met["connected" if moral.path else "separated"] += 1
            if explicit:
                whole = explicit(m)
                wanted = literal.moral_graph(whole, [*a, *b, *held])
                assert set(moral.vertices) == set(wanted)
                assert edges == set(map(frozenset, wanted.edges))
                either_way = whole.to_undirected()
                assert all(new != either_way.has_edge(*edge) for edge, new in moral.edges.items())
        met["σ joins more"] += len(edges) > len(moral_graph(m, *query, "fused").edges)

    for_random_cases(check, 120, at_least={"connected": 50, "separated": 50, "σ joins more": 3})
