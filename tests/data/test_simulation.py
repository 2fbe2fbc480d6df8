import io
import shlex

import numpy as np
import pandas as pd
import pytest

import cimgraph as cg
from cimgraph.data.generator import generate, random_model
from cimgraph.data.simulation import Sampler, random_mechanisms, simulate
from proofs_checks.literal import samples as literal
from tests.support import for_random_cases, random_mixture


def test_all_dags_at_once_give_what_each_row_gives_alone():
    def check(rng, met):
        m, stream = random_mixture(rng), np.random.default_rng(rng.getrandbits(32))
        mechanisms = random_mechanisms(m, stream)
        sampler = Sampler(m, mechanisms)
        mixing, dags = sampler.draw_contexts(8, stream)
        noise = {v: stream.standard_normal(8) for v in mechanisms.noise}
        found = sampler.solve(mixing, dags, noise)
        for k, dag in enumerate(dags.tolist()):
            own = {t: column[k] for t, column in mixing.items()}
            assert all(sampler.values[t][own[t]] == x for t, x in m.contexts[dag].items())
            expected = literal.row(m, mechanisms, dag, own, {v: noise[v][k] for v in noise})
            assert {v: found[v][k] for v in expected} == pytest.approx(expected)
        met["loop"] += any(True for _ in cg.fused_cycles(m))
        met["gates" if m.gates is not None else "list"] += 1
        met["child of a selection variable"] += any(u in mechanisms.removed for u, _ in m.edges)

    least = {"loop": 20, "gates": 20, "list": 20, "child of a selection variable": 10}
    for_random_cases(check, 150, at_least=least)


def test_each_context_has_its_own_dag():
    m = cg.Mixture.from_gates([("A", "B", {"T": "on"})], mixing={"T": ["on", "off"]})
    rows = simulate(m, 8000, latent=True)
    correlation = {t: abs(own.A.corr(own.B)) for t, own in rows.groupby("T")}
    assert correlation["off"] < 0.05 and correlation["on"] > 0.2


def test_an_edge_from_a_mixing_variable_matters_though_no_parent_changes():
    rows = simulate(cg.Mixture([[("T", "A")]], mixing="T", observed_mixing="T"), 5000)
    assert set(rows["T"]) == {0, 1} and abs(rows.A.corr(rows["T"])) > 0.1


def test_selection_joins_its_parents_and_leaves_n_rows():
    edges = [("A", "S"), ("B", "S")]
    selected = simulate(cg.Mixture([edges], selection="S"), 100_000, seed=2)
    assert selected.shape == (100_000, 2) and abs(selected.A.corr(selected.B)) > 0.02
    hidden = simulate(cg.Mixture([edges], latent="S"), 100_000, seed=2)
    assert abs(hidden.A.corr(hidden.B)) < 0.01


def test_a_selected_mixing_variable_leaves_the_dag_of_its_last_value():
    gates = [("A", "B", {"T": 0}), ("A", "C", {"T": 1})]
    rows = simulate(cg.Mixture.from_gates(gates, mixing=["T"], selection="T"), 8000)
    assert abs(rows.A.corr(rows.B)) < 0.05 and abs(rows.A.corr(rows.C)) > 0.2


def test_only_the_seed_changes_the_rows():
    dags, contexts = [[("A", "B"), ("T", "A"), ("T", "B")], [("B", "A")]], [{"T": 0}, {"T": 1}]
    m = cg.Mixture(dags, mixing="T", contexts=contexts)
    reordered = cg.Mixture([dag[::-1] for dag in dags[::-1]], mixing="T", contexts=contexts[::-1])
    assert simulate(m, 50).equals(simulate(reordered, 50))
    assert not simulate(m, 50).equals(simulate(m, 50, seed=1))


def test_what_cannot_be_simulated_says_why():
    m = cg.example("mixture-vs-fused")
    many = [f"S{k}" for k in range(40)]
    for job, cause in [
        (lambda: simulate(cg.example("feedback-loop"), 0), "number of rows"),
        (lambda: simulate(m, 10**9), "limit"),
        (lambda: simulate(m, seed=-1), "seed"),
        (lambda: simulate("thyroid"), "expected a Mixture"),
        (lambda: simulate(cg.Mixture([[("A", "B")]], latent=["A", "B"])), "no observed"),
        (lambda: simulate(cg.Mixture([[]], variables=["A", *many], selection=many)), "keep less"),
        (lambda: simulate(cg.Mixture([[], [("A", "B")]], mixing=["T", "U"])), "contexts"),
    ]:
        with pytest.raises(cg.CimgraphError, match=cause):
            job()


def test_the_generator_follows_the_paper():
    extra, switches, roles = [], set(), set()
    for seed in range(60):
        m, mechanisms = random_model(np.random.default_rng(seed))
        gated = {(u, v): tests for u, v, tests in m.gates if tests}
        latent = [v for v in m.latent if v not in m.mixing]
        lagged = {(f"{x}{w}", f"{x}{w + 1}") for x in "ABCDEFGH" for w in (1, 2)}
        assert lagged <= set(gated) and all(u[1] <= v[1] for u, v in gated)
        assert len(m.observed) + len(latent) == 24 and not cg.check_premises(m)
        sizes = [sum(tests == {t: "1"} for tests in gated.values()) for t in m.mixing]
        assert sum(sizes) == len(gated) and max(sizes) - min(sizes) <= 1
        assert all(0.25 <= abs(mechanisms.weights[edge]) <= 1 for edge in gated)
        assert all(sum(u == v for u, _ in gated) >= 2 for v in latent)
        for (parent,) in map(m.parents, m.selection):
            assert parent in m.observed and sum(v == parent for _, v in gated) >= 2
        extra.append(len(gated) - len(lagged))
        switches.add(len(m.mixing))
        roles.add((len(latent), len(m.selection)))
    assert np.mean(extra) == pytest.approx(260 * 2 / 23, abs=2)
    assert (min(switches), max(switches), len(roles)) == (5, 15, 9)


def test_the_generator_cuts_off_the_bottom_of_a_selected_variable():
    m, rows = generate(5000, seed=0)
    cut = [m.parents(s)[0] for s in m.selection]
    assert cut and all(rows[v].skew() > 0.4 for v in cut)


def test_the_commands_write_rows_that_discover_reads(cli, tmp_path):
    model, rows = tmp_path / "m.dag", tmp_path / "rows.csv"
    model.write_text('mixture { wave 1 { "a, b" } wave 2 { "c;d" } "a, b" -> "c;d" }')
    hint = cli("simulate", model, "-n", 300, "-o", rows).out.splitlines()[1].split(": ")[1]
    found = cli("discover", rows, *shlex.split(hint), "--test", "fisher-z", "--json").json
    assert [edge["text"] for edge in found["edges"]] == ["a, b o-> c;d"]
    assert cli("simulate", model, "-n", 300).out == rows.read_text()

    model.unlink()  # generate does not replace another model
    printed = cli("generate", model, "-n", 30, "--seed", 4).out
    m, expected = generate(30, seed=4)
    assert cg.load(model) == m
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(printed)), expected)
