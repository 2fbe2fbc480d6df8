import json
from itertools import permutations

import pytest

import cimgraph as cg
from cimgraph.discovery.algorithms import cim as steps
from cimgraph.separation import separators
from cimgraph.spaces.enumeration import Shape, enumerate_mixtures
from cimgraph.spaces.parts import MixtureParts
from cimgraph.verify.search import search
from proofs_checks import exhaustive, lemma_1, proposition_1, theorem_2
from proofs_checks.literal import cim as literal
from proofs_checks.literal.separation import LiteralOracle
from tests.support import for_random_cases, random_mixture


def refutation(statement):
    found = search(statement, shapes=[Shape(3, (2,))], max_examples=0).counterexample
    assert found.mixture.expectations
    return found


def test_the_command_checks_all_three_with_no_pruning(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(separators.SeparatorSearch, "__init__", lambda *_: pytest.fail("pruned"))
    arguments = ["--shape", "variables=3,dags=2,edges=3", "--workers", "1", "--json"]
    for _ in range(2):
        with pytest.raises(SystemExit) as stop:
            exhaustive.main([*arguments, "--checkpoint", str(tmp_path / "state.json")])
        reports = json.loads(capsys.readouterr().out)["reports"]
        assert stop.value.code == 0
    assert [report["claim"] for report in reports] == ["Lemma 1", "Theorem 2", "Proposition 1"]
    assert not any(report["refuted"] for report in reports)
    assert all(report["informative"] > 50 for report in reports[:2])
    assert (reports[2]["informative"], reports[2]["models"]) == (25, 63)
    shape = Shape(3, (2,), 3)
    assert [report["models"] for report in reports] == [
        sum(1 for _ in enumerate_mixtures(shape, roles=roles, waves=waves))
        for roles, waves in [(True, False), (True, True), (False, False)]
    ]


def test_lemma_1_would_notice_if_selection_were_forgotten(monkeypatch):
    monkeypatch.setattr(lemma_1, "ancestors", lambda m, ends: cg.ancestors(m, ends[:2]))
    assert refutation(lemma_1.lemma_1).mixture.selection


def test_proposition_1_would_notice_if_the_graphs_were_swapped(monkeypatch):
    listing = proposition_1.separations
    monkeypatch.setattr(proposition_1, "separations", lambda m, _: listing(m, "mixture"))
    monkeypatch.setattr(
        proposition_1, "d_separated", lambda *query, graph: cg.d_separated(*query, graph="fused")
    )
    assert len(refutation(proposition_1.proposition_1).mixture.variables) == 4


def test_theorem_2_would_notice_knowledge_read_backwards(monkeypatch):
    def backwards(source, non_ancestors):
        return steps.cim(source, non_ancestors=[(b, a) for a, b in non_ancestors])

    monkeypatch.setattr(theorem_2, "cim", backwards)
    assert "non_ancestors=[(" in refutation(theorem_2.theorem_2).reason


def test_the_telling_runs_put_every_tail_that_any_order_and_knowledge_would():
    def tails(graph):
        return {(u, v) for u, v, mark in graph.ends() if mark is cg.Mark.TAIL}

    def literal_tails(m, order, knowledge):
        """Literal CIM on a copy of `m` whose names put the variables in this order."""
        copy = MixtureParts.of(m).tidied(order).build()
        new, old = (dict(zip(*p, strict=True)) for p in permutations([order, copy.observed]))
        known = [(new[a], new[b]) for a, b in knowledge]
        marks = literal.cim(LiteralOracle(copy), copy.waves, known).marks
        return {(old[u], old[v]) for (u, v), mark in marks.items() if mark == "-"}

    def check(rng, met):
        m = random_mixture(rng, 5, forward=True, min_variables=4)
        m = m.with_roles(selection=m.selection, waves={v: m.waves.get(v, 3) for v in m.variables})
        if cg.check_premises(m):
            return
        runs = [(o, k) for o in theorem_2.telling_orders(m) for k in theorem_2.telling_knowledge(m)]
        told = {end for run in runs for end in tails(theorem_2.cim_marks(m, *run))}
        plain = tails(cg.cim(m).graph)
        true = theorem_2.telling_knowledge(m)[-1]
        for _ in range(4):
            order = rng.sample(m.observed, len(m.observed))
            found = literal_tails(m, order, [pair for pair in true if rng.random() < 0.4])
            # Step 5 may chain tails from several runs.
            chains = cg.Mixture.from_gates(
                [(v, u, {"T": n}) for n, (u, v) in enumerate(told)],
                mixing={"T": range(len(told) + 1)},
                variables=m.observed,
            )
            assert all(v in cg.ancestors(chains, u) for u, v in found)
            met["knowledge or order mattered"] += bool(found - plain)
        met["ties"] += len(theorem_2.telling_orders(m)) > 1

    for_random_cases(check, 80, at_least={"knowledge or order mattered": 10, "ties": 2})


@pytest.mark.parametrize(
    "m",
    [cg.example("separators-disagree"), cg.Mixture([[("A", "B"), ("B", "C"), ("C", "D")]])],
    ids=["separators-disagree", "chain"],
)
def test_the_telling_orders_store_every_member_that_any_order_would(m):
    def stored(orders):
        members = set()
        for order in orders:
            source = theorem_2._Renamed(cg.Oracle(m), order)
            own = source.variables
            for (x, y), separator in cg.cim(source).separators.items():
                members |= {(frozenset((own[x], own[y])), own[j]) for j in separator}
        return members

    assert stored(theorem_2.telling_orders(m)) == stored(permutations(m.observed))
    assert stored(theorem_2.telling_orders(m)) > stored([m.observed])
