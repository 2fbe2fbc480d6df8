"""Tables with one edge a row, as R, pandas, networkx and spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from cimgraph.errors import ParseError
from cimgraph.formats.delimited import number_in, unguarded
from cimgraph.formats.edges import Marks, marks_of
from cimgraph.formats.matrices import is_numbering
from cimgraph.formats.written_dag import DECORATIONS, WrittenDag
from cimgraph.model.mixed_graph import Mark

#: An edge, and the dictionary that networkx writes after it.
EDGE_DATA = re.compile(r"(?m)^([^{\n]*[ \t,;])(\{(?:'[^'\n]*': [^\n]*)?\})[ \t]*$")

_DELIMITERS = "\t;|, "
_TAILS = ("from", "source", "src", "parent", "cause", "start", "tail", "predictor", "name")
_HEADS = ("to", "target", "dst", "dest", "destination", "child", "effect", "end", "head", "outcome")
# Headers that could as well be an edge: those that dagitty, pandas and R make up.
_WEAK = {("v", "w"), ("u", "v"), ("0", "1"), ("1", "2")}
_NUMBERED = re.compile(r"(v|x|var|node|column)_?1,\1_?2")
_KINDS = {"directed": "->", "undirected": "--", "bidirected": "<->"}
_ROWS_SNIFFED = 50
_ROW_NUMBERS = re.compile(r"(?i)(?:row|edge|line)?[ _.]?(?:id|index|no?\.?|num\w*|#)?|x|unnamed: 0")
# What people write that has a comma in it and is no edge list: a bullet, an arrow, a sentence.
_SYNTAX = re.compile(
    r"(?i)^[-*•+]\s|[<>]|: |\s-+\s|^\w-\w$|\s(?:causes?|affects?|influences?|and|to|on)\s"
)
_NO_NAME = re.compile(r"(?i)\W+|none|null|nan|n/a")
_SEVERAL = re.compile(r"\w\d*(?:(?:, |; ?| \+ )\w\d*)+")
_ROLE = re.compile(r"(?i)latents?|hidden|unobserved|selected|selection|mixing")


class Row(NamedTuple):
    """The cells of a line, without the empty ones at its end."""

    line: int
    cells: list[str]


class _Layout(NamedTuple):
    """The columns of an edge's two ends, and the names of all the columns."""

    tail: int
    head: int
    names: list[str]


def has_header(text: str) -> bool:
    """Whether one of the first lines names the columns of an edge list."""
    return _header(_lines(text)) is not None


def rows_of(text: str, delimiter: str | None = None) -> list[Row]:
    """The rows without comments, cut at the delimiter that gives most of them two cells."""
    lines = [(n, line) for n, line in _lines(EDGE_DATA.sub(r"\1", text)) if line[0] != "#"]

    def fit(delimiter: str) -> int:
        rows = (_cells(line, delimiter) for _, line in lines[:_ROWS_SNIFFED])
        return sum(sum(map(bool, cells)) > 1 for cells in rows)

    if delimiter is None:
        # Names hold spaces more often than signs, so a sign need only fit half of the rows.
        delimiter = max(_DELIMITERS, key=lambda d: fit(d) * (1 if d == " " else 2))
    rows = [Row(number, _cells(line, delimiter)) for number, line in lines]
    return [row for row in rows if row.cells]


def read_edge_list(text: str) -> WrittenDag:
    """The DAG. Edges lead from the first column to the second, unless a header says otherwise."""
    dag = WrittenDag()
    header = _header(_lines(text))
    rows = rows_of(text, header and header[1])
    lines = text.split("\n")
    if header is None and rows and EDGE_DATA.match(lines[rows[0].line - 1]):
        layout = _Layout(0, 1, [])  # networkx wrote this row, and it writes no header
    elif header is None:
        layout, rows = _guess_layout(rows, dag)
        if rows and not layout.names:
            _doubt_bare_rows(rows, lines[rows[0].line - 1], dag)
    else:
        above = [row for row in rows if row.line < header[0].line and len(row.cells) > 1]
        rows = [row for row in rows if row.line > header[0].line]
        layout = _named_layout(header[0], rows)
        if above:
            dag.doubt("title", "what stands above the header was skipped; delete it", above[0].line)
    if not rows:
        raise ParseError("this edge list has no edges; write one a line, as in A,B")
    for row in rows:
        line = lines[row.line - 1]
        if data := EDGE_DATA.search(line):
            for key in re.findall(r"'([^']*)': ", data[2]):
                _doubt_ignored(key, row.line, dag)
        elif line.count('"') % 2 and "#" not in line:
            raise ParseError("this quote is not closed on its line", row.line)
        _read_row(row, layout, dag)
    dag.doubt_spellings()
    return dag


def _lines(text: str) -> list[tuple[int, str]]:
    lines = enumerate((line.strip(" ") for line in text.split("\n")), 1)
    return [
        (number, line)
        for number, line in lines
        if line.strip() and not re.fullmatch(r'"?sep=.?"?|(?://|%).*', line)
    ]


