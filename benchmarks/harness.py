"""Timing, agreement and the rows of the table."""

from __future__ import annotations

import gc
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import cimgraph as cg

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One measurement. Times are seconds; `peer` names whom `theirs` belongs to."""

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    note: str = ""

    def __str__(self) -> str:
        versus = ratio = ""
        if self.theirs is not None:
            times = self.theirs / self.ours
            versus = f"{self.peer} {duration(self.theirs)}"
            ratio = f"{times:,.0f}" if times >= 10 else f"{times:.2f}"
        return f"| {self.work} | {duration(self.ours)} | {versus} | {ratio} | {self.note} |"


def duration(seconds: float) -> str:
    """A time in a fitting unit."""
    for unit, size in (("h", 3600), ("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds * 1e6:.1f} µs"


def timed(job: Callable[[], T], clock: Callable[[], float] = time.process_time) -> tuple[T, float]:
    """The job's result and its processor time, which other programs disturb little."""
    gc.collect()
    start = clock()
    result = job()
    return result, clock() - start


def agree(ours: Any, theirs: Any, what: str) -> None:
    """Stop the run if two answers differ: a fast wrong answer is worth nothing."""
    if ours != theirs:
        raise SystemExit(f"the answers differ on {what}")


def network(data: Path, name: str, **roles: Any) -> cg.Mixture:
    """A DAG from `networks/NAME.json` in the data folder."""
    graph = json.loads((data / "networks" / f"{name}.json").read_text(encoding="utf-8"))
    return cg.Mixture([graph["edges"]], variables=graph["nodes"], **roles)
