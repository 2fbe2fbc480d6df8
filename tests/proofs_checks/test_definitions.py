"""The proofs speak of the real thing: their formulas, on real models, agree with the library."""

from collections import Counter
from itertools import permutations, product

import cimgraph as cg
from proofs_checks import traps
from proofs_checks.evidence import pair_queries
from proofs_checks.literal import closure as literal_closure
from proofs_checks.literal import graphs, premises, separation, sigma
from proofs_checks.literal import splits as literal_splits
from proofs_checks.proofs import closure, ladder, proposition_2, splits, theorem_2
from proofs_checks.proofs import definitions as formal
from proofs_checks.proofs.formulas import Symbol
from tests.proofs_checks.finite import Query, World
from tests.proofs_checks.worlds import cim_world, oracle_world, skeleton_world, twin_world
from tests.support import for_random_cases, random_mixture, random_query, some


def asked(rng, m, count):
    """Random queries, each in every context."""
    found = {tuple(map(frozenset, random_query(rng, m.variables))): None for _ in range(count)}
    return list(found), World(m, [Query(*q, home) for q in found for home in range(len(m.dags))])


def test_the_four_criteria():
    criteria = {
        "sigma": (ladder.SIGMA, sigma.sigma_separated),
        "fused": (formal.F, separation.separated_in_fused),
        "mixture": (formal.M, separation.separated_in_mixture),
        "contextual": (formal.CONTEXT, separation.separated_by_context),
    }

    def agree(m, queries, world, met):
        answers = []
        for graph, (ball, literal) in criteria.items():
            connected = {q[:3] for (q,) in world.where(lambda q, b=ball: ~b.separated(q), "Query")}
            for query in queries:
                assert (
                    (query not in connected)
                    == literal(m, *query)
                    == cg.d_separated(m, *query, graph=graph)
                )
            met[graph] += (
                len(connected) < len(answers[-1]) if answers else len(queries) - len(connected)
            )
            answers.append(connected)

    def check(rng, met):
        m = random_mixture(rng, 5)
        agree(m, *asked(rng, m, 8), met)

    for_random_cases(check, 60, at_least={"sigma": 100})
    # Random queries seldom tell two rungs apart, so each example that does is asked every query.
    for name, graph in [
        ("sigma-vs-fused", "fused"),
        ("mixture-vs-fused", "mixture"),
        ("unfaithful", "contextual"),
    ]:
        m, met = cg.example(name), Counter()
        queries = [(frozenset([a]), frozenset([b]), frozenset(w)) for a, b, w in pair_queries(m, 0)]
        agree(
            m, queries, World(m, [Query(*q, j) for q in queries for j in range(len(m.dags))]), met
        )
        assert met[graph]


def test_relevance_links_and_the_side():
    def check(rng, met):
        m = random_mixture(rng, 5)
        world = asked(rng, m, 5)[1]
        relevant = world.where(formal.relevant)
        links = world.where(formal.link, "Query", "Vertex", "Vertex", "Dag")
        sides = world.where(splits.side)
        is_split = world.where(lambda q: formal.is_split(q, lambda v: splits.side(q, v)), "Query")
        for q in world.sorts["Query"]:
            context = {t: x for t, x in m.contexts[q.home].items() if t in q.given}
            dags = literal_splits.dags_with(m, context)
            named = q.first | q.second | q.given
            assert {(v, d) for r, v, d in relevant if r == q} == {
                (v, d) for d in dags for v in literal_splits.relevant(m, d, named)
            }
            assert {(u, v) for r, u, v, _ in links if r == q} == literal_splits.links(
                m, dags, *q[:3]
            )
        if cg.check_premises(m):
            return
        for query in {q[:3] for q in world.sorts["Query"]}:
            own = [q for q in world.sorts["Query"] if q[:3] == query]
            found = cg.splits(m, *query)
            assert (found is not None) == all((q,) in is_split for q in own)
            if found:
                firsts = {frozenset(v for r, v in sides if r == q) for q in own}
                assert (
                    firsts
                    == {s.first for s in found}
                    == {s for _, s in literal_splits.splits(m, *query)}
                )
                met["a side beyond A"] += firsts != {query[0]}
            met["no split"] += not found

    for_random_cases(check, 120, at_least={"a side beyond A": 20, "no split": 20})


def test_the_premises_and_ancestors():
    chosen = Symbol("chosen", ("Vertex",))

    def check(rng, met):
        m = random_mixture(rng, 4)
        world, fused = World(m, []), graphs.fused_graph(m)
        assert world.holds(formal.MODEL.well_formed())
        assert world.where(formal.ancestor) == {
            (u, v) for v in m.variables for u in cg.ancestors(m, v)
        }
        assert world.where(formal.above_selection) == {
            (v,) for v in graphs.ancestors(fused, m.selection)
        }
        broken = {violation.premise for violation in cg.check_premises(m)}
        first = world.holds(formal.MODEL.premise_1())
        labelled = list(zip(m.contexts, m.dags, strict=True))
        assert first == (1 not in broken) == premises.parents_follow_mixing(m, labelled)
        second = all(
            World(m, [], chosen=own.__contains__).holds(
                formal.MODEL.premise_2(formal.d, formal.e, chosen)
            )
            for own in separation.subsets(m.mixing)
        )
        # A value that no DAG has is none to the proofs, which therefore ask less.
        if all(
            {c.get(t, x) for c in m.contexts for x in own} == {*own}
            for t, own in m.mixing_values.items()
        ):
            assert second == (2 not in broken) == premises.every_combination_has_a_dag(m)
        assert second or 2 in broken
        met[1, first] += 1
        met[2, second] += 1

    for_random_cases(check, 100, at_least=dict.fromkeys(product((1, 2), (False, True)), 8))


