"""Each rule on a graph where it fires, and all of them against their literal premises."""

from itertools import combinations, permutations
from types import SimpleNamespace

import pytest

import cimgraph as cg
from cimgraph.discovery.algorithms.cci_rules import CCI_RULES
from cimgraph.discovery.algorithms.fci_rules import ARROWHEAD_RULES, SELECTION_RULES, TAIL_RULES
from cimgraph.discovery.algorithms.paths import find_path
from cimgraph.discovery.algorithms.pc import MEEK_RULES
from cimgraph.discovery.algorithms.possible_d_sep import possible_d_sep
from cimgraph.discovery.algorithms.rules import apply
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.sources import CheckedSource
from cimgraph.formats.graph_files import parse_graph
from proofs_checks.literal import orientation as literal
from tests.support import edges_of, for_random_cases, marks_of, some

FCI_RULES = ARROWHEAD_RULES | SELECTION_RULES | TAIL_RULES
RULES = MEEK_RULES | FCI_RULES | CCI_RULES


def graph_of(text):
    return parse_graph(text.replace(", ", "\n"), "tetrad")


def run_on(graph, left_out=()):
    """A run at this graph. Each separator holds all but the pair's colliders and `left_out`."""
    run = Run(
        "test", CheckedSource(SimpleNamespace(variables=graph.variables, independent=pytest.fail))
    )
    run.graph = graph
    for a, c in combinations(graph.variables, 2):
        if not graph.adjacent(a, c):
            others = set(graph.variables) - {a, c}
            colliders = {b for b in others if graph.mark(a, b) == graph.mark(c, b) == ">"}
            middles = {b for b in others if graph.adjacent(a, b) and graph.adjacent(b, c)}
            run.sep.record(a, c, frozenset(others - colliders - (set(left_out) - middles)))
    return run


FIRING = [
    ("Meek 1", "a --> b, b o-o c", "b --> c"),
    ("Meek 1", "a o-> b, b o-o c", "b --> c"),
    ("Meek 2", "a --> b, b --> c, a o-o c", "a --> c"),
    ("Meek 3", "c --> b, d --> b, a o-o c, a o-o d, a o-o b", "a --> b"),
    ("Meek 4", "d --> c, c --> b, a o-o d, a o-o c, a o-o b", "a --> b"),
    ("R1", "a <-> b, b o-o c", "b --> c"),
    ("R2", "a --> b, b o-> c, a o-o c", "a o-> c"),
    ("R2", "a <-> b, b --> c, c o-> a", "a <-> c"),
    ("R3", "a o-> b, c o-> b, a o-o d, c o-o d, d o-o b", "d o-> b"),
    ("R4", "d o-> e, e <-> a, b o-> a, e --> c, a --> c, b o-> c", "b --> c"),
    ("R5", "a o-o b, b o-o c, c o-o d, a o-o d", "a --- b, a --- d, b --- c, c --- d"),
    ("R6", "a --- b, b o-> c", "b --> c"),
    ("R7", "a --o b, b o-o c", "b --o c"),
    ("R8", "a --> b, b --> c, a o-> c", "a --> c"),
    ("R8", "a --o b, b --> c, a o-> c", "a --> c"),
    ("R9", "a o-> c, a o-o b, b o-o d, d --> c", "a --> c"),
    ("R10", "a o-> c, b --> c, d --> c, a o-o b, a o-o d", "a --> c"),
    ("rule 1", "i o-> j, j o-o k", "j --> k"),
    ("rule 1", "i o-> j, j o-o k, i o-> w, j o-o w, w o-o k", "j --o k, w --o k"),
    ("rule 2", "i --o j, j o-o k", "j --o k"),
    ("rule 3", "i o-> j, j --- k, i o-o w, j o-o w, w o-o k", "i o-> w, j --- w, k --- w"),
    ("rule 4", "i <-> k, k --> u, u o-o v, v --> i", "v o-> u"),
    ("rule 5", "u --- w, w --> v, u o-> v", "u --> v"),
    ("rule 6", "i o-> k, i o-o j, j o-o w, w --> k", "i --> k"),
    ("rule 7a", "i o-> k, a --> k, b --> k, i o-o a, i o-o b", "i --> k"),
    ("rule 7b", "i o-> k, a --> k, b --> k, i o-o m, m o-o a, i o-o n, n o-o b", "i --> k"),
]


@pytest.mark.parametrize(("rule", "before", "changed"), FIRING)
def test_each_rule_fires_and_changes_nothing_else(rule, before, changed):
    run = run_on(graph_of(before))
    assert apply(run, rule, RULES[rule])
    assert set(edges_of(run.graph)) - set(edges_of(graph_of(before))) == set(changed.split(", "))
    assert all(event.step == rule and event.reason for event in run.events)


def test_no_rule_lacks_a_case():
    assert {rule for rule, _, _ in FIRING} == set(RULES)


def test_r4_makes_a_collider_of_a_variable_outside_the_separator():
    graph = graph_of("d o-> e, e <-> a, b o-> a, e --> c, a --> c, b o-o c")
    apply(run_on(graph, left_out="b"), "R4", RULES["R4"])
    assert (graph.spell("a", "b"), graph.spell("b", "c")) == ("a <-> b", "b <-> c")


