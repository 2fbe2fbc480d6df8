"""Other tools' graphs as models: each is read as its writer meant, or the user is told."""

import json
import re
import subprocess
import sys
import warnings

import pytest

import cimgraph as cg
from cimgraph.errors import ReadingWarning
from cimgraph.formats.model_files import MODEL_FORMATS, load, parse
from cimgraph.language import reader

pytestmark = pytest.mark.filterwarnings("error")

CHAIN = "A -> B -> C"
BIF = """network "a { net" { property x; }
variable A { type discrete [ 2 ] { yes, no }; }  // variable Z { }
variable B { type discrete [ 2 ] { <1, >=1 }; }
variable "C" { type discrete [ 2 ] { 0, 1 }; }
probability ( A ) { table 0.5, 0.5; }
/* probability ( A | C ) { } */
probability ( B | A ) { (yes) 0.1, 0.9; (no) 0.5, 0.5; }
probability ( "C" "B" ) { table 0.1 0.9 0.5 0.5; }
"""
GML = 'graph [\n directed 1\n node [ id 0 label "A" ]\n node [ id 1 label "B" ]\n {} ]'
GRAPHML = (
    '<graphml>\n<graph edgedefault="directed">\n<node id="A"/><node id="B"/>\n{}</graph></graphml>'
)

QUIET = {
    "A,B\nB,C\n": CHAIN,
    "A,B": "A -> B",
    "smoking tar {}\nA B {}": "smoking -> tar  A -> B",
    "```csv\nA,B\nB,C\n```\n": CHAIN,
    "A B\nB C # a note": CHAIN,
    "X1;X2\nX3;X4\nX2;X3": "X1 -> X2 -> X3 -> X4",
    "0 1\n2 0": "2 -> 0 -> 1",
    "0 1 0.5\n1 2 0.7\n0 2 1": "0 -> {1 -> 2}",
    "cause,effect\neffect,x": "cause -> effect -> x",
    "My edges,\n\nChild node,Parent node\nB,A\n,\nC,B": CHAIN,
    "# FromNodeId\tToNodeId\nA\tB\nB\tC": CHAIN,
    '"","from","to"\n"1","A","B"\n"2","B","C"\n': CHAIN,
    '"","V1","V2"\n"1","A","B"\n"2","B","C"\n': CHAIN,
    '"from" "to"\n"1" "A" "B"\n"2" "B" "C"\n': CHAIN,
    '     from to \n[1,] "A"  "B"\n[2,] "B"  "C"': CHAIN,
    "0,1\nA,B\nB,C": CHAIN,
    "0,A,B\n1,B,C": CHAIN,
    "name,direction,to\nA,->,B\nC,<-,B": CHAIN,
    "digraph G { node [shape=box]; edge [color=grey]; A -> B -> C }": CHAIN,
    "digraph { A -> B; C -> B [dir=back] }": CHAIN,
    "digraph { { edge [dir=back] B -> A } B -> C }": CHAIN,
    "graph { edge [dir=forward] A -- B -- C }": CHAIN,
    '/* a */ digraph { A:n -> "" + "B" [label=<<b>x</b>>]; {rank=same B C} B -> C }': CHAIN,
    "digraph { A, B -> C }": "{A B} -> C",
    'digraph { U [observed="no"]; U -> A }': "U [latent] U -> A",
    "digraph { A; subgraph s { node [latent=true] L A } L -> A; S [selected] }": (
        "L [latent] S [selected] L -> A"
    ),
    "Graph Nodes:\nA;(L);[S]\n\nGraph Edges:\n1. L --> A dd nl\n2. S <-- A\n": (
        "L [latent] S [selected] L -> A -> S"
    ),
    "1. A --> B\n2. B --> C\n": CHAIN,
    "[A][C|B][B|A]": CHAIN,
    'dag <- model2network("[A][B][C|A:B]")': "{A B} -> C",
    "  Random network\n\n  model:\n   [A][B|A]\n   [C|B] \n  nodes:   3 \n  arcs: 2": CHAIN,
    BIF: CHAIN,
    "A E\nB 1\nC O\n\nA B\nB C\n": CHAIN,
    "A 1\nB 1\n\n0 1\n0 0": "A -> B",
    "A E @1.0,2.0\nC O @-1,2\nb%20c U @0,1\n\nA C @1,1\nC A\nb%20c A": (
        '"b c" [latent] "b c" -> A <-> C'
    ),
    "C ~ B\nB ~ A": CHAIN,
    'dagify(B ~ A, coords = list(x = c(A=1), y = c(A=2)), C ~ B, labels = c(A="a (")) ': CHAIN,
    "dagify(B ~ A, C ~ B, coords = time_ordered_coords(), labels = mine)": CHAIN,
    "m <- '\n B ~ a*A\n C ~ b*B\n'": CHAIN,
    "[Crohn's][B|Crohn's]": "Crohn's -> B",
    "id,from,to\n1,A,B\n2,B,C": CHAIN,
    "digraph { 0 [name=B]; 1 [name=A]; 2 [name=C]; 1 -> 0; 0 -> 2 }": CHAIN,
    "y ~ x - 1; `a b` ~ y:z +\n 0*x; w ~ 1": 'x -> y  {y z} -> "a b"; w',
    'dag <- dagify(y ~ x + u,\n  a ~~ x, latent = "u", exposure = "x")': (
        "u [latent] {x u} -> y  a <-> x"
    ),
    "m <- '\n f =~ a + b\n y ~ c*f + 0.5*x # note\n y ~~ y\n both := c*2\n'": (
        "f [latent] f -> {a b y}  x -> y"
    ),
    'graph[directed 1 node[id "U" observed "no"] node[id "A"] edge[source "U" target "A"]]': (
        "U [latent] U -> A"
    ),
    'Creator "igraph"\nVersion 1\ngraph\n[\n directed 1\n node\n [\n id 0\n name "A"\n ]\n]': "A",
    GRAPHML.format('<edge source="B" target="A"/>'): "B -> A",
}


