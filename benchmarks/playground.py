"""How long the playground takes to start and to answer an edit: `python -m benchmarks.playground`.

It needs playwright, Chromium and npm. Each edit adds an edge to a model of ten variables in four
DAGs, while a query and two claims stand. Processor time is that of the page's process, with its
worker and its compiler threads. The peer is the same requests in this Python.
"""

from __future__ import annotations

import json
import os
import random
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from cimgraph.web.playground import html_playground
from cimgraph.web.requests import respond

EDITS = 15
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-lcd-text",
]
SETTLED = """() => new Promise((done) => {
  const look = () => document.querySelector("[aria-busy=true]") || done();
  new MutationObserver(look).observe(document.body, { attributes: true, subtree: true });
  look();
})"""


def texts() -> list[str]:
    """Models that each have another edge besides the same eleven."""
    edges = [f"{u} -> {v}" for u, v in combinations("ABCDEFGH", 2)]
    random.Random(0).shuffle(edges)
    start = f"mixture {{ T [mixing]; U [mixing]; {edges[0]} if T=1; {edges[1]} if U=1; "
    claims = "expect { A _||_ H | D; cim is sound }"
    return [f"{start}{'; '.join([*edges[2:11], e])} }} {claims}" for e in edges[11 : 12 + EDITS]]


def native(text: str) -> float:
    """The processor time of the requests that follow an edit."""
    start, query = time.process_time(), {"text": text, "ends": ["A", "H"], "given": ["D"]}
    for kind in ("show", "checks", "paths"):
        respond(json.dumps({"kind": kind, **query}))
    return time.process_time() - start


@contextmanager
def offline_page(text: str) -> Iterator[tuple[Page, str]]:
    """A tab of Chromium with no network, and the address of a playground with this model."""
    program = shutil.which(os.environ.get("CIMGRAPH_CHROMIUM", "chromium"))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        html_playground(text, file := Path(folder, "page.html"), offline=True)
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield browser.new_page(offline=True), file.as_uri()
        browser.close()


def main() -> None:
    first, *edits = texts()
    sizes = [len(html_playground(first, offline=own).encode()) / 1e6 for own in (False, True)]
    print("page: {:.2f} MB, and {:.1f} MB with the engine in it".format(*sizes))
    with offline_page(first) as (page, address):
        assert page.context.browser
        session = page.context.browser.new_browser_cdp_session()

        def used() -> float:
            processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
            return float(sum(p["cpuTime"] for p in processes if p["type"] == "renderer"))

        def timed(action: Callable[[], object]) -> tuple[float, float]:
            wall, processor = time.perf_counter(), used()
            action()
            page.evaluate(SETTLED)
            return time.perf_counter() - wall, used() - processor

        start = timed(lambda: page.goto(f"{address}#between=A&between=H&given=D"))
        walls, times = zip(*(timed(partial(page.fill, "#text", t)) for t in edits), strict=True)
    peer = median(map(native, edits))
    print(f"start: {start[1]:.1f} s of processor time, {start[0]:.1f} s on the clock")
    print(f"edit: {median(times):.2f} s of processor time, {median(walls):.2f} s on the clock")
    print(f"that is {median(times) / peer:.1f} times the {peer:.3f} s of this Python")


if __name__ == "__main__":
    main()
