import json
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

import cimgraph as cg
from cimgraph import progress
from cimgraph.errors import WorkerError
from cimgraph.jobs.shards import Job, run_shards
from tests import shard_work
from tests.shard_work import job_in

SQUARES = [{"square": n * n} for n in range(8)]
ROOT = Path(__file__).parents[2]

posix_only = pytest.mark.skipif(os.name != "posix", reason="it sends signals")


def calls(folder):
    return sorted(map(int, (folder / "calls").read_text().split()))


def stored(path):
    return sorted(map(int, json.loads(path.read_text())["results"])) if path.exists() else []


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def test_results_come_in_order_with_progress_on_any_executor(tmp_path):
    heard = []
    with ThreadPoolExecutor(3) as pool, progress.listening(lambda *report: heard.append(report)):
        assert run_shards(job_in(tmp_path), executor=pool) == SQUARES
        assert pool.submit(abs, -1).result() == 1  # the executor is still the caller's
    assert heard == [("squares, shards", done, 8) for done in range(9)]
    assert calls(tmp_path) == list(range(8))


def test_until_stops_at_the_first_shard_in_order_not_the_first_to_finish():
    def slow_start(number):
        time.sleep(0.2 if number < 3 else 0)
        return number

    with ThreadPoolExecutor(6) as pool:
        job = Job("numbers", {}, slow_start, range(50))
        assert run_shards(job, executor=pool, until=lambda n: n >= 2) == [0, 1, 2]


@pytest.mark.parametrize("stop", [KeyboardInterrupt, ZeroDivisionError])
def test_a_stopped_job_resumes_with_no_shard_lost_or_run_twice(tmp_path, stop):
    job, path = job_in(tmp_path), tmp_path / "state.json"

    def stopping(number):
        if number == 5:
            raise stop
        return job.work(number)

    with pytest.raises(stop):
        run_shards(replace(job, work=stopping), workers=1, checkpoint=path)
    assert stored(path) == [0, 1, 2, 3, 4]
    assert run_shards(job, workers=1, checkpoint=path) == SQUARES
    assert run_shards(job, checkpoint=path) == SQUARES
    assert calls(tmp_path) == list(range(8))


@posix_only
def test_a_killed_worker_is_replaced(tmp_path):
    (tmp_path / "kill-3").write_text("once")
    assert run_shards(job_in(tmp_path), workers=2) == SQUARES
    assert calls(tmp_path).count(3) == 2


@posix_only
def test_a_shard_that_always_kills_its_worker_ends_the_job_and_loses_nothing(tmp_path):
    (tmp_path / "kill-7").write_text("always")
    path = tmp_path / "state.json"
    with pytest.raises(WorkerError, match="run again to resume"):
        run_shards(job_in(tmp_path), workers=2, checkpoint=path)
    kept = stored(path)
    assert len(kept) >= 5
    (tmp_path / "kill-7").unlink()
    (tmp_path / "calls").unlink()
    assert run_shards(job_in(tmp_path), workers=1, checkpoint=path) == SQUARES
    assert calls(tmp_path) == [n for n in range(8) if n not in kept]