def dag(body):
    return reader.parse(f"dag {{ {body} }}")


@pytest.mark.parametrize("text", QUIET)
def test_text_is_read_as_meant(text):
    assert parse(text) == dag(QUIET[text])
    saved = text.replace("\n", "\r\n").encode("utf-16")
    assert parse(saved) == dag(QUIET[text]) == parse(cg.dumps(parse(text)))


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,0,1,0\nB,0,0,1\nC,0,0,0\n",
        "A;B;C\n0;-0,5;0\n0;0;2\n0;0;0",
        ",A,B,C\nC,False,False,False\nA,False,True,False\nB,False,False,True",
        ",A,B,C\nA,,1,\nB,,,1\nC,,,",
        ",0,1,2\nA,0,1,0\nB,0,0,1\nC,0,0,0",
        "  A B C\nA 0 1 0\nB 0 0 1\nC 0 0 0",
    ],
)
def test_the_way_a_matrix_was_read_is_told_unless_it_was_chosen(text):
    with pytest.warns(cg.CimgraphWarning, match="row A, column B is A -> B"):
        assert parse(text) == dag(CHAIN)
    assert parse(text, format="adjacency") == dag(CHAIN)
    assert parse(text, format="adjacency-transposed") == dag("C -> B -> A")


def test_lavaans_labels_are_read_when_it_is_named():
    assert parse("C ~ b*B\nB ~ a*A", format="lavaan") == dag(CHAIN)


