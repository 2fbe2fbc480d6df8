"""PC, FCI, RFCI and CCI: right where their assumptions hold, and wrong where the paper says."""

import json
import random
from functools import partial
from itertools import combinations, product

import pytest
from hypothesis import find, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.discovery.algorithms.catalogue import ALGORITHMS, run_algorithm
from cimgraph.discovery.algorithms.causal_learn import run_causal_learn
from cimgraph.discovery.algorithms.cci import cci
from cimgraph.discovery.algorithms.fci import fci
from cimgraph.discovery.algorithms.pc import pc
from cimgraph.discovery.algorithms.rfci import rfci
from cimgraph.discovery.comparison import compare
from proofs_checks.literal import equivalence
from tests.support import edges_of, for_random_cases, marks_of, random_mixture, some

BASELINES = [pc, fci, rfci, cci]
each_baseline = pytest.mark.parametrize("algorithm", BASELINES)

# Only Possible-D-SEP separates X1 and X5: the example of Colombo et al. (2012).
NEEDS_POSSIBLE_D_SEP = """dag {
    L1 [latent] L2 [latent]  X1 <- L1 -> X2  X4 <- L2 -> X5
    X3 -> {X2 X4}  X4 -> X1  X2 -> X5
}"""


def random_dag(rng, observed, latent=0, selection=0, degree=(2.0, 3.2)):
    """A DAG whose latent variables are common causes, and whose selected ones common effects."""
    names = rng.sample("ABCDEFGHIJKM", observed)
    edges = some(rng, combinations(names, 2), rng.uniform(*degree) / (observed + latent))
    hidden, selected = [f"L{i}" for i in range(latent)], [f"S{i}" for i in range(selection)]
    edges += [(cause, v) for cause in hidden for v in rng.sample(names, 2)]
    edges += [(v, effect) for effect in selected for v in rng.sample(names, 2)]
    return cg.Mixture([edges], variables=names, latent=hidden, selection=selected)


def fused_oracle(text):
    """The oracle of a directed graph that may have cycles, and a model with that graph as F."""
    edges = [tuple(edge) for edge in text.split()]
    m = cg.Mixture(
        [[e for e in edges if e[0] < e[1]], [e for e in edges if e[0] > e[1]]], mixing=[]
    )
    return cg.Oracle(m, graph="fused"), m


def steps(result, action="mark"):
    return {event.step for event in result.trace if event.action == action}


class Noisy:
    """A source that is wrong about a tenth of the queries, as a test on samples can be."""

    def __init__(self, m, seed, order=None):
        self.oracle, self.seed, self.asked = cg.Oracle(m), seed, []
        self.variables, self.waves = order or m.observed, m.waves

    def independent(self, x, y, given):
        self.asked.append((x, y, given))
        wrong = random.Random(f"{self.seed} {sorted((x, y))} {sorted(given)}").random() < 0.1
        return self.oracle.independent(x, y, given) != wrong


def test_fci_and_cci_find_the_false_collider_and_cim_does_not():
    m = cg.example("fci-failure")
    for graph in (fci(m).graph, rfci(m).graph, cci(m).graph, run_causal_learn(m, "fci")):
        assert edges_of(graph) == ["O1 o-> O2", "O3 o-> O2"]
        (false,) = cg.audit(m, graph)
        assert (false.u, false.v, false.mark, false.path) == ("O3", "O2", ">", ("O2", "O3"))
    assert cg.audit(m, cg.cim(m)) == []


@st.composite
def two_dags(draw):
    names = [f"X{i}" for i in range(8 - draw(st.integers(2, 6)))]

    def dag():
        order = draw(st.permutations(names))
        return draw(st.lists(st.sampled_from(list(combinations(order, 2))), unique=True))

    return cg.Mixture([dag(), dag()])


def test_a_blind_search_finds_a_failure_of_fci_and_shrinks_it_to_three_variables():
    m = find(two_dags(), lambda m: cg.audit(m, fci(m)), settings=settings(max_examples=1000))
    assert len(m.observed) == 3
    assert cg.check_premises(m) == []
    assert cg.audit(m, cg.cim(m)) == []