def test_a_vertex_first_met_on_a_useless_path_is_tried_again():
    # x is reached sooner through p, but p, x, y is shielded; only the way through q and r goes on.
    graph = graph_of(
        "a o-> c, a o-o b, b o-o p, p o-o x, y --> p, b o-o q, q o-o r, r o-o x, x o-o y, y --> c"
    )
    apply(run := run_on(graph), "R9", RULES["R9"])
    assert graph.spell("a", "c") == "a --> c"
    assert "a o-o b o-o q o-o r o-o x o-o y --> c" in run.events[0].reason


def test_a_walk_that_crosses_itself_is_no_path():
    # The only uncovered way from b to y goes round the square at x, and so passes x twice.
    graph = graph_of(
        "a o-> c, a o-o b, b o-o x, x o-o y, y --> b, y --> c, x o-o p, p o-o q, q o-o r, r o-o x"
    )
    assert not apply(run_on(graph), "R9", RULES["R9"])


def random_graph(rng, most=6):
    names = "abcdefgh"[: rng.randint(4, most)]
    graph = cg.MixedGraph(list(names))
    kinds = rng.choice(
        [
            ["oo"] * 6 + ["o>"],
            ["oo", "oo", "o>", "->"],
            ["->", "->", ">>", "o>"],
            ["oo", "--", "o>"],
        ]
    ) + some(rng, ["-o", "--", "->", ">>", "oo"], 0.3)
    for pair in some(rng, combinations(names, 2), rng.uniform(0.45, 0.75)):
        graph.add_edge(*rng.sample(pair, 2), *rng.choice(kinds))
    return graph


def near_a_firing(rng, rule):
    """A graph on which the rule fires, with a few edges added, dropped or changed."""
    graph = graph_of(
        rng.choice([before for name, before, _ in FIRING if name == rule]) + ", y o-o z"
    )
    graph.remove_edge("y", "z")
    for _ in range(rng.randint(1, 4)):
        pair = rng.sample(graph.variables[:-1], 2)
        graph.add_edge(*pair, *rng.choice(["oo", "oo", "o>", "->", "-o", "--", ">>"]))
        if rng.random() < 0.15:
            graph.remove_edge(*pair)
    return graph


def test_the_path_search_finds_a_path_exactly_when_there_is_one():
    def check(rng, met):
        graph = random_graph(rng, 7)
        turns = set(some(rng, permutations(graph.variables, 3), rng.uniform(0.3, 0.6)))
        good = {
            (path[:2], path[-1])
            for path in literal.Picture(marks_of(graph)).paths
            if turns.issuperset(zip(path, path[1:], path[2:], strict=False))
        }
        for u, v, _ in graph.ends():
            for end in set(graph.variables) - {u}:
                path = find_path(graph, (u, v), end, lambda *turn: turn in turns)
                assert (path is not None) == (((u, v), end) in good)
                if path:
                    assert (path[:2], path[-1], len(set(path))) == ((u, v), end, len(path))
                    assert turns.issuperset(zip(path, path[1:], path[2:], strict=False))
                met["none" if path is None else "long" if len(path) > 4 else "short"] += 1

    for_random_cases(check, 100, at_least={"none": 1000, "long": 200})


@pytest.mark.parametrize(
    ("rules", "steps"), [(FCI_RULES, literal.fci_steps), (CCI_RULES, literal.cci_steps)]
)
def test_the_rules_fire_exactly_where_their_premises_hold(rules, steps):
    def check(rng, met):
        near = rng.random() < 0.7
        graph = near_a_firing(rng, rng.choice(list(rules))) if near else random_graph(rng)
        run = run_on(graph, left_out=some(rng, graph.variables, 0.5))
        marks = marks_of(graph)
        for name, expected in steps(marks, run.sep).items():
            found = {
                (u, v, mark.value)
                for orientation in rules[name](run)
                for u, v, mark in orientation.ends[: None if name == "rule 3" else 1]
                if marks[u, v] == "o"
            }
            if name == "R5":  # one direction of each edge is searched
                found |= {(v, u, mark) for u, v, mark in found}
            if name == "R4":  # two paths can disagree, and then the shortest decides
                assert found <= expected
                found, expected = {end[:2] for end in found}, {end[:2] for end in expected}
            assert found == expected, (name, str(graph))
            met[name] += bool(found)

    for_random_cases(check, 500, at_least=dict.fromkeys(rules, 8))


def test_possible_d_sep_holds_what_its_definition_does_and_rarely_more():
    def check(rng, met):
        graph = random_graph(rng)
        for edge in some(rng, graph.edges(), 0.25):
            graph.remove_edge(*edge)
        marks = marks_of(graph)
        found = possible_d_sep(graph, {edge for edge, mark in marks.items() if mark == ">"})
        for x in graph.variables:
            expected = literal.possible_d_sep(marks, x)
            assert found[x] >= expected
            if set(graph.neighbours(x)) < expected < set(graph.variables) - {x}:
                met["telling"] += 1
                met["exact"] += found[x] == expected

    for_random_cases(check, 400, at_least={"telling": 150, "exact": 150})
