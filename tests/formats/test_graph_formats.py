"""Other tools' graphs: reading, writing, and the audit and export commands."""

import io
import re
from contextlib import suppress
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import cimgraph as cg
from cimgraph.errors import CimgraphWarning, LimitError
from cimgraph.formats.dagitty import to_dagitty
from cimgraph.formats.graph_files import GRAPH_FORMATS, dumps_graph, load_graph, parse_graph
from cimgraph.formats.matrices import from_matrix, to_matrix
from tests.support import edges_of, for_random_cases, random_mixture, some

ALL_KINDS = ["A --> B", "A --o F", "B <-> C", "C o-> D", "D o-o E", "E --- F"]
GRAPH = parse_graph("\n".join(ALL_KINDS))
ANY_GRAPH = [name for name in GRAPH_FORMATS if name != "pcalg-cpdag"]
ODD_NAMES = ["a b", 'q"t', "x,y", "s;t", "dag", "é", "1", "2", "o", "-->", "(L)", "#", "a\\", "nan"]


def test_the_text_of_each_format():
    assert edges_of(GRAPH) == ALL_KINDS
    assert dumps_graph(GRAPH, "tetrad").startswith(
        "Graph Nodes:\nA;B;C;D;E;F\n\nGraph Edges:\n1. A --> B\n2. A --o F\n"
    )
    assert dumps_graph(GRAPH, "dagitty").endswith(
        "F\nA -> B\nA --@ F\nB <-> C\nC @-> D\nD @-@ E\nE -- F\n}\n"
    )


@pytest.mark.parametrize(
    ("convention", "edge", "matrix"),
    [
        ("pcalg", "A --> B", [[0, 2], [3, 0]]),
        ("pcalg", "A <-> B", [[0, 2], [2, 0]]),
        ("pcalg", "A --o B", [[0, 1], [3, 0]]),
        ("causal-learn", "A --> B", [[0, -1], [1, 0]]),
        ("causal-learn", "A <-> B", [[0, 1], [1, 0]]),
        ("causal-learn", "A o-o B", [[0, 2], [2, 0]]),
        ("pcalg-cpdag", "A --> B", [[0, 0], [1, 0]]),
        ("pcalg-cpdag", "A o-o B", [[0, 1], [1, 0]]),
    ],
)
def test_the_codes_of_each_convention(convention, edge, matrix):
    assert str(from_matrix(np.array(matrix, dtype=float), convention, ["A", "B"])) == edge
    assert to_matrix(parse_graph(edge), convention).tolist() == matrix
    backwards = to_matrix(parse_graph(edge), convention, variables=["B", "A"])
    assert backwards.tolist() == np.transpose(matrix).tolist()


@pytest.mark.filterwarnings("ignore:dagitty cannot read")
@pytest.mark.parametrize("format", ANY_GRAPH)
def test_what_is_written_reads_back(format):
    def check(rng, met):
        pool = rng.choice([ODD_NAMES, ["0", "1", "2", "3", "10"], ["o", "dd", "X.1", "2.", "ü"]])
        graph = cg.MixedGraph(rng.sample(pool, rng.randint(1, 5)))
        for pair in some(rng, combinations(graph.variables, 2), 0.5):
            graph.add_edge(*pair, *rng.choices("->o", k=2))
        try:
            text = dumps_graph(graph, format)
        except cg.CimgraphError as error:
            assert format == "tetrad" and pool is ODD_NAMES and "cannot hold" in str(error)
            return
        assert parse_graph(text, format) == graph
        if format in ("tetrad", "dagitty"):
            assert parse_graph(text) == graph
        met["edges"] += bool(graph.edges())

    for_random_cases(check, 150, at_least={"edges": 50})


def test_causal_learn_and_we_read_each_others_text_and_matrix(tmp_path):
    from causallearn.utils.TXT2GeneralGraph import txt2generalgraph

    (tmp_path / "g.txt").write_text(dumps_graph(GRAPH, "tetrad"))
    theirs = txt2generalgraph(tmp_path / "g.txt")
    assert theirs.graph.tolist() == to_matrix(GRAPH, "causal-learn").tolist()
    assert parse_graph(str(theirs)) == GRAPH


