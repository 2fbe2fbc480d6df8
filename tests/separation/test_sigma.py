"""σ-separation against its definition by paths, and against the acyclification."""

from itertools import pairwise, permutations

import networkx as nx

import cimgraph as cg
from proofs_checks.literal import graphs, sigma
from tests.support import for_random_cases, random_query, some


def random_cyclic(rng):
    """A model with a loop planted in F. A mixing variable would hide what the cycles do."""
    names = "ABCDEFG"[: rng.randint(5, 7)]
    loop = rng.sample(names, rng.choice([3, 4, 4, 5]))
    edges = {*pairwise(loop + loop[:1]), *some(rng, permutations(names, 2), 0.5 / len(names))}
    dags = [[e for e in edges if e[0] < e[1]], [e for e in edges if e[0] > e[1]]]
    return cg.Mixture(dags, variables=list(names), mixing=rng.choice([[], [], None]))


def test_sigma_separation_equals_both_definitions_and_implies_separation_in_f():
    def check(rng, met):
        m = random_cyclic(rng)
        for _ in range(5):
            query = random_query(rng, m.observed)
            said = cg.d_separated(m, *query, graph="sigma")
            assert said == sigma.sigma_separated(m, *query)
            assert said == sigma.separated_in_acyclification(m, *query)
            assert said == cg.Oracle(m, graph="sigma").independent(*query)
            in_f = cg.d_separated(m, *query, graph="fused")
            assert said <= in_f
            met[said] += 1
            met["only in F"] += in_f > said

    for_random_cases(check, 250, at_least={True: 100, False: 300, "only in F": 15})


def test_sigma_open_paths_are_open_and_shortest_and_name_their_cycles():
    def check(rng, met):
        m = random_cyclic(rng)
        fused = graphs.fused_graph(m)
        for _ in range(5):
            a, b, given = map(set, random_query(rng, m.observed))
            path = cg.open_path(m, a, b, given, graph="sigma")
            shortest = next(sigma.sigma_open_paths(fused, a, b, given), None)
            assert (path is None) == (shortest is None)
            if path is None:
                continue
            assert path.vertices[0] in a and path.vertices[-1] in b
            assert sigma.is_sigma_open(fused, path.vertices, path.arrows, given)
            assert len(path.vertices) == len(shortest)
            cycles = [cycle for own in path.given_non_colliders for cycle in own.cycles]
            assert sorted(c[:2] for c in cycles) == sorted(e for e in path.edges if e[0] in given)
            assert all(nx.is_path(fused, c) and c[0] == c[-1] for c in cycles)
            met["through a given non-collider"] += bool(cycles)

    for_random_cases(check, 250, at_least={"through a given non-collider": 50})


def test_a_given_variable_does_not_block_the_way_round_its_loop():
    m = cg.Mixture([[("A", "B"), ("B", "C")], [("C", "D"), ("D", "B")]], mixing=[])
    assert cg.d_separated(m, "A", "C", ["B", "D"], graph="fused")
    assert str(cg.open_path(m, "A", "C", ["B", "D"], graph="sigma")).splitlines() == [
        "A -> B -> C",
        "  B is given but does not block, because on this path it points only along a cycle: "
        "B -> C -> D -> B",
    ]
    assert cg.ancestors(m, "B", graph="sigma") == set("ABCD")