def test_fci_returns_the_published_pags(outside_data):
    cases = json.loads((outside_data / "oracle-pags.json").read_text(encoding="utf-8"))
    assert len(cases) >= 8
    for case in cases:
        roles = {"latent": case["latent"], "selection": case["selection"]}
        m = cg.Mixture([case["edges"]], variables=case["nodes"], **roles)
        assert sorted(edges_of(fci(m).graph)) == sorted(case["pag"]), case["name"]


def test_fci_equals_the_pag_of_all_equivalent_ancestral_graphs():
    def check(rng, met):
        selection = rng.choice([0, 0, 0, 1, 4])
        degree = (0, 0.4) if selection > 1 else (2.0, 2.6)
        m = random_dag(rng, 5, rng.choice([0, 0, 1, 2]), selection, degree)
        result = fci(m)
        if 4 <= len(result.graph.edges()) <= 5:
            assert marks_of(result.graph) == equivalence.pag(m)
            met.update(steps(result))

    for_random_cases(check, 150, at_least={"R0": 20, "R1": 5, "R2": 1, "R5": 1, "R9": 1})


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("A -> B <- C  A <- D -> C  D -> B", "R3"),
        ("D -> A <- B  A -> C <- B", "R4"),
        ("D -> A <-> B <-> C  A -> C", "R4"),
        ("{P Q R S} [selected]  A -> P <- B -> Q <- C -> R <- D -> S <- A  A -> E", "R6"),
        ("{P Q R S} [selected]  A -> P <- B -> Q <- C -> R <- D -> S <- A  A -> E -> F", "R7"),
        ("A -> {B C D E}  B -> {C D} -> E", "R10"),
    ],
)
def test_fci_equals_the_listed_pag_where_a_rare_rule_is_needed(text, rule):
    m = cg.parse(text)
    result = fci(m)
    assert rule in steps(result)
    assert marks_of(result.graph) == equivalence.pag(m) == marks_of(rfci(m).graph)


def test_pc_returns_the_cpdag():
    def check(rng, met):
        m = random_dag(rng, rng.choice([4, 5, 5]), degree=(2.2, 3.4))
        if len(m.edges) <= 7:
            result = pc(m)
            assert marks_of(result.graph) == equivalence.cpdag(m)
            met.update(steps(result))

    for_random_cases(check, 120, at_least={"colliders": 30, "Meek 1": 8, "Meek 2": 2, "Meek 3": 2})


def test_pc_with_knowledge_of_edges_finds_every_arrowhead_that_the_remaining_dags_share():
    def arrowheads(marks):
        return {edge for edge, mark in marks.items() if mark == ">"}

    def check(rng, met):
        m = random_dag(rng, 4, degree=(3, 3.6))
        known = [(v, u) for u, v in some(rng, m.edges, 0.35)]
        result = pc(m, non_ancestors=known)
        assert arrowheads(marks_of(result.graph)) == arrowheads(equivalence.cpdag(m, known))
        assert not cg.audit(m, result) and not steps(result, "conflict")
        met.update(steps(result))

    for_random_cases(check, 200, at_least={"Meek 1": 10, "Meek 2": 10, "Meek 4": 2})


@each_baseline
def test_knowledge_about_a_pair_that_is_not_adjacent_is_not_used(algorithm):
    m = cg.parse("A <- B -> C")
    assert edges_of(algorithm(m, non_ancestors=[("A", "C")]).graph) == ["A o-o B", "B o-o C"]


def test_pc_leaves_a_dag_without_colliders_unoriented():
    # https://github.com/py-why/causal-learn/issues/133
    m = cg.parse("q -> p -> {r s t}  q -> {s t}")
    assert edges_of(pc(m).graph) == [
        f"{u} o-o {v}" for u, v in ("pq", "pr", "ps", "pt", "qs", "qt")
    ]


@pytest.mark.parametrize("order", ["pqrst", "pqsrt", "tsrqp"])
def test_pc_does_not_depend_on_the_order_of_columns(order):
    # https://github.com/py-why/causal-learn/issues/82
    source = cg.Oracle(cg.parse("{p q} -> r -> {s t}"))
    source.variables = tuple(order)
    assert edges_of(pc(source).graph) == ["p --> r", "q --> r", "r --> s", "r --> t"]


