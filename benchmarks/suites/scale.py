"""Time and peak memory on large inputs, each in a new process. Needs Linux or macOS."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import cimgraph as cg
from benchmarks.harness import Row, network, timed
from benchmarks.models import distinct_queries, gated_model


def run(data: Path | None) -> Iterator[Row]:
    """A million DAGs, long chains, ten times the paper's variables, and `munin`."""
    jobs: dict[str, Callable[[], str]] = {
        "build 2^20 DAGs on 24 variables, ask 1,000 queries": _million_dags,
        "read a chain of 10,000 variables, find its open path": partial(_chain, 10_000),
        "the same with 40,000": partial(_chain, 40_000),
        "`cim`, 240 variables, 1,024 DAGs": partial(_cim, partial(gated_model, 240, 10)),
    }
    if data:
        jobs["`cim`, `munin`"] = partial(_cim, partial(network, data, "munin"))
    for work, job in jobs.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            yield process.submit(_measure, work, job).result()


def _measure(work: str, job: Callable[[], str]) -> Row:
    note, seconds = timed(job)
    return Row(work, seconds, note=f"peak {_peak_bytes() / 1e6:,.0f} MB; {note}")


def _peak_bytes() -> int:
    if sys.platform == "linux":  # there getrusage would report the parent's peak if it is higher
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _million_dags() -> str:
    m = gated_model(24, 20)
    separated = sum(cg.d_separated(m, *query) for query in distinct_queries(m.observed, 1000))
    return f"{separated} separated"


def _chain(length: int) -> str:
    m = cg.parse("dag { " + " -> ".join(f"v{i}" for i in range(length)) + " }")
    path = cg.open_path(m, "v0", f"v{length - 1}")
    return f"{len(path.vertices) if path else 0:,} vertices"


def _cim(model: Callable[[], cg.Mixture]) -> str:
    oracle = cg.Oracle(model())
    edges = cg.cim(oracle).graph.edges()
    return f"{len(edges):,} edges, {oracle.walks:,} walks"
