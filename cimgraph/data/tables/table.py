"""Tables of samples: one row for each subject, one column for each variable, and no gaps."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from cimgraph.data.options import random_stream
from cimgraph.data.tables.cells import CellReader, note
from cimgraph.data.tables.cells import Floats as Floats
from cimgraph.data.tables.layouts import Layout, long_layout, wide_layout
from cimgraph.data.tables.sheets import read_sheet
from cimgraph.errors import LimitError, QueryError
from cimgraph.extras import require
from cimgraph.model.names import Names, Variable, Variables, in_name_order, several
from cimgraph.model.waves import Waves, complete_waves, read_waves

if TYPE_CHECKING:
    import pandas as pd

# A correlation that only rounding keeps from 1.
_SAME_QUANTITY = 0.9999
MIN_ROWS = 20
MAX_COLUMNS = 2000

Data: TypeAlias = "Table | pd.DataFrame | str | os.PathLike[str]"


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """The complete rows of a table, as `read_table` makes them.

    The order of the rows depends on their values alone, so no result depends on how the file was
    sorted.

    Attributes:
        variables: The variables, in name order.
        values: A read-only array, with a row for each subject and a column for each variable.
        waves: The wave of each variable.
        measurements: The column of the file from which each variable came.
        rows_dropped: How many rows, or subjects of a long table, were dropped for a missing value.
        long: Whether the file had a row for each subject and wave.
        categories: The labels of each variable that has three or more unordered values. Its
            column of `values` holds positions in these.

    Examples:
        >>> import cimgraph as cg
        >>> table = read_table(cg.simulate(cg.parse("A -> B"), 50))
        >>> table.variables, table.values.shape
        (('A', 'B'), (50, 2))
    """

    variables: tuple[Variable, ...]
    values: Floats
    waves: Mapping[Variable, float]
    measurements: Mapping[Variable, str]
    rows_dropped: int
    long: bool
    categories: Mapping[Variable, tuple[str, ...]] = field(default_factory=dict)

    @property
    def rows_used(self) -> int:
        """The number of complete rows."""
        return len(self.values)

    def to_frame(self) -> pd.DataFrame:
        """The rows as a wide DataFrame.

        Returns:
            A copy, with a column for each variable. Categories have their labels back.

        Examples:
            >>> import cimgraph as cg
            >>> read_table(cg.simulate(cg.parse("A -> B"), 50)).to_frame().shape
            (50, 2)
        """
        frame: pd.DataFrame = require("pandas", "data").DataFrame(
            self.values, columns=list(self.variables), copy=True
        )
        for v, texts in self.categories.items():
            frame[v] = [texts[int(code)] for code in frame[v]]
        return frame

    def __str__(self) -> str:
        count = len(set(self.waves.values()))
        unit, gap = ("subjects", "value or wave") if self.long else ("rows", "value")
        return (
            f"{self.rows_used:,} {unit} used, {self.rows_dropped:,} dropped for a missing {gap}; "
            f"{len(self.variables)} variables in {count} wave{'' if count == 1 else 's'}"
        )

    def __repr__(self) -> str:
        return f"<Table: {self}>"


def read_table(
    data: pd.DataFrame | str | os.PathLike[str],
    *,
    waves: Waves | None = None,
    id: Variable | None = None,
    wave: Variable | None = None,
    columns: Variables = (),
    ignore: Variables = (),
    missing: str | float | Iterable[str | float] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    categorical: Variables = (),
) -> Table:
    """Read a table of samples, and keep its complete rows.

    A wide table has a row for each subject. A long table has a row for each subject and wave, and
    needs `id` and `wave`. A warning tells of whatever is skipped or recoded without being asked.

    Args:
        data: A DataFrame, or the path of a text file or an .xlsx workbook.
        waves: For a wide table, a number for each column, or groups of columns, earliest first.
            For a long one, groups of the values of `wave`, which order, pick or merge them.
        id: The column that names the subject.
        wave: In a long table, the column that names the wave.
        columns: Use only these columns.
        ignore: Leave these columns out.
        missing: Further codes for a missing value, such as -99.
        decimal: The decimal mark, `"."` or `","`, for a file that could be read either way.
        encoding: The encoding of a text file that is not in UTF-8, UTF-16 or Windows-1252.
        sheet: The sheet of a workbook; by default the first with content.
        categorical: Columns whose numbers are labels with no order.

    Returns:
        The table, which `discover`, the tests and the experiments accept in place of a file.

    Raises:
        FileError: The file cannot be read.
        ParseError: The file holds no table, or a cell cannot be read.
        UnknownVariableError: An option names a column that is not there.
        QueryError: There are fewer than 20 complete rows or 2 variables, or a column is constant.
        LimitError: The table is too large.

    Examples:
        >>> import cimgraph as cg
        >>> rows = cg.simulate(cg.parse("A -> B -> C"), 50)
        >>> rows.loc[0, "B"] = -99
        >>> print(read_table(rows, waves=[["A"], ["B", "C"]], missing=-99))
        49 rows used, 1 dropped for a missing value; 3 variables in 2 waves
    """
    if wave is not None and id is None:
        raise QueryError("a long table needs the column that names the subject too: give --id")
    keys = [str(key) for key in (id, wave) if key is not None]
    cells = read_sheet(data, keys=keys, encoding=encoding, sheet=sheet)
    names = Names(cells.columns, "column")
    reader = CellReader(
        cells.columns,
        cells.rows,
        cells.source,
        decimal=decimal,
        semicolons=cells.delimiter == ";",
        missing=list(several(missing)),
        categorical=names.resolve_all(categorical),
    )
    if not cells.rows:
        raise QueryError(f"{cells.source} has a header but no rows")
    if picked := names.positions(columns):
        others = set(range(len(names.variables))) - picked - names.positions(keys)
        ignore = [*several(ignore), *names.at(others)]
    if id is not None and wave is not None:
        layout = long_layout(cells, reader, id, wave, waves, ignore)
    else:
        layout = wide_layout(cells, reader, id, waves, ignore)
    return _complete_cases(layout, cells.source, reader.categories, long=wave is not None)


def as_table(data: Data, waves: Waves | None = None, **reading: Any) -> Table:
    """`data` as a table. Where it is read here, rows that are dropped are told in a warning."""
    if not isinstance(data, Table):
        table = read_table(data, waves=waves, **reading)
        if table.rows_dropped:
            note(str(table))
        return table
    if given := [name for name, value in reading.items() if value is not None and value != ()]:
        raise QueryError(f"the table is already read, so give {given[0]} to read_table")
    if waves is None:
        return data
    placed = read_waves(waves, Names(data.variables, "column"))
    return replace(data, waves=complete_waves(placed, data.variables, ()))


def resampled(table: Table, seed: int, number: int) -> Table:
    """A bootstrap sample: as many rows again, drawn with replacement."""
    rows = random_stream(seed, number).integers(table.rows_used, size=table.rows_used)
    return replace(table, values=table.values[rows])


def _complete_cases(
    layout: Layout, source: str, categories: Mapping[str, tuple[str, ...]], *, long: bool
) -> Table:
    variables = in_name_order(layout.columns)
    if len(variables) < 2:
        found = f"only '{variables[0]}'" if variables else "none"
        raise QueryError(f"a graph needs two variables, and {source} has {found}")
    if len(variables) > MAX_COLUMNS:
        raise LimitError(f"{source} has {len(variables):,} variables; the limit is {MAX_COLUMNS:,}")
    every = np.column_stack([layout.columns[v] for v in variables])
    gaps = np.isnan(every)
    values = every[~gaps.any(axis=1)] + 0.0  # -0.0 becomes 0.0
    if len(values) < MIN_ROWS:
        counts = gaps.sum(axis=0)
        worst = f"; '{variables[counts.argmax()]}' is missing in {counts.max():,}"
        raise QueryError(
            f"too few rows: {source} has {len(values)} complete {'subjects' if long else 'rows'} "
            f"of {len(every):,}, and a test needs {MIN_ROWS}{worst if counts.any() else ''}"
        )
    for v, column in zip(variables, values.T, strict=True):
        if column.min() == column.max():
            raise QueryError(
                f"column '{v}' is constant in the rows used, so nothing can be tested about it; "
                "leave it out with --ignore"
            )
        if (np.diff(np.sort(column)) == 1).all():
            note(f"column '{v}' looks like a row number; if it is, leave it out with --ignore")
    correlations = np.corrcoef((values / np.abs(values).max(axis=0)).T)
    for j, alike in enumerate(np.abs(correlations) > _SAME_QUANTITY):
        if alike[:j].any():
            note(
                f"columns '{variables[alike.argmax()]}' and '{variables[j]}' are equal up to their "
                "units, so each hides the other's edges"
            )
    # Sorted rows would mislead a regressor that cross-validates, so they are then shuffled.
    values = values[np.lexsort(values.T)][random_stream(0).permutation(len(values))]
    values.flags.writeable = False
    waves = complete_waves(layout.waves, variables, ())
    measurements = {v: layout.measurements.get(v, str(v)) for v in variables}
    texts = {v: categories[name] for v, name in measurements.items() if name in categories}
    return Table(variables, values, waves, measurements, len(every) - len(values), long, texts)
