"""Claims as text: their spellings, their mistakes, and the way back from `dumps`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.discovery.algorithms.catalogue import ALL_ALGORITHMS
from cimgraph.language.grammar import CLAIM_KEYWORDS
from cimgraph.language.reader import parse_claim
from cimgraph.language.writer import spell_expectation
from cimgraph.model.claims import ALGORITHM_NAMES, And, HasEdge, Implies, MarkedEdge, Not, Or
from tests.claims.formulas import formulas

MODEL = "mixture { L [latent]; S [selected]; C; D; o; dag G1 { A -> B } dag G2 { } }"


def read(text):
    return parse_claim(text, cg.parse(MODEL))


def test_the_algorithms_are_those_of_the_catalogue():
    assert set(ALGORITHM_NAMES) == set(ALL_ALGORITHMS)


def test_connectives_bind_in_the_usual_order():
    p, q, r, s = (HasEdge(*pair) for pair in ("AB", "BC", "CD", "DA"))
    assert read("not A -> B and B -> C or C -> D implies D -> A") == Implies(
        Or((And((Not(p), q)), r)), s
    )
    assert read("A -> B or B -> C and C -> D") == Or((p, And((q, r))))
    assert read("A -> B implies B -> C implies C -> D") == Implies(p, Implies(q, r))
    assert read("not (A -> B or\n B -> C) and C -> D") == And((Not(Or((p, q))), r))


@pytest.mark.parametrize(("left", "at_a"), [("-", "-"), ("<", ">"), ("o", "o"), ("*", None)])
@pytest.mark.parametrize("right", "->o*")
def test_every_pair_of_marks(left, at_a, right):
    marks = (mark and cg.Mark(mark) for mark in (at_a, right.strip("*") or None))
    claim = read(text := f"o {left}-{right} B in fci")
    assert (claim, spell_expectation(claim)) == (MarkedEdge("o", "B", *marks, "fci"), text)


@pytest.mark.parametrize(
    ("text", "usual"),
    [
        ("A indep B given C", "A _||_ B | C"),
        ("A is independent of B given {C D}", "A _||_ B | C, D"),
        ("(A ⫫ B ∣ ∅ in M)", "A _||_ B"),
        ("A ⊥ B in F", "A _||_ B in fused"),
        ("A not indep B", "not A _||_ B"),
        ("A _/||_ B | S in Oracle", "not A _||_ B | S in oracle"),
        ("A not ancestor of B", "not A ancestor of B"),
        ("A is not an ancestor of B in M", "not A ancestor of B in mixture"),
        ("not A not ancestor of B", "not not A ancestor of B"),
        ("B <- A in F", "A -> B"),
        ("A → B in DAG 1", "A -> B in dag 1"),
        ("A -> B in fci", "A --> B in fci"),
        ("A @-> B in cim-plus", "A o-> B in cim_plus"),
        ("A*-*B in summary", "A *-* B in summary"),
        ("CIM_plus is not sound", "not cim_plus is sound"),
        ("∅ minimally separates A and B", "{} minimally separates A from B"),
        ("¬o->B ∧ A -> B ∨ B -> A ⇒ A -> C", "not o -> B and A -> B or B -> A implies A -> C"),
    ],
)
def test_spellings_with_one_meaning(text, usual):
    assert spell_expectation(read(text)) == usual


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A o-> B", "say whose it is"),
        ("A <-> B in dag 0", "are -> and <-"),
        ("A -> B in M", "in dag 0"),
        ("A -> B in dag G3", "no DAG is called 'G3'"),
        ("A o-> B in fic", "did you mean 'fci'"),
        ("summary is sound", "unknown algorithm"),
        ("A -> A", "on both sides"),
        ("A inseparable from L", "column 20: .*L is latent"),
        ("A _||_ B | L in oracle", "L is latent"),
        ("S minimally separates A from B", "always given"),
        ("A minimally separates A from B", "must not overlap"),
        ("A _||_ B | C D", "column 14: unexpected 'D'; expected ','"),
        ("A _||_ B and", "the line ends; expected a name"),
        ("(A _||_ B", r"or '\)'"),
        ("A d-separated from B", r"write A _\|\|_ B"),
        ("A -> B; B -> C", "one claim, not 2"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(cg.ParseError, match=message):
        read(text)


def test_a_dag_is_found_by_its_name_unless_that_is_another_number():
    m = cg.parse(f"{MODEL} expect {{ A -> B in dag G2 }}")
    assert m.expectations == (HasEdge("A", "B", 1),)
    with pytest.raises(cg.ParseError, match="may mean two DAGs"):
        cg.parse("mixture { dag 1 { A -> B } dag 2 { } } expect { A -> B in dag 1 }")


@pytest.mark.parametrize(
    "text", ["not " * 200 + "A -> B", "(" * 200 + "A -> B" + ")" * 200, "A->B=>" * 200 + "A->B"]
)
def test_deep_claims_meet_a_limit(text):
    with pytest.raises(cg.LimitError, match="nests deeper"):
        read(text)


NAMES = st.lists(
    st.sampled_from([*CLAIM_KEYWORDS, "o", "fci", "cim-plus", "0", "X'", "a b", "∅", "("]),
    min_size=4,
    max_size=4,
    unique=True,
)


@settings(max_examples=80)
@given(NAMES.flatmap(lambda names: st.tuples(st.just(names), formulas(names))))
def test_dumps_round_trips_claims_whatever_the_names(case):
    names, claim = case
    m = cg.Mixture([[]], variables=names).expecting([claim])
    assert cg.parse(cg.dumps(m)).expectations == (claim,)
