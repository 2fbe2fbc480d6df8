import copy
import pickle
import tracemalloc
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import cimgraph as cg
from cimgraph import Mark, Mixture
from tests.support import for_random_cases, random_mixture, some


def test_an_edge_out_of_a_mixing_variable_holds_in_every_dag():
    m = Mixture(
        [[("A", "B"), ("T", "B"), ("T", "C")], nx.DiGraph([("B", "C")])],
        mixing=["T"],
        contexts=[{"T": 0}, {"T": 1}],
        waves={"A": 1, "B": 2, "C": 2},
    )
    assert m.dags[1] == (("B", "C"), ("T", "B"), ("T", "C"))
    assert (m.observed, m.latent, m.selection) == (("A", "B", "C"), ("T",), ())
    assert set(cg.mixture_graph(m)) == {"T", *product("ABC", (0, 1))}
    assert m.dag_where({"T": 1}) == 1


def test_the_automatic_mixing_variable_points_at_what_changes_and_avoids_taken_names():
    m = Mixture([[("T", "A"), ("A", "B")], [("T", "A")]])
    assert m.mixing == ("T_1",)
    assert (m.parents("A"), m.parents("B"), m.parents("B", 1)) == (("T",), ("A", "T_1"), ("T_1",))
    assert Mixture([[("A", "B")]]).mixing == ()


def test_contexts_are_implied_only_where_one_reading_is_possible():
    assert cg.example("feedback-loop").contexts == [{"T1": "0"}, {"T1": "1"}]
    m = Mixture([[("T1", "B"), ("T2", "B")], [("A", "B")]], mixing=["T1", "T2"])
    assert m.contexts is None
    with pytest.raises(cg.QueryError, match="give contexts"):
        cg.d_separated(m, "A", "B", graph="contextual")


def test_gates_give_the_dags_of_the_product_in_order():
    def check(rng, met):
        values = {t: list("xyz")[: rng.randint(1, 3)] for t in rng.sample("TUV", 3)}
        pairs = rng.choices(list(combinations("ABCD", 2)), k=6)
        edges = [
            (u, v, {t: rng.choice(values[t]) for t in some(rng, values, 0.4)}) for u, v in pairs
        ]
        m = Mixture.from_gates(edges, mixing=values)
        contexts = [dict(zip(values, row, strict=True)) for row in product(*values.values())]
        steering = {(t, v) for _, v, gate in edges for t in gate}
        assert list(m.contexts) == contexts
        assert [set(dag) for dag in m.dags] == [
            steering | {(u, v) for u, v, gate in edges if gate.items() <= context.items()}
            for context in contexts
        ]
        met["listed twice"] += len(set(pairs)) < len(pairs)

    for_random_cases(check, 100, at_least={"listed twice": 50})


def test_a_cycle_is_refused_exactly_when_one_dag_holds_it():
    def check(rng, met):
        dags = [some(rng, product("ABCDE", "ABCDE"), 0.15) for _ in range(3)]
        dags = [[(u, v) for u, v in dag if u != v or rng.random() < 0.05] for dag in dags]
        if all(nx.is_directed_acyclic_graph(nx.DiGraph(dag)) for dag in dags):
            met["loop in F only"] += bool(cg.fused_cycles(Mixture(dags)))
            return
        with pytest.raises(cg.CycleError) as error:
            Mixture(dags)
        message = str(error.value)
        cycle = message.split("cycle ")[1].split(";")[0].split(" -> ")
        assert cycle[0] == cycle[-1]
        assert set(nx.utils.pairwise(cycle)) <= set(dags[int(message.split()[1])])
        met["refused"] += 1

    for_random_cases(check, 200, at_least={"loop in F only": 30, "refused": 30})


def test_an_int_and_its_text_name_one_variable():
    m = Mixture([[(1, 2), (np.int64(2), 3)]], latent="1", waves={"2": 1, 3: 2})
    assert m.variables == (1, 2, 3)
    assert cg.ancestors(m, "2") == {1, 2}
    assert cg.d_separated(m, 1, "3", 2)
    assert m == cg.parse(cg.dumps(m))
    assert Mixture([[(1, 2), ("2", 3)]]).variables == (1, "2", 3)
    with pytest.raises(cg.QueryError, match="overlap"):
        cg.d_separated(m, 1, "1")


def test_a_bare_name_is_one_variable_and_not_its_letters():
    m = Mixture([[("A", "AB"), ("AB", "B")]])
    assert cg.d_separated(m, "A", "B", "AB")


def test_roles_and_waves():
    m = Mixture.from_gates(
        [("A", "B", {"T": 0, "U": 0, "V": 0})],
        mixing=["T", "U", "V"],
        latent=["T", "U"],
        observed_mixing="U",
        selection="V",
        waves={"A": 5, "B": 7.5},
    )
    assert (m.observed, m.latent, m.selection) == (("A", "B", "U"), ("T",), ("V",))
    assert m.waves == {"A": 5, "B": 7.5, "U": 5}
    assert m.with_roles(waves=["B", ["A"]]).waves == {"A": 2, "B": 1}
    assert m.with_roles().waves == {"A": 1, "B": 1}


AB = [("A", "B")]


