"""`find_model` and the `find` command, as users meet them."""

import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph import progress
from cimgraph.solver import find, program
from cimgraph.solver.specifications import claims_alone
from proofs_checks.literal.enumeration import smallest_spelling
from tests.solver.support import plant, size

pytestmark = pytest.mark.filterwarnings("ignore::cimgraph.CimgraphWarning")

# Lemma 1 on eleven variables: there is no model, and no machine shows it in a test's time.
HARD = """mixture { A; B; C; D; E; F; G; H; I } expect {
  C, D, E, F minimally separates A from B
  not C ancestor of A
  not C ancestor of B
}"""
HARD_SCOPE = "selection=no"


def spec(frame, *lines):
    return cg.parse(f"mixture {{ {frame} }} expect {{\n" + "\n".join(lines) + "\n}")


def confirmed(m):
    again = cg.parse(cg.dumps(m))
    met = all(outcome.holds for outcome in cg.check_expectations(again))
    return again == m and met and not cg.check_premises(again)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("mixture-vs-fused", (4, 2, 4)),
        ("fci-failure", (4, 2, 4)),
        ("latent-minimality-gap", (7, 2, 9)),
    ],
)
def test_the_counterexamples_are_rediscovered_from_their_claims(name, least):
    shipped = cg.example(name)
    found = cg.find_model(claims_alone(shipped))
    assert found.smallest and confirmed(found.mixture)
    assert size(found.mixture) == least <= size(shipped)
    assert found.mixture.expectations == shipped.expectations


def test_no_smaller_separator_has_the_gap_on_five_variables():
    found = cg.find_model(cg.specification("smaller-gap"), scope="variables=5,mixing=1,dags=4")
    assert (found.mixture, found.exhausted) == (None, True)


@pytest.mark.parametrize("name", cg.specification_names())
def test_each_shipped_specification_is_answered_by_name(cli, tmp_path, name):
    ran = cli("find", name, "--scope", "selection=no,dags=2", "-o", tmp_path / "found.dag")
    assert name in cli("find").out
    if name == "against-lemma-1":
        assert ran.code == 1 and "line 7: not C ancestor of B" in ran.out
        assert not (tmp_path / "found.dag").exists()
    else:
        assert ran.code == cli("check", tmp_path / "found.dag").code == 0
        assert cli("check", "-", stdin=ran.out).code == 0


@pytest.mark.parametrize(
    ("frame", "lines", "least", "narrower"),
    [
        (
            "A; B; C",
            [
                "A -> C in dag 0 and not A -> C in dag 1 and A -> C in dag 2",
                "B -> C in dag 2 and not B -> C in dag 0",
            ],
            (4, 3, 3),
            "dags=2",
        ),
        ("A; B; T [mixing]", ["A -> B in dag 2"], (3, 3, 1), "dags=2"),
        # Two loops that share no mixing variable.
        (
            "A; B; C; D",
            ["A -> B and B -> A", "C -> D and D -> C", "A, B _||_ C, D"],
            (6, 4, 8),
            "mixing=1,dags=4",
        ),
        (
            "A; B",
            ["not A _||_ B in oracle", "not A inseparable from B"],
            (3, 2, 2),
            "observed-mixing=no",
        ),
        ("A; B", ["A _||_ B", "not A _||_ B in oracle"], (3, 1, 2), "selection=no"),
        (
            "A; B; C; D",
            ["A -> B and B -> A", "C -> D and D -> C", "A _||_ C in oracle"],
            (5, 2, 8),
            "selection=no,mixing=1",
        ),
        (
            "A; B; C; T [mixing, observed]",
            ["A _||_ B | C, T in contextual", "not A _||_ B | C, T"],
            (5, 4, 4),
            "mixing=1",
        ),
        ("A; B", ["A _||_ B in distribution", "A ancestor of B"], (4, 2, 4), "dags=1"),
        ("A; B; C", ["not pc is sound"], (4, 1, 3), "dag"),
        (
            "A; B; C; D",
            ["not A _||_ D | B, C in sigma", "A _||_ D | B, C in fused"],
            (5, 2, 6),
            "variables=4,dag",
        ),
    ],
)
def test_what_needs_room_is_found_with_it_and_not_without(frame, lines, least, narrower):
    wanted = spec(frame, *lines)
    found = cg.find_model(wanted).mixture
    assert size(found) == least and confirmed(found)
    assert cg.find_model(wanted, scope=narrower).exhausted


