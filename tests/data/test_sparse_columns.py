"""Rare flags and columns of categories, on which a test must keep its level and its power."""

import numpy as np
import pandas as pd
import pytest

import cimgraph as cg
from benchmarks.calibration import SPARSE, sparse_sample
from cimgraph.data.regression import BoostedLinearTrees
from proofs_checks.literal import samples as literal

SEASONS = """mixture {
  T [mixing, observed, values="spring,summer,autumn,winter"]
  wave 1 { T }  wave 2 { A B C }
  T -> A  T -> B  B -> C
}"""


def flags(rows, only_x, only_y, both):
    x = [1] * (only_x + both) + [0] * (rows - only_x - both)
    y = [0] * only_x + [1] * (both + only_y) + [0] * (rows - only_x - both - only_y)
    return cg.GCM(pd.DataFrame({"x": x, "y": y}), workers=1)


@pytest.mark.parametrize(
    ("counts", "independent"),
    [
        ((3000, 30, 30, 0), True),  # chance gives 0.3 such rows, so none is the likeliest count
        ((500, 25, 25, 0), True),
        ((3000, 29, 29, 1), True),
        ((3000, 26, 26, 4), False),
        ((2000, 200, 200, 0), False),  # chance gives 20
    ],
)
def test_two_flags_are_judged_as_their_counts_deserve(counts, independent):
    assert flags(*counts).independent("x", "y") == independent


def test_the_level_and_the_power_on_sparse_columns():
    def rejections(correlation, seeds):
        tables = [sparse_sample(c, 1000, correlation, s) for c in SPARSE for s in range(seeds)]
        return sum(not cg.GCM(t, workers=1).independent("x", "y", t.variables[2:]) for t in tables)

    assert rejections(0, 30) <= 6  # of 210, at alpha 0.01
    assert rejections(0.8, 4) >= 22  # of 28


def test_sparse_p_values_agree_with_their_formula():
    for seed, case in enumerate(SPARSE):
        rows = sparse_sample(case, 250, 0.4, seed).to_frame()
        x, y, *given = (rows[v].tolist() for v in rows)
        expected = literal.gcm(x, y, given, BoostedLinearTrees())
        found = cg.GCM(rows, workers=1).p_value("x", "y", list(rows)[2:])
        assert found == pytest.approx(expected, abs=1e-4), case


@pytest.mark.parametrize("test", [cg.GCM, cg.FisherZ])
def test_categories_have_no_order(test):
    rng = np.random.default_rng(0)
    group = rng.choice(["a", "b", "c"], 900)
    # Read as 0, 1 and 2, the group would be uncorrelated with both, and would not separate them.
    x, y = (group == "b") + rng.standard_normal((2, 900))
    rows = pd.DataFrame({"g": group, "x": x, "y": y, "other": rng.choice(list("pqrs"), 900)})
    with pytest.warns(cg.CimgraphWarning, match="unordered categories"):
        source = test(rows)
    assert not source.independent("g", "x") and not source.independent("x", "y")
    assert source.independent("x", "y", "g") and source.independent("g", "other")
    assert sorted(source.table.to_frame()["g"]) == sorted(group)


def test_discover_reads_what_simulate_writes(cli, tmp_path):
    file = tmp_path / "rows.csv"
    assert cli("simulate", "-", "-n", 2000, "-o", file, stdin=SEASONS).code == 0
    ran = cli("discover", file, "--waves", "T;A,B,C", "--workers", 1)
    assert "4 unordered categories: 'autumn' (" in ran.err
    assert str(cg.cim(cg.parse(SEASONS))) in ran.out


def test_numbers_can_be_declared_labels(cli):
    rows = "g,x\n" + "".join(f"{('1', '2', '3+')[n % 3]},{n * 7 % 11}\n" for n in range(60))
    assert "--categorical" in cli("discover", "-", stdin=rows).err
    ran = cli("discover", "-", "--categorical", "g", "--test", "fisher-z", stdin=rows)
    assert ran.code == 0 and "3 unordered categories: '1' (20), '2' (20), '3+' (20)" in ran.err