def test_tetrad_text_with_everything_that_tetrad_adds():
    graph = parse_graph("""Graph Nodes:
        X,Y;(L);[S];blood pressure

        Graph Edges:
        1. X --> Y dd nl
        L o-> Y

        3. S <-o X [no edge]:0.10;[X o-> S]:0.90
        4. Y --> blood pressure pd

        Graph Attributes:
        Score: -12.5

        Ambiguous triples (i.e. list of triples for which there is ambiguous data):
        <X, Y, L>
    """)
    assert graph.variables == ("L", "S", "X", "Y", "blood pressure")
    assert edges_of(graph) == ["L o-> Y", "X o-> S", "X --> Y", "Y --> blood pressure"]


def test_dagitty_text_with_every_operator_and_groups():
    graph = parse_graph('PAG { bb="0,0,1,1" B <- A  F @-- A  {B} <-> C  D <-@ C; D @-@ E -- F }')
    assert graph == GRAPH
    assert edges_of(parse_graph("g <- dagitty('mag { a -> {b c} }')")) == ["a --> b", "a --> c"]


def test_two_tails_are_unoriented_only_in_a_cpdag():
    assert str(parse_graph("A --- B")) == str(parse_graph("pag { A -- B }")) == "A --- B"
    assert str(parse_graph("A --- B", cpdag=True)) == "A o-o B"
    assert str(parse_graph("pdag { A -- B }")) == "A o-o B"


