"""The proofs say something, need what they assume, and stop at a fault."""

import importlib
import json
import sys
from functools import partial
from pathlib import Path

import pytest

import cimgraph as cg
from proofs_checks import __main__ as command
from proofs_checks import proof_rows, proofs
from proofs_checks.evidence import pair_queries
from proofs_checks.proof_rows import ByProof
from proofs_checks.proofs.definitions import ANCESTRY, VERTEX, ancestor, mixing, u, v, z
from proofs_checks.proofs.formulas import TRUE, Symbol, implies, smtlib
from proofs_checks.proofs.kernel import Fact, Proof, define, least
from proofs_checks.proofs.solver import Outcome, decide
from proofs_checks.statements import PROFILES, STATEMENTS
from tests.proofs_checks.finite import Query, World
from tests.proofs_checks.worlds import cim_world, oracle_world, twin_world, y_world

ROWS = {s.name: s.check for s in STATEMENTS if isinstance(s.check, ByProof)}
PROOFS = {name: row.build() for name, row in ROWS.items()}
SOUND = {script for proof in PROOFS.values() for _, script in proof.scripts()}


def refuted(scripts):
    """The first goal with a countermodel. The quick profile proves those that have not changed."""
    pytest.importorskip("z3")
    changed = ((goal, script) for goal, script in scripts if script not in SOUND)
    return next((g for g, s in changed if decide(s, limit=50_000) is Outcome.COUNTERMODEL), None)


def every_query(m, inside=()):
    m = cg.example(m) if isinstance(m, str) else m
    queries = [
        Query(frozenset([a]), frozenset([b]), frozenset(w), home)
        for *pair, w in pair_queries(m, 20)
        for a, b in (pair, pair[::-1])
        for home in (0, len(m.dags) - 1)
    ]
    chosen = Query(frozenset(["X3"]), frozenset(["X1"]), frozenset())
    return World(m, queries, inside=lambda v: v in inside, query=lambda: chosen)


WORLDS = {
    "theorem-1-proof": lambda: every_query("mixture-vs-fused", ["X2", "X3", "T1"]),
    "contextual-sound-proof": lambda: every_query("mixture-vs-fused", ["X2", "X3", "T1"]),
    "lemma-1-proof": lambda: oracle_world(cg.example("missed-tail")),
    "theorem-2-proof": lambda: cim_world(cg.example("missed-tail"), [("D", "C")]),
    "proposition-1-proof": lambda: every_query("mixture-vs-fused"),
    "proposition-2-proof": lambda: twin_world(cg.example("observed-mixing-twin"), "A", "J"),
    "closure-proof": lambda: oracle_world(cg.example("missed-tail")),
    "y-shape-proof": lambda: y_world(cg.parse("A -> C <- B  C -> D")),
    "y-shape-contextual-proof": lambda: y_world(cg.parse("A -> C <- B  C -> D")),
    "ladder-sigma-proof": lambda: every_query("sigma-vs-fused"),
    "ladder-contextual-proof": lambda: every_query("unfaithful"),
}


@pytest.mark.parametrize("name", PROOFS)
def test_a_real_model_meets_the_hypotheses_and_the_conclusions_say_something_there(name):
    proof, world = PROOFS[name], WORLDS[name]()
    for fact in [*proof.hypotheses.values(), *(step.fact for step in proof.steps)]:
        assert world.holds(fact.formula), fact.name
    assert proof.conclusions
    for fact in proof.conclusions:
        if fact.formula.head in ("=>", "="):
            premise, conclusion = map(world.values, fact.formula.parts)
            assert premise.any(), fact.name
            # What is said of one fixed query cannot be false of another.
            assert not (conclusion.ndim and conclusion.all()), fact.name


def broken_hypotheses(name, world):
    """What a model breaks, if the proof's conclusions are false in it."""
    assert not all(world.holds(fact.formula) for fact in PROOFS[name].conclusions)
    return [h.name for h in PROOFS[name].hypotheses.values() if not world.holds(h.formula)]


