"""Wide and long tables: which columns become which variables, and in which wave."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cimgraph.data.tables.cells import CellReader, Floats, as_cell, note, spelt
from cimgraph.data.tables.sheets import Sheet
from cimgraph.errors import LimitError, ParseError, QueryError
from cimgraph.model.names import Names, Variable, Variables, as_variable, listed, several
from cimgraph.model.waves import Waves, read_waves

MAX_WAVES = 100

_NUMBERED = re.compile(r"(\D*)(\d{1,9})(\D*)")
# `day -7` and `10 days before` count down, and `wave-1` may be either.
_MAYBE_NEGATIVE = re.compile(r"[-−–]\s*\d|before|ago|pre|prior|minus|until|left|\bto\b")
_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d( 00:00:00)?)?")


class Layout(NamedTuple):
    """One column for each variable, with NaN for a gap, and one row for each subject."""

    columns: Mapping[Variable, Floats]
    waves: Mapping[Variable, float]
    measurements: Mapping[Variable, str]


def wide_layout(
    sheet: Sheet, reader: CellReader, id: Variable | None, waves: Waves | None, ignore: Variables
) -> Layout:
    """Each column is a variable. Where there are waves, only the columns in them are."""
    names = Names(sheet.columns, "column")
    left_out = set(names.resolve_all(ignore))
    if id is not None:
        key = str(names.resolve(id))
        left_out.add(key)
        subjects = _labels(sheet, reader, key)
        _check_once(sheet, [f"{key} {s}" for s in subjects], "; a long table needs --wave too")
    placed = read_waves(waves, names)
    if both := left_out & set(placed):
        raise QueryError(f"{listed(both)} cannot be both left out and in a wave")
    if placed and (unplaced := set(names.variables) - left_out - set(placed)):
        note(f"left out, as no wave names them: {listed(unplaced)}")
        left_out |= unplaced
    columns = {v: reader.numbers(str(v)) for v in names.variables if v not in left_out}
    return Layout(_without_empty(columns), placed, {})


def long_layout(
    sheet: Sheet,
    reader: CellReader,
    id: Variable,
    wave: Variable,
    waves: Waves | None,
    ignore: Variables,
) -> Layout:
    """Each other column gives a variable for each wave, named like `BMI_2`."""
    names = Names(sheet.columns, "column")
    id, wave = str(names.resolve(id)), str(names.resolve(wave))
    if id == wave:
        raise QueryError(f"'{id}' cannot name both the subject and the wave")
    subjects, times = _labels(sheet, reader, id), _labels(sheet, reader, wave)
    _check_once(sheet, [f"{id} {s} with {wave} {t}" for s, t in zip(subjects, times, strict=True)])
    order = _wave_order(wave, times, reader.is_numeric(wave), waves)
    measured = [str(name) for name in names.variables if name not in (id, wave)]
    known = Names([*measured, *(f"{name}_{t}" for name in measured for t in order)], "column")
    left_out = set(known.resolve_all([v for v in several(ignore) if str(v) not in (id, wave)]))

    _, subject_of = np.unique(subjects, return_inverse=True)
    rows_at = {t: np.flatnonzero(np.array(times) == t) for t in order}
    columns: dict[Variable, Floats] = {}
    placed: dict[Variable, float] = {}
    measurements: dict[Variable, str] = {}
    for name in (name for name in measured if name not in left_out):
        numbers = reader.numbers(name)
        own: dict[Variable, Floats] = {}
        for t, rows in rows_at.items():
            if (v := f"{name}_{t}") not in left_out:
                own[v] = np.full(subject_of.max() + 1, np.nan)
                own[v][subject_of[rows]] = numbers[rows]
                placed[v] = order[t]
        own = _without_empty(own)
        if len(own) > 1 and (fixed := _unchanging(list(own.values()))) is not None:
            note(f"'{name}' never changes within a subject, so it is one variable, in one wave")
            placed[name] = min(placed[v] for v in own)
            own = {name: fixed}
        if clash := own.keys() & columns.keys():
            raise QueryError(f"two columns would both give the variable {listed(clash)}")
        columns |= own
        measurements |= dict.fromkeys(own, name)
    return Layout(columns, placed, measurements)


def _unchanging(columns: list[Floats]) -> Floats | None:
    """Each subject's one value, if some subject has it twice and none has two."""
    lowest: Floats = np.fmin.reduce(columns)
    repeated = ((~np.isnan(columns)).sum(axis=0) > 1).any()
    same = np.array_equal(lowest, np.fmax.reduce(columns), equal_nan=True)
    return lowest if repeated and same else None


def _without_empty(columns: dict[Variable, Floats]) -> dict[Variable, Floats]:
    if empty := [v for v, column in columns.items() if np.isnan(column).all()]:
        note(f"left out, as they have no values: {listed(empty)}")
    return {v: column for v, column in columns.items() if v not in empty}


def _labels(sheet: Sheet, reader: CellReader, name: str) -> list[str]:
    """The texts of a column of keys. `2`, `2.0` and `2,00` are one label."""
    cells = sheet.columns[name]
    for row, cell in zip(sheet.rows, cells, strict=True):
        if reader.is_missing(cell):
            raise ParseError(f"row {row} has no value for '{name}'", source=sheet.source)
    return [re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", spelt(cell)) for cell in cells]


def _check_once(sheet: Sheet, keys: list[str], hint: str = "") -> None:
    first: dict[str, int] = {}
    for place, key in enumerate(keys):
        if first.setdefault(key, place) != place:
            rows = f"rows {sheet.rows[first[key]]} and {sheet.rows[place]}"
            raise ParseError(f"{rows} both have {key}{hint}", source=sheet.source)


def _wave_order(
    column: str, times: list[str], numeric: bool, waves: Waves | None
) -> dict[str, float]:
    """The wave of each value of the wave column that is used, earliest first."""
    labels = [str(as_variable(label)) for label in sorted(set(times))]
    if len(labels) > MAX_WAVES:
        raise LimitError(
            f"column '{column}' has {len(labels):,} values; the limit on waves is {MAX_WAVES}"
        )
    if given := read_waves(waves, Names(labels, f"value of {column}")):
        if unused := set(labels) - set(given):
            note(f"rows were left out where {column} is {listed(unused)}, which no wave names")
        return {str(t): given[t] for t in sorted(given, key=lambda t: (given[t], str(t)))}
    parts = [_NUMBERED.fullmatch(label.casefold()) for label in labels]
    keys: list[float] = []
    if numeric:
        reader = CellReader(
            {column: list(map(as_cell, labels))},
            labels,
            "",
            decimal=None,
            semicolons=False,
            missing=(),
        )
        keys = reader.numbers(column).tolist()
    elif all(map(_ISO_DATE.fullmatch, labels)):
        keys = list(range(len(labels)))
    elif all(parts) and len({part.group(1, 3) for part in parts if part}) == 1:
        counts_up = not _MAYBE_NEGATIVE.search(labels[0].casefold())
        keys = [int(part[2]) for part in parts if part and counts_up]
    if len(set(keys)) < len(labels):
        raise QueryError(
            f"the order of the values of '{column}' is not clear; give it, earliest first, as in "
            f'--waves "{";".join(labels[:6])}"'
        )
    ordered = [label for _, label in sorted(zip(keys, labels, strict=True))]
    if not numeric and all(parts):
        note(f"the waves were put in the order {', '.join(ordered)}; --waves gives another")
    return {label: n for n, label in enumerate(ordered, 1)}
