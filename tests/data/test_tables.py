import io
import random
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cimgraph as cg
from cimgraph.data.tables import sheets
from cimgraph.data.tables.table import read_table
from tests.support import for_random_cases

HEADER = ["größe", "sex", "income", "dose"]
ROWS = [[f"{150 + k * 1.25}", "FM"[k % 3 == 0], f"{900 + k * k}", f"{k % 4}"] for k in range(30)]
EXPECTED = pd.DataFrame(ROWS, columns=HEADER).replace({"F": "0", "M": "1"}).astype(float)


def text(delimiter=",", header=HEADER, rows=ROWS, cell=str):
    lines = [header, *([*map(cell, row)] for row in rows)]
    return "".join(delimiter.join(line) + "\n" for line in lines)


def changed(row, column, value):
    rows = [list(own) for own in ROWS]
    rows[row - 2][HEADER.index(column)] = value
    return text(rows=rows)


def workbook(**pages):
    book = openpyxl.Workbook()
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def same(table, frame):
    ours, theirs = (own[sorted(own)].to_numpy().tolist() for own in (table.to_frame(), frame))
    return list(table.variables) == sorted(frame) and sorted(ours) == sorted(theirs)


@pytest.fixture
def read(tmp_path):
    """Read this content as a file. `read.notes` holds the warnings."""

    def run(content, **options):
        if isinstance(content, str | bytes):
            data = content.encode() if isinstance(content, str) else content
            (content := tmp_path / "a table.csv").write_bytes(data)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            table = read_table(content, **options)
        assert all(w.category is cg.CimgraphWarning for w in caught)
        run.notes = "\n".join(str(w.message) for w in caught)
        return table

    return run


def german(cell):
    return f"{int(cell):,}".replace(",", ".") if cell.isdigit() else cell.replace(".", ",")


