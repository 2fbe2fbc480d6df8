import re
import shlex

import pytest

from cimgraph.cli import build_app
from cimgraph.cli.framework import REGISTERED

build_app()

UNLABELLED = "mixture { {T U} [mixing] {T U} -> b  dag { a -> b } dag { } }"


@pytest.mark.parametrize("name", sorted(REGISTERED))
def test_every_command_has_json_and_help_with_an_example(cli, name):
    ran = cli(name, "--help")
    assert ran.code == 0 and "--json" in ran.out
    assert re.search(rf"Example:\n\s+cimgraph {name}\b", ran.out)


def test_cim_prints_edges_meanings_and_the_audit(cli):
    ran = cli("cim", "-", stdin="a [wave=1] {b c} [wave=2]  a -> b -> c")
    assert ran.out.splitlines()[:2] == ["a o-> b", "b --o c"]
    assert "b is not an ancestor of a" in ran.out and "b is an ancestor of c" in ran.out
    assert "Audit: no false mark" in ran.out
    assert "step 4" not in ran.out and "\x1b" not in ran.out


def test_cim_takes_waves_and_prior_knowledge_and_explains(cli):
    ran = cli(
        "cim", "feedback-loop", "--waves", "", "--non-ancestor", "X3,X2", "--explain", "--json"
    )
    assert set(ran.json["waves"].values()) == {1}
    assert ran.json["trace"][-1]["reason"] == "by prior knowledge, X3 is not an ancestor of X2"
    assert (
        cli("cim", "feedback-loop", "--waves", "X1,X2,X4; X3").out
        == cli("cim", "feedback-loop").out
    )


def test_a_broken_premise_is_a_warning_and_the_query_answers(cli):
    ran = cli("cim", "backward-in-time", "--json")
    assert ran.code == 0 and "premise 3 is broken" in ran.err
    assert ran.json["false_marks"][0]["path"] == ["B", "L", "A"]
    assert ran.json["warnings"] == [ran.err.removeprefix("warning: ").strip()]


def test_premise_3_is_checked_with_the_waves_in_force(cli):
    assert cli("cim", "backward-in-time", "--waves", "").err == ""
    ran = cli("cim", "-", "--waves", "C;A,B", "--format", "tetrad", stdin="A -> B -> C")
    assert "premise 3 is broken" in ran.err and "the arrowhead at B is false" in ran.err


def test_dsep_gives_the_path_and_why_its_collider_is_open(cli):
    ran = cli("dsep", "-", "a", "b", "--given", "d, e", stdin="{a b} -> c -> d  e")
    assert ran.code == 0 and "a -> c <- b" in ran.out
    assert "its descendant d is given: c -> d" in ran.out
    assert cli("dsep", "mixture-vs-fused", "X1", "X3", "--json").json["separated"]
    path = cli("dsep", "mixture-vs-fused", "X1", "X3", "--graph", "fused", "--json").json["path"]
    assert path["text"] == "X1 -> X2 -> X3"


def test_names_with_commas_and_brackets_stay_text(cli):
    model = '"a,b" -> "[red]c" -> d  "e;f"'
    assert cli("dsep", "-", "a,b", "d", "-g", "[red]c", "--json", stdin=model).json["separated"]
    assert "{[red]c, a,b}" in cli("dsep", "-", "d", "e;f", "-g", '"a,b",[red]c', stdin=model).out
    waves = cli("cim", "-", "--waves", '"a,b","e;f";[red]c,d', "--json", stdin=model).json["waves"]
    assert waves == {"a,b": 1, "e;f": 1, "[red]c": 2, "d": 2}


def test_sets_may_be_typed_as_they_are_printed(cli):
    for typed, read in (("{}", []), ("{T1, X2}", ["T1", "X2"])):
        assert (
            cli("dsep", "mixture-vs-fused", "X1", "X3", "-g", typed, "--json").json["given"] == read
        )


def test_ancestors_come_with_paths(cli):
    assert "X2 -> X4 -> X1: no single DAG holds it" in cli("ancestors", "feedback-loop", "X1").out
    within = cli("ancestors", "feedback-loop", "X1", "--graph", "mixture", "--json").json
    assert within["ancestors"] == ["T1", "T2", "X1", "X4"]


def test_show(cli):
    data = cli("show", "emergent-loop", "--json").json
    assert data["cycles"] == [["1", "2", "3", "4", "5"]]
    assert data["emergent_edges"] == [["1", "3"], ["1", "4"]]
    assert "no DAG has T1=0, T2=1" in cli("show", "missing-context").out


def test_listings_say_what_they_hold_and_when_they_are_cut(cli):
    assert "No separator exists" in cli("separators", "thyroid", "X1", "X2").out
    assert "the empty set separates" in cli("separators", "fci-failure", "O1", "O3").out
    selected = cli("separators", "-", "a", "b", stdin="{a b} -> S  S [selected]").out
    assert "No separator exists" in selected and "given the selected S" in selected
    cut = cli("independencies", "emergent-loop", "--limit", 2).out
    assert cut.count("_||_") == 2 and "cut at the limit of 2" in cut and "Only minimal" in cut
    assert not cli("independencies", "emergent-loop", "--limit", 3, "--json").json["cut"]


def test_check_shows_the_line_and_evidence_of_a_failure(cli, tmp_path):
    (path := tmp_path / "my model.dag").write_text(
        "dag { a -> b -> c }\nexpect {\n a _||_ c\n not a ancestor of c\n a _||_ c | b\n}"
    )
    ran = cli("check", "thyroid", path)
    assert ran.code == 1
    assert "FAILS: line 3: a _||_ c\n    this path is open in M: a -> b -> c" in ran.out
    assert "FAILS: line 4: not a ancestor of c\n    F has the directed path a -> b -> c" in ran.out
    assert [m["ok"] for m in cli("check", "thyroid", path, "--json").json["models"]] == [
        True,
        False,
    ]


def test_a_broken_premise_fails_the_check_only_when_strict(cli):
    assert cli("check", "missing-context").code == 0
    assert cli("check", "missing-context", "--strict").code == 1
    assert cli("check", "thyroid", "--strict").code == 0


def test_an_example_prints_as_a_file_that_can_be_read_back(cli):
    assert "thyroid " in cli("examples").out
    assert cli("show", "-", stdin=cli("examples", "thyroid").out).out == cli("show", "thyroid").out


@pytest.mark.parametrize(
    ("line", "stdin", "message"),
    [
        ("dsep thyroid X1 x2", "", "unknown variable 'x2'; did you mean 'X2'?"),
        ("dsep thyroid X1 X2 --given X1", "", "must not overlap"),
        ("dsep thyroid X1 X2 --graph M", "", "unknown graph"),
        ("ancestors thyroid ''", "", "at least one variable"),
        ("cim thyroid --non-ancestor X1,Y", "", "unknown observed variable 'Y'"),
        ("cim thyroid --non-ancestor X1", "", "takes two variables"),
        ("show -", "a -> b -> a", "the cycle a -> b -> a"),
        ("show -", "T [mixing] a -> T", "cannot have a parent"),
        ("show -", "dag {\n a -> }", "standard input, line 2, column 7"),
        ("show absent.dag", "", "no file or example absent.dag"),
        ("show thyriod", "", "did you mean 'thyroid'?"),
        ("check -", UNLABELLED + "expect {\n a _||_ b in contextual }", "line 2: contextual"),
        ("show .", "", "it is a folder"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(cli, line, stdin, message):
    ran = cli(*shlex.split(line), stdin=stdin)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
