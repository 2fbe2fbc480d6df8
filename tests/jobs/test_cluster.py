"""A real Dask cluster on this machine, whose processes start in another folder than the user."""

import gc
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph.jobs.shards import Job, run_shards
from proofs_checks.lemma_1 import lemma_1
from tests.jobs.test_shards import ROOT, SQUARES, calls, stored, wait_for
from tests.shard_work import job_in

pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends signals")

CLUSTER = """
import sys, distributed
with distributed.LocalCluster(
    n_workers=1,
    threads_per_worker=1,
    host="127.0.0.1",
    dashboard_address=None,
    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    local_directory=".",
) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""
SMALL = ("--exhaustive", 2, "--max-examples", 3)


@pytest.fixture(scope="module")
def clusters(tmp_path_factory):
    """A function that gives the running cluster, which is started again if a test ended it."""
    started = []

    def running():
        if not started or started[-1].poll() is not None:
            process = subprocess.Popen(
                [sys.executable, "-c", CLUSTER],
                cwd=tmp_path_factory.mktemp("cluster"),
                env={**os.environ, "PYTHONPATH": str(ROOT)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                start_new_session=True,
            )
            started.append(process)
            process.address = process.stdout.readline().strip()
        return started[-1]

    yield running
    for process in started:
        if process.poll() is None:
            end(process)
        process.communicate()


def end(process):
    os.killpg(process.pid, 9)
    process.wait()


@pytest.fixture
def cluster(clusters, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return clusters()


def test_it_gives_the_same_results_though_a_worker_is_killed(cluster, tmp_path):
    (tmp_path / "kill-3").write_text("once")
    assert run_shards(job_in(tmp_path), scheduler=cluster.address) == SQUARES
    assert calls(tmp_path).count(3) == 2
    bounds = {"shapes": [cg.Shape(2, (2,))], "max_examples": 10}
    for claim in (lemma_1, lambda m: len(m.edges) < 3, cg.soundness(cg.cim)):
        assert cg.search(claim, scheduler=cluster.address, **bounds) == cg.search(claim, **bounds)


def test_a_job_that_stops_early_logs_nothing(cluster, caplog):
    job = Job("sizes", {}, abs, range(300))
    for _ in range(3):
        assert run_shards(job, scheduler=cluster.address, until=lambda n: n == 2) == [0, 1, 2]
    gc.collect()  # asyncio complains of a lost task only when that is collected
    assert "Traceback" not in caplog.text


def test_a_file_named_by_a_relative_path_imports_its_neighbour(cluster, cli):
    Path("mine").mkdir()
    Path("mine/next_door.py").write_text("ANSWER = True")
    Path("mine/a.py").write_text("from next_door import ANSWER\ndef f(m): return ANSWER")
    ran = cli("falsify", "mine/a.py:f", *SMALL, "--scheduler", cluster.address)
    assert ran.code == 0 and ran.out == cli("falsify", "mine/a.py:f", *SMALL, "--workers", 1).out


def test_a_module_that_the_cluster_lacks_is_named(cluster, cli, tmp_path):
    Path("lib").mkdir()
    Path("lib/only_here.py").write_text("def f(m): return True")
    Path("a.py").write_text("from only_here import f")
    sys.path.append(str(tmp_path / "lib"))
    ran = cli("falsify", "a.py:f", *SMALL, "--scheduler", cluster.address)
    assert ran.code == 2 and "No module named 'only_here'" in ran.err
    assert "same answer" not in ran.err
    with pytest.raises(cg.WorkerError, match="No module named 'only_here'"):
        cg.search(sys.modules["only_here"].f, exhaustive=2, scheduler=cluster.address)


def test_a_claim_that_never_returns_is_stopped_there_too(cluster):
    def spins(m):
        while True:
            pass

    with pytest.raises(cg.UserCodeError, match="did not return"):
        cg.search(spins, exhaustive=0, max_examples=1, timeout=0.3, scheduler=cluster.address)


def test_a_lost_scheduler_is_one_line_and_the_finished_shards_are_kept(
    cluster, tmp_path, capfd, caplog
):
    (tmp_path / "hang-7").touch()
    path = tmp_path / "state.json"

    def cut_off():
        wait_for((tmp_path / "hanging").exists)
        end(cluster)

    threading.Thread(target=cut_off, daemon=True).start()
    with pytest.raises(cg.WorkerError, match=r"^the Dask scheduler at .* was lost .*to resume"):
        run_shards(job_in(tmp_path), scheduler=cluster.address, checkpoint=path)
    assert "Traceback" not in capfd.readouterr().err + caplog.text
    kept = stored(path)
    for name in ("hang-7", "calls"):
        (tmp_path / name).unlink()
    assert run_shards(job_in(tmp_path), workers=1, checkpoint=path) == SQUARES
    assert calls(tmp_path) == [n for n in range(8) if n not in kept]
