"""Other libraries' objects in and out, and text for dagitty and for CPDAGs."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cimgraph as cg
from cimgraph.formats.objects import to_mixed_graph

pytestmark = pytest.mark.filterwarnings("error::cimgraph.errors.CimgraphWarning")

GRAPH = cg.parse_graph("A --> B\nA --o F\nB <-> C\nC o-> D\nD o-o E\nE --- F")


@pytest.mark.parametrize(
    "graph",
    [
        cg.parse_graph("Graph Nodes:\n(L);A;[S]\n\nGraph Edges:\n1. L --> A\n2. A --> S"),
        cg.parse_graph("Graph Nodes:\n(X1);X2;[X3]\nGraph Edges:", variables=["L", "A", "S"]),
        cg.parse_graph("dag { L [u] S [s] A [latent=0] L -> A -> S }").copy(),
        nx.DiGraph([("L", "A"), ("A", "S")]),
    ],
)
def test_a_mixture_tells_of_the_roles_that_a_graph_came_with(graph):
    if isinstance(graph, nx.DiGraph):
        nx.set_node_attributes(graph, {"L": {"observed": "no"}, "S": {"selected": True}})
    with pytest.warns(cg.errors.CimgraphWarning) as caught:
        cg.Mixture(graph)
    advice = [str(warning.message).partition("; ")[2] for warning in caught]
    assert advice == ["pass latent=['L']", "pass selection=['S']"]
    assert cg.Mixture(graph, latent=["L"], selection=["S"]).observed == ("A",)


def test_a_mixture_takes_directed_mixed_graphs_and_results():
    collider = cg.Mixture([[("A", "C"), ("B", "C")]], variables=["D"])
    found = cg.pc(collider)
    assert cg.Mixture(found.graph) == cg.Mixture([found]) == collider
    assert len(cg.Mixture([found.graph, cg.parse_graph("B <-- C")]).dags) == 2
    for edge in ("A o-> B", "A --- B", "A <-> B"):
        with pytest.raises(cg.ModelError, match=f"this graph has {edge}"):
            cg.Mixture([cg.parse_graph(edge)])


def test_the_latents_of_a_pgmpy_dag_are_kept():
    dag = nx.DiGraph([("U", "A"), ("U", "B")])
    dag.latents = {"U"}  # pgmpy's DAG is a DiGraph with this attribute
    assert cg.Mixture(dag).latent == ("U",)
    assert cg.Mixture(iter([dag, []]), latent="A").latent == ("A", "T", "U")
    assert cg.Mixture(dag, selection="U").selection == ("U",)


def test_a_latent_in_a_networkx_attribute_is_told():
    dag = nx.DiGraph([("U", "A")])
    dag.nodes["U"]["observed"] = "no"
    with pytest.warns(cg.CimgraphWarning, match=r"pass latent=\['U'\]"):
        cg.Mixture(dag)
    assert cg.Mixture(dag, latent="U").observed == ("A",)


def test_every_edge_survives_networkx():
    converted = GRAPH.to_networkx()
    assert to_mixed_graph(converted) == GRAPH
    assert not converted.has_edge("B", "A") and converted.edges["D", "C"] == {"connector": "<-o"}


def test_networkx_and_pgmpy_graphs_become_mixed_graphs():
    both_ways = [(u, v, {"type": "bidirected"}) for u, v in ("AB", "BA")]
    for graph, edge in [
        (nx.Graph([("A", "B")]), "A o-o B"),
        (nx.DiGraph([(1, 0)]), "B --> A"),
        (nx.MultiDiGraph(both_ways), "A <-> B"),
        (nx.Graph([("A", "B", {"marks": {"A": ">", "B": "-"}})]), "B --> A"),
    ]:
        assert str(to_mixed_graph(graph, ["A", "B"])) == edge


def test_what_causal_learn_returns_becomes_a_mixed_graph():
    from causallearn.search.ConstraintBased.FCI import fci
    from causallearn.search.ConstraintBased.PC import pc

    data = np.random.default_rng(0).normal(size=(500, 2)) @ [[1, 1], [0, 1]]
    found, pag = pc(data, show_progress=False), fci(data, show_progress=False)
    for output in (found, found.G, {"G": found.G}, pag, pag[0]):
        assert str(to_mixed_graph(output, ["A", "B"])) == "A o-o B"
    pag[0].graph = found.G.graph
    assert str(to_mixed_graph(pag)) == "X1 --- X2"


def test_a_matrix_needs_its_convention_and_names():
    matrix = np.array([[0, 1], [0, 0]])
    assert str(to_mixed_graph((matrix, "adjacency"), ["A", "B"])) == "A --> B"
    assert str(to_mixed_graph(matrix, ["A", "B"], convention="pcalg-cpdag")) == "B --> A"
    frame = pd.DataFrame(matrix, columns=["B", "A"])
    assert str(to_mixed_graph((frame, "adjacency"), ["A", "B"])) == "B --> A"
    for output, message in [
        (matrix, "name its convention"),
        ((matrix, "adjacency"), "has no names"),
        ([("A", "B")], "not list"),
        (None, "not None"),
    ]:
        with pytest.raises(cg.ArgumentTypeError, match=message):
            to_mixed_graph(output)


def test_a_frames_row_labels_count_when_its_columns_have_none():
    frame = pd.DataFrame([[0, 2], [3, 0]], index=["B", "A"])
    for order in (["A", "B"], ["B", "A"]):
        assert str(cg.from_matrix(frame, "pcalg", order)) == "B --> A"
    shuffled = pd.DataFrame([[2, 0], [0, 3]], index=["x", "y"], columns=["y", "x"])
    assert str(cg.from_matrix(shuffled, "pcalg", ["A", "B"])) == "A --> B"


@pytest.mark.parametrize(
    "format", ["pcalg-cpdag", "adjacency", "tetrad-cpdag", "dagitty-cpdag", "causal-learn-cpdag"]
)
def test_pc_with_waves_exports_as_a_cpdag(format):
    m = cg.Mixture([[("A", "B"), ("C", "D")]], waves=[["A"], ["B", "C", "D"]])
    found = cg.pc(m)
    assert str(found) == "A o-> B\nC o-o D"
    text = cg.dumps_graph(found, format)
    assert str(cg.parse_graph(text, format)) == "A --> B\nC o-o D"
    with pytest.warns(cg.CimgraphWarning, match="only if nothing is hidden"):
        assert cg.dumps_graph(found.graph, format) == text
    with pytest.raises(cg.QueryError, match="cannot hold A o-> B"):
        cg.dumps_graph(cg.fci(m), format)


def test_dagitty_text_has_only_dagittys_escape_and_numbers():
    m = cg.parse(r'dag { "a\b" [pos="1e-3,+2"]  "a\b" -> "q\"t" }')
    assert cg.to_dagitty(m).splitlines()[1:3] == [r'"a\b" [pos="0.001,2"]', r'"q\"t"']
    with pytest.warns(cg.CimgraphWarning, match="written for dagitty"):
        assert '\n"a\\\\b"\n' in cg.to_dagitty(cg.Mixture([[]], variables=["a\\\\b"]))


@pytest.mark.parametrize("name", ["graph", "node", "constructor", "a\\"])
def test_a_name_that_dagitty_cannot_read_is_told(name):
    m = cg.Mixture([[(name, "B")]])
    with pytest.warns(cg.CimgraphWarning, match="dagitty cannot read .*; rename it"):
        cg.to_dagitty(m)
    with pytest.warns(cg.CimgraphWarning, match="dagitty cannot read"):
        cg.dumps_graph(cg.cim(m), "dagitty")
