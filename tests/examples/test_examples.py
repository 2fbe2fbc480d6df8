"""The shipped examples, the panels of the paper's figures, and other tools' bug reports."""

import pytest

import cimgraph as cg
from tests.support import edges_of


@pytest.mark.parametrize("name", cg.example_names())
def test_every_example_meets_its_expectations(name):
    outcomes = cg.check_expectations(cg.example(name))
    assert outcomes and [str(o) for o in outcomes if not o.holds] == []


@pytest.mark.parametrize(
    ("name", "panel"),
    [
        ("thyroid", "X1>X2 X2>X1 T>X1 T>X2"),
        ("mixture-vs-fused", "X1>X2 X2>X3 T1>X2 T1>X3"),
        ("feedback-loop", "X1>X2 X2>X3 X2>X4 X4>X1 T1>X1 T1>X4 T2>X1"),
        ("fci-failure", "O1>O2 O2>O3 O3>O2 T1>O2 T1>O3"),
    ],
)
def test_fused_graphs_are_the_papers(name, panel):
    assert {f"{u}>{v}" for u, v in cg.fused_graph(cg.example(name)).edges} == set(panel.split())


def test_the_mixture_graph_of_figure_2():
    within = {(("X1", 0), ("X2", 0)), (("X2", 1), ("X3", 1))}
    mixing = {("T1", (v, j)) for v in ("X2", "X3") for j in (0, 1)}
    assert set(cg.mixture_graph(cg.example("mixture-vs-fused")).edges) == within | mixing


def test_summary_graphs_are_the_papers():
    figure_3 = ["X1 --- X2", "X1 --- X4", "X2 --> X3", "X2 --- X4"]
    assert edges_of(cg.summary_graph(cg.example("feedback-loop"))) == figure_3
    assert edges_of(cg.summary_graph(cg.example("fci-failure"))) == ["O1 --> O2", "O2 --- O3"]


def test_cim_errs_when_waves_hold_only_within_each_dag():
    m = cg.example("backward-in-time")
    (false,) = cg.audit(m, cg.cim(m))
    assert (false.edge, false.v, false.path) == ("A o-> B", "B", ("B", "L", "A"))


def test_under_selection_an_end_can_deserve_both_marks():
    m = cg.Mixture([[("A", "B"), ("B", "S")]], selection="S")
    g = cg.MixedGraph(["A", "B"])
    for mark in (cg.Mark.TAIL, cg.Mark.ARROW):
        g.add_edge("A", "B", cg.Mark.TAIL, mark)
        assert cg.audit(m, g) == []


def test_overlapping_sets_get_no_answer():
    # networkx issue 6994
    for query in (("p", "p"), ("p", "q", "q"), (["p", "r"], "q", "r")):
        with pytest.raises(cg.QueryError, match="must not overlap"):
            cg.d_separated(cg.parse("p -> q -> r"), *query)


def test_connected_pairs_are_not_listed_as_independent():
    # pgmpy issue 607
    m = cg.parse("{p q} -> r -> {s t}")
    assert not any(cg.d_separated(m, *query) for query in ("pqr", "srp", "stp"))
    listed = {f"{a} _||_ {b} | r" for a, b in ("ps", "pt", "qs", "qt", "st")}
    assert set(map(str, cg.independencies(m))) == listed | {"p _||_ q"}


def test_sets_that_are_not_minimal_still_separate():
    # dagitty issue 52
    m = cg.parse("p <- r -> s <- t -> q  s -> u")
    queries = [("p", "q", "t"), ("p", "t", "q"), ("p", "t", ["r", "s"]), ("r", "q", "p")]
    assert all(cg.d_separated(m, *query) for query in queries)
