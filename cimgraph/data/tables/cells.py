"""Cells as people type them: numbers in either notation, missing values, and categories."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from math import isfinite, isnan, nan
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from cimgraph.errors import CimgraphWarning, ParseError, QueryError
from cimgraph.files import plain
from cimgraph.model.names import Variable

#: Text without spaces round it, or a number that its file holds as one. Empty is "".
Cell = str | float
Floats = NDArray[np.float64]

MAX_CATEGORIES = 50

_MISSING = frozenset({"", ".", "na", "n/a", "#n/a", "<na>", "nan", "null", "#null!"})
_DROP_GROUPING = {".": str.maketrans("−", "-", ", '’ "), ",": str.maketrans("−,", "-.", ". '’ ")}


def _notation(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} '’ ]\d{{3}})+)"
    number = rf"[-+−]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(number, re.ASCII)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def note(message: str) -> None:
    """Tell the user what was skipped, left out or recoded."""
    warnings.warn(message, CimgraphWarning, stacklevel=2)


def as_cell(value: object) -> Cell:
    """A value of a workbook or a DataFrame."""
    if type(value) is float:
        return "" if isnan(value) else value
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, Integral) and abs(int(value)) > 2**53:  # a long id must keep its digits
        return str(value)
    if isinstance(value, Real | Decimal):
        return as_cell(float(value))
    return "" if value is None else plain(str(value)).strip()


def spelt(cell: Cell) -> str:
    """The cell as text, and a whole number without a decimal point."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def looks_numeric(cell: Cell) -> bool:
    """Whether the cell is a number in one of the notations."""
    return not isinstance(cell, str) or any(n.fullmatch(cell) for n in _NOTATIONS.values())


def _number(text: str, decimal: str) -> float:
    return float(text.translate(_DROP_GROUPING[decimal]))


def _readings(text: str, first: str = ".") -> list[float]:
    """The numbers that the text can be, with `first` as the decimal mark before the other."""
    marks = sorted(_NOTATIONS, key=lambda mark: mark != first)
    return [_number(text, mark) for mark in marks if _NOTATIONS[mark].fullmatch(text)]


