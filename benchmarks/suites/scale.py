"""Time and peak memory, each in a new process, against an earlier commit. Needs Linux or macOS."""

from __future__ import annotations

import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.harness import Row, agree
from benchmarks.workloads import workloads

_ROOT = Path(__file__).resolve().parents[2]
# Work that takes less than this many seconds is repeated, and the least time counts.
_SHORT, _ROUNDS = 4, 3


class _Measurement(NamedTuple):
    seconds: float
    peak_bytes: int
    answers: str
    package: str

    @property
    def peak(self) -> str:
        return f"{self.peak_bytes / 1e6:,.0f} MB"


def run(data: Path | None, against: str | None = None) -> Iterator[Row]:
    """Small models by the thousand, large ones, a million DAGs and long chains."""
    with TemporaryDirectory() as folder:
        trees = [_ROOT, check_out(against, Path(folder))] if against else [_ROOT]
        for number, work in enumerate(workloads(data)):
            turns = [[_measure(tree, number, data) for tree in trees]]
            while len(turns) < _ROUNDS and max(turns[0]).seconds < _SHORT:
                turns.append([_measure(tree, number, data) for tree in trees])
            best = [min(own) for own in zip(*turns, strict=True)]
            ours, theirs = best[0], best[-1]
            if against:
                agree(ours.answers, theirs.answers, work)
                note = f"peak {ours.peak}, against {theirs.peak}"
                yield Row(work, ours.seconds, against, theirs.seconds, note)
            else:
                yield Row(work, ours.seconds, note=f"peak {ours.peak}")


def check_out(commit: str, folder: Path) -> Path:
    """Unpack the package as it was at `commit` into `folder`."""
    command = ["git", "archive", "--format=zip", "--end-of-options", commit, "cimgraph"]
    try:
        archive = subprocess.run(command, cwd=_ROOT, capture_output=True, check=True).stdout
    except FileNotFoundError:
        raise SystemExit("error: --against needs git") from None
    except subprocess.CalledProcessError as error:
        reason = error.stderr.decode(errors="replace").strip()
        raise SystemExit(f"error: git cannot give the commit {commit}: {reason}") from None
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder.resolve()


def _measure(tree: Path, number: int, data: Path | None) -> _Measurement:
    command = [sys.executable, "-m", "benchmarks.workloads", str(number)]
    command += [str(data.resolve())] if data else []
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, (tree, _ROOT)))}
    found = _Measurement(*json.loads(subprocess.check_output(command, cwd=tree, env=environment)))
    if not Path(found.package).is_relative_to(tree):
        raise SystemExit(f"error: {found.package} was measured in place of the package in {tree}")
    return found
