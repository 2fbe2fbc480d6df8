"""The skeleton search for many pairs at once, against asking subset by subset."""

import pytest

import cimgraph as cg
from tests.separation.dags import layered_dag
from tests.support import for_random_cases, random_mixture


@pytest.mark.parametrize("bounds", [{}, {"_FEW_SUBSETS": 0}, {"_SUBSETS_A_PAIR": 4}])
def test_one_dag_gives_the_same_trace_whichever_way_is_chosen(bounds, monkeypatch):
    for name, value in bounds.items():
        monkeypatch.setattr(f"cimgraph.discovery.bulk.{name}", value)

    def check(rng, met):
        m, order = layered_dag(rng, 11)
        waves = {v: order.index(v) // rng.choice([6, 6, 11]) for v in m.observed}
        options = {"waves": rng.choice([{}, waves]), "max_given": rng.choice([None, None, 2])}
        result = cg.cim(m, **options)
        assert result.trace == cg.cim(cg.Oracle(m, guided=False), **options).trace
        met.update({len(w) for w in result.separators.values()})
        met["selection"] += bool(m.selection)

    for_random_cases(check, 60, at_least={2: 30, 3: 10, "selection": 5})


@pytest.mark.parametrize("graph", ["mixture", "fused", "contextual", "sigma"])
def test_mixtures_give_the_same_trace_in_every_graph(graph):
    def check(rng, met):
        m = random_mixture(rng, 9, min_variables=7)
        guided, plain = (cg.Oracle(m, graph=graph, guided=g) for g in (True, False))
        result = cg.pc(guided)
        assert result.trace == cg.pc(plain).trace
        met[bool(m.structure.full)] += any(result.separators.values())

    for_random_cases(check, 80, at_least={True: 5, False: 15})


def test_a_subclass_with_its_own_search_is_asked_pair_by_pair():
    class Recorder(cg.Oracle):
        def find_separators(self, x, y, pool, **options):
            asked.add((x, y))
            return super().find_separators(x, y, pool, **options)

    asked = set()
    assert cg.cim(Recorder(cg.parse("A -> B -> C"))).separators["A", "C"] == {"B"}
    assert ("A", "C") in asked
