"""What a user's own test suite gets: assertions, other libraries' graphs, and the skeleton."""

import os
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph import Shape
from cimgraph.strategies import mixtures
from cimgraph.verify.adjacencies import wrong_adjacencies
from proofs_checks.literal.separation import LiteralOracle, subsets
from tests.support import dice, for_drawn_cases, some

QUICK = {"exhaustive": 3, "max_examples": 5}
SUITE = """
import cimgraph as cg

def usual(oracle):
    return cg.fci(oracle)

def no_loops(m):
    return not cg.fused_cycles(m)

def test_algorithm():
    cg.assert_sound(usual, exhaustive=3)

def test_claim():
    cg.assert_claim(no_loops)

def test_cim():
    cg.assert_sound(cg.cim, exhaustive=2, max_examples=5)
"""


def test_pytest_shows_the_model_the_reason_and_a_line_that_fails_until_it_is_mended(tmp_path):
    (tmp_path / "test_mine.py").write_text(SUITE)
    ran = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env={
            **os.environ,
            "PYTHONPATH": str(Path(cg.__file__).parents[1]),
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        },
    )
    assert "2 failed, 1 passed" in ran.stdout and "assertions.py" not in ran.stdout
    shown = [line[1:].strip() for line in ran.stdout.splitlines() if line.startswith("E ")]
    theirs = {}
    exec(SUITE, theirs)
    for found in (cg.check_soundness(cg.fci, exhaustive=3), cg.check_claim(theirs["no_loops"])):
        assert {*str(found.mixture).splitlines(), found.reason} <= set(shown)
    lines = [line for line in shown if line.startswith("cg.assert_")]
    assert len(lines) == 2
    for line in lines:
        with pytest.raises(AssertionError, match="A counterexample to"):
            eval(line, theirs)
        eval(line, {"cg": cg, "usual": cg.cim, "no_loops": lambda m: True})


