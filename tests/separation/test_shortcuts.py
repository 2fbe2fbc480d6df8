"""The routines that answer many queries at once, each against asking the explicit M one by one."""

from itertools import combinations

import pytest

from cimgraph.model.bits import members
from cimgraph.separation import many_sets, moral_shortcut
from cimgraph.separation.subsets import SubsetWalks
from cimgraph.separation.walk import move_table, surely_connected
from proofs_checks.literal import graphs
from proofs_checks.literal.separation import LiteralOracle, subsets
from tests.separation.dags import layered_dag
from tests.support import for_random_cases, random_mixture, some


@pytest.mark.parametrize("most", [moral_shortcut.MAX_VERTICES, 0])
def test_the_table_of_ancestors_equals_the_definition(most, monkeypatch):
    monkeypatch.setattr(moral_shortcut, "MAX_VERTICES", most)

    def check(rng, met):
        m = random_mixture(rng, 8, min_variables=5)
        table, fused = moral_shortcut.Ancestors(m.structure), graphs.fused_graph(m)
        for position, v in enumerate(m.variables):
            found = m.structure.names.at(members(table[position]))
            assert set(found) == graphs.ancestors(fused, [v])
        met["acyclic" if len(m.structure.order) == len(m.variables) else "cyclic"] += 1

    for_random_cases(check, 50, at_least={"acyclic": 10, "cyclic": 10})


def test_one_walk_for_every_subset_equals_trying_them_in_turn():
    def check(rng, met):
        m, _ = layered_dag(rng, 9, span=3)
        names, oracle = m.structure.names, LiteralOracle(m)
        x, *others = rng.sample(m.observed, len(m.observed))
        pool = sorted(rng.sample(others, min(5, len(others))))
        walks = SubsetWalks(m.structure, names.positions(m.selection))
        query = names.position(x), [*map(names.position, others)], [*map(names.position, pool)]
        separators = {
            y: [w for w in subsets({*pool} - {y}) if oracle.independent(x, y, w)] for y in others
        }
        inseparable = {y for y in others if not separators[y]}
        assert set(names.at(walks.inseparable(*query))) == inseparable
        met["some are inseparable"] += set() < inseparable < set(others)
        for size in (3, 1, 2):  # the tables of subsets outlast a call, in any order
            found = walks.first_separators(*query, size) if size <= len(pool) else {}
            first = {m.variables[y]: set(names.at(w)) for w, own in found.items() for y in own}
            of_size = {y: [w for w in own if len(w) == size] for y, own in separators.items()}
            assert first == {y: own[0] for y, own in of_size.items() if own}
            met[size] += any(len(own) > 1 for own in of_size.values())

    for_random_cases(check, 50, at_least={"some are inseparable": 20, 1: 10, 2: 20, 3: 20})


def test_no_subset_separates_what_is_surely_connected():
    def check(rng, met):
        m = random_mixture(rng, 7, min_variables=6)
        if not m.observed:
            return
        names, oracle = m.structure.names, LiteralOracle(m)
        x, *others = rng.sample(m.observed, len(m.observed))
        pool = some(rng, others, 0.6)
        query = names.position(x), names.positions(m.selection), names.positions(pool)
        for y in {*names.at(surely_connected(move_table(m.structure), *query))} & {*others}:
            assert not any(oracle.independent(x, y, w) for w in subsets({*pool} - {y}))
            met["not adjacent"] += not {(x, y), (y, x)} & set(m.edges)

    for_random_cases(check, 60, at_least={"not adjacent": 30})


@pytest.mark.parametrize("width", [many_sets._WIDTH, 8])
def test_one_walk_for_a_whole_oracle_equals_each_query(width, monkeypatch):
    monkeypatch.setattr(many_sets, "_WIDTH", width)

    def check(rng, met):
        m = random_mixture(rng, 5, min_variables=4)
        observed, oracle, answers = m.observed, LiteralOracle(m), {}
        if len(observed) < 2:
            return
        for batch in many_sets.batches(len(observed), len(m.dags)):
            walk = many_sets.ManySets(m, observed, batch)
            for x, y in combinations(range(len(observed)), 2):
                joined = walk.connected(x)[y]
                for place, numbers in enumerate(batch.sets):
                    if not {x, y} & {*numbers}:
                        given = frozenset(observed[v] for v in numbers)
                        answers[observed[x], observed[y], given] = not joined >> place & 1
        assert answers == {
            (x, y, w): oracle.independent(x, y, w)
            for x, y in combinations(observed, 2)
            for w in subsets({*observed} - {x, y})
        }
        met["both answers"] += not m.structure.full and len(set(answers.values())) == 2

    for_random_cases(check, 30, at_least={"both answers": 8})
