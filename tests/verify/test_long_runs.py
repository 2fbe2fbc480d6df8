"""Faults that only a long search meets, and the checkpoints that it leaves."""

import json
import os
import shutil
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph import Shape

STORED = Path(__file__).parents[1] / "stored"
# A stored checkpoint holds the fingerprint of this text.
RULES = """\
from cimgraph import cim, fci

def few_loops(m):
    return len(m.edges) < 99 if m.selection else None
"""
SMALL = {"exhaustive": 3, "max_examples": 10}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("rules.py").write_bytes(RULES.encode())


def test_a_passing_exception_is_shown_and_not_kept():
    faults = [MemoryError("no room just now")]

    def short_of_memory(m):
        if len(m.edges) == 2 and faults:
            raise faults.pop()
        return True

    with pytest.raises(cg.UserCodeError, match="MemoryError: no room just now") as caught:
        cg.search(short_of_memory, checkpoint="run.json", **SMALL)
    assert "same answer" not in str(caught.value) and len(caught.value.mixture.edges) == 2
    kept = json.loads(Path("run.json").read_text())["results"].values()
    assert kept and not any(tally["failure"] for (tally,) in kept)
    resumed = cg.search(short_of_memory, checkpoint="run.json", **SMALL)
    assert resumed.counterexample is None and resumed == cg.search(short_of_memory, **SMALL)


def test_a_true_counterexample_is_found_again_on_resuming():
    options = {"checkpoint": "run.json", **SMALL}
    first, again = (cg.search(cg.soundness(cg.fci), **options) for _ in range(2))
    assert first == again and first.counterexample is not None


@pytest.mark.parametrize(
    ("name", "arguments", "totals"),
    [
        # The totals are those of the release that wrote the file, in a run that was not stopped.
        ("v1-algorithm", "cim --exhaustive 3 --max-examples 120", (456, 198, 430)),
        ("v1-passing-failure", "few_loops --exhaustive 3 --max-examples 120", (456, 185, 185)),
        ("v2-claim", "few_loops --exhaustive 3 --max-examples 120 --scope dags=2", (456, 175, 175)),
        (
            "v2-algorithm",
            "fci --scope latent-dag,variables=4,waves=2 --max-examples 9",
            (1196, 636, 1169),
        ),
        (
            "v2-completeness",
            "fci --completeness --scope latent-dag,waves=1,variables=3 --max-examples 5",
            (31, 23, 62),
        ),
    ],
)
def test_a_stored_checkpoint_resumes_to_the_same_totals(cli, name, arguments, totals):
    path = Path(shutil.copy(STORED / f"checkpoint-{name}.json", "run.json"))
    before = json.loads(path.read_text())["results"]
    ran = cli("falsify", *f"rules.py:{arguments} --checkpoint run.json --workers 1 --json".split())
    assert (ran.code, *(ran.json[key] for key in ("models", "informative", "cases"))) == (
        0,
        *totals,
    )
    after = json.loads(path.read_text())["results"]
    assert before.keys() < after.keys()
    assert all(after[n] == result for n, result in before.items() if not result[0]["failure"])
    if name.startswith("v1"):
        assert "one naming of its variables, which stands for all" in ran.json["bound"]
        assert any("lucky" in line for line in ran.json["not_judged"]) == ("cim" in arguments)


def test_a_stored_checkpoint_resumes_in_each_family_of_larger_dags():
    path = shutil.copy(STORED / "checkpoint-v2-larger.json", "run.json")
    options = {"scope": "dag,waves=2", "shapes": [], "larger": True, "max_examples": 0}
    report = cg.search(cg.soundness(cg.pc), checkpoint=path, **options)
    assert (report.models, report.informative, report.cases) == (13574, 12888, 157616)


def spins(m):
    while len(m.edges) == 2:
        try:
            sum(range(100))
        except Exception:
            continue
    return True


def sleeps(oracle):
    if len(oracle.variables) == 3:
        time.sleep(600)
    return cg.cim(oracle)


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_a_claim_that_never_returns_is_reported_with_its_model(in_a_thread):
    with ThreadPoolExecutor(1) as pool, pytest.raises(cg.UserCodeError) as caught:
        place = {"executor": pool} if in_a_thread else {}
        cg.search(
            spins, shapes=[Shape(3, (), 2, roles=False)], max_examples=0, timeout=0.5, **place
        )
    assert "did not return within 0.5 s." in str(caught.value)
    assert "in spins" in str(caught.value) and len(caught.value.mixture.edges) == 2


@pytest.mark.skipif(os.name != "posix", reason="only a signal ends a sleep")
def test_an_algorithm_that_waits_for_ever_is_reported_and_nothing_is_left_behind():
    handler, threads = signal.getsignal(signal.SIGURG), set(threading.enumerate())
    with pytest.raises(cg.UserCodeError, match=r"time.sleep\(600\)") as caught:
        cg.check_soundness(sleeps, timeout=0.5)
    assert len(caught.value.mixture.observed) == 3 and signal.getsignal(signal.SIGURG) == handler
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize("first", [2, 3])
def test_the_command_reports_it_too_even_from_its_first_call_or_a_worker(cli, first):
    Path("stuck.py").write_text(
        "import cimgraph as cg\ndef stuck(oracle):\n"
        f"    while len(oracle.variables) == {first}: pass\n"
        "    return cg.MixedGraph(oracle.variables)\n"
    )
    options = ("--shape", "variables=3,dags=1,edges=1", "--max-examples", 0, "--workers", 2)
    ran = cli("falsify", "stuck.py:stuck", "--timeout", 1, *options)
    assert ran.code == 2 and "did not return within 1 s." in ran.err and "dag {" in ran.err


def test_the_users_folder_comes_first_on_the_path(cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    Path("mine").mkdir()
    Path("mine/colorsys.py").write_text("MINE = True")
    Path("mine/a.py").write_text("from colorsys import MINE\ndef f(m): return MINE")
    try:
        assert (
            cli(
                "falsify", "mine/a.py:f", "--exhaustive", 2, "--max-examples", 0, "--workers", 1
            ).code
            == 0
        )
    finally:
        sys.modules.pop("colorsys", None)
