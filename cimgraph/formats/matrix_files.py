"""Matrices in files, as R, numpy, pandas and spreadsheets write them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from cimgraph.errors import MissingExtraError, ParseError
from cimgraph.formats.delimited import delimiter_of, guarded, number_in, unguarded
from cimgraph.formats.edges import check_names
from cimgraph.formats.matrices import check_size, is_numbering, square_rows
from cimgraph.model.names import Variable

NPY_MAGIC = b"\x93NUMPY"

_TRUTH = {"True": 1.0, "TRUE": 1.0, "False": 0.0, "FALSE": 0.0}

Table = list[list[str]]


def is_matrix(text: str) -> bool:
    """Whether the text ends in a row of numbers."""
    last = text.strip(" \t\n,;").rpartition("\n")[2]
    return bool(re.search(r'(?:^|[\s,;])"?[-+]?\d[-+.\deE]*"?$', last[-100:])) and not re.search(
        "[{}<>@]|--", last
    )


def read_matrix(
    text: str, *, blank_is_zero: bool = False
) -> tuple[list[Variable] | None, list[list[Any]]]:
    """The names, if the table has them in its first row or column, and its square of entries.

    With `blank_is_zero`, a table with names on both sides may leave out all its zeros.
    """
    table = _cells(text)
    if not table:
        raise ParseError("there is no matrix here: the text is empty")
    top, *body = table
    is_sparse = blank_is_zero and all(entry_in(cell) != 0 for row in body for cell in row[1:])
    if is_sparse and _same_names(top[1:], [row[0] for row in body]):
        table = [top, *([c or "0" for c in row] + ["0"] * (len(top) - len(row)) for row in body)]
    columns, labels, table = _margins(table)
    rows = square_rows([[entry_in(cell) for cell in row] for row in table])
    if not rows:
        raise ParseError("there is no matrix here: no row holds numbers")
    for names in filter(None, (columns, labels)):
        check_names(list(names), len(rows))
    if columns and labels and set(columns) == set(labels):
        row_of = dict(zip(labels, rows, strict=True))
        rows = [row_of[name] for name in columns]
    elif columns and labels and is_numbering(columns) and not is_numbering(labels):
        columns = labels
    elif columns and labels and not _is_count(labels):
        odd = next(name for name in labels if name not in columns)
        raise ParseError(f"the rows and columns have different names: there is no column {odd}")
    found = columns or labels
    return None if found is None else list(found), rows


def read_npy(data: bytes) -> list[list[Any]]:
    """The square of entries in a file from `numpy.save`."""
    try:
        import numpy as np
    except ImportError:
        raise MissingExtraError(
            "reading a .npy file needs numpy, which is missing here; save the matrix as CSV"
        ) from None
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # numpy's header parser lets many kinds through
        raise ParseError(f"cannot read this .npy file: {error}") from None
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise ParseError("this .npy file does not hold a two-dimensional array of numbers")
    return square_rows(array)


def write_matrix(names: Sequence[Variable], rows: Sequence[Sequence[int]]) -> str:
    """CSV with names in the first row and column, for R's `read.csv(file, row.names = 1)`."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    labels = [guarded(str(name)) for name in names]
    writer.writerow(["", *labels])
    writer.writerows([label, *row] for label, row in zip(labels, rows, strict=True))
    return text.getvalue()


def _margins(table: Table) -> tuple[list[str] | None, list[str] | None, Table]:
    """The names of the columns and of the rows, where there are any, and the rest."""
    width = len(table[-1])
    while len(table) > 2 and width > 1 and len(table[0]) == 1 and not _is_number(table[0][0]):
        table = table[1:]  # a title
    first, body = table[0], table[1:]
    below = [row[0] for row in body]
    has_corner = not first[0] or (len(first) == width and _same_names(first[1:], below))
    lacks_corner = len(first) == width - 1 == len(body) and _could_be_names(first)
    if "" in first[1:] and not _is_number(first[0]):
        raise ParseError("a column has no name; the names of rows belong in the first column")
    if body and (has_corner or lacks_corner):
        return first[has_corner:], below, [row[1:] for row in body]
    if not all(map(_is_number, first[1:])) or (width == len(body) and _could_be_names(first)):
        if any(map(_is_number, below)) or not below:
            return first, None, body
        return first[len(first) == width :], below, [row[1:] for row in body]
    labels = [first[0], *below]
    if not any(map(_is_number, labels)) or (width == len(table) + 1 and _could_be_names(labels)):
        return None, labels, [row[1:] for row in table]
    return None, None, table


def _cells(text: str) -> Table:
    lines = [line for line in text.split("\n") if line.strip(" \t,;")]
    if lines and re.fullmatch(r'"?sep=.?"?\s*', lines[0]):
        del lines[0]
    if not lines:
        return []
    check_size(len(lines) - 1)  # the first may be a header
    # Names can hold anything, so the delimiter is the one before the last number.
    delimiter = delimiter_of(lines[-1], "\t;,")
    comments = [line for line in lines if line.startswith("#")]
    if comments and not lines[-1].startswith("#") and lines[: len(comments)] == comments:
        # numpy's savetxt writes its header as a comment, which may be names or a mere title.
        lines = lines[len(comments) :]
        table = _split(lines, delimiter)
        header = _split([comments[-1][1:].strip()], delimiter)[0]
        is_names = len(header) == len(table) == len(table[0]) and _is_number(table[0][0])
        return [header, *table] if is_names else table
    return _split(lines, delimiter)


def _split(lines: list[str], delimiter: str) -> Table:
    if delimiter == " ":
        lines = [line.strip() for line in lines]
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ParseError(f"cannot read this as a table: {error}") from None
    table = [[unguarded(cell.strip()) for cell in row] for row in rows]
    for row in table:
        while row and not row[-1]:
            row.pop()
    table = [row for row in table if row] or [[""]]
    filled = {place for row in table for place, cell in enumerate(row) if cell} or {0}
    return [[cell for place, cell in enumerate(row) if place in filled] or [""] for row in table]


def entry_in(cell: str) -> float | str:
    """The number in a cell, which may be a truth value, or else its text."""
    number = _TRUTH.get(cell, number_in(cell))
    return cell if number is None else number


def _is_number(cell: str) -> bool:
    return isinstance(entry_in(cell), float)


def _is_count(names: list[str]) -> bool:
    """R numbers rows without names from 1, and pandas from 0."""
    return any(names == [str(start + i) for i in range(len(names))] for start in (0, 1))


def _same_names(columns: list[str], labels: list[str]) -> bool:
    return set(columns) == set(labels) and len(labels) > 1 and _could_be_names(labels)


def _could_be_names(cells: list[str]) -> bool:
    """Numbers can be names too, unless they may as well be the codes of a matrix gone wrong."""
    if not all(map(_is_number, cells)):
        return True
    not_codes = any(entry_in(cell) not in (-1, 0, 1, 2, 3) for cell in cells)
    return len(set(cells)) == len(cells) and (not_codes or _is_count(cells))