@pytest.mark.parametrize(
    "text",
    [
        '"","A","B","C"\n"A",0,2,0\n"B",3,0,2\n"C",0,2,0\n',  # write.csv
        '"";"A";"B";"C"\n"A";0;2,0;0\n"B";3;0;2\n"C";0;2;0\n',  # write.csv2
        '"A" "B" "C"\n"A" 0 2 0\n"B" 3 0 2\n"C" 0 2 0\n',  # write.table
        "  A B C\nA 0 2 0\nB 3 0 2\nC 0 2 0",  # R's print
        "A\tB\tC\r\n0\t2\t0\r\n3\t0\t2\r\n0\t2\t0\r\n",
        "A,0,2,0\nB,3,0,2\nC,0,2,0\n",
        ",A,B,C\n0,0,2,0\n1,3,0,2\n2,0,2,0\n",  # pandas, with its own index
        "name, A, B, C\nC, 0, 2, 0\nA, 0, 2, 0\nB, 3, 0, 2\n",
        "# A B C\n0.0e+00 2.0e+00 0.0e+00\n3.0e+00 0.0e+00 2.0e+00\n0.0e+00 2.0e+00 0.0e+00\n",
        "sep=;\n;A;B;C;;\nA;0;2;0;;\n;;;;;\nB;3;0;2;;\nC;0;2;0;;\n;;;;;\n",
        ",,A,,B,C\n,A,0,,2,0\n,B,3,,0,2\n,C,0,,2,0\n",
        "Output of FCI,,,\n\n,A,B,C\nA,0,2,0\nB,3,0,2\nC,0,2,0\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_matrices_as_tools_write_them(text, encoding):
    assert edges_of(parse_graph(text.encode(encoding), "pcalg")) == ["A --> B", "B <-> C"]
    with pytest.raises(cg.CimgraphError, match="name its format"):
        parse_graph(text)


def test_a_matrix_without_names_needs_them(tmp_path):
    matrix = to_matrix(GRAPH, "causal-learn", variables=list("FEDCBA"))
    np.save(tmp_path / "m.npy", matrix)
    np.savetxt(tmp_path / "m.txt", matrix)
    np.savetxt(tmp_path / "m.csv", matrix, "%d", ",", header="what FCI found")
    for path in tmp_path.iterdir():
        assert load_graph(path, "causal-learn", variables=list("FEDCBA")) == GRAPH
        with pytest.raises(cg.CimgraphError, match="no names; list its 6 variables"):
            load_graph(path, "causal-learn")


def test_variables_replace_default_names():
    text = "Graph Nodes:\nX1;X2\n\nGraph Edges:\n1. X2 --> X1\n"
    assert str(parse_graph(text, variables=["b", "a"])) == "a --> b"
    assert (
        str(parse_graph('"","V1","V2"\n"1",0,2\n"2",3,0', "pcalg", variables=[7, 5])) == "7 --> 5"
    )
    with pytest.warns(CimgraphWarning, match="another order"):
        assert str(parse_graph(text, variables=["X2", "X1"])) == "X1 --> X2"


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("0,2,0\n3,0,0\n", "pcalg", "not square: it has 2 rows, and row 1 has 3"),
        ("0,2\n3,0\n0,0\n", "pcalg", "not square: it has 3 rows, and row 1 has 2"),
        ("A,B,C\n0,2,0\n3,0,0\n", "pcalg", "not square"),
        (",A,B,C\nA,0,2,0\nB,3,0,0\n", "pcalg", "not square"),
        (",A,B\nA,0\nB,3,0\n", "pcalg", "not square"),
        ("A,B\n0,-1\n1,0", "pcalg", "unknown code -1 in row A, column B"),
        ("A,B\n0,2\n3,0", "causal-learn", "unknown code 3 in row B, column A"),
        ("A,B\n0,2.5\n3,0", "pcalg", "unknown code 2.5"),
        ("A,B\n0,NA\n3,0", "pcalg", "unknown code 'NA'"),
        ("A,B\n0,0\n1,0", "pcalg", "choose pcalg-cpdag"),
        ("A,B\n1,0\n0,0", "pcalg", "diagonal"),
        ("A,A\n0,0\n0,0", "pcalg", "both called A"),
        (",A,B\nA,0,0\nC,0,0", "pcalg", "there is no column C"),
        ("A --> B\nB --> A", None, "line 2: there is already an edge A --> B"),
        ("pag { A -> B  A <-> B }", None, "already an edge"),
        ("pag { A o-> B }", None, "a circle is @"),
        ("A --> A", None, "itself"),
        ("A --> B --> C", "tetrad", "expected one edge"),
        ("Graph Nodes:\nA;B\n\nGraph Edges:\n1. A --> C", None, "line 5: C is not listed"),
        ("Graph Nodes:\nA;B\n\nGraph Edges:\n1. A -> B", None, "line 5: expected one edge"),
        ("Graph Nodes:\nA;B\n\nGraph Edges:\n\nA -> B", None, "line 6: expected one edge"),
        ("Graph Nodes:\nA\n\nGraph Nodes:\nB", None, "a second graph"),
        ("Graph Edges:\nA --> B\n\nB -> C", None, "line 4: expected one edge"),
        ("Graph Nodes:\nA;B\n\nEdges:\nA --> B", None, "not under the heading"),
        ("B,,A\n2,A,0\n0,B,3", "pcalg", "the names of rows belong in the first column"),
        ("pag { p -> q-r }", None, 'write "q-r"'),
        ("mixture { A -> B }", None, "this is a model"),
        (" \n", "pcalg", "empty"),
        ("A --> B", "tetrd", "did you mean 'tetrad'"),
    ],
)
def test_bad_graphs_get_a_message_that_names_the_cause(text, format, message):
    with pytest.raises(cg.CimgraphError, match=re.escape(message)):
        parse_graph(text, format)


def test_bad_arrays_and_graphs_that_a_format_cannot_hold():
    for matrix, message in [
        (np.zeros((2, 3)), "not square"),
        (np.zeros(2), "two-dimensional"),
        (np.zeros((2, 2, 2)), "unknown code"),
        (np.full((2, 2), np.nan), "unknown code nan"),
        (np.zeros((3, 3)), "3 variables, but 2 names"),
    ]:
        with pytest.raises(cg.CimgraphError, match=message):
            from_matrix(matrix, "pcalg", ["A", "B"])
    with pytest.raises(cg.CimgraphError, match="cannot hold A --o F"):
        dumps_graph(GRAPH, "pcalg-cpdag")
    with pytest.raises(LimitError):
        dumps_graph(cg.MixedGraph(range(5001)), "pcalg")


def test_a_data_frame_is_read_by_its_labels():
    import pandas as pd

    frame = pd.DataFrame([[3, 0], [0, 2]], index=["B", "A"], columns=["A", "B"])
    for order in (["A", "B"], ["B", "A"]):
        assert str(from_matrix(frame, "pcalg", order)) == "A --> B"


