"""Known causes: the ground truth of an experiment on a real table."""

from __future__ import annotations

import os
from collections.abc import Iterable

from cimgraph.data.metrics import cause_pairs
from cimgraph.data.tables.cells import spelt
from cimgraph.data.tables.sheets import read_sheet
from cimgraph.data.tables.table import Table
from cimgraph.errors import ParseError, QueryError
from cimgraph.files import FilePath
from cimgraph.model.names import Edge, Names


def known_causes(causes: FilePath | Iterable[Edge], table: Table) -> list[tuple[str, str]]:
    """The pairs of variables that a file of known causes, or a list of pairs, stands for.

    Two columns of a long table stand for their variables in each wave after the first.
    """
    pairs = _read(causes) if isinstance(causes, str | os.PathLike) else cause_pairs(causes)
    names = Names([*table.variables, *table.measurements.values()], "column")
    first = min(table.waves.values())
    found = set()
    for pair in pairs:
        cause, effect = (
            [v for v in table.variables if names.resolve(name) in (v, table.measurements[v])]
            for name in pair
        )
        own = [(u, v) for u in cause for v in effect if u != v]
        if len(cause) > 1 and len(effect) > 1:
            own = [(u, v) for u, v in own if table.waves[u] == table.waves[v] > first]
        own = [(u, v) for u, v in own if table.waves[u] <= table.waves[v]]
        if not own:
            raise QueryError(f"the waves leave no place for {pair[0]} to cause {pair[1]}")
        found |= {(str(u), str(v)) for u, v in own}
    if not found:
        raise QueryError("the experiment needs at least one known cause")
    return sorted(found)


def _read(path: FilePath) -> list[Edge]:
    sheet = read_sheet(path, keys=(), encoding=None, sheet=None)
    columns = {name.casefold(): cells for name, cells in sheet.columns.items()}
    if not {"cause", "effect"} <= set(columns):
        raise ParseError("the header must name the columns cause and effect", source=sheet.source)
    pairs: list[Edge] = []
    for row, cause, effect in zip(sheet.rows, columns["cause"], columns["effect"], strict=True):
        if "" in (cause, effect) or cause == effect:
            raise ParseError(f"row {row} must name a cause and its effect", source=sheet.source)
        pairs.append((spelt(cause), spelt(effect)))
    return pairs