def test_without_a_premise_the_statement_itself_is_false_in_a_real_model():
    tied = cg.parse(
        "mixture { T1 [mixing]  T2 [mixing]  T1 -> A  T2 -> B"
        "  dag [T1=0, T2=0] { V -> A }  dag [T1=1, T2=1] { V -> B } }"
    )
    for name, world, broken in [
        ("theorem-1-proof", every_query("no-mixing-parent", "ABC"), "premise 1"),
        ("theorem-1-proof", every_query(tied), "premise 2"),
        ("theorem-2-proof", cim_world(cg.example("backward-in-time")), "premise 3"),
        ("closure-proof", oracle_world(cg.parse("A <- B <- C"), [("B", "A")]), "true knowledge"),
        ("y-shape-proof", y_world(cg.example("y-shape")), "no mixing variable is selected"),
    ]:
        assert broken_hypotheses(name, world) == [broken]


@pytest.mark.parametrize(
    ("name", "hypothesis"), [(name, h) for name, proof in PROOFS.items() for h in proof.hypotheses]
)
def test_without_any_one_hypothesis_a_step_has_a_countermodel(name, hypothesis):
    assert refuted(PROOFS[name].scripts(without=[hypothesis]))


FAULTS = {
    "a walk never changes DAG": (
        "theorem-1-proof",
        "definitions",
        "allowed(q, e), up(q, v, e)",
        "allowed(q, e), up(q, v, d)",
    ),
    "a given collider blocks": ("theorem-1-proof", "definitions", "(given(q, v) & down(v)) | ", ""),
    "every collider is open": (
        "lemma-1-proof",
        "definitions",
        "(given(q, v) & down(v))",
        "down(v)",
    ),
    "a given variable does not block": (
        "contextual-sound-proof",
        "definitions",
        "down(u)) & ~given(q, u)",
        "down(u))",
    ),
    "an edge out of a given variable is a link": (
        "theorem-1-proof",
        "definitions",
        "relevant(q, v, d) & ~given(q, u)",
        "relevant(q, v, d)",
    ),
    "an edge into an irrelevant variable is a link": (
        "theorem-1-proof",
        "definitions",
        "edge(d, u, v) & relevant(q, v, d) &",
        "edge(d, u, v) &",
    ),
    "the context is forgotten": (
        "contextual-sound-proof",
        "definitions",
        '"context", MODEL, kept',
        '"context", MODEL',
    ),
    "F has only the edges that every DAG has": (
        "proposition-1-proof",
        "definitions",
        "exists(DAG, lambda d: edge",
        "forall(DAG, lambda d: edge",
    ),
    "an ancestor is a descendant": (
        "lemma-1-proof",
        "definitions",
        "m.edge(d, u, v) & above",
        "m.edge(d, v, u) & above",
    ),
    "a tail forgets selection": (
        "theorem-2-proof",
        "definitions",
        "ancestor(u, v) | above_selection(u)",
        "ancestor(u, v)",
    ),
    "step 4 needs no arrowhead": (
        "theorem-2-proof",
        "theorem_2",
        "arrowhead(i, j) & adjacent",
        "adjacent",
    ),
    "step 3 takes any separator": (
        "theorem-2-proof",
        "theorem_2",
        "recorded = minimal(q)",
        "recorded = M.separated(q)",
    ),
    "the closure clears only one end": (
        "closure-proof",
        "closure",
        "cleared(a) & cleared(b)",
        "cleared(a)",
    ),
    "the twin has both edges at once": (
        "proposition-2-proof",
        "proposition_2",
        "always = ",
        "always = joins(L, b) | ",
    ),
    "a round tries only the final neighbours": (
        "theorem-2-proof",
        "theorem_2",
        "offered(after(q), q, a, b)",
        "offered(end, q, a, b)",
    ),
    "a cycle is what blocks a sigma-open walk": (
        "ladder-sigma-proof",
        "ladder",
        "| ancestor(v, u)",
        "& ancestor(v, u)",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_gives_a_step_a_countermodel(fault, tmp_path, monkeypatch):
    name, module, right, wrong = FAULTS[fault]
    package = f"faulty_{list(FAULTS).index(fault)}"
    (tmp_path / package).mkdir()
    for path in Path(proofs.__file__).parent.glob("*.py"):
        text = path.read_text(encoding="utf-8").replace(proofs.__name__, package)
        if path.stem == module:
            assert text.count(right) == 1
            text = text.replace(right, wrong)
        (tmp_path / package / path.name).write_text(text, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    build = ROWS[name].build
    faulty = importlib.import_module(build.__module__.replace(proofs.__name__, package))
    assert refuted(getattr(faulty, build.__name__)().scripts())


def test_induction_proves_no_false_claim():
    p = Proof()
    p.induct(
        "an ancestor of a mixing variable is one",
        ANCESTRY,
        [lambda u, v: implies(mixing(v), mixing(u))],
    )
    assert refuted(p.scripts()) == "an ancestor of a mixing variable is one (rule: a parent)"


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda p: p.show("it", mixing(v), Fact("a wish", mixing(v))), "neither assumed nor shown"),
        (lambda p: p.states(p.assume("it", mixing(v))), "no step shows"),
        (lambda p: [p.assume("it", mixing(v)), p.assume("it", ~mixing(v))], "two different"),
        (lambda p: p.assume("it", mixing(v)).at({u: z}), "no such instance"),
        (lambda p: p.induct("it", ANCESTRY, [lambda a, b: ancestor(a, z)]), "only its own"),
        (lambda p: define("it", (VERTEX,), lambda a: ancestor(a, z)), "only its own"),
        (
            lambda p: least("it", (VERTEX,), lambda it: {"liar": implies(~it(v), it(v))}),
            "never deny",
        ),
        (
            lambda p: least("it", (VERTEX,), lambda it: {"axiom": implies(TRUE, mixing(v))}),
            "must conclude",
        ),
        (lambda p: smtlib([], mixing(v) & Symbol("mixing", (VERTEX,))(v)), "share a name"),
    ],
)
def test_a_slip_that_could_prove_anything_is_refused(slip, words):
    with pytest.raises(ValueError, match=words):
        slip(Proof())


