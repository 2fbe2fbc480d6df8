"""The rows for later papers would notice if their statements were false."""

import cimgraph as cg
from proofs_checks.later import interventions, separability, sigma_fci
from proofs_checks.statements import PROFILES


def test_the_solver_refutes_theorem_2_with_definition_9_read_to_the_letter(monkeypatch):
    monkeypatch.setattr(separability, "_passed", lambda path: path[1:-1])
    finding = separability.theorem_2(PROFILES["quick"])
    assert finding.verdict == "REFUTED" and finding.details.startswith("only B")


def test_theorem_3_needs_its_polytrees(monkeypatch):
    monkeypatch.setattr(separability, "_no_loops", lambda names: [])
    assert separability.theorem_3(PROFILES["quick"]).verdict == "REFUTED"


def test_the_parent_test_needs_the_other_parents_set(monkeypatch):
    chain = cg.parse("A -> B -> C")
    assert interventions.parent_test(chain).cases == 6
    monkeypatch.setattr(
        interventions, "intervene", lambda m, targets: cg.intervene(m, min(targets))
    )
    assert not interventions.parent_test(chain).holds


def test_fci_is_sound_on_sigma_where_it_fails_on_the_oracle(monkeypatch):
    m = cg.example("fci-failure")
    assert sigma_fci.fci_is_sound_on_sigma(m).holds
    monkeypatch.setattr(sigma_fci, "Oracle", lambda m, **_: cg.Oracle(m))
    assert not sigma_fci.fci_is_sound_on_sigma(m).holds


def test_an_edge_between_separable_variables_is_not_sound(monkeypatch):
    m = cg.example("sigma-vs-fused")
    monkeypatch.setattr(
        sigma_fci, "fci", lambda *_, **__: cg.cim(cg.parse("A <- L -> {B C D}  L [latent]"))
    )
    assert sigma_fci.fci_is_sound_on_sigma(m).reason == "A and B are adjacent and separable"
