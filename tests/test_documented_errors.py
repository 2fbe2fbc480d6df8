"""A docstring's "Raises" is true: each call below raises the error that its entry lists."""

import ast
import inspect

import pytest

import cimgraph as cg
from tests.test_docstrings import METHODS, PUBLIC, entries

CALLS = {
    "ArgumentTypeError": """
        MixedGraph([1.5]); Mixture([[3]]); Scope(latent="yes"); audit(m, 3); check_premises(3)
        cim(3); cim_plus(3); pc(3); fci(3); rfci(3); cci(3); draw_scores(3, "a.svg"); dumps(3)
        emergent_edges(3); fused_graph(3); independencies(3); from_matrix(3, "pcalg", "AB")
        oracle_difference(m, 3); score(3, m); score(g, [("A", "A")]); soundness(3)
        to_mixed_graph(3); strategies.non_ancestors(3).validate()
    """,
    "AssertionError": """
        assert_claim(lambda m: False, on=m); assert_sound(fci, on=example("fci-failure"))
    """,
    "CimgraphError": """
        framingham_experiment(rows); test.independent("A", "A"); cim(m, max_given=-1)
        evaluate(unknown_contexts, contextual); discover("gone.csv")
        check_expectations(unknown_contexts.expecting([parse_claim(contextual, m)]))
    """,
    "CycleError": 'Mixture([[("A", "B"), ("B", "A")]])',
    "FileError": """
        load("gone.dag"); load_graph("gone.txt"); read_table("gone.csv"); picture.save("a.doc")
        draw(m, "a.doc"); html_report(m, "."); html_playground(m, ".")
    """,
    "LimitError": """
        generate(10**8); simulate(m, 10**8); Shape(40); html_report(wide(41), "a.html")
        summary_graph(wide(2501)); strategies.mixtures(max_variables=51).validate()
        to_matrix(MixedGraph(range(5001)), "pcalg"); mixture_graph(switched(20))
    """,
    "ModelError": """
        MixedGraph([" "]); parse("A -> B -> A"); Mixture([[("A", "B")]], waves={"A": 1})
        g.add_edge("A", "A"); g.add_edge("A", "B", "x"); g.set_mark("A", "B", "x")
        m.with_roles(latent="A", selection="A"); m.with_waves({"A": 1})
        Mixture.from_gates([("A", "B", {"T": 2})], mixing={"T": [0, 1]})
    """,
    "NotFoundError": """
        example("x"); specification("x"); discover(rows, "x"); discover(rows, test="x")
        discover(rows, columns=["x"]); draw(m, view="x"); dumps_graph(g, "x")
        from_matrix([[0]], "x", "A"); parse_graph("A --> B", "x"); run_causal_learn(m, "x")
        synthetic_experiment(test="x"); to_matrix(g, "x"); g.remove_edge("A", "C")
        g.set_mark("A", "C", ">"); g.connector("A", "x"); g.reading_order("A", "C")
        g.spell("A", "C"); run.estimate("x", "fallout"); run.t_test("cim", "x")
        identify(parse("dag { A B }")).reason("A", "B")
        identify(parse("dag { A B }")).witnesses("A", "B")
    """,
    "ParseError": """
        parse("dag {"); parse_claim("A", m); evaluate(m, "A"); parse_graph("A ??? B")
        from_matrix([[0, 1]], "pcalg", ["A", "B"])
    """,
    "QueryError": """
        FisherZ(rows, alpha=2); GCM(rows, workers=0); Oracle(m, graph="x"); Scope(max_dags=0)
        Scope.parse("x=1"); Shape(-1); ancestors(m, "A", dag=0); ancestral_graph(m)
        check_claim(bool, max_examples=-1); check_completeness(cim, convention="x")
        check_soundness(cim, adjacencies="x"); search(bool, max_examples=-1)
        soundness(cim, convention="x"); cim_plus(m, max_given=-1); compare(m, max_given=-1)
        d_connected(m, "A", "A"); d_separated(m, "A", []); directed_path(m, "A", "B", graph="x")
        discover(rows, alpha=2); exact_independence(m, "A", "A"); explain_separation(m, "A", "B")
        find_model(m, count=0); forced_tail(m, "A", "A"); fused_cycles(m, limit=-1)
        generate(0); generate(seed=-1); identify(m, scope="max_variables=2")
        joint_polynomials(m, []); minimal_separators(m, "A", "C", within="T")
        open_path(m, "A", "A"); oracle_difference(m, parse("A -> B")); paths(m, "A", "B", limit=-1)
        read_table(rows[:19]); read_table(rows[["A"]]); read_table(rows.assign(A=1)); score(g, [])
        simulate(m, 0); simulate(unknown_contexts); splits(m, "A", "A")
        synthetic_experiment(repeats=1); synthetic_experiment(workers=2, executor=object())
        table_experiment(rows, [("A", "B")]); table_experiment(rows, [], waves=["A", "B", "C"])
        table_experiment(rows, [("C", "B")], waves=[["A"], ["B"], ["C"]])
        to_dagitty(m, graph="x"); twin_model(m, "A", "A"); strategies.queries(wide(1)).validate()
        strategies.dags(min_variables=3, max_variables=2).validate(); m.dag_name(2)
        m.parents("A", dag=2); m.dag_where({"A": 1}); m.dag_where({"T": 2})
        bootstrap.frequency("A", "B", "x"); test.p_value("A", "B", "A")
        oracle.independent("A", "T"); oracle.ruled_out("A", "A", frozenset("B"))
        oracle.find_separators("A", "A", frozenset("B"))
    """,
    "UnknownVariableError": """
        ancestors(m, "x"); audit(m, MixedGraph(["x"])); cim_plus(m, non_ancestors=[("A", "x")])
        compare(m, non_ancestors=[("A", "x")]); d_separated(m, "A", "x"); intervene(m, "x")
        read_table(rows, ignore="x"); score(g, [("A", "x")]); bootstrap.frequency("A", "x")
        test.p_value("A", "x"); GCM(rows, workers=1).find_separators("A", "x", frozenset("B"))
        g.add_edge("A", "x"); g.adjacent("A", "x"); g.neighbours("x"); g.mark("A", "x")
        m.with_roles(latent="x"); m.with_waves([["A", "B", "C"], ["x"]]); m.variable("x")
        m.parents("x"); m.dag_where({"x": 1}); cim(m).separators.record("A", "x", frozenset())
    """,
    "UserCodeError": "check_claim(lambda m: 1 / 0); check_soundness(lambda oracle: None)",
}
CASES = [
    (error, ast.unparse(call))
    for error, text in CALLS.items()
    for call in ast.parse(inspect.cleandoc(text)).body
]