def test_running_out_of_work_is_not_a_proof(monkeypatch):
    pytest.importorskip("z3")
    monkeypatch.setattr(proof_rows, "decide", partial(decide, limit=100))
    finding = ROWS["proposition-1-proof"](PROFILES["quick"])
    assert (finding.ok, finding.verdict) == (False, "NOT PROVED")
    assert "Z3 gave up" in finding.details


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        command.main([str(argument) for argument in arguments])
    return stop.value.code, *capsys.readouterr()


def test_without_z3_the_rows_say_how_to_get_it(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    code, out, _ = run(capsys, "proof")
    assert code == 0 and out.count("skipped") == len(ROWS) and "proved" not in out.lower()
    assert "pip install '.[proofs]'" in out


def test_without_z3_the_json_names_what_was_not_checked(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    proof, example = (
        json.loads(run(capsys, name, "--json")[1]) for name in ("lemma-1-proof", "premise-1")
    )
    assert proof["warnings"] == ["Z3 is not installed, so these were not checked: lemma-1-proof"]
    assert example["warnings"] == []


def test_the_hypotheses_are_explained_in_words(capsys):
    pytest.importorskip("z3")
    out = run(capsys, "theorem-1-proof", "--explain")[1]
    assert {line.strip() for line in out.splitlines() if "assumed: " in line} == {
        "assumed: mixing variables have no parents, and the same children in every DAG",
        "assumed: no member of A or B is given",
        "assumed: premise 1",
        "assumed: premise 2",
    }


def test_cvc5_proves_every_exported_goal(capsys, tmp_path):
    cvc5 = pytest.importorskip("cvc5")
    assert run(capsys, "--smtlib", tmp_path / "goals")[0] == 0
    scripts = {path.read_text(encoding="utf-8").partition("\n")[2] for path in tmp_path.glob("*/*")}
    assert scripts == SOUND
    for script in scripts:
        second = cvc5.Solver(cvc5.TermManager())
        second.setOption("enum-inst", "true")
        second.setOption("rlimit", "2000000")
        parser, answer = cvc5.InputParser(second), ""
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "goal")
        while not (line := parser.nextCommand()).isNull():
            answer += line.invoke(second, parser.getSymbolManager())
        assert answer.strip() == "unsat", script


def test_an_export_needs_a_proof_and_a_folder(capsys, tmp_path):
    (tmp_path / "file").touch()
    assert "none of these rows is a proof" in run(capsys, "trap", "--smtlib", tmp_path)[2]
    assert "cannot make the folder" in run(capsys, "--smtlib", tmp_path / "file")[2]