@pytest.mark.filterwarnings("ignore::cimgraph.errors.CimgraphWarning")
@pytest.mark.parametrize("format", [*ANY_GRAPH, "npy"])
def test_damaged_text_raises_only_our_errors(format):
    if format == "npy":
        np.save(file := io.BytesIO(), to_matrix(GRAPH, "pcalg"))
        whole, format, names = file.getvalue(), "pcalg", GRAPH.variables
    else:
        whole, names = dumps_graph(GRAPH, format).encode(), None
    pieces = [bytes([c]) for c in b'\n\n ,;\t"#(){}[]-<>o@.:019\x00\xff\x07'] + [
        b"-->",
        b"inf",
        b"",
    ]

    def check(rng, met):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 0, 1, 1, 3, 12, 999])] = rng.choice(pieces)
        met["refused"] += 1
        with suppress(cg.CimgraphError):
            parse_graph(bytes(data), rng.choice([format, format, None]), variables=names)
            met["refused"] -= 1

    for_random_cases(check, 300, at_least={"refused": 150})


def test_exported_m_is_one_dag_with_the_models_separations():
    def check(rng, met):
        m = random_mixture(rng, 5)
        exported = cg.parse(to_dagitty(m, graph="mixture"))
        name = {v: f"{v[0]}_{v[1]}" if isinstance(v, tuple) else v for v in cg.mixture_graph(m)}
        expected = nx.relabel_nodes(cg.mixture_graph(m), name)
        assert (set(exported.variables), set(exported.edges)) == (
            set(expected),
            set(expected.edges),
        )
        assert {v.partition("_")[0] for v in exported.latent} == set(m.latent)
        assert {v.partition("_")[0] for v in exported.selection} == set(m.selection)
        met["several DAGs"] += len(m.dags) > 1

    for_random_cases(check, 30, at_least={"several DAGs": 15})


def test_export_keeps_names_apart_and_writes_what_dagitty_reads(cli):
    m = cg.Mixture([[("A", "é b"), ("A_0", "A")], []], mixing=["A_0"])
    assert 'A__0 -> "é b__0"' in to_dagitty(m, graph="mixture")
    out = cli("export", "feedback-loop").out
    assert out.startswith('dag {\nT1 [latent,pos="-1.5,1.5"]\n') and "#" not in out
    assert {"X1 -> X2", "X2 -> X4", "X4 -> X1"} <= set(out.splitlines())
    assert cli("export", "feedback-loop", "--graph", "contextual").code == 2


@pytest.mark.parametrize("format", ANY_GRAPH)
def test_the_output_of_a_command_can_be_audited(cli, format):
    for algorithm, code in (("fci", 1), ("cim", 0)):
        written = cli(algorithm, "fci-failure", "--format", format).out
        assert (
            cli(algorithm, "fci-failure", "--format", format, "--json").json["formatted"] == written
        )
        ran = cli("audit", "fci-failure", "-", "--format", format, stdin=written)
        assert (ran.code, ran.err) == (code, "")
        assert ("O2 is an ancestor of O3 in F: O2 -> O3" in ran.out) == bool(code)


def test_audit_reads_a_cpdag_when_told_and_hints_at_it_when_not(cli):
    matrix = ["audit", "fci-failure", "-", "--format", "causal-learn", "--variables", "O1,O2,O3"]
    text = "0 -1 0\n-1 0 -1\n0 -1 0"
    ran = cli(*matrix, "--json", stdin=text)
    assert ran.code == 1 and "add --cpdag" in ran.err
    assert [(f["v"], f["mark"]) for f in ran.json["false_marks"]] == [("O2", "-")]
    assert cli(*matrix, "--cpdag", stdin=text).code == 0


def test_audit_says_when_a_graph_is_over_other_variables(cli):
    ran = cli("audit", "fci-failure", "-", stdin="X1 --> X2\nX2 --> O3")
    assert ran.code == 2
    assert "other variables than the model's: the model has no X1, X2, and the graph" in ran.err
    ran = cli("audit", "fci-failure", "-", stdin="O1 --> O2\nT1 --> O2")
    assert ran.code == 0 and "leaves out O3" in ran.err and "has the unobserved T1" in ran.err
    assert cli("fci", "fci-failure", "--format", "xml").code == 2
