"""From a file or a DataFrame to named columns of cells, which are not yet read as numbers."""

from __future__ import annotations

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cimgraph.data.tables.cells import Cell, as_cell, looks_numeric, note, spelt
from cimgraph.errors import ArgumentTypeError, CimgraphError, LimitError, ParseError, QueryError
from cimgraph.extras import require
from cimgraph.files import decode, read_bytes, source_name
from cimgraph.formats.delimited import delimiter_of, row_reader, unguarded
from cimgraph.model.names import as_variable, suggestion

MAX_TABLE_BYTES = 128 * 2**20
MAX_TABLE_CELLS = 20_000_000

_ROWS_SNIFFED = 200
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)

#: A row's number in its file, and its cells.
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Sheet:
    """Columns by name. `rows` holds what messages call each row; `delimiter` is a text file's."""

    source: str
    columns: Mapping[str, Sequence[Cell]]
    rows: Sequence[object]
    delimiter: str = ""


def read_sheet(
    data: Any, *, keys: Collection[str], encoding: str | None, sheet: str | None
) -> Sheet:
    """The cells of a text file, a workbook or a DataFrame, in whose index `keys` may lie."""
    if not isinstance(data, str | os.PathLike):
        return _from_frame(data, keys)
    source, content = source_name(data), read_bytes(data, MAX_TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return _under_header(_workbook_rows(content, source, sheet), source)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ParseError("this is an .xls or encrypted workbook; save it as .xlsx", source=source)
    if sheet is not None:
        raise QueryError(f"{source} is not a workbook, so it has no sheet '{sheet}'")
    text = decode(content, source, encoding)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's hint
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else delimiter_of(text)
    return _under_header(list(_text_rows(text, delimiter, source)), source, delimiter)


def _from_frame(data: Any, keys: Collection[str]) -> Sheet:
    pandas = require("pandas", "data")
    if not isinstance(data, pandas.DataFrame):
        raise ArgumentTypeError(
            f"expected a pandas DataFrame or the path of a table, not {type(data).__name__}"
        )
    labels = list(data.index)
    if in_index := [key for key in keys if key in data.index.names and key not in data.columns]:
        data = data.reset_index(in_index)
    columns = []
    for place in range(data.shape[1]):
        column = data.iloc[:, place]
        cells = zip(column.tolist(), column.isna().tolist(), strict=True)
        columns.append(["" if absent else as_cell(cell) for cell, absent in cells])
    return _named(list(map(as_cell, data.columns)), columns, labels, "the DataFrame", "")


def _workbook_rows(content: bytes, source: str, wanted: str | None) -> list[Row]:
    openpyxl = require("openpyxl", "data")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > 4 * MAX_TABLE_BYTES:
                raise LimitError(f"{source} unpacks to more than {MAX_TABLE_BYTES >> 18} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if wanted is not None and wanted not in pages:
                raise QueryError(f"{source} has no sheet '{wanted}'; {suggestion(wanted, pages)}")
            filled = [t for t in pages if wanted in (None, t) and next(_page_rows(pages[t]), None)]
            rows = list(_page_rows(pages[filled[0]])) if filled else []
    except (CimgraphError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in many ways, none of them documented
        raise ParseError("this is not a readable .xlsx workbook", source=source) from error
    if len(filled) > 1:
        note(f"{source} has {len(filled)} sheets; the first, '{filled[0]}', was read (see --sheet)")
    return rows


def _page_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs write wrong ones
    count = 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        _check_cells(count := count + len(values))
        cells = list(map(as_cell, values))
        if _filled(cells):
            yield number, cells


def _check_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise LimitError(f"the table has more than the limit of {MAX_TABLE_CELLS:,} cells")


def _text_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    start, count, told = 1, 0, False
    try:
        reader = row_reader(text, delimiter)
        for row in reader:
            _check_cells(count := count + len(row))
            cells: list[Cell] = [unguarded(cell.strip()) for cell in row]
            if reader.line_num > start + 50:
                raise csv.Error
            if reader.line_num > start and not told:
                told = True  # stray quotation marks would swallow rows in just this way
                note(f"lines {start} to {reader.line_num} are one row, with a quoted line break")
            if any(cells):
                yield start, cells
            start = reader.line_num + 1
    except CimgraphError:
        raise
    except (csv.Error, ValueError):
        reason = "this row has no end; look for a quotation mark that is not closed"
        raise ParseError(reason, start, source=source) from None


def _filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count("")


def _header_place(rows: list[Row]) -> int:
    """The first row that is about as full as the rest, unless the next is a better header."""
    counts = [_filled(cells) for _, cells in rows[:_ROWS_SNIFFED]]
    usual = sorted(counts)[len(counts) // 2]
    place, *later = (k for k, n in enumerate(counts) if n >= min(usual, max(2, usual // 2)))
    for k in later:
        below = {cell for _, cells in rows[k + 1 : _ROWS_SNIFFED] for cell in cells}
        data = any(cell != "" and (looks_numeric(cell) or cell in below) for cell in rows[k][1])
        if data or counts[k] <= counts[place]:
            break
        place = k
    return place


def _is_footer(row: Row, rows: list[Row]) -> bool:
    label = next(cell for cell in row[1] if cell != "")
    if looks_numeric(label) or not (_filled(row[1]) == 1 or _SUMMARY.fullmatch(str(label))):
        return False
    return not any(label in cells for _, cells in rows[:_ROWS_SNIFFED] if cells is not row[1])


def _under_header(rows: list[Row], source: str, delimiter: str = "") -> Sheet:
    if not rows:
        raise ParseError("the table is empty", source=source)
    place = _header_place(rows)
    (line, header), body = rows[place], rows[place + 1 :]
    if place:
        note(f"the header is in row {line}; what stands above it was skipped")
    if all(cell == "" or looks_numeric(cell) for cell in header):
        if not all(spelt(cell).isdecimal() for cell in header if cell != ""):
            reason = "this row holds numbers; add a header that names the columns"
            raise ParseError(reason, line, source=source)
        note(f"row {line} holds numbers, and was taken for the names of the columns")
    while body and _filled(header) > 1 and _is_footer(body[-1], body):
        note(f"row {body.pop()[0]} is a footer, and was skipped")
    if delimiter and body and all(len(c) == len(header) + 1 for _, c in body):
        first = [cells[0] for _, cells in body]
        if any(cells[-1] for _, cells in body) and first == [str(k + 1) for k in range(len(body))]:
            header = ["", *header]  # R's write.table puts no name over the row names
    width = len(header)
    for number, cells in body:
        if _filled(cells[width:]):
            reason = f"this row has {len(cells)} cells, and the header in row {line} has {width}"
            raise ParseError(reason, number, source=source)
    named = max(k + 1 for k, cell in enumerate(header) if cell != "")
    if delimiter and (short := [number for number, cells in body if len(cells) < named]):
        note(f"row {short[0]} is shorter than the header; absent cells count as missing")
    _check_cells(width * len(body))
    columns = [[cells[k] if k < len(cells) else "" for _, cells in body] for k in range(width)]
    return _named(header, columns, [number for number, _ in body], source, delimiter)


def _named(
    header: list[Cell],
    columns: Sequence[Sequence[Cell]],
    rows: Sequence[object],
    source: str,
    delimiter: str,
) -> Sheet:
    found: dict[str, Sequence[Cell]] = {}
    for place, (cell, column) in enumerate(zip(header, columns, strict=True), 1):
        name = " ".join(spelt(cell).split())
        if name in found:
            raise ParseError(f"two columns are named '{name}'; rename one", source=source)
        if name:
            found[str(as_variable(name))] = column
        elif _filled(column):
            if found or len(set(column)) < len(column):
                raise ParseError(f"column {place} has values but no name", source=source)
            note(f"column {place} has no name; it was taken for row labels and left out")
    return Sheet(source, found, rows, delimiter)
