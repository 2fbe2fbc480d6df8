"""`independencies` against the JavaScript of dagitty's R package. Needs node."""

from __future__ import annotations

import json
import shutil
import subprocess
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import cimgraph as cg
from benchmarks.harness import Row, agree, network, timed

_COUNT = 1000
_ROUNDS = 5  # the least time counts
_LIBRARY = Path("js", "dagitty-alg.js")


def run(data: Path | None, dagitty: Path | None = None) -> Iterator[Row]:
    """The first independencies of `andes`, in any order and in ours."""
    if data is None:
        return
    m, library = network(data, "andes"), find_dagitty(dagitty)
    theirs = None
    if library and shutil.which("node"):
        turns = [_dagitty(m, library) for _ in range(_ROUNDS)]
        _check(m, turns[0][0], "dagitty's listing")
        theirs = min(seconds for _, seconds in turns)
    for any_order in (True, False):
        turns = [_ours(network(data, "andes"), any_order) for _ in range(_ROUNDS)]
        work = f"the first {_COUNT:,} independencies of `andes`, {any_order=}"
        _check(m, turns[0][0], work)
        note = "dagitty has an order of its own" if theirs else "dagitty needs node and --dagitty"
        yield Row(work, min(seconds for _, seconds in turns), "dagitty", theirs, note)


def find_dagitty(package: Path | None) -> Path | None:
    """dagitty's JavaScript in the folder of its R package. By default R is asked for the folder."""
    if package is None:
        if shutil.which("Rscript") is None:
            return None
        command = ["Rscript", "-e", "cat(system.file(package = 'dagitty'))"]
        folder = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        library = Path(folder.rpartition("\n")[2]) / _LIBRARY  # a profile may print lines first
        return library if library.is_file() else None
    if not (package / _LIBRARY).is_file():
        raise SystemExit(f"error: {package} is not dagitty's R package: it has no {_LIBRARY}")
    return package / _LIBRARY


def _check(m: cg.Mixture, listing: list[Any], what: str) -> None:
    """The orders differ, so each side's items are checked to be distinct minimal separators."""
    items = {(a, b, frozenset(given)) for a, b, given in listing[:_COUNT]}
    minimal = [
        cg.d_separated(m, a, b, given)
        and not any(cg.d_separated(m, a, b, given - {v}) for v in given)
        for a, b, given in items
    ]
    agree(sum(minimal), _COUNT, what)


def _ours(m: cg.Mixture, any_order: bool) -> tuple[list[Any], float]:
    listing = cg.independencies(m, any_order=any_order)
    return timed(lambda: list(islice(listing, _COUNT)))


def _dagitty(m: cg.Mixture, library: Path) -> tuple[list[Any], float]:
    """dagitty's listing and the processor time that it took."""
    command = ["node", str(Path(__file__).parents[1] / "dagitty.js"), str(library), str(_COUNT)]
    output = subprocess.check_output(command, input=cg.to_dagitty(m), text=True)
    listing, seconds = json.loads(output)
    return listing, seconds
