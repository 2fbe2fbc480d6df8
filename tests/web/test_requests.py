"""What the playground's engine answers, asked natively."""

import json
import re
import shlex
from base64 import b64encode
from html import unescape
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph.examples import example_names, example_text
from cimgraph.examples.exercises import exercise_names, exercise_text
from cimgraph.web.requests import respond
from tests.drawing_support import AWKWARD, GATED, awkward_model
from tests.web.pages import read_panel

pytest.importorskip("pygraphviz")


def ask(kind, **fields):
    return json.loads(respond(json.dumps({"kind": kind, **fields})))


def edit(version, action, *values):
    reply = ask("edit", **version, action=action, values=values)
    return {"text": reply["text"], "places": reply["places"]}


def pictures(html):
    found = re.findall(r'data-panel="(\w+)".*?(<svg.*?</svg>)', html, re.DOTALL)
    return {panel: read_panel(svg) for panel, svg in found}


def edges(*spelled):
    return [
        ("toggle_edge", *own[:2], int(own[2]) if own[2:] else None)
        for own in map(str.split, spelled)
    ]


SOLUTIONS = {
    "make-a-collider": edges("A C", "B C"),
    "block-every-path": edges("X Y", "X B", "X C", "B Y", "C Y"),
    "select-the-sample": [
        *edges("skill wins", "luck wins"),
        ("set_role", "wins", "selected", False),
    ],
    "hide-a-cause": [("add_variable",), *edges("C A", "C B"), ("set_role", "C", "latent", False)],
    "close-a-loop": [("add_dag",), *edges("sleep mood 0", "mood sleep 1")],
    "mend-a-premise": edges("T B", "T D"),
    "fool-the-fused-graph": edges("A B 0", "B C 1"),
    "use-the-context": edges("A C 0", "B C 1"),
    "earn-a-tail": [("set_wave", "B", 2), ("set_wave", "C", 2)],
    "make-fci-fail": edges("A B 0", "B C 1"),
}


@pytest.mark.parametrize("name", exercise_names())
def test_each_exercise_is_solved_by_edits_in_the_picture_and_no_sooner(name):
    version = {"text": exercise_text(name), "places": None}
    for step in SOLUTIONS[name]:
        assert ask("checks", text=version["text"])["tone"] == "bad"
        assert ask("show", **version)["problems"] == []
        version = edit(version, *step)
    assert ask("checks", text=version["text"])["summary"] == "all hold"
    m = cg.parse(version["text"])
    assert all(outcome.holds for outcome in cg.check_expectations(m)) and not cg.check_premises(m)
    assert version["text"].startswith(f"# {exercise_names().index(name) + 1}. ")


@pytest.mark.parametrize("name", example_names())
def test_each_panel_of_an_example_has_the_edges_of_its_dag(name):
    m, drawn = cg.example(name), pictures(ask("show", text=example_text(name))["pictures"])
    wanted = {str(i): set(dag) for i, dag in enumerate(m.dags[:8])}
    wanted |= {"F": set(m.edges)} if len(m.dags) > 1 else {}
    assert {panel: {edge.names for edge in own[1]} for panel, own in drawn.items()} == wanted


def test_many_dags_come_eight_at_a_time_with_those_that_the_path_needs():
    assert list(pictures(ask("show", text=GATED, first_dag=8)["pictures"])) == [
        *map(str, range(8, 16)),
        "F",
    ]
    reply = ask("show", text=GATED.replace("T1=0 { A -> B }", "T1=0 { }"), ends=["A", "B"])
    lit = [own["panel"] for own in reply["findings"][0]["light"] if own.get("edges")]
    assert lit == ["8"] and list(pictures(reply["pictures"]))[-3:] == ["7", "8", "F"]


