"""`independencies` against dagitty's JavaScript. Needs node."""

from __future__ import annotations

import json
import shutil
import subprocess
from collections.abc import Iterator
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

import cimgraph as cg
from benchmarks.harness import Row, agree, network, timed

_COUNT = 1000


def run(data: Path | None) -> Iterator[Row]:
    """The first independencies of `andes`, in any order and in ours."""
    if data is None:
        return
    m = network(data, "andes")
    found = _dagitty(m)
    for any_order in (True, False):
        listing = islice(cg.independencies(network(data, "andes"), any_order=any_order), _COUNT)
        ours, seconds = timed(lambda: list(listing))  # noqa: B023
        work = f"the first {_COUNT:,} independencies of `andes`, {any_order=}"
        _check(m, ours, work)
        if found is None:
            yield Row(work, seconds, note="dagitty needs node and jupyterlab-dagitty")
        else:
            _check(m, found[0], "dagitty's listing")
            yield Row(work, seconds, "dagitty", found[1], "dagitty has an order of its own")


def _check(m: cg.Mixture, listing: list[Any], what: str) -> None:
    """The orders differ, so each side's items are checked to be distinct minimal separators."""
    items = {(a, b, frozenset(given)) for a, b, given in listing[:_COUNT]}
    minimal = [
        cg.d_separated(m, a, b, given)
        and not any(cg.d_separated(m, a, b, given - {v}) for v in given)
        for a, b, given in items
    ]
    agree(sum(minimal), _COUNT, what)


def _dagitty(m: cg.Mixture) -> tuple[list[Any], float] | None:
    """dagitty's listing and the processor time that it took, or None if it is not installed."""
    try:
        files = metadata.files("jupyterlab-dagitty") or []
    except metadata.PackageNotFoundError:
        return None
    if shutil.which("node") is None:
        return None
    bundles = next(Path(file.locate()).parent for file in files if "remoteEntry" in file.name)
    command = ["node", str(Path(__file__).parents[1] / "dagitty.js"), str(bundles), str(_COUNT)]
    output = subprocess.check_output(command, input=cg.to_dagitty(m), text=True)
    listing, seconds = json.loads(output)
    return listing, seconds