def for_small_models(check, at_least):
    """Run `check(m, knowledge, met)` on models whose waves hold, with some true knowledge."""

    def run(rng, met):
        m = random_mixture(rng, 5, forward=True, min_variables=4)
        if rng.random() < 0.2:
            m = cg.example(rng.choice(["missed-tail", "separators-disagree", "minimality-gap"]))
        if 2 <= len(m.observed) <= 5 and premises.waves_hold_in_fused(m):
            true = [(a, b) for a, b in permutations(m.observed, 2) if a not in cg.ancestors(m, b)]
            check(m, some(rng, true, rng.choice([0, 0.5])), met)

    for_random_cases(run, 60, at_least=at_least)


def test_minimal_separators_and_the_closure():
    def check(m, knowledge, met):
        world, oracle = oracle_world(m, knowledge), separation.LiteralOracle(m)
        pairs = list(permutations(m.observed, 2))
        assert {
            (*q.first, *q.second, q.given - {*m.selection}) for (q,) in world.where(formal.minimal)
        } == {
            (a, b, w)
            for a, b in pairs
            for w in separation.minimal_separators(oracle, a, b, m.observed)
        }
        forced = world.where(lambda j, k: closure.removed(j, k, j), "Vertex", "Vertex") & {*pairs}
        assert forced == {
            (j, k) for j, k in pairs if cg.forced_tail(m, j, k, non_ancestors=knowledge)
        }
        assert forced == literal_closure.forced_tails(
            oracle, lambda a, b: m.waves[a] > m.waves[b] or (a, b) in knowledge
        )
        met["tails"] += len(forced)

    for_small_models(check, {"tails": 10})


def test_a_run_of_cim_obeys_the_rules_and_has_their_marks():
    hypotheses = theorem_2.theorem_2_proof().hypotheses

    def check(m, knowledge, met):
        world, graph = cim_world(m, knowledge), cg.cim(m, non_ancestors=knowledge).graph
        assert [name for name, fact in hypotheses.items() if not world.holds(fact.formula)] == []
        heads, tails = (
            {(u, v) for u, v, own in graph.ends() if own is mark}
            for mark in (cg.Mark.ARROW, cg.Mark.TAIL)
        )
        by_rule = {
            (u, v) for v, u in world.where(theorem_2.tail) if u != v and graph.adjacent(u, v)
        }
        assert world.where(theorem_2.arrowhead) == heads
        # Only under selection can the rules put a tail where CIM has put an arrowhead.
        assert tails <= by_rule if m.selection else tails == by_rule
        met["tails"] += len(tails)

    for_small_models(check, {"tails": 8})


def test_algorithm_2_as_printed_obeys_the_rules_too():
    m = cg.parse(traps.UNSTABLE)
    sep = traps.algorithm_2_as_printed(separation.LiteralOracle(m), "ZXYPQUV")
    world = skeleton_world(m, sep)
    hypotheses = theorem_2.theorem_2_proof().hypotheses
    rules = [
        fact for name, fact in hypotheses.items() if name.startswith(("a round", "a removed edge"))
    ]
    assert len(rules) == 3 and all(world.holds(fact.formula) for fact in rules)
    # It never tried a separator of X and Y that was offered when its round began.
    q, a, b = formal.q, formal.a, formal.b
    offered = theorem_2.offered(theorem_2.size(q), q, a, b) & formal.M.separated(q)
    assert not world.holds(~(offered & theorem_2.adjacent(theorem_2.end, a, b)))


def test_the_twin_is_the_librarys():
    def check(rng, met):
        m = random_mixture(rng, 4)
        pairs = [
            (a, b)
            for a, b in permutations(m.observed, 2)
            if a not in cg.ancestors(m, b) and b not in m.mixing
        ]
        if not pairs:
            return
        a, b = rng.choice(pairs)
        twin = cg.twin_model(m, a, b, selected=True)
        (switch,) = {*twin.mixture.mixing} - {*m.mixing}
        names = {"switch": switch, "new L": twin.path[-2], "new K": twin.path[1]}
        world = twin_world(m, a, b)
        edges = world.where(proposition_2.TWIN.edge)
        assert {frozenset(dag) for dag in twin.mixture.dags} == {
            frozenset((names.get(u, u), names.get(v, v)) for own, u, v in edges if own == x)
            for x in world.sorts["TwinDag"]
        }
        assert world.where(proposition_2.leads) == {
            (d, u, v)
            for d, dag in enumerate(m.dags)
            for v in world.sorts["Vertex"]
            for u in graphs.ancestors(graphs.Graph([*dag, (v, v)]), [v])
        }
        met["a is a mixing variable" if a in m.mixing else "a is ordinary"] += 1

    for_random_cases(check, 40, at_least={"a is a mixing variable": 3, "a is ordinary": 10})