def test_fci_and_rfci_are_sound_with_latents_and_selection():
    def check(rng, met):
        m = random_dag(rng, rng.randint(5, 8), rng.randint(1, 4), rng.choice([0, 1, 2]))
        selected = cg.ancestors(m, m.selection)
        full, fast = fci(m), rfci(m)
        for result in (full, fast):
            assert not cg.audit(m, result) and not steps(result, "conflict")
            assert not any(mark == ">" and v in selected for _, v, mark in result.graph.ends())
            met.update(steps(result))
        inseparable = [
            pair
            for pair in combinations(m.observed, 2)
            if next(cg.minimal_separators(m, *pair), None) is None
        ]
        assert full.graph.edges() == inseparable
        assert set(fast.graph.edges()) >= set(inseparable)

    for_random_cases(check, 300, at_least={"R1": 100, "R2": 30, "R4": 30, "R9": 20, "R3": 4})


def test_cci_is_sound_on_cyclic_graphs():
    def check(rng, met):
        names = rng.sample("ABCDEFGHIJKL", rng.randint(5, 8))
        chance = rng.uniform(1.6, 2.6) / len(names)
        forward = some(rng, combinations(names, 2), chance)
        backward = some(rng, combinations(names[::-1], 2), chance / 3)
        latent = some(rng, names, 0.08)
        selection = some(rng, [v for v in names if v not in latent], 0.04)
        m = cg.Mixture(
            [forward, backward], mixing=[], variables=names, latent=latent, selection=selection
        )
        oracle = cg.Oracle(m, graph="fused")
        result = cci(oracle)
        assert not cg.audit(m, result) and not steps(result, "conflict")
        if cg.fused_cycles(m, limit=1):
            met.update(steps(result))
            met["FCI errs"] += bool(cg.audit(m, fci(oracle)))

    rarer = dict.fromkeys(["step 6", "rule 2", "rule 3", "rule 7a", "FCI errs"], 1)
    for_random_cases(check, 500, at_least={"step 3": 10, "step 5": 10, "rule 6": 10, **rarer})


@pytest.mark.parametrize(
    ("edges", "step", "end"),
    [
        ("EJ GB GJ JB", "step 3", ("G", "B", ">")),
        ("CF FG GF HG", "step 5", ("G", "F", "-")),
        ("AD AJ DJ DK EJ EK KD", "step 6", ("D", "J", ">")),
    ],
)
def test_each_step_of_cci_that_asks_the_source_fires(edges, step, end):
    oracle, m = fused_oracle(edges)
    result = cci(oracle)
    assert (step, "mark", *end) in [event[:5] for event in result.trace]
    assert not cg.audit(m, result)


class Listed:
    """A source with exactly these independencies: `"ab|x"` says that x separates a and b."""

    def __init__(self, *independencies):
        self.listed = independencies
        self.variables = set("".join(independencies)) - {"|"}

    def independent(self, x, y, given):
        return f"{x}{y}|{''.join(given)}" in self.listed


def test_rfci_tests_the_edges_of_a_triple_before_it_orients_a_collider():
    # x is next to neither b nor c, so the skeleton never tries it for them.
    source = Listed("bx|", "cx|", "ac|x", "bc|x")
    assert "c o-> b" in edges_of(fci(source, max_pds_size=0).graph)
    result = rfci(source)
    assert steps(result, "remove") == {"skeleton", "triple check"}
    assert result.separators["b", "c"] == {"x"}
    assert edges_of(result.graph) == ["b o-> a", "x o-> a"]


def test_rfci_tests_the_edges_of_a_discriminating_path_before_it_orients():
    facts = ["ax|", "bx|", "cx|", "bd|", "cd|ax"]
    assert "R4" in steps(rfci(Listed(*facts)))
    result = rfci(Listed(*facts, "ab|x"))
    assert "path check" in steps(result, "remove") and "R4" not in steps(result)
    assert result.separators["a", "b"] == {"x"}
    assert result.graph.spell("b", "c") == "b o-> c"
    assert replayed(result) == result.graph