def test_a_matrix_of_marks_needs_its_format():
    assert parse(",A,B\nA,0,2\nB,3,0", format="pcalg") == dag("A -> B")
    assert parse(",A,B\nA,0,1\nB,-1,0", format="causal-learn") == dag("B -> A")
    with pytest.raises(cg.ParseError, match="circle"):
        parse(",A,B\nA,0,2\nB,1,0", format="pcalg")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("regulator,gene\nA,B\nB,C", 1, "if it is a header, write from,to"),
        ("a,b,weight\nA,B,1\nB,C,2", 1, "from the column a to the column b"),
        ("from,to,when\nA,B,T=1", 2, "'when' was ignored"),
        ("A B {}\nB C {'T': 1}", 2, "'T' was ignored"),
        ("from,to\nage,B\nAGE,C", 3, "AGE and age were read as two variables"),
        ("from,to\nA,B\nb,C", 3, "b and B were read as two variables"),
        ("B ~ A\nC ~ b", 2, "b and B were read as two variables"),
        ('digraph {\nA -> B [label="men only"] }', 2, "looks like a condition"),
        ("A,B,1\nB,C,0", 2, "the weight 0"),
        ("from,to\nA,B\nB,NA", 3, "no second name"),
        ("T,from,to\n0,A,B\n1,B,C", 2, "'T' was ignored"),
        ("B | A\nC | B", 1, "and not as B given A"),
        ("A causes B, B causes C", 1, "'A causes B' was read as the name"),
        ("tar-gum, gum-ash", 1, "'tar-gum' was read as the name"),
        ("- A,B\n- B,C", 1, "'- A' was read as the name"),
        ("L A\nlatent L\nL B", 2, "'latent' was read as the name"),
        ("from,to\nnone,A\nA,B", 2, "if it stands for none"),
        ("0,1\n10,2\n1,10", 1, "if it is a header"),
        ('from,to\nA,"B, C"', 2, "a row of its own"),
        ("A - B, B - C", 1, "'A - B' was read as the name"),
        ("X,Y\nA,B\nB,C", 1, "if it is a header"),
        ("digraph {\nA -> B [sex=1] }", 2, "looks like a condition"),
        ('digraph {\nlatent="L"; L -> A }', 2, "write it on the node"),
        ('digraph { subgraph cluster0 {\nlabel="T=0"; A -> B } }', 2, "read as one DAG"),
        ("A E\nB E\n\nA B", 1, "choose the format edgelist"),
        ("digraph {\nA -> blood pressure }", 2, "put it in double quotes"),
        ("digraph { T\nA -> B [T=1] }", 2, "looks like a condition"),
        ('digraph {\nA -> B [label="if T=1"] }', 2, "looks like a condition"),
        ("digraph {\nA -> B [style=invis] }", 2, "left out"),
        ("digraph {\nU [style=dashed] }", 2, "read as observed"),
        ("digraph {\nU [latnet=true] }", 2, "did you mean latent"),
        ("Graph Nodes:\nA;B\n\nGraph Edges:\n1. A --> B if T=1", 5, "'if T=1' after the edge"),
        (BIF.replace("probability ( A ) {", "network x {"), 2, "no probability block"),
    ],
)
def test_a_doubtful_reading_is_told_with_its_line(text, line, message):
    with pytest.warns(ReadingWarning, match=f"^g, line {line}: .*{re.escape(message)}"):
        parse(text, source="g")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,B\nB,A", "line 2: B -> A and A -> B (line 1) make a cycle. If the edge is undirected"),
        ("Source,Target,Type\nA,B,Undirected", "line 2: the edge between A and B is undirected"),
        ("A - B\nB - C", "line 1: the edge between A and B is undirected"),
        ("A,B,T=1\nB,C,T=0", "line 1: this row of an edge list has more than two names"),
        ('from,to\n"A\nB",C', "line 2: this quote is not closed"),
        ("from,to,weight\nA,B,1\nTotal,,1", "line 3: expected an edge"),
        (",A,B\nA,0,\nB,0,0", "not square"),
        ("A b c {}", "put a name with spaces in double quotes"),
        ("(A, B)\n(B, C)", "line 1: '(A' is hardly a name"),
        ("A,B\n0,1\n1,0", "joins A and B in both directions"),
        ("A,B,C\n1,1,0\n0,1,1\n0,0,1", "the diagonal"),
        ("A,B,C\n0,1,0\n0,0,1", "not square"),
        (",A,B\nA,0,NA\nB,0,0", "row A, column B of the matrix holds 'NA'"),
        ("graph {\nA -- B }", "line 2: the edge between A and B is undirected"),
        ("digraph { A -> B [arrowhead=none] }", "is undirected"),
        ("digraph { A -> B [dir=both, arrowtail=odot] }", "has a circle mark"),
        ("digraph { node [shape=box]\nA => B }", "line 2, column 4: unexpected '>' in DOT"),
        ("digraph { node [shape=box]\nwhen T=1 { A -> B } }", "line 2: DOT has no statement"),
        ("digraph { node [shape=box]\nT [mixing] }", "line 2: [mixing] is not read in DOT"),
        ("A --> B\nB o-> C", "line 2: the edge between B and C has a circle mark"),
        ("Graph Nodes:\nA;B\n\nGraph Edges:\n1. A --- B", "line 5: the edge between A and B is un"),
        ("[A][B]\n[C|A,B]", "line 2: 'A,B', a parent of C, is not listed"),
        ("model:\n [partially directed graph]\n nodes: 3", "partially directed"),
        (BIF.replace("| A", "| D"), "line 7: D is not declared"),
        (BIF[:-5], "line 8: the file ends inside a block"),
        ("A E\nB 1\n\nA B C", "line 4: C is not among the variables"),
        ("y ~ x\nz ~ a*x", "line 2: in a*x, a is a variable to R but a label to lavaan"),
        ("y ~ a*x\nx ~~ z", "line 1: in a*x, a is a variable to R but a label to lavaan"),
        ("dagify(y ~ x, coords = f(g(1)", "this ( is never closed"),
        ("digraph { X_{1} -> X_{2} }", "write X_1"),
        ("y ~ log(x)", "cannot read the term 'log(x)'"),
        ("y ~ x - z", "cannot read the term 'x - z'"),
        (GML.format("").replace("directed 1", ""), "line 1: this GML graph is undirected"),
        (GML.format("edeg [ source 0 target 1 ]"), "line 5: this block has the ends of an edge"),
        (GML.format("edge [ source 0 target 0 ]"), "line 5: the edge A -> A"),
        (GML.format('node [ id 2 label "A" ]'), "two nodes are both called 'A'"),
        (GML.format("edge [ source 0 target 7 ]"), "not valid GML"),
        (
            GRAPHML.format("").replace('"directed', '"undirected'),
            "line 2: this graph is undirected",
        ),
        (GRAPHML.format('<edge source="A" target="B" directed="false"/>'), "line 4: this edge is"),
        (GRAPHML.format('<edge source="A" target="b"/>'), "line 4: this edge ends at 'b'"),
        (GRAPHML.format('<node id="G"><graph/></node>'), "line 4: a second graph"),
        (GRAPHML.format("<egde/>"), "line 4: <egde> cannot stand here"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        ('<?xml version="1.0"?>\n<BIF VERSION="0.3"></BIF>', "this is XMLBIF"),
        ("<gexf></gexf>", "this is GEXF"),
        ('{"directed": true}', "this is JSON"),
        ("[('A', 'B')]", "this is Python code"),
        ("*vertices 2\n1 A\n2 B\n*arcs\n1 2", "this is Pajek's"),
        ("1 A\n2 B\n#\n1 2", "this is the Trivial Graph Format"),
        ("net {\n}\nnode A{ }", "this is Hugin's NET"),
        (b"PK\x03\x04\x00", "this is a zip archive"),
        (b"\x80\x04\x95", "this is a Python pickle"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, message):
    with pytest.raises(cg.CimgraphError, match=re.escape(message)):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "A\nB\nC",
        "A B C",
        "A --> B\nB <-> C",
        "from -> to",
        "# from to\nA -> B",
        "cause, effect\ncause -> effect",
        '"a~b" -> c',
        'A <- "[B]"',
        '"[A]" -> B',
        "# cause effect\nA [latent]\nB [latent]",
        'bb="0,0,1,1"\nA\nB',
        "graph [latent] graph -> x",
        "digraph { A <- B; L [u=1]; L -> A } expect { A _||_ B }",
        "digraph { T [mixing]; T -> A }",
        "digraph { A -> B, C -> D }",
        "digraph { node -> x }",
        'digraph { 1 [label="a", pos="1,2", color=red]; 2 [label="b"]; 1 -> 2 }',
    ],
)
def test_text_of_the_model_language_stays_with_its_reader(text):
    warnings.simplefilter("ignore", cg.CimgraphWarning)
    for source in (None, "m.dag", "m.txt", "m.dot"):
        assert cg.dumps(parse(text, source=source)) == cg.dumps(reader.parse(text))