@pytest.mark.parametrize(
    ("make", "built_in", "message"),
    [
        (lambda: Mixture([]), ValueError, "at least one DAG"),
        (lambda: Mixture(AB), TypeError, "list of DAGs"),
        (lambda: Mixture([["AB"]]), TypeError, "not an edge"),
        (lambda: Mixture([nx.Graph(AB)]), TypeError, "undirected"),
        (lambda: Mixture([[(1.5, "B")]]), TypeError, "string or an int"),
        (lambda: Mixture([[("", "B")]]), ValueError, "blank"),
        (lambda: Mixture([AB], mixing="B"), ValueError, "cannot have a parent: A -> B"),
        (lambda: Mixture([[*AB, ("B", "A")]]), ValueError, "cycle A -> B -> A"),
        (lambda: Mixture([AB], latent="a"), KeyError, "did you mean 'A'"),
        (lambda: Mixture([AB], latent="A", selection="A"), ValueError, "both latent and selected"),
        (lambda: Mixture([AB], observed_mixing="A"), ValueError, "not among the mixing"),
        (lambda: Mixture([AB], waves={"A": 1}), ValueError, "no wave is given for B"),
        (lambda: Mixture([AB], waves=[["A"], ["A", "B"]]), ValueError, "two waves"),
        (lambda: Mixture([AB], waves={"A": "one", "B": 2}), ValueError, "must be a number"),
        (lambda: Mixture([AB, []], contexts=[{"T": 0}]), ValueError, "1 entries for 2 DAGs"),
        (
            lambda: Mixture([AB, []], mixing="T", contexts=[{"T": 0}, {}]),
            ValueError,
            "no value for T",
        ),
        (
            lambda: Mixture.from_gates([("A", "B", {"T": 2})], mixing="T"),
            ValueError,
            "no value '2'",
        ),
        (
            lambda: Mixture.from_gates([("A", "B", {"U": 0})], mixing="T"),
            KeyError,
            "mixing variable 'U'",
        ),
        (lambda: Mixture.from_gates(AB, mixing={"T": [0, "0"]}), ValueError, "only once"),
        (lambda: cg.d_separated(Mixture([AB]), "A", "B", "A"), ValueError, "A is on one side"),
        (lambda: cg.d_separated(Mixture([AB]), "A", []), ValueError, "at least one"),
        (lambda: cg.d_separated(Mixture([AB]), "A", "B", graph="M"), ValueError, "unknown graph"),
        (lambda: cg.d_separated(nx.DiGraph(AB), "A", "B"), TypeError, "expected a Mixture"),
        (lambda: cg.ancestors(Mixture([AB]), "A", graph="mixture", dag=1), ValueError, "no DAG 1"),
        (lambda: cg.example("thyriod"), KeyError, "did you mean 'thyroid'"),
    ],
)
def test_bad_input_names_its_cause(make, built_in, message):
    with pytest.raises(cg.CimgraphError, match=message) as error:
        make()
    assert isinstance(error.value, built_in)


@pytest.mark.parametrize("mixing", [list(range(21)), list(range(200)), {"T": range(10**30)}])
def test_too_many_contexts_are_refused_before_anything_is_allocated(mixing):
    tracemalloc.start()
    try:
        with pytest.raises(cg.LimitError, match=r"the limit is 2\^20"):
            Mixture.from_gates(AB, mixing=mixing)
        assert tracemalloc.get_traced_memory()[1] < 2**17  # the size of one set of 2^20 DAGs
    finally:
        tracemalloc.stop()


def test_a_million_dags_answer_without_being_listed():
    edges = [(f"X{i}", f"X{i + 1}", {f"T{i}": 1}) for i in range(20)]
    m = Mixture.from_gates(edges, mixing=[f"T{i}" for i in range(20)])
    assert len(m.dags) == 2**20
    assert cg.open_path(m, "X0", "X20").vertices[0] == ("X0", 2**20 - 1)
    assert cg.d_separated(m, "X0", "X20", "X7")
    assert cg.parse(cg.dumps(m)) == m
    assert "when T3=1: X3 -> X4" in str(m)
    with pytest.raises(cg.LimitError, match="Queries do not need it"):
        cg.mixture_graph(m)


def test_a_model_is_immutable_data():
    def check(rng, met):
        m = random_mixture(rng)
        cg.cim(m)
        for other in (pickle.loads(pickle.dumps(m)), copy.deepcopy(m), eval(repr(m))):
            assert other == m and hash(other) == hash(m)
        assert m != random_mixture(rng)
        with pytest.raises(AttributeError):
            m.latent = ()
        with pytest.raises(TypeError):
            m.waves["A"] = 9
        met["gated"] += m.gates is not None

    for_random_cases(check, 60, at_least={"gated": 10})


def test_mixed_graphs():
    g = cg.MixedGraph(["b", "a", "c"])
    g.add_edge("a", "b", Mark.ARROW, Mark.TAIL)
    g.add_edge("c", "b", "o", "-")
    other = g.copy()
    other.set_mark("b", "c", Mark.ARROW)
    assert (str(g), str(other)) == ("b --> a\nb --o c", "b --> a\nb --> c")
    assert g.edges() == [("a", "b"), ("b", "c")]
    assert (g.mark("b", "a"), g.mark("a", "b"), g.mark("a", "c")) == (Mark.ARROW, Mark.TAIL, None)
    assert g != other and g == g.copy()
    with pytest.raises(cg.NotFoundError, match="no edge between a and c"):
        g.set_mark("a", "c", Mark.TAIL)
    with pytest.raises(cg.ModelError, match="not a mark"):
        g.add_edge("a", "c", "<", ">")
    with pytest.raises(cg.UnknownVariableError, match="'c'"):
        cg.audit(Mixture([[("a", "b")]]), g)
