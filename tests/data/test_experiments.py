import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cimgraph as cg
from cimgraph.data import experiments
from cimgraph.data.causes import known_causes
from cimgraph.data.experiments import synthetic_experiment, table_experiment
from cimgraph.data.metrics import Score, score, scored_edges
from cimgraph.data.summaries import METRICS, Experiment
from cimgraph.data.tables.table import read_table, resampled
from cimgraph.drawing.scores import draw_scores

STORED = Path(__file__).parents[1] / "stored" / "experiment-checkpoint.json"
QUICK = {"test": "fisher-z", "workers": 1}


@pytest.fixture(scope="module")
def study():
    """A long table in which x causes y within each of three waves."""
    edges = [(f"x{w}", f"y{w}") for w in (1, 2, 3)]
    edges += [(f"{v}{w}", f"{v}{w + 1}") for v in "xyz" for w in (1, 2)]
    wide = cg.simulate(cg.Mixture([edges]), 1500, seed=1).reset_index(names="who")
    return pd.wide_to_long(wide, ["x", "y", "z"], "who", "when").reset_index()


def test_a_score_counts_tails_at_each_end():
    g = cg.MixedGraph(list("ABCDE"))
    g.add_edge("A", "B", "-", "o")
    g.add_edge("B", "C", "-", "-")
    g.add_edge("C", "D", ">", "-")
    found = score(g, [("A", "B"), ("B", "C"), ("C", "D"), ("D", "E")])
    assert found == (2, 4, 2, 4) and found.overall == pytest.approx(0.5**0.5)
    assert score(g, [("B", "C"), ("C", "B")]) == (2, 2, 0, 0)
    for truth in ([], ["AB"], [("A", "Z")], 3):
        with pytest.raises(cg.CimgraphError):
            score(g, truth)


def test_only_observed_edges_inside_a_later_wave_are_scored():
    edges = [("A", "B"), ("B", "C"), ("C", "D"), ("L", "D"), ("D", "S")]
    m = cg.Mixture([edges], latent="L", selection="S", waves=[["A", "B"], ["C", "D"]])
    assert scored_edges(m) == [("C", "D")] and score(cg.cim(m), m) == (1, 1, 0, 1)


def test_intervals_and_t_tests_are_scipy_s():
    counts = np.random.default_rng(0).integers(0, 10, (2, 12, 2)).tolist()
    scores = [[Score(a, 10, b, 10) for a, b in own] for own in counts]
    found = Experiment("", "", {}, {"sample": dict(zip(("cim", "pc"), scores, strict=True))})
    for metric in METRICS:
        ours, theirs = ([getattr(s, metric) for s in own] for own in scores)
        assert found.t_test("pc", metric) == pytest.approx(tuple(stats.ttest_rel(ours, theirs)))
        interval = stats.ttest_1samp(theirs, 0).confidence_interval()
        assert found.estimate("pc", metric) == pytest.approx((np.mean(theirs), *interval))
    assert found.t_test("cim", "fallout") == (0, 1)


def test_known_causes_stand_for_each_later_wave(study, tmp_path):
    with pytest.warns(cg.CimgraphWarning, match="never changes"):
        table = read_table(study.assign(sex=study.who % 2), id="who", wave="when")
    (file := tmp_path / "causes.csv").write_text("Cause;Effect\nx;y\nsex;z_2\nz_1;y_2\n")
    expected = [("sex", "z_2"), ("x_2", "y_2"), ("x_3", "y_3"), ("z_1", "y_2")]
    assert known_causes(file, table) == expected
    for content, cause in [
        ("x,y\n", "cause and effect"),
        ("cause,effect\nx,w\n", "unknown column 'w'"),
        ("cause,effect\nx_3,y_2\n", "no place"),
        ("cause,effect\nz,\nx,y\n", "row 2"),
        ("cause,effect\n", "at least one"),
    ]:
        file.write_text(content)
        with pytest.raises(cg.CimgraphError, match=cause):
            known_causes(file, table)


