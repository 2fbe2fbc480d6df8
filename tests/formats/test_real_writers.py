"""Models that networkx, pandas, numpy, Graphviz and causal-learn write, whole and damaged."""

import io
import re
import warnings
from collections import Counter
from contextlib import suppress
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.errors import ReadingWarning
from cimgraph.formats.model_files import parse
from tests.formats.test_model_formats import QUIET

PLAIN = ["A", "B", "E", "O", "X1", "X2", "Größe", "x.y", "smoking"]
NUMBERS = ["0", "1", "2", "3", "10"]
ODD = ["A", "blood pressure", "IL-6", "node", "α", "a,b", "age (years)", "graph", "p53"]


@st.composite
def dags(draw, pools):
    names = draw(st.lists(st.sampled_from(draw(st.sampled_from(pools))), min_size=3, unique=True))
    pairs = st.sampled_from(list(combinations(names, 2)))
    return nx.DiGraph(draw(st.lists(pairs, min_size=2, unique=True)))


def saved(write, **options):
    def text(graph):
        write(graph, file := io.BytesIO(), **options)
        return file.getvalue()

    return text


def causal_learn(graph):
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode

    nodes = {v: GraphNode(v) for v in graph}
    theirs = GeneralGraph(list(nodes.values()))
    for u, v in graph.edges:
        theirs.add_directed_edge(nodes[u], nodes[v])
    return theirs


def causal_learn_dot(graph):
    from causallearn.utils.GraphUtils import GraphUtils

    return GraphUtils.to_pydot(causal_learn(graph)).to_string()


ALL, WORDS = [PLAIN, NUMBERS, ODD], [PLAIN, NUMBERS]
WRITERS = {
    "pygraphviz.dot": (ALL, lambda g: nx.nx_agraph.to_agraph(g).to_string()),
    "laid-out.gv": (ALL, lambda g: nx.nx_agraph.to_agraph(g).draw(format="dot", prog="dot")),
    "pydot.dot": (WORDS, lambda g: nx.nx_pydot.to_pydot(g).to_string()),
    "causal-learn.dot": (WORDS, causal_learn_dot),
    "causal-learn.txt": (WORDS, lambda g: str(causal_learn(g))),
    "g.gml": (ALL, saved(nx.write_gml)),
    "g.graphml": (ALL, saved(nx.write_graphml)),
    "g.edgelist": (WORDS, saved(nx.write_edgelist)),
    "bare.edgelist": (WORDS, saved(nx.write_edgelist, data=False)),
    "g.adjlist": (WORDS, saved(nx.write_adjlist)),
    "edges.csv": (ALL, lambda g: nx.to_pandas_edgelist(g).to_csv()),
    "edges.tsv": (ALL, lambda g: nx.to_pandas_edgelist(g).to_csv(sep="\t", index=False)),
    "matrix.csv": (ALL, lambda g: nx.to_pandas_adjacency(g).to_csv()),
    "truth.csv": (
        [PLAIN, ODD],
        lambda g: nx.to_pandas_adjacency(g, dtype=bool).to_csv(index=False),
    ),
}


def read(text, source=None):
    """The model, and whether the user was warned of a doubtful reading."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        return parse(text, source=source), any(w.category is ReadingWarning for w in heard)


@pytest.mark.parametrize("name", WRITERS)
def test_what_a_tool_writes_is_read_back(name):
    pools, write = WRITERS[name]

    @settings(max_examples=25)
    @given(dags(pools))
    def check(graph):
        for source in (name,) if name == "bare.edgelist" else (name, None):
            m, doubted = read(write(graph), source)
            assert m == cg.Mixture(graph) and (not doubted or name == "bare.edgelist")

    check()


def test_numpy_files_are_read_with_numbered_variables():
    matrix = np.array([[0, 0, 0], [0.5, 0, -2], [0, 0, 0]])
    for save in (np.save, np.savetxt):
        save(file := io.BytesIO(), matrix)
        with pytest.warns(cg.CimgraphWarning, match="called 0 to 2|rows pointing at columns"):
            assert parse(file.getvalue()).edges == (("1", "0"), ("1", "2"))


def test_dot_has_the_edges_and_roles_that_graphviz_gives_it():
    import pygraphviz

    def statements(terms):
        chain = st.lists(terms, min_size=1, max_size=3).map(" -> ".join)
        options = st.sampled_from(["", "", " [dir=back]", " [dir=forward]"])
        others = ["edge [dir=back]", "node [latent=true]", "node [latent=false]", "e [latent=true]"]
        one = st.builds(str.__add__, chain, options) | st.sampled_from(others)
        return st.lists(one, min_size=1, max_size=4).map("; ".join)

    names = st.sampled_from([*"abcdefghijklmnopqrstuvwxyz", '"a"', "b:n"])
    terms = names | st.builds(
        "{} {{ {} }}".format, st.sampled_from(["", "subgraph"]), statements(names)
    )
    met = Counter()

    @settings(max_examples=150)
    @given(statements(terms))
    def check(body):
        text = f"digraph {{ graph [a=b]; {body} }}"
        theirs = pygraphviz.AGraph(string=text)
        drawn = [e[::-1] if e.attr.get("dir") == "back" else e[:] for e in theirs.edges()]
        graph = nx.DiGraph([tuple(map(str, edge)) for edge in drawn])
        graph.add_nodes_from(map(str, theirs))
        if not nx.is_directed_acyclic_graph(graph):
            with pytest.raises(cg.CycleError):
                parse(text)
            return
        latent = [str(v) for v in theirs if v.attr.get("latent") == "true"]
        assert parse(text) == cg.Mixture(graph, latent=latent)
        met.update(edges=bool(drawn), latent=bool(latent), groups=body.count("{") > 0)

    check()
    assert min(met["edges"], met["latent"], met["groups"]) >= 10, met


# In a table with commas and in a bnlearn string a name may have spaces, so no word is stray there.
@pytest.mark.parametrize(
    "text",
    [
        "A B\nB C\n",
        "A B {}\nB C {}\n",
        "digraph G {\nnode [shape=box];\nL [latent=true];\nL -> A -> B;\nC -> B [dir=back];\n}",
        "Graph Nodes:\nA;B;(L)\n\nGraph Edges:\n1. L --> A\n2. A --> B\n",
        "1. A --> B\n2. B --> C\n",
        "A E\nB U\nC O\n\nA B\nB C\n",
        "y ~ x + z\nx ~ z\n",
        "graph [ directed 1 node [ id 0 latent 1 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        "variable A { type x; } variable B { } probability ( A ) { } probability ( B | A ) { }",
        "  A B C\nA 0 1 0\nB 0 0 1\nC 0 0 0",
    ],
)
def test_a_stray_word_never_changes_edges_or_roles_without_a_message(text):
    whole, _ = read(text)
    for gap in re.finditer(r"(?m)(?= )|^|$", text):
        with suppress(cg.CimgraphError):
            m, doubted = read(
                damaged := f"{text[: gap.start()]} stray {text[gap.start() :].lstrip(' ')}"
            )
            assert doubted or (m.edges, m.latent) == (whole.edges, whole.latent), damaged


@settings(max_examples=300)
@given(st.sampled_from(list(QUIET)), st.data())
def test_damaged_text_raises_only_our_errors(text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        cut = data.draw(st.sampled_from([0, 1, 3, 12, 999]))
        text = (
            text[:at]
            + data.draw(st.sampled_from(["", *'\n ,;\t"#(){}[]|~<>@=01\x07']))
            + text[at + cut :]
        )
    with suppress(cg.CimgraphError):
        assert isinstance(read(text)[0], cg.Mixture)