def test_claims_about_many_sets_are_stated_as_they_are_needed():
    frame = "A; B; C; D; E; F; G; H"
    apart = ["not A -> B", "not B -> A", "A inseparable from B"]
    assert size(cg.find_model(spec(frame, *apart)).mixture) == (9, 1, 2)
    assert cg.find_model(spec("A; B; C", *apart), scope="dag").exhausted
    found = cg.find_model(spec(frame, "C, D, E, F, G, H minimally separates A from B"), scope="dag")
    assert size(found.mixture) == (8, 1, 12)
    found = cg.find_model(spec(frame, "A o-> B in fci", "C -> B"), scope="dag")
    assert size(found.mixture) == (8, 1, 2)


def test_what_the_specification_has_is_kept():
    wanted = spec(
        'wave 1 { a } wave 3 { b c } T [latent]; L [selected, pos="1,2"]; a -> b; b <-> c\n'
        'season [mixing, values="wet,dry"] when season=dry { b -> c }',
        "c -> b",
        "a -> c in dag 2",
        "not a -> c in dag 1",
    )
    m = cg.find_model(wanted).mixture
    assert confirmed(m) and m.variables == wanted.variables
    assert (m.waves, m.latent, m.selection) == (wanted.waves, wanted.latent, wanted.selection)
    assert m.mixing_values == {"season": ("wet", "dry", "2")} and m.positions == wanted.positions
    assert all(set(own) <= set(new) for own, new in zip(wanted.dags, m.dags, strict=False))
    assert set(wanted.shared_edges) <= set(m.shared_edges)


@pytest.mark.parametrize("name", ["feedback-loop", "unfaithful", "constant-mixing", "y-shape"])
def test_a_model_that_meets_its_lines_needs_nothing_added(name):
    m = cg.example(name)
    assert cg.find_model(m).mixture == m


def test_broken_premises_are_mended_where_adding_can_do_it():
    mended = cg.find_model(cg.example("missing-context").expecting(())).mixture
    assert len(mended.dags) == 4 and not cg.check_premises(mended)
    found = cg.find_model(cg.example("backward-in-time"))
    assert found.exhausted and found.conflict == () and "premise 3" in str(found)


def test_a_specification_outside_the_scope_says_why():
    found = cg.find_model(spec("A; B; C"), scope=cg.Scope(max_variables=2))
    assert found.exhausted and "it has 3 ordinary variables" in str(found)
    found = cg.find_model(spec("wave 1 { A } wave 2 { B }"), scope="cycles=yes,variables=2")
    assert found.exhausted and "even without its expect lines" in str(found)


def test_the_conflict_is_the_few_lines_that_matter(cli):
    idle = [f"not {a} _||_ {b} | F" for a, b in combinations("ABCDE", 2)]
    wanted = spec("A; B; C; D; E; F", "A _||_ B, C", *idle, "C -> A")
    ran = cli("find", "-", "--json", "--scope", "mixing=1,dags=2", stdin=cg.dumps(wanted))
    assert (ran.code, ran.json["status"], ran.json["exhausted"]) == (1, "none", True)
    assert [line["claim"] for line in ran.json["conflict"]] == ["A _||_ B, C", "C -> A"]
    assert ran.json["scope"]["max_variables"] == 8