class CellReader:
    """Reads the columns of one table, which settle each other's doubts about the decimal mark."""

    def __init__(
        self,
        columns: Mapping[str, Sequence[Cell]],
        rows: Sequence[object],
        source: str,
        *,
        decimal: str | None,
        semicolons: bool,
        missing: Collection[object],
        categorical: Collection[Variable] = (),
    ) -> None:
        if decimal not in (None, *_NOTATIONS):
            raise QueryError(f"the decimal mark is '.' or ',', not {decimal!r}")
        self._columns, self._rows, self._source = columns, rows, source
        self._semicolons = semicolons
        self._categorical = categorical
        #: The texts of each column read so far that has three or more, in the order of their codes.
        self.categories: dict[str, tuple[str, ...]] = {}
        codes = {spelt(as_cell(code)).casefold() for code in missing}
        self._missing = _MISSING | codes
        self._codes = codes
        self._note_unused_codes()
        self._marks = [decimal] if decimal else list(_NOTATIONS)
        self._texts = {
            name: [c for c in dict.fromkeys(own) if isinstance(c, str) and not self.is_missing(c)]
            for name, own in columns.items()
        }
        self._fitting = {
            name: [mark for mark in self._marks if all(map(_NOTATIONS[mark].fullmatch, own))]
            for name, own in self._texts.items()
        }

    def _note_unused_codes(self) -> None:
        """A mistyped code would leave the cells that it was meant for among the data."""
        if not self._codes:
            return
        cells = {spelt(cell).casefold() for own in self._columns.values() for cell in set(own)}
        numbers = {number for cell in cells for number in _readings(cell)}
        for code in sorted(self._codes - cells - _MISSING):
            if numbers.isdisjoint(_readings(code)):
                note(f"no cell holds the missing code '{code}'; give each code its own --missing")

    def is_missing(self, cell: Cell) -> bool:
        """Whether the cell stands for no value."""
        return isinstance(cell, str) and cell.casefold() in self._missing

    def is_numeric(self, name: str) -> bool:
        """Whether every value of the column is a number."""
        return bool(self._fitting[name])

    def numbers(self, name: str) -> Floats:
        """The column as numbers, with NaN for a missing value."""
        cells = self._columns[name]
        if name in self._categorical or not self.is_numeric(name):
            return self._coded(name)
        meaning = self._decimals(name)
        values = np.array([meaning.get(c, nan) if isinstance(c, str) else c for c in cells], float)
        if np.isinf(values).any():
            cell = next(
                c for c in cells if not isfinite(meaning.get(c, 0) if isinstance(c, str) else c)
            )
            raise self._error(name, cell, "which is not a finite number")
        mark = self._decimal_mark(name)
        codes = [number for code in self._codes for number in _readings(code, mark)[:1]]
        values[np.isin(values, codes)] = nan
        return values

    def _decimals(self, name: str) -> dict[str, float]:
        mark = self._decimal_mark(name)
        return {text: _number(text, mark) for text in self._texts[name]}

    def _decimal_mark(self, name: str) -> str:
        texts, marks = self._texts[name], self._fitting[name]
        doubtful = next((text for text in texts if "." in text or "," in text), None)
        if len(marks) > 1 and doubtful:
            marks = sorted({own[0] for own in self._fitting.values() if len(own) == 1})
            # 1.234 beside 987 is doubtful in any file; where all have a point, only the unit is.
            points = not self._semicolons and all("." in text for text in texts)
            if len(marks) != 1 and not points:
                raise self._error(
                    name, doubtful, "which may hold decimals or thousands; say which with --decimal"
                )
        return marks[0] if len(marks) == 1 else "."

    def _coded(self, name: str) -> Floats:
        """Each cell's place among the column's texts, in alphabetical order."""
        declared, cells = name in self._categorical, self._columns[name]
        if not declared:
            self._refuse_numbers(name)
        texts = [spelt(cell).casefold() for cell in cells]
        counts = Counter(text for text in texts if text not in self._missing)
        levels = sorted(counts)
        if len(levels) > 2:
            rarest = cells[texts.index(min(counts, key=counts.__getitem__))]
            among = f"one of {len(levels):,} different texts"
            if len(levels) > MAX_CATEGORIES:
                advice = f"the limit is {MAX_CATEGORIES}, so recode it or use --ignore"
                raise self._error(name, rarest, f"{among}; {advice}")
            if min(counts.values()) == 1 and not declared:  # a typing error, a code or a remark
                advice = "mend it, or use --missing, --categorical or --ignore"
                raise self._error(name, rarest, f"{among}, and in no other row; {advice}")
            self.categories[name] = tuple(levels)
            note(
                f"column '{name}' was read as {len(levels)} unordered categories: "
                + ", ".join(f"'{level}' ({counts[level]:,})" for level in levels)
            )
        elif len(levels) == 2:
            low, high = levels
            note(f"column '{name}' is text, and was coded as 0 for '{low}' and 1 for '{high}'")
        codes = {level: place for place, level in enumerate(levels)}
        return np.array([codes.get(text, nan) for text in texts], float)

    def _refuse_numbers(self, name: str) -> None:
        texts = self._texts[name]
        words = [text for text in texts if not looks_numeric(text)]
        if not words:
            counts = {m: sum(bool(_NOTATIONS[m].fullmatch(t)) for t in texts) for m in self._marks}
            mark = max(counts, key=counts.__getitem__)
            odd = next(text for text in texts if not _NOTATIONS[mark].fullmatch(text))
            raise self._error(name, odd, f"but its decimal mark is '{mark}'")
        if len(words) < len(texts) or not all(isinstance(c, str) for c in self._columns[name]):
            raise self._error(
                name,
                words[0],
                "among numbers; mend it, or use --missing, --categorical or --ignore",
            )

    def _error(self, name: str, cell: Cell, complaint: str) -> ParseError:
        row = self._rows[self._columns[name].index(cell)]
        reason = f"column '{name}' has {spelt(cell)[:40]!r} in row {row}, {complaint}"
        return ParseError(reason, source=self._source)