def _cells(line: str, delimiter: str) -> list[str]:
    line = re.sub(r'\s#(?:\s[^"]*)?$', "", line).rstrip(" \t,;").replace("“", '"').replace("”", '"')
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a cell past the reader's limit on length
        row = [line]
    cells = [unguarded(re.sub(r"^'([^']+)'$", r"\1", cell.strip())) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _column(cell: str) -> str:
    """`From node` and `source_id` are `from` and `source`."""
    return re.sub(r"(?<=[a-z])[ _.-]*(?:node|variable|var|vertex)?[ _.]?(?:id)?$", "", cell.lower())


def _ends(cells: list[str]) -> tuple[int, int] | None:
    names = list(map(_column, cells))
    tails = [names.index(name) for name in _TAILS if name in names]
    heads = [names.index(name) for name in _HEADS if name in names]
    return (tails[0], heads[0]) if tails and heads else None


def _header(lines: list[tuple[int, str]]) -> tuple[Row, str] | None:
    """The row that names the two columns, and its delimiter. Only titles may stand above it."""
    for place, (number, line) in enumerate(lines[:10]):
        if len(line) > 1000 or re.search("[{<>]", line):
            return None
        for delimiter in _DELIMITERS:
            cells = _cells(line.lstrip("# "), delimiter)
            if not (ends := _ends(cells)) or (line[0] == "#" and len(cells) > 2):
                continue
            others = [_cells(own, delimiter) for n, own in lines[:_ROWS_SNIFFED] if n != number]
            if any(cells[end] in other for end in ends for other in others if other != cells):
                return None  # variables that happen to be called cause and effect
            is_weak = delimiter == " " or line[0] == "#"
            if is_weak and any(re.search(r"\[[^\W\d]", own) for _, own in lines[:_ROWS_SNIFFED]):
                return None  # a model file, with roles in brackets
            widths = [len(other) for other in others[place:]] or [len(cells)]
            if max(widths) >= (len(cells) if delimiter == " " else 2):
                return Row(number, cells), delimiter
    return None


def _named_layout(header: Row, rows: list[Row], ends: tuple[int, int] | None = None) -> _Layout:
    tail, head = ends or _ends(header.cells) or (0, 1)
    # R and pandas print no name above their numbers of rows.
    if all(len(r.cells) <= len(header.cells) + 1 and _is_row_name(r.cells[0]) for r in rows) and (
        rows and all(len(row.cells) > len(header.cells) for row in rows)
    ):
        return _Layout(tail + 1, head + 1, ["", *header.cells])
    return _Layout(tail, head, header.cells)


def _is_row_name(cell: str) -> bool:
    return bool(re.fullmatch(r"\[?\d+,?\]?:?", cell))


def _guess_layout(rows: list[Row], dag: WrittenDag) -> tuple[_Layout, list[Row]]:
    """The layout of a table whose first row is an edge, or a header with unusual names."""
    if not rows:
        return _Layout(0, 1, []), rows
    first, rest = rows[0], rows[1:]
    skip = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rest or rows)
    start = next(i for i, cell in enumerate(first.cells) if cell)
    top = first.cells[start:]
    if rest and len(top) > 1:
        below = {cell for row in rest for cell in row.cells}
        unlike = not set(map(_shape, top[:2])) & set(map(_shape, below))
        pair = tuple(cell.lower() for cell in top[:2])
        is_usual = pair in _WEAK or _NUMBERED.fullmatch(",".join(pair))
        numbers = [i for i, cell in enumerate(rest[0].cells) if number_in(cell) is not None]
        names_numbers = any(start + 1 < i < len(first.cells) for i in numbers) and all(
            number_in(cell) is None for cell in top[2:]
        )
        wider = all(len(r.cells) == len(top) + 1 and _is_row_name(r.cells[0]) for r in rest)
        if start > skip or names_numbers or (is_usual and (unlike or wider)) or (unlike and wider):
            if not is_usual:
                reason = f"edges were read as leading from the column {top[0]} to the column "
                dag.doubt("header", f"{reason}{top[1]}; call the columns from and to", first.line)
            return _named_layout(first, rest, (start, start + 1)), rest
        if unlike and _looks_like_header(top, rest):
            _doubt_header(top, first.line, dag)
    if all(len(row.cells) > skip + 2 for row in rows) and is_numbering(
        [row.cells[skip].strip("[,]") for row in rows]
    ):
        if any(number_in(row.cells[skip + 2]) is None for row in rows):
            skip += 1
        else:
            reason = "the third column was read as weights; if the first numbers the rows, add the"
            dag.doubt("weights", f"{reason} header ,from,to", first.line)
    return _Layout(skip, skip + 1, []), rows