NUMBERED = [[str(k + 1), *row] for k, row in enumerate(ROWS)]
TYPED = [[float(a), b, int(c), d] for a, b, c, d in ROWS]
SAVED = {
    "plain": (text(), "coded as 0 for 'f' and 1 for 'm'"),
    "semicolons": (text(";"), ""),
    "tabs": (text("\t"), ""),
    "aligned with spaces": (text("   "), ""),
    "decimal commas": (text(";", cell=german), ""),
    "decimal commas and tabs": (text("\t", cell=german), ""),
    "quoted decimal commas": (text(cell=lambda c: f'"{c.replace(".", ",")}"'), ""),
    "thousands": (text(cell=lambda c: f'"{int(c):,}"' if c.isdigit() else c), ""),
    "byte-order mark": (text().encode("utf-8-sig"), ""),
    "UTF-16": (text("\t").replace("\n", "\r\n").encode("utf-16"), ""),
    "Windows-1252": (text().encode("cp1252"), "Windows-1252"),
    "Excel's hint": ("sep=;\n" + text(";"), ""),
    "empty rows": ("\n,,,\n" + text().replace("\n", "\n\n,,,\n"), ""),
    "empty columns": ("".join(f",{line},,\n" for line in text().splitlines()), ""),
    "title": ("Study of 2020\n\n" + text(), "header is in row 3"),
    "title with commas": ("Heights, incomes, doses\n" + text(), "header is in row 2"),
    "title and subtitle": ("Heights, incomes\nFirst draft\n" + text(), "header is in row 3"),
    "line break in a cell": (changed(5, "dose", '"3\n"'), "lines 5 to 6 are one row"),
    "padded title": ("Study;;;\nDate:;2020-01-01;;\n" + text(";"), "header is in row 3"),
    "footer": (text() + "Source: the registry\n", "row 32 is a footer"),
    "totals": (text() + "Total,,35555,43\n", "row 32 is a footer"),
    "spaces": (text(" , ", [f"\xa0{name} " for name in HEADER]), ""),
    "case of a label": (changed(5, "sex", "m"), ""),
    "row labels": (text(header=["", *HEADER], rows=NUMBERED), "row labels"),
    "R's row names": (text(" ", rows=NUMBERED), "row labels"),
    "workbook": (workbook(a=[["Title"], [], HEADER, *TYPED], b=[["x"]]), "2 sheets"),
    "DataFrame": (pd.DataFrame(TYPED, columns=HEADER).astype({"sex": "category"}), "coded"),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(read, way):
    content, told = SAVED[way]
    table = read(content)
    assert same(table, EXPECTED) and table.rows_dropped == 0 and told in read.notes


@pytest.mark.parametrize("gap", ["", "NA", ".", " n/a ", "NaN", "#N/A", "-99.0", "refused"])
def test_a_row_with_a_gap_is_dropped_and_counted(read, gap):
    table = read(changed(7, "income", gap), missing=[-99, "Refused"])
    assert same(table, EXPECTED.drop(5)) and str(table).startswith("29 rows used, 1 dropped")


def test_gaps_in_a_dataframe_are_told():
    frame = EXPECTED.astype({"dose": "Int64", "sex": "boolean"})
    frame.loc[0, "dose"] = frame.loc[1, "sex"] = frame.loc[2, "income"] = None
    with pytest.warns(cg.CimgraphWarning) as caught:
        assert same(cg.discover(frame, test="fisher-z").table, EXPECTED[3:])
    assert "27 rows used, 3 dropped" in str(caught[-1].message)


AMBIGUOUS = text(";", ["a", "b"], [[f"{k}.{k + 100}", str(k % 3)] for k in range(1, 30)])
REFUSED = {
    "column 'dose' is constant": (text(rows=[[*row[:3], "7"] for row in ROWS]), {}),
    "column 'sex' has 'unknown' in row 9": (changed(9, "sex", "unknown"), {}),
    "column 'income' has '<5' in row 4": (changed(4, "income", "<5"), {}),
    "column 'income' has '1e999' in row 4": (changed(4, "income", "1e999"), {}),
    "column 'größe' has '151,5' in row 4": (changed(4, "größe", '"151,5"'), {}),
    "'1.101' in row 2, which may hold decimals or thousands": (AMBIGUOUS, {}),
    "'1.234' in row 3, which may hold": ("a\tb\n" + "987\t1\n1.234\t2\n" * 15, {}),
    "line 4: this row has 5 cells": (changed(4, "größe", "151,5"), {}),
    "two columns are named 'sex'": (text(header=["a", "sex", " sex", "b"]), {}),
    "column 3 has values but no name": (text(header=["a", "b", "", "c"]), {}),
    "add a header": ("1.5,2\n" * 30, {}),
    "too few rows: .* 5 complete rows of 5": (text(rows=ROWS[:5]), {}),
    "'dose' is missing in 29": (text(rows=[ROWS[0], *([*r[:3], ""] for r in ROWS[1:])]), {}),
    "header but no rows": (text(rows=[]), {}),
    "is empty": ("\n\n", {}),
    "needs two variables": (text(), {"columns": "dose"}),
    "unknown column 'incom'; did you mean 'income'": (text(), {"waves": [["sex"], ["incom"]]}),
    "sex is in two waves": (text(), {"waves": [["sex"], ["sex", "dose"]]}),
    "rows 2 and 6 both have dose 0; a long table needs --wave": (text(), {"id": "dose"}),
    "rows 3 and 7 both have dose 1 with sex F": (text(), {"id": "dose", "wave": "sex"}),
    "order of the values of 'sex' is not clear": (text(), {"id": "income", "wave": "sex"}),
    "row 4 has no value for 'dose'": (changed(4, "dose", ""), {"id": "income", "wave": "dose"}),
    "give --id": (text(), {"wave": "dose"}),
    "not a readable .xlsx": (workbook(a=TYPED)[:900], {}),
    "no sheet 'b'": (workbook(a=TYPED), {"sheet": "b"}),
    "save it as .xlsx": (b"\xd0\xcf\x11\xe0 and so on", {}),
    "expected a pandas DataFrame": (np.zeros((30, 2)), {}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_column_or_row(read, cause):
    content, options = REFUSED[cause]
    with pytest.raises(cg.CimgraphError, match=cause):
        read(content, **options)


def test_options_settle_what_a_file_leaves_open(read):
    assert read(AMBIGUOUS, decimal=",").values.max() == 29129
    assert read(AMBIGUOUS, decimal=".").values.max() == 29.129
    assert "čas" in read(text(header=["čas", *"abc"]).encode("cp1250"), encoding="cp1250").variables
    assert same(read(workbook(a=[["x"]], b=[HEADER, *TYPED]), sheet="b"), EXPECTED)


def test_columns_outside_the_waves_are_left_out_with_a_word(read):
    table = read(changed(9, "sex", "free text"), waves=[["income"], ["dose", "größe"]])
    assert table.waves == {"income": 1, "dose": 2, "größe": 2} and "names them: sex" in read.notes


def test_suspicious_columns_are_pointed_out(read):
    read(EXPECTED.assign(n=range(30), copy=EXPECTED.dose, blank=np.nan))
    for told in ("'n' looks like a row number", "'copy' and 'dose' are equal", "values: blank"):
        assert told in read.notes


def test_a_table_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_TABLE_CELLS", 100)
    for content in (text(), workbook(a=TYPED)):
        with pytest.raises(cg.LimitError):
            read(content)


def long_frame(rng, labels):
    rows = [
        {"who": f"p{who}", "when": when, "sex": "FM"[who % 2], "x": rng.random(), "y": rng.random()}
        for who in range(40)
        for when in labels
        if rng.random() > 0.03
    ]
    return pd.DataFrame(rng.sample(rows, len(rows)))


def test_a_long_table_is_its_pivot(read):
    def check(rng, met):
        labels = rng.choice([[2, 10, 30], ["week 2", "week 10"], ["2019-12-01", "2020-01-01"]])
        frame = long_frame(rng, labels)
        frame.loc[rng.randrange(50), "x"] = np.nan
        wide = frame.pivot(index="who", columns="when", values=["x", "y"])
        wide.columns = [f"{name}_{when}" for name, when in wide.columns]
        wide["sex"] = (frame.groupby("who").sex.first() == "M").astype(float)
        content = rng.choice([frame, frame.set_index(["who", "when"]), frame.to_csv(index=False)])
        table = read(content, id="who", wave="when")
        assert same(table, wide.dropna()) and table.rows_used + table.rows_dropped == len(wide)
        assert [table.waves[f"x_{when}"] for when in labels] == [1, 2, 3][: len(labels)]
        assert table.waves["sex"] == 1 and "'sex' never changes" in read.notes
        met["absent wave"] += len(frame) < 40 * len(labels)

    for_random_cases(check, 15, at_least={"absent wave": 10})


def test_waves_order_pick_and_merge_the_values_of_a_long_table(read):
    frame = long_frame(random.Random(0), ["pre", "mid", "post", "late"])
    options = {"id": "who", "wave": "when", "ignore": ["sex", "y_pre"]}
    table = read(frame, waves=[["pre"], ["mid", "post"]], **options)
    assert table.waves == {"x_pre": 1, "x_mid": 2, "y_mid": 2, "x_post": 2, "y_post": 2}
    assert "when is late" in read.notes


def test_only_our_errors_come_from_a_damaged_file(read):
    pieces = [*'",;\t\n\r\0 .-e\\', "\ufeff", "NA", "1e400", "sep=", "\x1b", "٣", "9" * 400]

    def check(rng, met):
        content = bytearray(rng.choice([text().encode(), text(";").encode(), SAVED["workbook"][0]]))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(rng.choice([30, len(content) + 1]))
            piece = rng.choice([rng.choice(pieces).encode(), rng.randbytes(1)])
            content[at : at + rng.choice([0, 1, 1, 40])] = piece
        options = rng.choice(
            [{}, {}, {"id": "income", "wave": "dose"}, {"id": "dose", "wave": "größe"}]
        )
        try:
            met["read"] += bool(read(bytes(content), **options))
        except cg.CimgraphError:
            met["refused"] += 1

    for_random_cases(check, 500, at_least={"read": 20, "refused": 200})


def test_framingham_has_the_paper_s_subjects(outside_data):
    table = read_table(outside_data / "framingham.csv", id="RANDID", wave="PERIOD")
    assert (table.rows_used, table.rows_dropped, len(table.variables)) == (2019, 2415, 24)
