import pickle
import sys
import threading
import weakref
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from causallearn.search.ConstraintBased.PC import pc as their_pc
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.neighbors import KNeighborsRegressor

import cimgraph as cg
from benchmarks.calibration import CASES, sample
from cimgraph.data import regression
from cimgraph.data.discover import discover
from cimgraph.data.generator import generate
from cimgraph.data.independence import GCM, FisherZ
from cimgraph.data.tables.table import read_table
from proofs_checks.literal import samples as literal
from tests.support import edges_of, for_random_cases

CHAIN = cg.Mixture([[("A", "B"), ("B", "C"), ("C", "D")]], waves=[["A"], ["B", "C", "D"]])


class Linear:
    """Least squares that records its fits, and is no scikit-learn estimator."""

    fitted, threads = Counter(), set()

    def fit(self, predictors, target):
        self.fitted[predictors.tobytes(), target.tobytes()] += 1
        self.threads.add(threading.get_ident())
        self.prediction = literal.linear_prediction(predictors, target)

    def predict(self, predictors):
        return self.prediction


def test_both_tests_agree_with_their_formulas():
    def check(rng, met):
        stream = np.random.default_rng(rng.getrandbits(32))
        mix = np.eye(6) + np.triu(stream.normal(size=(6, 6)) * (stream.random((6, 6)) < 0.5), 1)
        values = np.round(stream.normal(size=(40, 6)) @ mix, rng.choice([0, 6]))
        rows = pd.DataFrame(values, columns=list("abcdef"))
        fisher, gcm = FisherZ(rows), GCM(rows, regressor=Linear(), workers=rng.choice([1, 2]))
        for _ in range(4):
            x, y, *given = rng.sample("abcdef", rng.randint(2, 6))
            columns = rows[x].tolist(), rows[y].tolist(), [rows[v].tolist() for v in given]
            assert fisher.p_value(x, y, given) == pytest.approx(
                literal.fisher_z(*columns), abs=1e-9
            )
            expected = literal.gcm(*columns, literal.linear_prediction)
            assert gcm.p_value(y, x, given[::-1]) == pytest.approx(expected, abs=1e-9)
            met[gcm.independent(x, y, given)] += 1

    for_random_cases(check, 30, at_least={True: 15, False: 15})


def test_kept_bins_give_the_fit_of_a_fresh_regressor():
    rows = generate(300, seed=1).rows
    source = GCM(rows, workers=1)
    for x, y in [("A2", "A3"), ("B2", "C3"), ("A1", "D2")]:
        for given in (["E1"], ["E1", "F2"]):
            columns = rows[x].tolist(), rows[y].tolist(), [rows[v].tolist() for v in given]
            expected = literal.gcm(*columns, lambda *data: regression.BoostedLinearTrees()(*data))
            assert source.p_value(x, y, given) == pytest.approx(expected, abs=1e-4)


def test_gcm_keeps_its_level_and_has_power_where_fisher_z_fails():
    def rejections(test, correlation, seeds):
        tables = [sample(case, 1000, correlation, seed) for case in CASES for seed in range(seeds)]
        return sum(not test(t).independent("x", "y", t.variables[2:]) for t in tables)

    assert rejections(GCM, 0, 15) <= 5  # of 120, at alpha 0.01
    assert rejections(FisherZ, 0, 15) >= 45
    assert rejections(GCM, 0.3, 3) >= 22  # of 24


@pytest.mark.parametrize("workers", [1, 3])
def test_each_regression_is_fitted_once_across_algorithms(workers):
    rows = generate(500, seed=1).rows.iloc[:, :15]
    expected = cg.pc(GCM(rows, regressor=Linear(), workers=1))
    Linear.fitted.clear()
    Linear.threads.clear()
    source = GCM(rows, regressor=Linear(), workers=workers)
    cg.cim(source)
    assert cg.pc(source).trace == expected.trace
    assert set(Linear.fitted.values()) == {1} and source.fits > 20
    assert (threading.get_ident() in Linear.threads) == (workers == 1)
    assert pickle.loads(pickle.dumps(source)).p_value("A1", "A2", ["B1", "B2", "C1", "C2"]) >= 0


def test_a_source_frees_its_residuals_at_once():
    source = GCM(cg.simulate(CHAIN, 100), workers=1)
    source.find_separators("A", "C", frozenset("BD"))
    alive = weakref.ref(source)
    del source
    assert alive() is None


def test_forgetting_residuals_changes_no_answer(monkeypatch):
    rows = cg.simulate(CHAIN, 300)
    roomy = GCM(rows, workers=1)
    monkeypatch.setattr(regression, "MAX_RESIDUAL_BYTES", 0)
    cramped = GCM(rows, workers=2)
    assert cg.cim(cramped).trace == cg.cim(roomy).trace and cramped.fits > roomy.fits


def test_any_regressor_is_taken_and_seeded():
    rows = cg.simulate(CHAIN, 200)
    forest = ExtraTreesRegressor(3, max_depth=3)
    p = [GCM(rows, regressor=forest, seed=seed).p_value("A", "C", "B") for seed in (1, 1, 2)]
    assert p[0] == p[1] != p[2] and forest.random_state is None
    assert 0 < GCM(rows, regressor=KNeighborsRegressor(20)).p_value("A", "C", "B") < 1