def test_cci_records_a_separator_that_holds_a_collider_on_a_cycle():
    result = cci(fused_oracle("AX BY XY YX")[0])
    assert result.separators["A", "B"] == set()
    assert result.sep2["A", "X", "B"] == result.sep2["B", "Y", "A"] == {"X", "Y"}


@pytest.mark.parametrize("algorithm", [fci, cci])
def test_possible_d_sep_removes_an_edge_unless_its_sets_are_capped(algorithm):
    m = cg.parse(NEEDS_POSSIBLE_D_SEP)
    result = algorithm(m)
    assert result.separators["X1", "X5"] == {"X2", "X3", "X4"}
    assert "Possible-D-SEP" in steps(result, "remove")
    assert algorithm(m, max_pds_size=3).graph == result.graph
    assert algorithm(m, max_pds_size=2).graph.adjacent("X1", "X5")
    assert rfci(m).graph.adjacent("X1", "X5")
    with pytest.raises(cg.CimgraphError, match="Possible-D-SEP must be 0 or more"):
        algorithm(m, max_pds_size=-1)


@each_baseline
def test_waves_and_knowledge_give_arrowheads_only(algorithm):
    m = cg.parse("A -> B  C -> D")
    result = algorithm(m, waves=[["A", "C", "D"], ["B"]], non_ancestors=[("D", "C")])
    assert edges_of(result.graph) == ["A o-> B", "C o-> D"]


@each_baseline
def test_a_rule_that_contradicts_the_waves_is_recorded_and_loses(algorithm):
    result = algorithm(cg.parse("A -> B -> C"), waves=[["A", "C"], ["B"]])
    assert edges_of(result.graph) == ["A o-> B", "C o-> B"]
    assert [(e.action, e.u, e.v, e.mark) for e in result.trace[-2:]] == [
        ("conflict", "C", "B", "-"),
        ("conflict", "A", "B", "-"),
    ]


def test_colliders_that_disagree_leave_pc_with_two_arrowheads():
    result = pc(cg.parse("A -> B <-> C <- D"))
    assert edges_of(result.graph) == ["A --> B", "B <-> C", "D --> C"]
    assert steps(result, "conflict") == {"colliders"}


def replayed(result):
    graph = cg.MixedGraph(result.graph.variables)
    for pair in combinations(graph.variables, 2):
        graph.add_edge(*pair)
    for event in result.trace:
        if event.action == "remove":
            graph.remove_edge(event.u, event.v)
        elif event.action == "mark":
            assert graph.mark(event.u, event.v) == "o"
            graph.set_mark(event.u, event.v, event.mark)
        elif event.action == "conflict":
            assert graph.mark(event.u, event.v) not in ("o", None, event.mark)
    return graph


@each_baseline
def test_on_a_fallible_source_traces_replay_and_order_and_bounds_hold(algorithm):
    def check(rng, met):
        m = random_mixture(rng, 7, min_variables=5, forward=True)
        seed, window, most = rng.random(), rng.random() < 0.5, rng.choice([None, None, 1, 2])
        waves = m.waves if window or rng.random() < 0.5 else {}
        run = partial(algorithm, waves=waves, wave_window=window, max_given=most)
        source = Noisy(m, seed)
        result = run(source)
        assert replayed(result) == result.graph
        assert run(Noisy(m, seed, rng.sample(m.observed, len(m.observed)))).trace == result.trace
        for u, v, mark in result.graph.ends():
            assert mark == ">" or result.waves[v] <= result.waves[u]
        for x, y, given in source.asked:
            assert most is None or len(given) <= most
            first, last = sorted((result.waves[x], result.waves[y]))
            outside = any(not first <= result.waves[v] <= last for v in given)
            assert not (window and outside)
            met["outside the window"] += outside
        met["conflicts"] += bool(steps(result, "conflict"))

    for_random_cases(check, 100, at_least={"conflicts": 4, "outside the window": 50})


