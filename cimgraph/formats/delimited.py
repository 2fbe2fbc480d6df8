"""Text in rows and cells, as spreadsheets save it: its delimiter, and cells that must stay text."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import Any

_ROWS_SNIFFED = 200
_FORMULA = re.compile(r"'*(?![-+]\d+(?:\.\d+)?$)\s*[-+=@]")


def row_reader(text: str, delimiter: str) -> Any:
    """A `csv.reader` of the text. The delimiter " " stands for any run of spaces and tabs."""
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def delimiter_of(text: str, signs: str = "\t;|,") -> str:
    """The sign that cuts most rows into equally many cells, or else spaces.

    Where two fit equally the earlier wins, since commas also stand inside numbers.
    """

    def agreeing(delimiter: str) -> int:
        try:
            widths = Counter(map(len, islice(row_reader(text[: 2**22], delimiter), _ROWS_SNIFFED)))
        except csv.Error:
            return 0
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(signs, key=agreeing)
    by_chance = 1 if "\n" in text else 0  # a title can hold any sign
    return " " if agreeing(best) <= by_chance < agreeing(" ") else best


def guarded(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell[1:]) else cell


def number_in(cell: str) -> float | None:
    """The number that a cell holds, with a decimal point or comma, or else None."""
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return number if any(map(str.isdigit, cell)) and "_" not in cell else None
