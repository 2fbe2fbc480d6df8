"""Slips that would give a wrong answer or lose a file must draw an error or a warning."""

import numpy as np
import pandas as pd
import pytest

import cimgraph as cg

NOISE = np.random.default_rng(0).normal(size=(60, 2))


def long_table(first, second):
    return pd.DataFrame(
        {"id": [*range(60)] * 2, "t": [first] * 60 + [second] * 60, "x": NOISE.ravel()}
    )


@pytest.mark.parametrize(
    "labels",
    [("day -7", "day -1"), ("-12m", "-6m"), ("t-2", "t-1"), ("10 days before", "2 days before")],
)
def test_wave_labels_that_may_count_down_need_their_order(labels):
    with pytest.raises(cg.QueryError, match="is not clear"):
        cg.read_table(long_table(*labels), id="id", wave="t")
    waves = cg.read_table(long_table(*labels), id="id", wave="t", waves=labels).waves
    assert waves == {f"x_{labels[0]}": 1, f"x_{labels[1]}": 2}


def test_an_order_read_from_labels_is_told():
    with pytest.warns(cg.CimgraphWarning, match="in the order week 2, week 10"):
        cg.read_table(long_table("week 10", "week 2"), id="id", wave="t")


def test_missing_codes_follow_the_decimal_mark_and_an_unused_one_is_told(tmp_path):
    rows = np.vstack([NOISE, [-9.9, 1]])
    pd.DataFrame(rows, columns=["a", "b"]).to_csv(
        path := tmp_path / "t.csv", sep=";", decimal=",", float_format="%.2f", index=False
    )
    assert [cg.read_table(path, missing=code).rows_dropped for code in ("-9,9", -9.9)] == [1, 1]
    with pytest.warns(cg.CimgraphWarning, match="no cell holds the missing code '-99,-88'"):
        cg.read_table(path, missing="-99,-88")


@pytest.mark.parametrize("again", [lambda kg: (2.2 * kg).round(2), lambda kg: 1 - kg])
def test_one_quantity_in_two_columns_is_told(again):
    frame = pd.DataFrame(NOISE, columns=["kg", "y"]).assign(lb=lambda f: again(f.kg))
    with pytest.warns(cg.CimgraphWarning, match="'kg' and 'lb' are equal up to their units"):
        cg.read_table(frame)


@pytest.mark.parametrize("body", ["cg.fci(o)", "assert len(o.variables) > 2; return cg.cim(o)"])
def test_falsify_asks_when_it_cannot_tell_an_algorithm_from_a_claim(cli, tmp_path, body):
    (path := tmp_path / "z.py").write_text(f"import cimgraph as cg\ndef f(o): {body}\n")
    ran = cli("falsify", f"{path}:f", "--exhaustive", 2, "--workers", 1)
    assert ran.code == 2 and "--kind" in ran.err


def test_a_pass_that_tested_nothing_is_told():
    with pytest.warns(cg.CimgraphWarning, match="hold no model"):
        assert cg.check_soundness(cg.fci, exhaustive=0, max_examples=0) is None
    with pytest.warns(cg.CimgraphWarning, match="says little"):
        assert cg.check_claim(lambda m: None, exhaustive=2, max_examples=0) is None


@pytest.mark.parametrize(
    "line",
    [
        "simulate m.dag -o ./m.dag",
        "generate m.dag -o rows.csv",
        "generate new.dag -o new.dag",
        "falsify z.py:f --checkpoint m.dag -o m.dag",
        "experiment synthetic --checkpoint run.svg --chart run.svg",
    ],
)
def test_no_command_writes_over_its_own_files(cli, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    files = {"m.dag": "a -> b", "z.py": "def f(m): return False"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ran = cli(*line.split())
    assert ran.code == 2 and "choose another" in ran.err
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == files


@pytest.mark.parametrize("arguments", [["cim"], ["dsep", "thyroid"], ["diff", "thyroid"]])
def test_a_missing_argument_is_named(cli, arguments):
    ran = cli(*arguments)
    assert ran.code == 2 and "Missing argument" in ran.err