def test_the_guided_search_and_the_order_of_listing_change_no_trace():
    def check(rng, met):
        m = random_mixture(rng, 7, min_variables=4)
        relisted = cg.Mixture(
            [rng.sample(list(dag), len(dag)) for dag in reversed(list(m.dags))],
            variables=m.variables[::-1],
            mixing=m.mixing[::-1],
            latent=m.latent,
            selection=m.selection,
            observed_mixing=m.observed_mixing,
            waves=m.waves,
        )
        for algorithm, waves in product(BASELINES, (None, {})):
            result = algorithm(m, waves=waves)
            assert algorithm(cg.Oracle(relisted, guided=False), waves=waves).trace == result.trace
            met["conflicts"] += bool(steps(result, "conflict"))
            met["Sup"] += bool(result.sep2)

    for_random_cases(check, 80, at_least={"conflicts": 10, "Sup": 2})


def test_causal_learn_agrees_through_the_adapter(capsys):
    def check(rng, met):
        m = random_dag(rng, 5)
        assert run_causal_learn(m, "pc") == pc(m).graph
        met["directed"] += "-->" in str(pc(m))

    for_random_cases(check, 20, at_least={"directed": 8})
    m = cg.Mixture([[(1, 3), (2, 3), (3, 10)]])
    assert edges_of(run_causal_learn(m, "fci")) == ["1 o-> 3", "3 --> 10", "2 o-> 3"]
    assert capsys.readouterr() == ("", "")
    with pytest.raises(cg.CimgraphError, match="unknown algorithm 'cci'"):
        run_causal_learn(m, "cci")


def test_algorithms_run_by_name_with_the_options_that_they_take():
    m = cg.parse(NEEDS_POSSIBLE_D_SEP)
    for name in ALGORITHMS:
        result = run_algorithm(name, m, wave_window=True, max_pds_size=2)
        assert result.algorithm == name and result.graph.adjacent("X1", "X5")
    with pytest.raises(cg.CimgraphError, match="did you mean 'fci'"):
        run_algorithm("fcl", m)


def test_compare_flags_each_false_mark_with_its_path(cli):
    ran = cli("compare", "fci-failure")
    assert ran.code == 0
    rows = [line.split() for line in ran.out.splitlines()]
    assert rows[0] == ["edge", "F*", "CIM", "PC", "FCI", "RFCI", "CCI"]
    assert " ".join(rows[2]) == "O2 - O3 --- o-o <-- [1] <-o [1] <-o [1] <-o [1]"
    assert ["false", "marks", "0", "0", "1", "1", "1", "1"] in rows
    assert ran.out.endswith("O2 is an ancestor of O3 in F: O2 -> O3\n")
    data = cli("compare", "fci-failure", "--json").json
    assert data["algorithms"]["cci"]["false_marks"][0]["path"] == ["O2", "O3"]
    assert data["algorithms"]["pc"]["totals"] == {"edges": 2, "marks": 4, "false_marks": 1}


@pytest.mark.parametrize("command", ["compare", "pc", "fci", "rfci", "cci"])
def test_the_output_says_when_waves_and_selection_are_to_blame(cli, command):
    assert "can err even on one DAG" in cli(command, "waves-and-selection").out
    assert "can err" not in cli(command, "waves-and-selection", "--waves", "").out


def test_compare_has_a_row_for_an_edge_that_only_some_return():
    m = cg.parse("mixture { wave 1 { A } wave 2 { B C }  A -> {B C} }")
    assert "B - C <-> o-o . . . ." in " ".join(str(compare(m)).split())
    assert "B - C <-> o-o o-o o-o o-o o-o" in " ".join(str(compare(m, wave_window=True)).split())


def test_compare_gives_all_five_the_knowledge_in_an_iterator():
    results = compare(cg.parse("A -> B"), non_ancestors=iter([("B", "A")])).results
    assert {str(result) for result in results.values()} == {"A o-> B"}


@pytest.mark.parametrize("name", ["pc", "fci", "rfci", "cci"])
def test_the_commands_print_the_graph_the_trace_and_the_audit(cli, name):
    ran = cli(name, "fci-failure", "--explain")
    assert ran.code == 0
    assert "O2 is not in Sep(O1, O3) = {}" in ran.out and "Audit: 1 false mark." in ran.out
    data = cli(name, "fci-failure", "--json", "--non-ancestor", "O1,O2").json
    assert data["algorithm"] == name and data["edges"][0]["text"] == "O1 <-> O2"
    assert "conflict" in cli(name, "-", "--waves", "A,C;B", stdin="A -> B -> C").out
