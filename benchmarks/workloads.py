"""The work of the suite `scale`. It runs on earlier commits too, so it uses public names only.

`python -m benchmarks.workloads NUMBER [DATA]` does one piece and prints its measurement as JSON.
"""

from __future__ import annotations

import hashlib
import json
import random
import resource
import sys
from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from typing import Any

import cimgraph as cg
from benchmarks.harness import network, timed
from benchmarks.models import distinct_queries, gated_model

#: A workload gets its input ready, and returns the part to be timed. That returns the answers.
Job = Callable[[], Iterable[Any]]


def workloads(data: Path | None) -> dict[str, Callable[[], Job]]:
    """Each piece of work by its name."""
    found: dict[str, Callable[[], Job]] = {}
    for dags, kind in ((1, "one DAG"), (2, "two DAGs")):
        models = f"3,000 models of 5 variables and {kind}"
        found[f"build {models}, ask each 2 queries"] = partial(_small, dags, _two_queries)
        found[f"build {models}, run `cim` on each"] = partial(_small, dags, _trace)
    for opposed, kind in ((False, "gated"), (True, "opposed gates")):
        for size in (24, 96, 150, 240):
            model = partial(gated_model, size, 10, opposed=opposed)
            found[f"`cim`, {kind}, {size} variables"] = partial(_cim, model)
    if data:
        for name in ("andes", "munin"):
            found[f"`cim`, `{name}`"] = partial(_cim, partial(network, data, name))
        found["the first 1,000 independencies of `andes`"] = partial(_listing, data)
    found["build 2^20 DAGs on 24 variables, opposed gates, ask 1,000 queries"] = lambda: _million
    for length in (10_000, 40_000):
        work = f"read a chain of {length:,} variables, find its open path"
        found[work] = partial(_chain, length)
    return found


def _small(dags: int, ask: Callable[[cg.Mixture], Any]) -> Job:
    rng, names = random.Random(0), list("ABCDE")

    def dag() -> list[tuple[str, str]]:
        return [edge for edge in combinations(rng.sample(names, 5), 2) if rng.random() < 0.4]

    edges = [[dag() for _ in range(dags)] for _ in range(3000)]
    waves = [names[:2], names[2:]]
    _trace(cg.Mixture(edges[0], variables=names))  # imports
    return lambda: [ask(cg.Mixture(own, variables=names, waves=waves)) for own in edges]


def _two_queries(m: cg.Mixture) -> tuple[bool, bool]:
    return cg.d_separated(m, "A", "B", "C"), cg.d_separated(m, "A", "D", ["B", "E"])


def _trace(m: cg.Mixture) -> Iterable[Any]:
    return cg.cim(m).trace


def _cim(model: Callable[[], cg.Mixture]) -> Job:
    _trace(cg.Mixture([[("A", "B")]]))  # imports
    return partial(_trace, model())


def _listing(data: Path) -> Job:
    listing = cg.independencies(network(data, "andes"))
    return lambda: list(islice(listing, 1000))


def _million() -> list[bool]:
    m = gated_model(24, 20, opposed=True)
    return [cg.d_separated(m, *query) for query in distinct_queries(m.observed, 1000)]


def _chain(length: int) -> Job:
    text = "dag { " + " -> ".join(f"v{i}" for i in range(length)) + " }"
    return lambda: [cg.open_path(cg.parse(text), "v0", f"v{length - 1}")]


def _peak_bytes() -> int:
    if sys.platform == "linux":  # there getrusage would report the parent's peak if it is higher
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main(number: str, data: str | None = None) -> None:
    """Print the time, the peak memory, a digest of the answers, and which package gave them."""
    prepare = list(workloads(Path(data) if data else None).values())[int(number)]
    answers, seconds = timed(prepare())
    peak, digest = _peak_bytes(), hashlib.sha256()
    for answer in answers:
        digest.update(f"{answer}\n".encode())
    print(json.dumps([seconds, peak, digest.hexdigest(), cg.__file__]))


if __name__ == "__main__":
    main(*sys.argv[1:])