def test_the_line_to_paste_keeps_the_options():
    with pytest.raises(AssertionError) as caught:
        cg.assert_sound(cg.cim, adjacencies="inseparable")
    line = str(caught.value).splitlines()[-1].strip()
    assert line.startswith("cg.assert_sound(cg.cim, adjacencies='inseparable', on=cg.Mixture(")
    with pytest.raises(AssertionError, match="are adjacent, but"):
        eval(line)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"on": []}, "one model or more"),
        ({"on": cg.example("thyroid"), "seed": 1}, "none of the options"),
        ({"on": cg.example("thyroid"), "scope": "dag"}, "outside the scope"),
        ({"on": "thyroid"}, "expected a Mixture"),
        ({"adjacencies": "all"}, "inseparable or list-1"),
        ({"convention": "pcal"}, "unknown convention"),
        ({"timeout": -1}, "a timeout is"),
        ({"scope": "dagg"}, "did you mean 'dag'"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(cg.CimgraphError, match=complaint):
        cg.assert_sound(cg.cim, **options)


def as_networkx(graph):
    arcs = nx.DiGraph([(u, v) for u, v, mark in graph.ends() if mark is not cg.Mark.TAIL])
    arcs.add_nodes_from(graph.variables)
    return arcs


def as_causal_learn(graph):
    general = pytest.importorskip("causallearn.graph.GeneralGraph")
    node = pytest.importorskip("causallearn.graph.GraphNode")
    theirs = general.GeneralGraph(
        [node.GraphNode(f"X{n + 1}") for n in range(len(graph.variables))]
    )
    theirs.graph = cg.to_matrix(graph, "causal-learn")
    return theirs


@pytest.mark.parametrize(
    ("convert", "convention"),
    [
        (as_networkx, None),
        (as_causal_learn, None),
        (lambda graph: cg.to_matrix(graph, "pcalg"), "pcalg"),
        (lambda graph: (cg.to_matrix(graph, "causal-learn"), "causal-learn"), None),
    ],
)
def test_other_kinds_of_graph_get_the_same_verdict(convert, convention):
    def converted(oracle):
        return convert(plain(oracle))

    def plain(oracle):
        return cg.pc(oracle, waves={}).graph

    found = cg.check_soundness(converted, convention=convention, scope="latent-dag", **QUICK)
    assert found.mixture == cg.check_soundness(plain, scope="latent-dag", **QUICK).mixture
    report = cg.assert_sound(converted, convention=convention, scope="dag", **QUICK)
    assert report.cases == cg.assert_sound(plain, scope="dag", **QUICK).cases > 0


def test_a_matrix_without_its_convention_is_refused():
    with pytest.raises(cg.UserCodeError, match="name its convention"):
        cg.check_soundness(lambda oracle: cg.to_matrix(cg.pc(oracle).graph, "pcalg"))


def test_a_pass_says_what_it_did_not_judge_and_warns_of_missing_variables():
    def forgets_a_variable(oracle):
        return nx.DiGraph()

    text = str(cg.assert_sound(cg.cim, **QUICK))
    assert "It did not judge:\n  adjacencies" in text and "circles" in text
    assert "\n  adjacencies" not in str(cg.assert_sound(cg.cim, adjacencies="list-1", **QUICK))
    with pytest.warns(cg.CimgraphWarning) as heard:
        assert cg.assert_sound(forgets_a_variable, **QUICK).missing_variables
    assert any("missing from the algorithm's graph" in str(one.message) for one in heard)


@pytest.mark.parametrize(
    ("algorithm", "scope", "standard", "complaint"),
    [
        (cg.cim, None, "list-1", None),
        (cg.cim, None, "inseparable", "are adjacent, but"),
        (cg.pc, "dag", "inseparable", None),
        (lambda oracle: cg.MixedGraph(oracle.variables), None, "inseparable", "not adjacent, but"),
        (lambda oracle: cg.MixedGraph(oracle.variables), None, "list-1", "not adjacent, but"),
    ],
)
def test_the_skeleton_is_judged_on_request(algorithm, scope, standard, complaint):
    claim = cg.soundness(algorithm, adjacencies=standard)
    shapes = [Shape(2, ()), Shape(3, ())]
    found = cg.search(claim, scope=scope, shapes=shapes, max_examples=10).counterexample
    assert (found is None) == (complaint is None)
    if found:
        outcomes = cg.check_expectations(cg.parse(found.model_file()))
        assert complaint in found.reason and outcomes and all(own.holds for own in outcomes)


def test_both_standards_agree_with_their_definitions():
    def check(case, met):
        m, rng = case
        oracle, graph = LiteralOracle(m), cg.MixedGraph(m.observed)
        for edge in some(rng, combinations(m.observed, 2), 0.6):
            graph.add_edge(*edge)
        wrong = {"inseparable": set(), "list-1": set()}
        for a, b in combinations(m.observed, 2):
            first, last = sorted([m.waves[a], m.waves[b]])
            window = {v for v in m.observed if first <= m.waves[v] <= last}
            adjacent = graph.adjacent(a, b)
            near = [window.intersection(graph.neighbours(v)) for v in (a, b)]
            for standard, pools in [
                ("inseparable", [set(m.observed)]),
                ("list-1", near if adjacent else [window]),
            ]:
                sets = (w for pool in pools for w in subsets(pool - {a, b}))
                if adjacent == any(oracle.independent(a, b, w) for w in sets):
                    wrong[standard].add(f"{a} and {b}")
        for standard, pairs in wrong.items():
            found = wrong_adjacencies(m, graph, standard)
            assert {pair.reason.partition(" are ")[0] for pair in found} == pairs
        met["they differ"] += wrong["inseparable"] != wrong["list-1"]

    models = mixtures(min_variables=4, max_variables=5, max_dags=2)
    for_drawn_cases(st.tuples(models, dice()), check, 50, at_least={"they differ": 5})