def test_the_table_protocol_is_two_runs_on_each_bootstrap_sample(study):
    table = read_table(study, id="who", wave="when")
    found = table_experiment(table, [("x", "y")], repeats=3, alpha=0.3, **QUICK)
    merged = [[f"{v}_{w}" for v in "xyz" for w in own] for own in ([1], [2, 3])]
    for name, scores in found.scores["sample"].items():
        for number, own in enumerate(scores):
            options = {"test": "fisher-z", "alpha": 0.3, "wave_window": True}
            full = cg.discover(resampled(table, 0, number), name, **options).graph
            blind = cg.discover(resampled(table, 0, number), name, waves=merged, **options).graph
            right = [full.mark(f"y_{w}", f"x_{w}") for w in (2, 3)]
            late = [blind.mark(f"{u}_2", f"{v}_3") for u in "xyz" for v in "xyz"]
            assert own == (right.count("-"), 2, late.count("-"), 9 - late.count(None))
    every = [own for scores in found.scores["sample"].values() for own in scores]
    assert any(own.true_positives for own in every) and any(own.false_positives for own in every)


def test_an_interrupted_experiment_resumes_to_the_same_scores(study, tmp_path, monkeypatch):
    table, started = read_table(study, id="who", wave="when"), []
    options = {"repeats": 3, "test": "fisher-z"}
    with ThreadPoolExecutor(2) as pool:
        expected = table_experiment(table, [("x", "y")], executor=pool, **options)
    one_bootstrap = experiments._one_bootstrap

    def interrupted_once(table, settings, number):
        started.append(number)
        if started == [0, 1]:
            raise KeyboardInterrupt
        return one_bootstrap(table, settings, number)

    monkeypatch.setattr(experiments, "_one_bootstrap", interrupted_once)
    options |= {"workers": 1, "checkpoint": tmp_path / "run.json"}
    with pytest.raises(KeyboardInterrupt):
        table_experiment(table, [("x", "y")], **options)
    assert table_experiment(table, [("x", "y")], **options) == expected
    assert started == [0, 1, 1, 2]
    with pytest.raises(cg.FileError, match="another run"):
        table_experiment(resampled(table, 0, 0), [("x", "y")], **options)


def test_the_stored_checkpoint_opens(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(experiments, "_one_model", lambda *_: pytest.fail("a shard ran again"))
    file = shutil.copy(STORED, tmp_path)
    options = "--repeats", 3, "-n", 200, "--test", "fisher-z", "--workers", 1
    data = cli("experiment", "synthetic", *options, "--checkpoint", file, "--json").json
    stored = json.loads(STORED.read_text())["results"]
    for source in ("sample", "oracle", "dag-oracle"):
        repeats = data["scores"][source]["pc"]["repeats"]
        assert [list(own.values()) for own in repeats] == [stored[k][source]["pc"] for k in "012"]


def test_the_synthetic_experiment_and_its_chart(tmp_path):
    found = synthetic_experiment(repeats=2, n=300, seed=1, max_given=2, **QUICK)
    assert list(found.scores) == ["sample", "oracle", "dag-oracle"]
    assert found.estimate("cim", "sensitivity", "dag-oracle").mean > 0.5
    draw_scores(found, chart := tmp_path / "chart.svg")
    words = set(ElementTree.parse(chart).getroot().itertext())
    assert {"CIM", "PC", "FCI", "RFCI", "CCI", "oracle of the mixture", found.description} <= words


def test_the_command_on_a_table_of_one_s_own(cli, study, tmp_path):
    study.to_csv(file := tmp_path / "study.csv", index=False)
    (causes := tmp_path / "causes.csv").write_text("cause,effect\nx,y\n")
    options = "--causes", causes, "--id", "who", "--wave", "when", "--repeats", 2
    chart = tmp_path / "chart.png"
    ran = cli("experiment", "table", file, *options, "--workers", 2, "--chart", chart)
    assert ran.out.startswith("2 bootstraps; 1,500 subjects used") and "t-tests" in ran.out
    assert chart.read_bytes().startswith(b"\x89PNG")
    for arguments, cause in [
        (("table", file), "needs --causes"),
        (("framingham",), "needs a FILE"),
        (("framingham", file), "unknown column"),
        (("synthetic", file), "does not take a FILE"),
        (("synthetic", "--chart", "chart.gif"), ".svg"),
        (("stard",), "unknown experiment"),
        (("table", file, *options, "--waves", "1;2,3"), "needs three"),
    ]:
        ran = cli("experiment", *arguments)
        assert ran.code == 2 and cause in ran.err


def test_framingham_has_twelve_known_tails(cli, outside_data):
    options = "--repeats", 2, "--test", "fisher-z", "--max-given", 1, "--workers", 1, "--json"
    data = cli("experiment", "framingham", outside_data / "framingham.csv", *options).json
    assert "2,019 subjects used" in data["description"]
    assert {own["positives"] for own in data["scores"]["sample"]["cim"]["repeats"]} == {12}