def test_each_dag_is_shaded_by_the_split_of_its_context():
    reply = ask("show", text=example_text("unfaithful"), ends=["A", "B"], given=["C", "T1"])
    mixture, _, contextual = reply["findings"]
    assert (mixture["word"], contextual["word"]) == ("d-connected", "d-separated")
    with_a = ["C" in own["first"] for own in contextual["light"][:4]]
    assert with_a == [c["T1"] == "0" for c in cg.example("unfaithful").contexts]


def test_paths_come_with_what_blocks_them_and_with_their_limit():
    reply = ask("paths", text="dag { A -> B <- C; A <- D -> C }", ends=["A", "C"])
    assert "1 open, 1 blocked" in reply["html"] and "the collider B blocks it" in reply["html"]
    assert [own[0]["blockers"] for own in reply["lights"]] == [["B"], []]
    dense = cg.dumps(cg.Mixture([[(f"V{i}", f"V{j}") for j in range(7) for i in range(j)]]))
    reply = ask("paths", text=dense, ends=["V0", "V1"])
    assert len(reply["lights"]) == 30 and "These are the 30 shortest" in reply["html"]


def test_errors_and_warnings_have_their_lines():
    assert ask("show", text="dag {\n A -> B\n C [latnet]\n}")["error"]["line"] == 3
    cycle = ask("show", text="dag {\n A -> B -> A }")["error"]
    assert cycle["line"] == 2 and re.match("line 2.*cycle", cycle["text"])
    text = "dag {\n A -> B, C\n B -> S; S [selected]\n}\nexpect {\n A _||_ C\n}"
    assert [(p["line"], p["kind"]) for p in ask("show", text=text)["problems"]] == [
        (2, "warning"),
        (6, "warning"),
    ]


def test_a_query_drops_unknown_names_and_starts_with_selection_given():
    text = example_text("waves-and-selection")
    assert ask("show", text=text, ends=["B", "D"])["query"]["given"] == ["S"]
    reply = ask("show", text=text, ends=["B", "B", "nobody", "D"], given=["D", "x"])
    assert reply["query"] == {"ends": ["B", "D"], "given": []}
    assert "does not condition on S" in reply["notes"][0]


def test_what_needs_sympy_shows_a_command_that_runs(cli, tmp_path, monkeypatch):
    reply = ask("checks", text="dag { A B } expect { A _||_ B; A _||_ B in distribution }")
    assert (reply["summary"], reply["tone"]) == ("4 hold, 1 not checked", "")
    assert "cimgraph check model.dag" in reply["html"]
    text = 'dag { "-a" -> "x, y" -> "$(b) it\'s" }'
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.dag").write_text(text)
    shown = ask("show", text=text, ends=["-a", "$(b) it's"], given=["x, y"])["commands"]
    ran = [cli(*shlex.split(unescape(own))[1:]) for own in re.findall("<code>(.*?)</code>", shown)]
    assert [own.code for own in ran] == [0] * 4 and " are independent" in ran[-1].out


def test_variables_stay_put_under_edits_and_a_drag_is_written_down():
    def places(version):
        return {n.name: n.at for n in pictures(ask("show", **version)["pictures"])["0"][0]}

    version = {"text": "dag { A -> B -> C; D } # kept", "places": None}
    before, version = places(version), edit(version, "toggle_edge", "D", "A", 0)
    assert places(version) == before
    version = edit(version, "move", "B", 0, 150)
    assert places(version) == pytest.approx(before | {"B": before["B"] + 150j}, abs=0.11)
    positions = cg.parse(version["text"]).positions
    assert len(positions) == 4 and positions["B"][1] > max(positions[v][1] for v in "AC")
    assert version["text"].endswith("# kept")
    onto = before["C"] - before["A"]
    refused = ask("edit", **version, action="move", values=["A", onto.real, onto.imag])
    assert refused["error"]["text"] == "Not moved: A would cover C"
    refused = ask("edit", **version, action="toggle_edge", values=["C", "A", 0])
    assert "Not changed" in refused["error"]["text"] and "cycle" in refused["error"]["text"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dot", b"digraph { node [shape=box]; A -> B }"),
        ("a.csv", b"from,to\r\nA,B\r\n"),
        ("a.txt", b"Graph Nodes:\nA;B\n\nGraph Edges:\n1. A --> B\n"),
        ("a.dag", "dag { A -> B } # Größe".encode("utf-16")),
    ],
)
def test_a_file_in_another_format_opens_as_a_model_file_that_can_be_edited(name, content):
    text = ask("open", name=name, base64=b64encode(content).decode())["text"]
    assert cg.parse(text, format="dag").edges == (("A", "B"),)
    assert ("Größe" in text) == name.endswith(".dag")
    assert cg.parse(edit({"text": text}, "toggle_edge", "A", "B", 0)["text"]).edges == ()