def test_several_models_differ_by_more_than_added_names():
    found = cg.find_model(spec("A; B; C"), scope="dag", count=100)
    assert len(set(found.mixtures)) == 25 and found.exhausted
    found = cg.find_model(spec("A"), scope="variables=3,dags=1,selection=no", count=100)
    # With one latent: an edge either way. With two: the DAGs up to a swap, none of them idle.
    assert [len(m.variables) for m in found.mixtures] == [1] + [2] * 2 + [3] * 11
    assert [*map(size, found.mixtures)] == sorted(map(size, found.mixtures))
    scope = "variables=2,dags=2,selection=no,observed-mixing=no"
    loops = cg.find_model(spec("A; B", "A -> B and B -> A"), scope=scope, count=9)
    assert len(loops.mixtures) == len({*map(smallest_spelling, loops.mixtures)}) == 1


def test_no_other_model_means_none_in_any_role():
    # 3 single DAGs, and 14 mixtures in which T has a child and is latent, selected or observed.
    found = cg.find_model(spec("A; B"), scope="variables=2,dags=2", count=100)
    assert len(set(found.mixtures)) == 3 + 3 * 14 and found.exhausted


def test_a_specification_may_be_text():
    text = cg.dumps(cg.specification("fci-errs"))
    assert cg.find_model(text).mixture == cg.find_model(cg.parse(text)).mixture


def test_a_dag_that_a_line_names_exists_even_if_the_line_denies_its_edge(cli):
    wanted = spec("A; B", "A -> B in dag 0", "not A -> B in dag 1")
    found = cg.find_model(wanted)
    assert size(found.mixture) == (3, 2, 2)
    assert cli("check", "-", "--strict", stdin=str(found)).code == 0
    for options in ({}, {"smallest": False}, {"timeout": 600}):
        found = cg.find_model(wanted, scope="dag", **options)
        assert found.conflict == wanted.expectations[1:] and "needs 2 DAGs" in str(found)


@pytest.mark.parametrize("frame", ["A; B", "A; B; T [mixing]"])
@pytest.mark.parametrize("k", range(4))
def test_added_values_are_numbered_as_their_dags_are(frame, k):
    lines = [f"{'not ' * (dag != k)}A -> B in dag {dag}" for dag in range(4)]
    m = cg.find_model(spec(frame, *lines)).mixture
    assert confirmed(m) and [context["T"] for context in m.contexts] == list("0123")


def test_none_speaks_of_the_first_wave_only_if_there_are_waves():
    for frame, waves in (("A; B", False), ("wave 1 { A } wave 2 { B }", True)):
        assert ("first wave" in str(cg.find_model(spec(frame, "A -> B", "A _||_ B")))) == waves


@pytest.mark.parametrize("name", ["emergent-chain", "emergent-loop"])
def test_no_single_dag_meets_the_claims_of_an_emergent_edge(name):
    assert cg.find_model(claims_alone(cg.example(name)), scope="selection-dag").status == "none"


def test_the_twin_fails_on_the_least_model_of_observed_mixing_twin_too():
    least = cg.find_model(claims_alone(cg.example("observed-mixing-twin"))).mixture
    assert cg.twin_model(least, "A", "J").difference is not None


def test_more_models_never_overwrite_a_file_that_was_not_named(cli, tmp_path):
    (tmp_path / "m-2.dag").write_text("mine")
    ran = cli("find", "ancestor-yet-independent", "--count", 3, "-o", tmp_path / "m.dag", "--json")
    assert [Path(path).name for path in ran.json["files"]] == ["m.dag", "m-3.dag", "m-4.dag"]
    assert len({*map(cg.load, ran.json["files"])}) == 3
    assert (tmp_path / "m-2.dag").read_text() == "mine"
    assert cli("find", tmp_path / "m.dag", "-o", tmp_path / "m.dag").code == 2
    ran = cli("find", "ancestor-yet-independent", "-o", tmp_path / "no" / "m.dag")
    assert ran.code == 2 and "X2 -> X3" in ran.err


