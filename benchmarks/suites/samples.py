"""Discovery on samples: CIM with GCM, and PC with Fisher's z against causal-learn's."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from causallearn.search.ConstraintBased.PC import pc as their_pc

from benchmarks.harness import Row, agree, timed
from cimgraph.data.discover import discover
from cimgraph.data.experiments import FRAMINGHAM_LAYOUT
from cimgraph.data.generator import generate
from cimgraph.data.tables.table import Table, read_table
from cimgraph.jobs.executors import processors


def run(data: Path | None) -> Iterator[Row]:
    """On a table of the paper's generator, and on Framingham if the data folder is given."""
    m, rows = generate(seed=1)
    tables = {"a synthetic table": read_table(rows, waves=m.waves)}
    if data:
        tables["Framingham"] = read_table(data / "framingham.csv", **FRAMINGHAM_LAYOUT)
    discover(rows.iloc[:, :3])  # so that no row pays for the imports
    for name, table in tables.items():
        yield from _cim_with_gcm(name, table)
        yield _pc_with_fisher_z(name, table)


def _cim_with_gcm(name: str, table: Table) -> Iterator[Row]:
    alone, seconds = timed(partial(discover, table, workers=1))
    yield Row(f"CIM with GCM on {name}, one thread", seconds, note=f"{alone.tests:,} tests")
    shared, seconds = timed(partial(discover, table), time.perf_counter)
    agree(alone.graph, shared.graph, f"CIM on {name} with one thread and with several")
    yield Row(f"the same on {processors()} threads", seconds, note="wall clock; the same graph")


def _pc_with_fisher_z(name: str, table: Table) -> Row:
    ours, our_time = timed(partial(discover, table, "pc", test="fisher-z", waves={}))
    values = np.array(table.values)
    theirs, their_time = timed(partial(their_pc, values, 0.01, "fisherz", show_progress=False))
    # The two settle conflicts between colliders differently, so only adjacencies must agree.
    adjacent = np.argwhere(np.triu(theirs.G.graph != 0))
    edges = [(table.variables[i], table.variables[j]) for i, j in adjacent]
    agree(ours.graph.edges(), edges, f"PC's skeleton on {name}")
    note = f"no waves; the same {len(edges)} adjacencies"
    return Row(f"PC with Fisher's z on {name}", our_time, "causal-learn", their_time, note)
