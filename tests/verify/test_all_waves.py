import pytest

import cimgraph as cg
from cimgraph.errors import FileError, QueryError
from cimgraph.spaces.families import FAMILIES
from cimgraph.verify.plans import Larger, Plan
from tests.verify.confirming import confirm


@pytest.fixture
def only_rings(monkeypatch):
    """To be quick, a search keeps only those of its larger graphs that are rings of six."""
    whole = Plan.shards

    def is_ring(graph):
        return sorted(v for edge in graph.dags[0] for v in edge) == sorted([*range(6)] * 2)

    def part(plan):
        return [
            Larger(shard.family, range(n, n + 1))
            for shard in whole(plan)
            if isinstance(shard, Larger)
            for n in shard.numbers
            if is_ring(FAMILIES[shard.family].graphs()[n])
        ]

    monkeypatch.setattr(Plan, "shards", part)


def late_colliders(oracle):
    """On a ring of six in waves of four, one and one, put arrowheads inside the first wave."""
    if sorted(oracle.waves.values()) != [1, 1, 1, 1, 2, 3]:
        return cg.MixedGraph(oracle.variables)
    g = cg.cim(oracle).graph
    if all(len(g.neighbours(v)) == 2 for v in g.variables):
        for u, v, _ in list(g.ends()):
            if oracle.waves[u] == oracle.waves[v]:
                g.set_mark(u, v, cg.Mark.ARROW)
    return g


def test_all_waves_catches_a_rule_that_the_default_search_says_it_may_miss(only_rings):
    report = cg.search(cg.soundness(late_colliders))
    assert report.counterexample is None and "--all-waves" in report.not_judged[-1]
    confirm(cg.check_soundness(late_colliders, all_waves=True), late_colliders)


def test_the_report_and_the_checkpoint_know_of_all_waves(only_rings, tmp_path):
    def anything(m):
        return True

    options = {"exhaustive": 0, "scope": "waves=2", "checkpoint": tmp_path / "run.json"}
    report = cg.search(anything, all_waves=True, **options)
    assert "6 observed variables, with every assignment of waves" in report.bound
    assert report.models and not report.not_judged
    with pytest.raises(FileError):
        cg.search(anything, larger=True, **options)


def test_all_waves_needs_the_larger_models():
    with pytest.raises(QueryError, match="larger=False"):
        cg.search(cg.soundness(cg.cim), all_waves=True, larger=False)