def test_out_of_time_is_not_none(cli):
    found = cg.find_model(cg.parse(HARD), scope=HARD_SCOPE, timeout=0.3)
    assert (found.status, found.mixture, found.exhausted) == ("timeout", None, False)
    ran = cli("find", "fci-errs", "--timeout", 0)
    assert ran.code == 1 and ran.out.startswith("Out of time") and "no model" not in ran.out


def test_a_model_that_is_not_shown_to_be_smallest_says_so(monkeypatch):
    wanted = cg.specification("no-member-can-go")
    found = cg.find_model(wanted, smallest=False)
    assert confirmed(found.mixture) and not found.smallest and "not known" in str(found)
    solve = program.Program.solve

    def slow_to_minimise(self, budget, **options):
        if options["optimal"]:
            budget.deadline = 0
        return solve(self, budget, **options)

    monkeypatch.setattr(program.Program, "solve", slow_to_minimise)
    found = cg.find_model(wanted, timeout=600)
    assert confirmed(found.mixture) and (found.smallest, found.timed_out) == (False, True)


@pytest.mark.parametrize("checkpoint", [None, "find.json"])
def test_a_size_that_is_cut_short_keeps_its_models_and_is_not_stored(
    monkeypatch, tmp_path, checkpoint
):
    wanted, solve, calls = spec("A; B; C"), program.Program.solve, []
    options = {"scope": "dag", "count": 100, "checkpoint": checkpoint and tmp_path / checkpoint}

    def late_after_five(self, budget, **how):
        calls.extend([how] * how["optimal"])
        budget.deadline = 0 if len(calls) > 5 else None
        return solve(self, budget, **how)

    with monkeypatch.context() as patch:
        patch.setattr(program.Program, "solve", late_after_five)
        found = cg.find_model(wanted, **options)
    assert [len(m.edges) for m in found.mixtures] == ([] if checkpoint else [0, 1, 1, 1, 1])
    assert found.timed_out and not found.exhausted
    assert len(cg.find_model(wanted, **options).mixtures) == 25


def test_any_model_is_sought_longest_in_the_smallest_open_size(monkeypatch):
    tried, search = [], find.search_size

    def hard_below_three(question, size):
        tried.append((size[0], question.conflicts))
        if size[0] in (1, 2):
            return {"size": size[0], "models": [], "settled": False, "late": False}
        return search(question, size)

    monkeypatch.setattr(find, "search_size", hard_below_three)
    found = cg.find_model(spec("A; B", "A -> B and B -> A"), smallest=False)
    assert confirmed(found.mixture) and not found.exhausted
    sizes, conflicts = zip(*tried, strict=True)
    assert sizes == (0, 1, 2, 3) and conflicts[1] > 5 * conflicts[2] == 5 * conflicts[3]


def test_a_conflict_that_is_not_shown_to_be_minimal_says_so(monkeypatch):
    def out_of_time(*_):
        raise program.OutOfBudget

    monkeypatch.setattr("cimgraph.solver.conflicts.search_whole_size", out_of_time)
    found = cg.find_model(spec("A; B; C", "A -> B", "A -> C", "A _||_ B"), scope="dag")
    assert (found.exhausted, found.timed_out, len(found.conflict)) == (True, True, 3)
    assert "ran out" in str(found)


def test_sizes_run_as_shards_and_resume(tmp_path, monkeypatch):
    wanted, path = cg.specification("ancestor-yet-independent"), tmp_path / "find.json"
    heard = []
    with progress.listening(lambda *report: heard.append(report)):
        alone = cg.find_model(wanted, count=2, checkpoint=path)
    assert len(heard) > 2 and json.loads(path.read_text())
    with ThreadPoolExecutor(2) as executor:
        assert cg.find_model(wanted, count=2, executor=executor).mixtures == alone.mixtures
    assert cg.find_model(wanted, count=2, workers=2).mixtures == alone.mixtures
    monkeypatch.delattr(program.Program, "solve")
    assert cg.find_model(wanted, count=2, checkpoint=path).mixtures == alone.mixtures
    with pytest.raises(cg.CimgraphError):
        cg.find_model(wanted, checkpoint=path)