@pytest.fixture(scope="module")
def names():
    m = cg.Mixture([[("A", "B")], [("B", "C")]])
    rows, g = cg.simulate(m, 50), cg.parse_graph("A --> B\nB --> C")
    return PUBLIC | {
        "strategies": cg.strategies,
        "m": m,
        "g": g,
        "rows": rows,
        "oracle": cg.Oracle(m),
        "picture": cg.draw(m),
        "test": cg.FisherZ(rows),
        "bootstrap": cg.Bootstrap(g, (g,)),
        "run": cg.Experiment("table", "", {}, {"sample": {"cim": [cg.Score(1, 2, 0, 2)] * 2}}),
        "unknown_contexts": cg.Mixture([[("S", "A"), ("T", "B")], [("B", "C")]], mixing=["S", "T"]),
        "contextual": "A _||_ C | T in contextual",
        "wide": lambda n: cg.Mixture([[]], variables=range(n)),
        "switched": lambda n: cg.Mixture.from_gates(
            [(i, i + 1, {f"T{i}": 1}) for i in range(n)], mixing={f"T{i}": [0, 1] for i in range(n)}
        ),
    }


def callee(call):
    return ast.unparse(ast.parse(call.removesuffix(".validate()")).body[0].value.func)


@pytest.mark.parametrize(("error", "call"), CASES)
def test_the_error_is_the_one_listed(error, call, names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert error in entries(inspect.getdoc(eval(callee(call), names)), "Raises")
    with pytest.raises(Exception) as raised:
        eval(call, names)
    assert error in [base.__name__ for base in raised.type.__mro__], raised.value


def test_everything_that_lists_an_error_is_tried(names):
    tried = {inspect.getdoc(eval(callee(call), names)) for _, call in CASES}
    documented = {name: inspect.getdoc(thing) or "" for name, thing in (PUBLIC | METHODS).items()}
    untried = [n for n, text in documented.items() if entries(text, "Raises") and text not in tried]
    assert not untried, "add a call that fails to CALLS"