def test_the_known_misreads_in_other_tools_formats(outside_data):
    cases = json.loads((outside_data.parent / "misreads.json").read_text())
    for case in (case for case in cases if case["file"] != "m.dag"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if "matrix" in case["kind"] else "error")
            assert parse(case["text"], source=case["file"]) == reader.parse(case["meant"][0])


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("nest deeper", lambda: "digraph { node [a=b] " + "{" * 5000 + "}" * 5001),
        ("nest deeper", lambda: "graph [ a 1 " + "b [ " * 5000 + "]" * 5001),
        ("nest deeper", lambda: "<graphml>" + "<data>" * 5000),
        ("nest deeper", lambda: "variable A { type " + "{" * 5000),
        ("more edges", lambda: "digraph {{ {{{}}} -> {{{}}} }}".format(*_sides(" "))),
        ("more edges", lambda: "{} ~ {}".format(*_sides("+"))),
        ("more variables", lambda: "".join(f"[v{i}]" for i in range(100_001))),
        ("names and signs", lambda: "y ~ x" + ";" * 1_000_000),
        ("5,000", lambda: "0,0,0,0,0,0\n" * 5002),
    ],
)
def test_the_limits_hold_in_every_format(limit, text):
    with pytest.raises(cg.LimitError, match=limit):
        parse(text())