def test_sizes_run_on_dask():
    distributed = pytest.importorskip("distributed")
    wanted = cg.specification("ancestor-yet-independent")
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, dashboard_address=None, **options
    ) as cluster:
        found = cg.find_model(wanted, scheduler=cluster.scheduler_address)
    assert found.mixture == cg.find_model(wanted).mixture


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_solver_cleanly(tmp_path):
    (tmp_path / "hard.dag").write_text(HARD)
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from cimgraph.cli import main\n"
        "from cimgraph.solver.program import Budget\n"
        "import sys\n"
        "def check(self):\n"
        "    if 'handle' in sys._getframe(1).f_locals: print('solving', flush=True)\n"
        "Budget.check = check\n"
        f"main(['find', sys.argv[1], '--scope', '{HARD_SCOPE}'])"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "hard.dag"], **pipes) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            time.sleep(0.01)
            child.send_signal(signal.SIGINT)
            error = child.communicate(timeout=60)[1]
        finally:
            child.kill()
    assert (child.returncode, error) == (130, "interrupted\n")


@pytest.mark.parametrize(
    "scope", ["variables=5000", "variables=300", "dags=100000", "mixing=40", "variables=60,dags=64"]
)
def test_a_scope_too_large_is_refused_before_anything_is_grounded(cli, monkeypatch, scope):
    monkeypatch.delattr(program.Program, "__init__")
    for command in (["find", "no-member-can-go"], ["identify", "fci-failure"]):
        ran = cli(*command, "--scope", scope)
        assert ran.code == 2 and "too large for the solver" in ran.err


def test_names_never_reach_the_solver(monkeypatch):
    texts, spell = [], program._text
    monkeypatch.setattr(program, "_text", lambda facts: texts.append(spell(facts)) or texts[-1])
    a, b = '"x). #show. :- y("', '"größe %* 1"'
    found = cg.find_model(spec(f"{a}; {b}; T; L", f"{a} -> {b} and {b} -> {a}"))
    assert confirmed(found.mixture) and found.mixture.mixing == ("T2",)
    assert texts and not any(sign in "".join(texts) for sign in '#%ö" ')


def test_a_model_that_the_library_rejects_is_never_returned(monkeypatch):
    plant(monkeypatch, "mixtures", ":- ancestor(f,U,V), wave(U,M), wave(V,N), M > N.")
    with pytest.raises(cg.SolverFault, match="breaks a premise"):
        cg.find_model(spec("wave 1 { A } wave 2 { B }", "B -> A"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"spec": "fci-errs"}, "expected a Mixture"),
        ({"spec": "wanted.dag"}, "for a file use load"),
        ({"spec": "mixture { A"}, "line 1"),
        ({"count": 0}, "count must be"),
        ({"timeout": -1}, "0 seconds or more"),
        ({"timeout": "1"}, "number of seconds"),
        ({"timeout": float("nan")}, "number of seconds"),
        ({"scope": 3}, "a scope is"),
        ({"spec": cg.Mixture([[("A", "B")], []], mixing=["S", "T"])}, "give contexts"),
        ({"spec": cg.Mixture([[], []], mixing="T", contexts=[{"T": 0}] * 2)}, "same context"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(cg.CimgraphError, match=words):
        cg.find_model(**{"spec": cg.specification("fci-errs"), **arguments})


def test_clingo_loads_only_when_it_is_needed():
    script = (
        "import sys, cimgraph as cg; m = cg.example('fci-failure'); cg.find_model; cg.identify\n"
        "assert cg.oracle_difference(m, cg.twin_model(m, 'O2', 'O1').mixture) is None\n"
        "assert 'clingo' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
