"""The closure of Lemma 1 and `cim_plus`, against their literal twin and the true model."""

import zlib
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.discovery.algorithms.cim_plus import cim_plus
from cimgraph.discovery.algorithms.closure import Closure, forced_tail
from cimgraph.discovery.sources import CheckedSource
from proofs_checks.literal import closure as literal
from proofs_checks.literal.separation import LiteralOracle, minimal_separators
from tests.support import edges_of, for_random_cases, marks_of, random_mixture, some


def knowledge(waves, pairs):
    return lambda a, b: waves[a] > waves[b] or (a, b) in pairs


def true_knowledge(rng, m):
    pairs = [(a, b) for a, b in permutations(m.observed, 2) if a not in cg.ancestors(m, b)]
    return some(rng, pairs, rng.choice([0, 0, 0.3]))


def closed(source, waves, pairs, max_given=None):
    closure = Closure(CheckedSource(source, waves, pairs, max_given))
    proofs = {pair: closure.tail(*pair) for pair in permutations(source.variables, 2)}
    return {pair: proof for pair, proof in proofs.items() if proof}


def assert_valid(proof, source, no_ancestor):
    """Each step uses a minimal separator and only what came before, and a later step uses it."""
    outside = {proof.towards, *(v for v in source.variables if no_ancestor(proof.at, v))}
    unused = set()
    for z, a, b, separator, _ in proof.removals:
        assert z in separator and separator in minimal_separators(source, a, b, separator)
        assert all(end in outside or no_ancestor(z, end) for end in (a, b))
        outside.add(z)
        unused = unused - {a, b} | {z}
    assert unused == {proof.at}


@settings(max_examples=40)
@given(st.data())
def test_the_closure_is_the_literal_one(data):
    m = data.draw(cg.strategies.mixtures(max_variables=5, max_mixing=2))
    pairs = data.draw(cg.strategies.non_ancestors(m))
    wanted = literal.forced_tails(LiteralOracle(m), knowledge(m.waves, pairs))
    assert set(closed(cg.Oracle(m), None, pairs)) == wanted


def test_proofs_are_valid_and_cim_plus_adds_only_true_tails():
    def check(rng, met):
        m = random_mixture(rng, 6, forward=True, min_variables=5)
        pairs, oracle = true_knowledge(rng, m), LiteralOracle(m)
        proofs = closed(cg.Oracle(m), None, pairs)
        assert set(proofs) == literal.forced_tails(oracle, knowledge(m.waves, pairs))
        for (j, k), proof in proofs.items():
            assert j in cg.ancestors(m, [k, *m.selection])
            assert_valid(proof, oracle, knowledge(m.waves, pairs))
            met["chain"] += len(proof.removals) > 1

        result = cim_plus(m, non_ancestors=pairs)
        ours, theirs = marks_of(result.graph), marks_of(cg.cim(m, non_ancestors=pairs).graph)
        assert ours.keys() == theirs.keys() and not cg.audit(m, result)
        assert {(theirs[end], ours[end]) for end in ours if ours[end] != theirs[end]} <= {
            ("o", "-")
        }
        assert all(ours.get((k, j)) != "o" for j, k in proofs)
        tails = {(j, k) for (k, j), mark in ours.items() if mark == "-"}
        assert pairs or tails == set(result.forced_tails) <= set(proofs)
        met["tail beyond CIM"] += ours != theirs

    for_random_cases(check, 130, at_least={"chain": 10, "tail beyond CIM": 4})


class Arbitrary:
    """Answers that no graph gives, as tests on samples do."""

    variables = tuple("ABCDEFG")

    def __init__(self, seed):
        self.seed = seed

    def independent(self, x, y, given):
        text = f"{self.seed}{sorted([x, y])}{sorted(given)}"
        chance = (
            0.6
            * (len(given) in (2, 3))
            * (zlib.crc32(f"{self.seed}{sorted([x, y])}".encode()) % 5 == 0)
        )
        return zlib.crc32(text.encode()) % 100 < 100 * chance


def test_any_source_gets_the_literal_closure_and_keeps_cims_tails():
    def check(rng, met):
        source, most = Arbitrary(rng.random()), rng.choice([None, 2])
        waves = {v: rng.randint(1, 2) for v in source.variables}
        pairs = some(rng, permutations(source.variables, 2), 0.05)
        proofs = closed(source, waves, pairs, most)
        assert set(proofs) == literal.forced_tails(source, knowledge(waves, pairs), most)
        options = {"waves": waves, "non_ancestors": pairs, "max_given": most}
        ours, theirs = (marks_of(run(source, **options).graph) for run in (cim_plus, cg.cim))
        assert all(ours[end] == mark for end, mark in theirs.items() if mark != "o")
        met["some pairs forced"] += 0 < len(proofs) < 42

    for_random_cases(check, 25, at_least={"some pairs forced": 10})


def test_a_member_is_found_past_the_separators_that_are_listed():
    # Four paths of two inner variables each give A and B 16 minimal separators.
    edges = [e for i in "1234" for e in (("A", f"P{i}"), (f"P{i}", f"Q{i}"), (f"Q{i}", "B"))]
    closure = Closure(CheckedSource(cg.Mixture([edges])))
    assert closure._separator("Q1", ("A", "B")) == {"P2", "P3", "P4", "Q1"}


def test_no_renaming_changes_the_marks_of_first_separator():
    m = cg.example("first-separator")
    marks = marks_of(cim_plus(m).graph)
    assert marks["E", "C"] == "-"
    for names in permutations("BCDE"):
        table = str.maketrans("BCDE", "".join(names))
        renamed = marks_of(cim_plus(cg.parse(cg.dumps(m).translate(table))).graph)
        assert renamed == {
            (u.translate(table), v.translate(table)): x for (u, v), x in marks.items()
        }


def test_a_tail_is_forced_between_variables_that_are_not_adjacent():
    m = cg.example("missed-tail")
    assert edges_of(cim_plus(m).graph) == ["A o-> B", "B --o C", "C --o D"]
    assert forced_tail(m, "B", "D") and forced_tail(m, "D", "C") is None
    assert forced_tail(m, "C", "D", waves={}) is None
    with pytest.raises(cg.QueryError, match="named twice"):
        forced_tail(m, "C", "C")


def test_a_large_source_with_no_search_of_its_own_gets_a_warning():
    class Empty:
        variables = range(17)

        def independent(self, x, y, given):
            return True

    with pytest.warns(cg.CimgraphWarning, match="max_given"):
        cim_plus(Empty())


def test_the_command_gives_each_chain_and_compare_adds_it_on_request(cli):
    tails = cli("cim-plus", "missed-tail", "--json").json["forced_tails"]
    assert tails[-1]["removals"] == [{"variable": "C", "a": "A", "b": "D", "separator": ["C"]}]
    assert "a minimal separator of A and D" in cli("cim-plus", "missed-tail", "--explain").out
    assert "CIM+" not in cli("compare", "missed-tail").out
    assert "CIM+" in cli("compare", "missed-tail", "--cim-plus").out
