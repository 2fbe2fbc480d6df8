"""The walk and its paths against the explicit graphs."""

from itertools import combinations

import networkx as nx

import cimgraph as cg
from proofs_checks.literal import graphs, separation
from tests.support import for_random_cases, random_mixture, random_query, some

LITERAL = {
    "mixture": separation.separated_in_mixture,
    "fused": separation.separated_in_fused,
    "contextual": separation.separated_by_context,
}


def test_explicit_graphs_equal_the_papers_construction():
    def check(rng, met):
        m = random_mixture(rng)
        for ours, theirs in (
            (cg.mixture_graph(m), graphs.mixture_graph(m)),
            (cg.fused_graph(m), graphs.fused_graph(m)),
        ):
            assert (set(ours), set(ours.edges)) == (set(theirs), set(theirs.edges))
        assert bool(cg.fused_cycles(m)) != nx.is_directed_acyclic_graph(graphs.fused_graph(m))
        met["cyclic"] += bool(cg.fused_cycles(m))

    for_random_cases(check, 150, at_least={"cyclic": 20})


def test_separation_equals_the_definitions_and_proposition_1_holds():
    def check(rng, met):
        m = random_mixture(rng)
        for _ in range(8):
            query = random_query(rng, m.variables)
            said = {graph: cg.d_separated(m, *query, graph=graph) for graph in LITERAL}
            assert said == {graph: literal(m, *query) for graph, literal in LITERAL.items()}
            assert said["fused"] <= said["mixture"] <= said["contextual"]
            met["separated in F"] += said["fused"]
            met["connected"] += not said["contextual"]
            met["only M"] += said["mixture"] > said["fused"]

    least = {"separated in F": 500, "connected": 500, "only M": 15}
    for_random_cases(check, 500, at_least=least)


def test_contextual_separation_equals_the_definition_where_it_is_sharper():
    def check(rng, met):
        values = {"T0": range(rng.randint(2, 3)), "T1": range(2), "T2": range(2)}
        pairs = some(rng, combinations(rng.sample("ABCDE", 5), 2), 0.4)
        edges = [
            (u, v, {t: rng.choice(values[t]) for t in some(rng, values, 0.5)}) for u, v in pairs
        ]
        gated = cg.Mixture.from_gates(edges, mixing=values, variables=list("ABCDE"))
        listed = cg.Mixture(
            gated.dags, variables=gated.variables, mixing=values, contexts=gated.contexts
        )
        assert gated == listed
        for _ in range(6):
            a, b, given = random_query(rng, "ABCDE")
            given += some(rng, values, 0.5)
            expected = separation.separated_by_context(gated, a, b, given)
            for m in (gated, listed):
                assert cg.d_separated(m, a, b, given, graph="contextual") == expected
                assert (cg.open_path(m, a, b, given, graph="contextual") is None) == expected
            met["only by context"] += expected > cg.d_separated(gated, a, b, given)

    for_random_cases(check, 400, at_least={"only by context": 5})


def test_the_shortcut_for_one_graph_equals_the_walk(monkeypatch):
    def answers(m, queries):
        oracle = cg.Oracle(m, graph="fused")
        return [cg.d_separated(m, *q, graph="fused") for q in queries], cg.cim(oracle).trace

    def check(rng, met):
        m = random_mixture(rng, 12, min_variables=8)
        queries = [random_query(rng, m.variables) for _ in range(20)]
        expected = answers(m, queries)
        with monkeypatch.context() as patch:
            patch.setattr("cimgraph.separation.moral_shortcut.MAX_VERTICES", 0)
            assert answers(m, queries) == expected
        met.update(expected[0])

    for_random_cases(check, 100, at_least={True: 300, False: 300})


def test_open_paths_are_simple_open_and_shortest():
    def check(rng, met):
        m = random_mixture(rng)
        for graph in list(LITERAL) * 3:
            a, b, given = random_query(rng, m.variables)
            path = cg.open_path(m, a, b, given, graph=graph)
            assert (path is None) == cg.d_separated(m, a, b, given, graph=graph)
            if path is None:
                continue
            dags = [j for j, c in enumerate(m.contexts) if path.context.items() <= c.items()]
            explicit = graphs.fused_graph(m) if graph == "fused" else graphs.mixture_graph(m, dags)
            first, last, held = (graphs.copies(explicit, part) for part in (a, b, given))
            assert path.vertices[0] in first and path.vertices[-1] in last
            assert separation.is_open(explicit, path.vertices, path.arrows, held)
            shortest = next(separation.open_paths(explicit, first, last, held))
            assert len(path.vertices) == len(shortest)
            assert len(path.colliders) == "".join(path.arrows).count("-><-")
            for collider in path.colliders:
                route = [v if graph == "fused" else (v, collider.vertex[1]) for v in collider.route]
                assert route[0] == collider.vertex and route[-1] in held
                assert nx.is_path(explicit, route)
                met["opened by a descendant"] += len(route) > 1
            met["changes DAG"] += len(list(path.stretches())) > 1
            met["in one context"] += bool(path.context)

    least = {"opened by a descendant": 10, "changes DAG": 3, "in one context": 50}
    for_random_cases(check, 600, at_least=least)


def test_ancestors_and_directed_paths_equal_the_definition():
    def check(rng, met):
        m = random_mixture(rng)
        v, dag = rng.choice(m.variables), rng.randrange(len(m.dags))
        cases = [
            ({}, graphs.fused_graph(m)),
            ({"graph": "mixture"}, graphs.mixture_graph(m)),
            ({"graph": "mixture", "dag": dag}, graphs.mixture_graph(m, [dag])),
        ]
        for options, explicit in cases:
            expected = graphs.ancestors(explicit, graphs.copies(explicit, [v]))
            found = cg.ancestors(m, v, **options)
            assert found == set(map(graphs.variable_of, expected))
            for u in m.variables:
                path = cg.directed_path(m, u, v, **options)
                assert (path is not None) == (u in found)
                if path:
                    assert (path.vertices[0], path.vertices[-1]) == (u, v)
                    assert path.dag is not None or not options
                    edges = m.edges if path.dag is None else m.dags[path.dag]
                    assert set(nx.utils.pairwise(path.vertices)) <= set(edges)
        met["only in F"] += cg.ancestors(m, v) > cg.ancestors(m, v, graph="mixture")

    for_random_cases(check, 300, at_least={"only in F": 10})
