from itertools import islice, permutations

import networkx as nx

import cimgraph as cg
from cimgraph.spaces.assignments import wave_assignments
from cimgraph.spaces.families import FAMILIES, unlabelled_dags


def spelling(m):
    """The same for all renamings of a DAG in waves."""
    return min(
        (sorted((order.index(u), order.index(v)) for u, v in m.edges), [m.waves[v] for v in order])
        for order in permutations(m.observed)
    )


def test_each_dag_comes_once():
    # The counts of unlabelled DAGs, sequence A003087 of the OEIS.
    assert [len(unlabelled_dags(size)) for size in range(1, 7)] == [1, 2, 6, 31, 302, 5984]
    ours = [str(spelling(graph.mixture())) for graph in unlabelled_dags(4)]
    assert sorted(ours) == sorted(str(spelling(m)) for m in cg.enumerate_mixtures(cg.Shape(4, ())))


def test_no_assignment_of_waves_is_lost_to_a_symmetry():
    for graph in unlabelled_dags(4):
        ours = [str(spelling(m)) for m in FAMILIES[2].waves(graph.mixture(), 4)]
        assert sorted(ours) == sorted({str(spelling(m)) for m in wave_assignments(graph.mixture())})


def test_the_families_meet_the_premises_and_observe_every_ordinary_variable():
    for family in FAMILIES:
        graphs = family.graphs()
        for graph in graphs[:: len(graphs) // 8]:
            models = list(islice(family.waves(graph.mixture(), 4), 20))
            assert all(len(m.observed) >= family.least and m.latent == m.mixing for m in models)
            assert not any(map(cg.check_premises, models))
            assert all(max(m.waves.values()) <= 4 for m in models)
    larger = [cg.fused_graph(graph.mixture()) for graph in FAMILIES[-1].graphs()]
    assert all(map(nx.is_weakly_connected, larger))
    assert sum(not nx.is_directed_acyclic_graph(graph) for graph in larger) == 4
