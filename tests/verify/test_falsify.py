import random
import sys
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph.cli.searching import read_shape
from cimgraph.spaces.enumeration import Shape
from cimgraph.verify.user_code import UserFunction

RULES = """
from dataclasses import dataclass
import cimgraph as cg
from cimgraph import cim, fci
from cimgraph.verify.claims import claim

@dataclass
class Unused:
    größe: int

bare = lambda x: cg.pc(x).graph

def chatty(oracle):
    print("thinking")
    return cg.cim(oracle)

def crashes(x):
    return 1 / (len(x.variables) - 2)

def forgets_to_return(oracle):
    cg.cim(oracle)

def acyclic(x):
    return not list(cg.fused_cycles(x))

def cim_is_sound(x):
    return not cg.audit(x, cg.cim(x)) if x.selection else None

@claim(name="one wave", waves=False)
def declared(x):
    return len(set(x.waves.values())) == 1

def silent(m):
    return None

def matrix(oracle):
    return cg.to_matrix(cg.fci(oracle).graph, "pcalg")

number = 3
"""
QUICK = ("--exhaustive", 3, "--max-examples", 10, "--workers", 1)


@pytest.fixture(autouse=True)
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("rules.py").write_text(RULES, encoding="utf-8")


@pytest.mark.parametrize("name", ["fci", "bare", "acyclic"])
def test_a_counterexample_is_printed_written_and_confirmed_by_check(cli, name):
    ran = cli("falsify", f"rules.py:{name}", "--workers", 1)
    assert ran.code == 1 and f"Wrote {name}.dag" in ran.out
    assert ("is false: " in ran.out) == (name != "acyclic")
    checked = cli("check", f"{name}.dag", "--strict")
    assert checked.code == 0 and "no expectations" not in checked.out


def test_worker_processes_run_a_lambda_from_the_file_and_agree(cli):
    here = cli("falsify", "rules.py:bare", "--workers", 1, "--json").json
    assert cli("falsify", "rules.py:bare", "--workers", 2, "--json").json == here
    assert here["refuted"] and here["kind"] == "algorithm" and here["file"] == "bare.dag"
    assert here["counterexample"]["model"] == Path("bare.dag").read_text()
    assert here["counterexample"]["false_marks"]


def test_no_other_file_is_lost_and_neither_is_the_counterexample(cli):
    Path("acyclic.dag").write_text("mine")
    assert "Wrote acyclic-2.dag" in cli("falsify", "rules.py:acyclic", *QUICK).out
    assert Path("acyclic.dag").read_text() == "mine"
    assert cli("falsify", "rules.py:acyclic", "-o", "rules.py").code == 2
    ran = cli("falsify", "rules.py:acyclic", "-o", "absent/x.dag", *QUICK)
    assert ran.code == 1 and "cannot write" in ran.err and "expect {" in ran.out


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("cim", "algorithm"),
        ("chatty", "algorithm"),
        ("cim_is_sound", "claim"),
        ("declared", "claim"),
    ],
)
def test_a_pass_says_what_was_tried(cli, name, kind):
    ran = cli("falsify", f"rules.py:{name}", *QUICK, "--json")
    assert (ran.code, ran.json["kind"], ran.json["counterexample"]) == (0, kind, None)
    assert 0 < ran.json["informative"] <= ran.json["models"]
    assert "10 random models (seed 0)" in ran.json["bound"] and not list(Path().glob("*.dag"))


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("fci --scope latent-dag", 0, "only models in the scope (one DAG, no selection)"),
        ("fci --scope dags=2", 1, "the arrowhead at A is false"),
        ("matrix --convention pcalg --scope latent-dag", 0, "No counterexample"),
        ("matrix --convention pcalg", 1, "is false: B is an ancestor of A"),
        ("cim --adjacencies list-1", 0, "with list-1 adjacencies"),
        ("cim --adjacencies inseparable", 1, "are adjacent, but"),
        ("cim --completeness", 1, "the circle at"),
    ],
)
def test_the_options_choose_what_is_judged(cli, arguments, code, words):
    ran = cli("falsify", *f"rules.py:{arguments}".split(), *QUICK)
    assert ran.code == code and words in ran.out