@pytest.mark.parametrize("test", [GCM, FisherZ])
def test_units_and_redundant_columns_do_no_harm(test):
    rows = cg.simulate(CHAIN, 500)
    plain = test(rows).p_value("A", "C", "B")
    source = test(rows.assign(A=rows.A * 1e200, C=rows.C * 1e-200, E=2 * rows.B + 1))
    assert source.p_value("A", "C", "B") == pytest.approx(plain)
    assert source.p_value("A", "C", ["B", "E"]) == pytest.approx(plain, abs=0.05)
    assert source.independent("A", "E", "B") and not source.independent("B", "E", "A")


def test_pc_finds_the_skeleton_of_causal_learn():
    table = read_table(generate(500, seed=2).rows)
    theirs = their_pc(np.array(table.values), 0.01, "fisherz", show_progress=False).G.graph
    edges = [(table.variables[i], table.variables[j]) for i, j in np.argwhere(np.triu(theirs))]
    assert discover(table, "pc", test="fisher-z").graph.edges() == edges and len(edges) > 15


@pytest.mark.parametrize("algorithm", ["cim", "pc", "fci", "rfci", "cci"])
@pytest.mark.parametrize("test", ["gcm", "fisher-z"])
def test_a_large_sample_gives_the_oracle_s_graph(algorithm, test):
    found = discover(cg.simulate(CHAIN, 3000), algorithm, waves=CHAIN.waves, test=test)
    assert found.graph == getattr(cg, algorithm)(CHAIN).graph


def test_the_order_of_columns_and_rows_changes_nothing():
    rows = generate(150, seed=3).rows.iloc[:, :8]
    first = discover(rows, bootstrap=3, alpha=0.2)
    second = discover(rows.sample(frac=1, random_state=0).iloc[:, ::-1], bootstrap=3, alpha=0.2)
    assert first.trace == second.trace and first.bootstrap == second.bootstrap
    assert first.bootstrap != discover(rows, bootstrap=3, alpha=0.2, seed=1).bootstrap


def test_knowledge_and_bounds_reach_every_bootstrap_sample():
    rows = cg.simulate(CHAIN, 2000)
    found = discover(rows, test="fisher-z", non_ancestors=iter([("B", "A")]), bootstrap=20)
    assert edges_of(found.graph) == ["A o-> B", "B --o C", "C o-o D"]
    often = found.bootstrap.frequency
    assert (often("A", "B"), often("A", "B", ">"), often("B", "A", ">")) == (1, 1, 0)
    assert 0.7 < often("C", "B", cg.Mark.TAIL) <= 1 and often("A", "D") < 0.3
    assert discover(rows, test="fisher-z", max_given=0).graph.adjacent("A", "C")


def test_a_bootstrap_sample_may_lose_a_rare_value():
    rows = cg.simulate(CHAIN, 40).assign(rare=[1] + [0] * 39)
    for test in ("gcm", "fisher-z"):
        assert len(discover(rows, test=test, alpha=0.3, bootstrap=8).bootstrap.graphs) == 8


def test_bad_arguments_are_named():
    rows = cg.simulate(CHAIN, 50)
    for options, cause in [
        ({"algorithm": "cmi"}, "unknown algorithm"),
        ({"test": "kci"}, "unknown test"),
        ({"alpha": 5}, "alpha"),
        ({"alpha": float("nan")}, "alpha"),
        ({"bootstrap": -1}, "bootstrap"),
        ({"regressor": KNeighborsRegressor}, "regressor"),
        ({"regressor": Linear(), "test": "fisher-z"}, "no regressor"),
        ({"non_ancestors": [("A", "Z")]}, "'Z'"),
    ]:
        with pytest.raises(cg.CimgraphError, match=cause):
            discover(rows, **options)
    with pytest.raises(cg.QueryError, match="without them"):
        FisherZ(rows).independent("A", "B", "A")
    with pytest.raises(cg.QueryError, match="already read"):
        discover(read_table(rows), ignore="A")


def test_the_command(cli, tmp_path, monkeypatch):
    rows = cg.simulate(CHAIN, 1000)
    rows.loc[:2, "B"] = np.nan
    rows.to_csv(file := tmp_path / "rows.csv", index=False)
    options = "discover", file, "--waves", "A;B,C,D"
    assert cli(*options).out.startswith("997 rows used, 3 dropped")
    data = cli(*options, "--bootstrap", 4, "--explain", "--json").json
    assert [edge["text"] for edge in data["edges"]] == ["A o-> B", "B --o C", "C o-o D"]
    assert (data["rows_used"], data["rows_dropped"]) == (997, 3) and data["trace"]
    assert data["bootstrap"]["edges"][0]["at_v"] == {"-": 0, "o": 0, ">": 1}
    ran = cli(*options, "--algorithm", "pc", "--test", "fisher-z", "--format", "tetrad")
    assert "2. B --> C" in ran.out and "3 dropped" in ran.err
    assert cli(*options, "--draw", picture := tmp_path / "g.svg").code == 0
    assert "<svg" in picture.read_text(encoding="utf-8")
    lost = cli(*options, "--draw", tmp_path / "absent" / "g.svg")
    assert lost.code == 1 and "B --o C" in lost.out and "no picture" in lost.err
    assert "orients nothing" in cli("discover", "-", stdin=file.read_bytes()).err

    monkeypatch.setitem(sys.modules, "lightgbm", None)
    ran = cli(*options)
    assert ran.code == 2 and "extra 'data'" in ran.err and ran.err.count("\n") == 1
