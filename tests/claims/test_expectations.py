"""Deciding claims, their evidence, and what `check` makes of them."""

import json
from itertools import product

import pytest
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.claims.expectations import evaluate, holds
from cimgraph.model.claims import And, Implies, Not, Or, atoms
from proofs_checks.literal.claims import is_true
from tests.claims.formulas import atoms as drawn_atoms
from tests.claims.formulas import formulas
from tests.support import any_mixtures, for_drawn_cases

MODELS = any_mixtures(max_variables=5, forward=True).filter(lambda m: len(m.observed) > 1)


def with_claims(strategy):
    return MODELS.flatmap(lambda m: st.tuples(st.just(m), strategy(m.observed)))


def test_simple_claims_agree_with_their_definitions():
    def check(case, met):
        m, claims = case
        for claim in claims:
            outcome = evaluate(m, claim)
            assert outcome.holds == holds(m, claim) == is_true(m, claim)
            assert outcome.evidence
            met[claim.kind, outcome.holds] += 1

    kinds = ("independent", "ancestor", "edge", "inseparable", "minimal separator", "marked edge")
    least = dict.fromkeys([*product(kinds, (True, False)), ("sound", True)], 5)
    cases = with_claims(lambda names: st.lists(drawn_atoms(names), min_size=8, max_size=8))
    for_drawn_cases(cases, check, 80, at_least=least)


def value(claim, values):
    match claim:
        case Not(part):
            return not value(part, values)
        case And(parts) | Or(parts):
            return (all if isinstance(claim, And) else any)(value(p, values) for p in parts)
        case Implies(premise, conclusion):
            return value(premise, values) <= value(conclusion, values)
    return values[claim]


def test_the_parts_shown_decide_a_compound_claim_whatever_the_others_are():
    def check(case, met):
        m, claim = case
        outcome = evaluate(m, claim)
        assert outcome.holds == is_true(m, claim)
        if outcome.parts:
            shown = {part.expectation: part.holds for part in outcome.parts}
            assert all(is_true(m, atom) == true for atom, true in shown.items())
            others = list(set(atoms(claim)) - set(shown))
            for rest in product((True, False), repeat=len(others)):
                assert value(claim, shown | dict(zip(others, rest, strict=True))) == outcome.holds
            met[outcome.holds] += bool(others)

    for_drawn_cases(with_claims(formulas), check, 100, at_least={True: 8, False: 8})


@pytest.mark.parametrize(
    ("example", "claim", "true", "evidence"),
    [
        ("fci-failure", "fci is sound", False, "O2 is an ancestor of O3 in F: O2 -> O3"),
        ("fci-failure", "O1 o-> O2 in fci", True, "O2 is not in Sep(O1, O3)"),
        ("fci-failure", "O1 *-* O3 in cim", False, "independent given {}"),
        ("fci-failure", "O1 <-> O2 in summary", False, "F* has O1 --> O2"),
        ("fci-failure", "O1 *-* O3 in summary", False, "{} separates O1 from O3"),
        ("fci-failure", "O2 -> O3 in dag 0", False, "DAG 1 (T1=1) has it"),
        ("mixture-vs-fused", "X1 _||_ X3", True, "two sides: {X1} and {T1, X2, X3}"),
        ("emergent-chain", "1 inseparable from 3", True, "adjacent in no DAG"),
        ("minimality-gap", "C, D, T minimally separates A from B", False, "its subset {}"),
        ("missed-tail", "C minimally separates A from D", True, "without C, this path is open"),
        ("waves-and-selection", "B _||_ D in oracle", False, "B -> S <- D"),
        ("waves-and-selection", "B _||_ D", True, "no path is open in M given {}"),
    ],
)
def test_evidence(example, claim, true, evidence):
    outcome = evaluate(cg.example(example), claim)
    assert outcome.holds == true and evidence in outcome.evidence


def check(cli, tmp_path, text, *flags):
    (path := tmp_path / "m.dag").write_text(text, encoding="utf-8")
    return cli("check", str(path), *flags)


def test_a_doubtful_reading_is_never_a_bare_ok(cli, tmp_path):
    text = "dag {\n A, B -> C\n}\nexpect { A _||_ C }"
    plain = check(cli, tmp_path, text)
    assert plain.code == 0 and "ok, with 1 warning" in plain.out
    assert "line 2, column 2: 'A' stands alone" in plain.err
    strict = check(cli, tmp_path, text, "--strict", "--json")
    (report,) = json.loads(strict.out)["models"]
    assert (strict.code, report["ok"], report["doubts"][0]["line"]) == (1, False, 2)


@pytest.mark.parametrize(
    ("claim", "warning"),
    [
        ("A _||_ B | Z", "does not condition on S, though selected"),
        ("A -> B or A _||_ B in oracle or A -> S", "Z, which the model marks [adjusted]"),
        ("not A -> S in dag 1", "there is no DAG 1"),
        ("not A _||_ B | Z in oracle", None),
        ("not A _||_ B | S, Z", None),
    ],
)
def test_check_warns_of_what_a_claim_leaves_out(cli, tmp_path, claim, warning):
    text = f"dag {{ S [selected]; Z [adjusted]; A -> S <- B }}\nexpect {{ {claim} }}"
    done = check(cli, tmp_path, text, "--strict")
    assert done.code == ("in dag" in claim)
    assert (warning in done.err and "line 2" in done.err) if warning else not done.err
    assert ("with 1 warning" in done.out) == bool(warning)


def test_a_claim_that_names_no_dag_of_the_model_fails_a_strict_check(cli):
    text = "mixture { dag { A -> B } dag { B -> A } } expect { not A -> B in dag 2 }"
    assert cli("check", "-", stdin=text).code == 0
    strict = cli("check", "-", "--strict", stdin=text)
    assert strict.code == 1 and "line 1 names a DAG that the model lacks" in strict.out