def test_a_shape_lists_models_and_only_a_scope_bounds_the_counterexample(cli):
    command = ("falsify", "rules.py:fci", "--shape", "variables=3,dags=1", *QUICK[2:])
    ran = cli(*command)
    assert ran.code == 1 and "--scope bounds them all" in ran.out
    assert cli(*command, "--scope", "dags=1,selection=no").code == 0


def test_a_pass_that_tested_nothing_is_warned_of(cli):
    ran = cli("falsify", "rules.py:silent", *QUICK)
    assert "something to say in 0" in ran.out and "the claim returned None" in ran.err


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["rules.py:crashes"], "ZeroDivisionError, which refutes nothing. The model:\n  dag {"),
        (["rules.py:forgets_to_return"], "an algorithm returns a MixedGraph"),
        (["rules.py:cim", "--kind", "claim"], "a claim returns True, False, None"),
        (["rules.py:cim", "--kind", "rule"], "an algorithm or a claim"),
        (["rules.py:acylic"], "did you mean 'acyclic'"),
        (["rules.py:number"], "is not a function"),
        (["rules.py"], "FILE.py:NAME"),
        (["absent.py:f"], "there is no file"),
        (["broken.py:f"], "broken.py, line 1"),
        (["leaves.py:f"], "running leaves.py failed"),
        (["rules.py:cim", "--exhaustive", 8], "up to 5 variables"),
        (["rules.py:cim", "--shape", "variables=5,dags=3"], "limit of an enumeration"),
        (["rules.py:cim", "--scope", "dags"], "takes a whole number"),
        (["rules.py:cim", "--completeness", "--adjacencies", "list-1"], "circles only"),
        (["rules.py:silent", "--kind", "claim", "--completeness"], "are for algorithms"),
        (["rules.py:matrix"], "name its convention"),
        (["rules.py:cim", "--shape", "4,2"], "cannot read the shape"),
    ],
)
def test_bad_input_and_crashes_exit_2_with_the_cause(cli, arguments, complaint):
    Path("broken.py").write_text("def f(:")
    Path("leaves.py").write_text("raise SystemExit(0)")
    ran = cli("falsify", *arguments, "--workers", 1)
    assert ran.code == 2 and complaint in ran.err


def test_a_checkpoint_is_refused_once_the_code_or_the_bounds_change(cli):
    command = ("falsify", "rules.py:chatty", *QUICK, "--checkpoint", "state.json")
    first, again = cli(*command), cli(*command)
    assert first.out == again.out and again.err.count("thinking") == 1 < first.err.count("thinking")
    assert "it has seed = 0, not 1" in cli(*command, "--seed", 1).err
    Path("rules.py").write_text(RULES.replace("thinking", "musing"), encoding="utf-8")
    ran = cli(*command)
    assert ran.code == 2 and "it has code = " in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_file_may_be_saved_anyhow_and_import_its_neighbours(encoding):
    Path("my rules").mkdir()
    Path(f"my rules/neighbour_{encoding[4]}.py").write_text("ANSWER = 42")
    text = f"from neighbour_{encoding[4]} import ANSWER\r\ndef größe(m):\r\n\treturn ANSWER\r\n"
    Path("my rules/a.py").write_bytes(text.encode(encoding))
    assert UserFunction.load("my rules/a.py:größe")(None) == 42


def test_a_damaged_shape_is_read_or_refused():
    text, rng, refused = "variables=3,dags=2x2,edges=6", random.Random(1), 0
    assert read_shape(text) == Shape(3, (2, 2), 6)
    assert read_shape("Dags = 1, variables = 4") == Shape(4, ())
    for _ in range(300):
        start = rng.randrange(len(text))
        junk = rng.choice(["", ",", "=", "x", "0", "1", "9" * 5000, "²", "-", " ", "dags=2"])
        try:
            read_shape(text[:start] + junk + text[start + rng.randrange(3) :])
        except cg.CimgraphError:
            refused += 1
    assert 200 < refused < 300