def test_a_model_file_with_a_mistake_opens_to_be_mended_and_a_picture_does_not():
    assert ask("open", name="a.dag", base64=b64encode(b"dag { A -> }").decode())["text"]
    refused = ask("open", name="a.png", base64=b64encode(b"\x89PNG\r\n\x1a\n\0\0").decode())
    assert "a.png" in refused["error"]["text"]


@pytest.mark.parametrize(
    ("format", "rows"),
    [
        ("adjacency", "A,0,1\nB,0,0"),
        ("adjacency-transposed", "A,0,0\nB,1,0"),
        ("pcalg", "A,0,2\nB,3,0"),
        ("pcalg-cpdag", "A,0,0\nB,1,0"),
        ("causal-learn", "A,0,-1\nB,1,0"),
    ],
)
def test_a_matrix_opens_in_the_convention_that_the_reader_chooses(format, rows):
    file = {"name": "m.csv", "base64": b64encode(f",A,B\n{rows}\n".encode()).decode()}
    first = ask("open", **file)
    assert format in first["formats"] and first["problems"]
    chosen = ask("open", **file, format=format)
    assert cg.parse(chosen["text"]).edges == (("A", "B"),) and not chosen["problems"]


def test_an_empty_file_does_not_take_the_place_of_the_model():
    assert "empty" in ask("open", name="a.dag", base64="")["error"]["text"]


@pytest.mark.parametrize("text", ["", " \n", "# My model"])
def test_add_variable_starts_a_model_where_there_is_none(text):
    started = edit({"text": text}, "add_variable")["text"]
    assert cg.parse(started).variables == ("A",) and started.startswith(text.strip())


def test_the_saved_pictures_are_those_of_draw():
    m, text = cg.example("fci-failure"), example_text("fci-failure")
    wanted = cg.draw(m, view=["mixture", "fused"], query=("O1", "O3", "O2")).svg
    assert ask("save", text=text, ending="svg", ends=["O1", "O3"], given=["O2"])["text"] == wanted
    assert "tikzpicture" in ask("save", text=text, ending="tex", outputs=True)["text"]


def test_names_and_comments_stay_text_in_every_reply():
    text = "# <u>title</u>\n# <u>task</u>\n" + cg.dumps(awkward_model())
    text += 'expect { "<b>a&b</b>" _||_ "</script>" }'
    for kind in ("show", "checks", "paths", "watch"):
        reply = ask(kind, text=text, ends=AWKWARD[:2], given=AWKWARD[2:3])
        markup = "".join(
            reply.get(part, "") for part in ("html", "heading", "pictures", "chips", "commands")
        )
        assert "&lt;b&gt;a&amp;b" in markup
        assert not re.search("<u>|<i>|<b>a|</script|<!--", markup)


def test_the_example_that_the_guide_gives_for_waves_has_a_tail_that_needs_them():
    guide = (Path(__file__).resolve().parents[2] / "docs" / "guide-teaching.md").read_text("utf-8")
    m = cg.example(re.search(r"waves let CIM find causes \| `(.*?)`", guide)[1])
    assert "B --o C" in str(cg.cim(m).graph)
    assert "--" not in str(cg.cim(cg.Mixture(m.dags)).graph)