@posix_only
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_ending_the_command_ends_its_workers_and_keeps_the_finished_shards(tmp_path, how):
    (tmp_path / "hang-2").touch()
    path = tmp_path / "state.json"
    with subprocess.Popen(
        [sys.executable, shard_work.__file__, tmp_path],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as command:
        try:
            wait_for(lambda: len(stored(path)) == 7 and (tmp_path / "hanging").exists())
            if how == "ctrl-c":
                os.killpg(command.pid, signal.SIGINT)
            else:
                command.kill()
            # The workers share this pipe, so it closes only once they have all gone.
            _, complaints = command.communicate(timeout=120)
        finally:
            command.kill()
    if how == "ctrl-c":
        assert (command.returncode, complaints) == (130, b"")
    (tmp_path / "hang-2").unlink()
    assert run_shards(job_in(tmp_path), checkpoint=path, workers=1) == SQUARES
    assert calls(tmp_path) == sorted([*range(8), 2])


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    sizes = []

    def pool(workers, *_):
        sizes.append(workers)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    for platform in ("linux", "win32"):
        monkeypatch.setattr("cimgraph.jobs.executors.sys", Mock(platform=platform))
        assert run_shards(Job("sizes", {}, abs, range(99)), workers=64) == list(range(99))
    assert sizes == [64, 61]


def test_a_checkpoint_that_is_held_for_a_moment_is_still_saved(tmp_path, monkeypatch):
    refusals, really = [PermissionError()] * 3, os.replace

    def held(*paths):
        if refusals:
            raise refusals.pop()
        really(*paths)

    monkeypatch.setattr(os, "replace", held)
    run_shards(job_in(tmp_path), workers=1, checkpoint=tmp_path / "state.json")
    assert stored(tmp_path / "state.json") == list(range(8)) and not refusals


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"name": "cubes"}, "its job is 'squares', not 'cubes'"),
        ({"bounds": {"count": 9}}, "it has count = 8, not 9"),
        ({"bounds": {"count": 8, "seed": 1}}, "it has seed = null, not 1"),
        ({"shards": range(3)}, "it has 8 shards, not 3"),
    ],
)
def test_another_jobs_checkpoint_is_refused_and_left_alone(tmp_path, change, complaint):
    path = tmp_path / "state.json"
    run_shards(job_in(tmp_path), workers=1, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(cg.FileError, match=complaint):
        run_shards(replace(job_in(tmp_path), **change), workers=1, checkpoint=path)
    assert path.read_bytes() == before


def test_a_later_format_and_a_foreign_file_are_refused(tmp_path):
    path = tmp_path / "state.json"
    for text, complaint in [
        ('{"format": "cimgraph-checkpoint", "version": 2}', "format version 2"),
        ("dag { A -> B }", "not a checkpoint"),
        ("[" * 100_000, "not a checkpoint"),
    ]:
        path.write_text(text)
        with pytest.raises(cg.ParseError, match=complaint):
            run_shards(job_in(tmp_path), workers=1, checkpoint=path)
        assert path.read_text() == text


@pytest.mark.filterwarnings("ignore::cimgraph.CimgraphWarning")
def test_a_damaged_checkpoint_is_refused_or_gives_the_right_results(tmp_path):
    path, rng, refused = tmp_path / "state.json", random.Random(1), 0
    run_shards(job_in(tmp_path), workers=1, checkpoint=path)
    whole = path.read_bytes()
    for _ in range(300):
        start = rng.randrange(len(whole))
        junk = rng.choice([b"", b" ", b"7", b'"', b"null", b"[]", b"\xff", b"\0", b"1e999"])
        path.write_bytes(whole[:start] + junk + whole[start + rng.choice([0, 1, 1, 9, 999]) :])
        try:
            assert run_shards(job_in(tmp_path), workers=1, checkpoint=path) == SQUARES
        except cg.CimgraphError:
            refused += 1
    assert 200 < refused < 300


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_checkpoint_that_an_editor_saved_again_still_opens(tmp_path, encoding):
    path = tmp_path / "my state.json"
    run_shards(job_in(tmp_path), workers=1, checkpoint=path)
    pretty = json.dumps(json.loads(path.read_text()), indent="\t").replace("\n", "\r\n")
    path.write_bytes(pretty.encode(encoding))
    assert run_shards(job_in(tmp_path), workers=1, checkpoint=path) == SQUARES
    assert calls(tmp_path) == list(range(8))


def test_bad_options_are_refused_before_any_work(tmp_path):
    job = job_in(tmp_path)
    for options, complaint in [
        ({"workers": 0}, "1 or more"),
        ({"workers": 2, "scheduler": "anywhere"}, "choose one place"),
        ({"checkpoint": tmp_path}, "an ordinary file"),
        ({"checkpoint": tmp_path / "absent" / "state.json"}, "folder does not exist"),
    ]:
        with pytest.raises(cg.CimgraphError, match=complaint):
            run_shards(job, **options)
    assert not (tmp_path / "calls").exists()
    with pytest.raises(cg.ArgumentTypeError, match="use workers=1"):
        run_shards(replace(job, work=lambda n: n), workers=2)