def _sides(joint):
    return (joint.join(f"{letter}{i}" for i in range(1001)) for letter in "ab")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**texts):
        for name, text in texts.items():
            (tmp_path / name).write_text(text)
        return list(texts)

    return write


def test_several_files_make_one_mixture(files, cli):
    names = files(day="A,B", night="digraph { L [latent=true]; B -> C; L -> C }")
    expected = reader.parse("mixture { L [latent] dag { A -> B } dag { B -> C  L -> C } }")
    assert load(names) == load(*names) == expected != load(names[::-1])
    ran = cli("show", "day,night", "--json")
    assert (ran.json["dag_count"], ran.json["latent"], ran.err) == (2, ["L", "T"], "")
    assert "there is no file dusk" in cli("show", "day,dusk").err
    assert "choose another" in cli("simulate", "day,night", "-o", "night").err
    files(**{"day,night": "X -> Y"})
    assert cli("show", "day,night", "--json").json["variables"] == ["X", "Y"]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("L -> A", "L is latent in one, and so in the whole mixture"),
        ("A -> b", "b and the B of one were read as two variables"),
        ("T -> A", "T_1 was added to choose"),
        ("X -> Y", "shares no variable"),
        ("A -> B expect { A _||_ B }", "were left out"),
    ],
)
def test_files_that_may_not_belong_together_are_told(files, second, message):
    with pytest.warns(cg.CimgraphWarning, match=message):
        load(files(one="L [latent]\nL -> A -> B", two=second))


def test_files_that_contradict_each_other_are_refused(files):
    waves = "mixture {{ wave 1 {{ {} }} wave 2 {{ {} }} }}".format
    assert load(files(one=waves("A", "B"), two="A,B")).waves == {"A": 1, "B": 2}
    for one, two, message in [
        (waves("A", "B"), waves("B", "A"), "A is in wave 1 in one, but in wave 2 in two"),
        ("L [latent]", "L [selected]", "L is latent in one, but selected in two"),
        ("A,B", "mixture { T [mixing] }", "two is a mixture already"),
    ]:
        with pytest.raises(cg.ModelError, match=message):
            load(files(one=one, two=two))


def test_every_command_with_a_model_takes_its_format(cli):
    import typer

    from cimgraph.cli import build_app

    for name, command in typer.main.get_command(build_app()).commands.items():
        flags = {flag: p for p in command.params for flag in p.opts}
        if any(p.metavar in ("MODEL", "MODEL...") for p in command.params):
            assert set(MODEL_FORMATS) <= set(re.findall(r"[\w-]+", flags["--model-format"].help))
        assert name != "show" or "--model-format" in flags
    ran = cli("show", "-", "--model-format", "adjlist", "--json", stdin="A B C")
    assert ran.json["fused"] == [["A", "B"], ["A", "C"]]
    assert "did you mean 'graphml'" in cli("show", "-", "--model-format", "grphml").err


def test_only_gml_and_graphml_need_a_library():
    program = (
        "import json, sys\n"
        "sys.modules.update(dict.fromkeys(['numpy', 'networkx', 'pydot', 'pygraphviz']))\n"
        "from cimgraph.formats.model_files import parse\n"
        "for text in json.load(sys.stdin):\n"
        "    try: parse(text)\n"
        "    except ImportError as error: print(str(error).partition(',')[0])\n"
    )
    texts = json.dumps([*QUIET, ",A,B\nA,0,1\nB,0,0"])
    ran = subprocess.run(
        [sys.executable, "-c", program], input=texts, text=True, capture_output=True
    )
    assert ran.returncode == 0, ran.stderr
    assert set(ran.stdout.splitlines()) == {
        f"reading {f} needs networkx" for f in ("GML", "GraphML")
    }
