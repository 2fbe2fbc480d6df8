"""Programs and files made for a release keep working in every later one."""

import re
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph.cli.framework import REGISTERED
from tests import interface

STORED = Path(__file__).parent / "stored"


def test_the_interface_is_the_pinned_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    today, pinned = interface.facts(), interface.stored_facts()
    assert sorted(pinned - today) == [], "these were promised"
    assert sorted(today - pinned) == [], "pin these with python -m tests.interface"
    assert {line.split()[0] for line in interface.RUNS.strip().splitlines()} == set(REGISTERED)


def stored_models():
    """What each stored file was written from."""
    return {
        "listed": cg.Mixture(
            [
                [("A", 'say "b"'), ("T", 'say "b"'), ("L", "A"), ("A", "S")],
                [("L", "A"), ("A", "S")],
            ],
            variables=["Größe"],
            mixing={"T": ["early", "late, very"], "U": [0, 1, 2]},
            contexts=[{"T": "early"}, {"T": "late, very"}],
            latent="L",
            selection="S",
            observed_mixing="T",
            waves={"A": -1, 'say "b"': 2.5, "Größe": 2.5},
        ),
        "gated": cg.Mixture.from_gates(
            [("dag", "B", {"V": "x", "T": 1}), ("dag", "B", {"V": "y"}), ("B", 3)],
            mixing={"V": ["x", "y", "z"], "T": [0, 1]},
            selection="T",
        ),
        "no-contexts": cg.Mixture([[("T", "B"), ("U", "B")], [("A", "B")]], mixing=["T", "U"]),
        "no-mixing": cg.Mixture([[], [("A", "B")]], mixing=[]),
        "one-dag": cg.Mixture([[("L", "A"), ("L", "B")]], variables="C", latent="L"),
    }


@pytest.mark.parametrize("name", stored_models())
def test_a_stored_model_opens_whole(name):
    assert cg.load(STORED / f"model-v1-{name}.dag") == stored_models()[name]


def test_stored_expectations_and_options_open_whole():
    m = cg.load(STORED / "model-v1-notes.dag")
    assert [(e.kind, e.where, e.negated) for e in m.expectations] == [
        ("independent", "mixture", False),
        ("independent", "fused", True),
        ("independent", "contextual", False),
        ("independent", "distribution", True),
        ("ancestor", "fused", False),
        ("ancestor", "mixture", True),
    ]
    assert all(outcome.holds for outcome in cg.check_expectations(m))
    assert (m.positions, m.notes.graph) == ({"A": (0, 1.5)}, {"bb": "0,0,1,1"})
    assert m.notes.edges["A", "B"] == {"label": "slow"}


def stored_claims():
    """What the claims of the stored file were written from: one of each kind."""
    edge, sound = cg.HasEdge("A", "B"), cg.Sound("cim")
    return (
        cg.Expectation("independent", ("A",), ("C",), where="oracle"),
        cg.Expectation("independent", ("A",), ("C",), ("B", "T"), "sigma"),
        cg.HasEdge("B", "C", 1),
        cg.Inseparable("A", "B"),
        cg.MinimalSeparator("A", "C"),
        cg.MarkedEdge("C", "B", cg.Mark.CIRCLE, cg.Mark.ARROW, "fci"),
        cg.MarkedEdge("A", "B", cg.Mark.TAIL, None, "summary"),
        cg.Not(cg.Sound("fci")),
        cg.Implies(cg.And((edge, cg.Or((sound, cg.Not(edge))))), cg.Sound("cim-plus")),
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("written", ["by-dumps", "as-typed"])
def test_stored_claims_open_whole(written):
    m = cg.load(STORED / f"model-0.2-claims-{written}.dag")
    gates = [("A", "B", {"T": 0}), ("B", "C", {"T": 1})]
    assert m == cg.Mixture.from_gates(gates, mixing={"T": [0, 1]})
    assert m.expectations == stored_claims()
    assert all(outcome.holds for outcome in cg.check_expectations(m))


@pytest.mark.filterwarnings("error")
def test_stored_names_that_became_keywords_open_whole_and_quietly():
    path = STORED / "model-v1-keywords-as-names.dag"
    assert cg.dumps(cg.load(path)) == path.read_text(encoding="utf-8")


def test_the_citation_names_this_version():
    citation = (STORED.parents[1] / "CITATION.cff").read_text(encoding="utf-8")
    assert re.search(r"^version: (.*)", citation, re.M)[1] == cg.__version__


def test_the_released_import_paths_lead_to_the_public_names():
    from cimgraph.discovery.sources import CISource
    from cimgraph.strategies import mixtures
    from cimgraph.verify.enumeration import Shape, enumerate_mixtures
    from cimgraph.verify.search import search

    assert (CISource, mixtures) == (cg.CISource, cg.strategies.mixtures)
    assert (Shape, enumerate_mixtures, search) == (cg.Shape, cg.enumerate_mixtures, cg.search)