def _doubt_bare_rows(rows: list[Row], first_line: str, dag: WrittenDag) -> None:
    """With no header, text of another kind can fall into two columns."""
    mentions = Counter(cell for row in rows for cell in row.cells)
    mend = "if this is an edge list, put the header from,to above it, and if not, write A -> B"
    top, line = rows[0].cells[:2], rows[0].line
    is_xy = [cell.lower() for cell in top] == ["x", "y"] and all(mentions[v] == 1 for v in top)
    if len(rows) > 1 and (is_xy or first_line.strip() == "0,1"):  # pandas numbers its columns
        _doubt_header(top, line, dag)
    if len(top) == 2 and re.fullmatch(r"[^|]+\|[^|]+", first_line) and "|" not in "".join(top):
        reason = f"this was read as {top[0]} -> {top[1]}, and not as {top[0]} given {top[1]}"
        dag.doubt("bar", f"{reason}; {mend}", line)
    for line, cells in rows:
        names = [cell for cell in cells if not marks_of(cell)]
        odd = [n for n in names if _SYNTAX.search(n) or (_ROLE.fullmatch(n) and mentions[n] == 1)]
        odd += [u for u, v in pairwise(names) if "-" in u and v.startswith(u.split("-")[-1] + "-")]
        if odd:
            dag.doubt("syntax", f"'{odd[0]}' was read as the name of a variable; {mend}", line)


def _doubt_header(top: list[str], line: int, dag: WrittenDag) -> None:
    reason = f"this line was read as the edge {top[0]} -> {top[1]}; if it is a header, "
    dag.doubt("header", f"{reason}write from,to, and if not, put that above it", line)


def _shape(name: str) -> str:
    """What names of one series share: `X1` and `X22`, or `A` and `B`."""
    if len(name) == 1 and name.isalpha():
        return "A" if name.isupper() else "a"
    return re.sub(r"\d+", "0", name)


def _looks_like_header(top: list[str], rest: list[Row]) -> bool:
    return not any(cell in top[:2] for row in rest for cell in row.cells)


def _read_row(row: Row, layout: _Layout, dag: WrittenDag) -> None:
    line, cells = row
    if cells == layout.names:
        return  # the header again, where two tables were joined
    u, v = (cells[i] if i < len(cells) else "" for i in layout[:2])
    marks: Marks = Mark.TAIL, Mark.ARROW
    rest = {i: cell for i, cell in enumerate(cells) if cell and i not in layout[:2]}
    if not layout.names and len(cells) == layout.head + 2 and (between := marks_of(v)):
        v, marks = rest.pop(layout.head + 1), between
    for place, cell in rest.items():
        column = layout.names[place] if place < len(layout.names) else None
        weight = number_in(cell)
        if (written := marks_of(_KINDS.get(cell.lower(), cell))) and cell != "-":
            marks = written
        elif place < min(layout[:2]) and _ROW_NUMBERS.fullmatch(column or ""):
            continue
        elif column is None and (weight is None or place > max(layout[:2]) + 1):
            raise ParseError(
                f"this row of an edge list has more than two names: {', '.join(cells[:6])}. Write "
                "one edge a line, as in A,B or A -> B, and put a name with spaces in double quotes"
                ". If each row is only a parent and its children, choose the format adjlist",
                line,
            )
        elif weight == 0 and (column or "weight").lower() in ("weight", "value", "strength"):
            reason = f"{u} -> {v} has the weight 0, but was read as an edge; if it is none, delete"
            dag.doubt("zero", f"{reason} the row", line)
        elif column:
            _doubt_ignored(column, line, dag)
    for name in (u, v):
        if name.endswith(":") or any(name.count(a) != name.count(b) for a, b in ("()", "[]", "{}")):
            raise ParseError(f"'{name}' is hardly a name; write one edge a line, as in A,B", line)
    if u and v not in ("", "NA", "<NA>"):
        for name in filter(_NO_NAME.fullmatch, (u, v)):
            reason = f"'{name}' was read as a variable; if it stands for none, delete the row"
            dag.doubt("no name", reason, line)
        for name in filter(_SEVERAL.fullmatch, (u, v)):
            reason = f"'{name}' was read as one variable; give each edge a row of its own"
            dag.doubt("several", reason, line)
        dag.add_marked(u, v, marks, line)
    elif u and layout.names and (v or (" " not in u and not any(cells[layout.head :]))):
        dag.add_variable(u, line)
        reason = f"this row has no second name, so it was read as the variable {u} and no edge"
        dag.doubt("lone", f"{reason}; if one is missing, write {u},B", line)
    else:
        raise ParseError(f"expected an edge, as in A,B, but found '{' '.join(cells)[:80]}'", line)


def _doubt_ignored(column: str, line: int, dag: WrittenDag) -> None:
    if column.lower() not in DECORATIONS:
        dag.doubt(
            f"column {column}",
            f"'{column}' was ignored, and every row read as an edge of one DAG; delete it, or if "
            "it tells DAGs apart, give one file for each",
            line,
        )
