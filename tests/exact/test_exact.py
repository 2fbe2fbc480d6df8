"""Exact answers against plain joint tables, and the graph criteria against exact answers."""

import ast
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import prod
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph import exact
from cimgraph.exact import independence, proof
from cimgraph.exact.polynomials import joint_polynomials
from proofs_checks.literal import distributions as literal
from tests.support import for_random_cases, random_mixture, random_query, some


def gated_mixture(rng, size=4):
    """Gates on many edges, so that contexts matter often."""
    names, mixing = "ABCDEF"[:size], {"T1": range(rng.choice([2, 3])), "T2": range(2)}
    edges = []
    for value in mixing["T1"]:
        order = rng.sample(names, size) if rng.random() < 0.3 else names
        edges += [
            (u, v, {"T1": value, **({"T2": rng.randint(0, 1)} if rng.random() < 0.3 else {})})
            for u, v in some(rng, combinations(order, 2), 0.25)
        ]
    return cg.Mixture.from_gates(edges, mixing=mixing, variables=list(names))


def verdicts_of(m, query):
    return [cg.d_separated(m, *query, graph=graph) for graph in ("fused", "mixture", "contextual")]


def telling_query(rng, m):
    """Of many random queries, one on which the graph criteria disagree, if there is one."""
    queries = [random_query(rng, m.variables) for _ in range(100)]
    return min(queries, key=lambda query: sum(verdicts_of(m, query)) or 3)


def small_mixture(rng):
    return random_mixture(rng, 4) if rng.random() < 0.7 else gated_mixture(rng)


def completed(m, witness, rng, states):
    """The whole joint table of a witness, with random numbers in the rows that it leaves free."""
    rows = {
        (row.variable, frozenset(row.given)): dict(zip(row.states, own, strict=True))
        for row, own in witness.tables.items()
    }
    other = literal.random_tables(rng)

    def tables(variable, parents, own):
        return rows.get((variable, parents)) or other(variable, parents, own)

    if literal.every_combination_has_a_dag(m):
        return literal.joint_table(m, tables, states)
    # The witness gives the distribution of the contexts by the chain rule.
    listed = [(*context.items(), ("DAG", str(j))) for j, context in enumerate(m.contexts)]

    def step(context, k):
        t, value = context[k]
        possible = tuple(sorted({c[k][1] for c in listed if c[:k] == context[:k]}))
        return tables(t, frozenset(context[:k]), possible)[value]

    chances = [prod(step(context, k) for k in range(len(context))) for context in listed]
    return literal.joint_table(m, tables, states, chances)


def test_verdicts_and_witnesses_agree_with_plain_joint_tables():
    def check(rng, met):
        m = small_mixture(rng)
        states = 3 if len(m.variables) <= 4 else 2
        joint = literal.joint_table(m, literal.random_tables(rng), states)
        assert sum(joint.values()) == 1
        checked = False
        for _ in range(5):
            a, b, given = random_query(rng, m.variables)
            result = cg.exact_independence(m, a, b, given, states=states)
            assert result.independent == literal.independent(m, joint, a, b, given), (m, result)
            met[result.basis] += 1
            met["three states"] += states == 3
            met["sets"] += len(a + b) > 2
            met.update((note.split()[0], result.independent) for note in result.notes)
            if (w := result.witness) and not checked:
                checked = True
                assert all(0 < p <= 1 for row in w.tables.values() for p in row)
                table = completed(m, w, rng, states)

                def chance(values, table=table, w=w):
                    both = {**values, **w.given}
                    return literal.marginal(m, table, both)[tuple(both.values())]

                assert w.joint == chance({**w.a, **w.b}) / chance({}) != w.product
                assert w.marginals == (chance(w.a) / chance({}), chance(w.b) / chance({}))
        assert not met["random evaluation"]

    broken = dict.fromkeys(product(["Some", "The", "Different"], [True, False]), 10)
    least = {"proof": 200, "witness": 200, "three states": 50, "sets": 100, **broken}
    for_random_cases(check, 220, at_least=least)


def test_polynomials_and_the_formulas_of_proofs_evaluate_to_the_joint_table():
    def check(rng, met):
        m = gated_mixture(rng)
        tables = literal.random_tables(rng)
        joint = literal.joint_table(m, tables)
        states = {v: m.mixing_values.get(v, ("0", "1")) for v in m.variables}

        def entry(v, value):
            dag = m.dags[m.dag_where({t: value.get(t, "0") for t in m.mixing})]
            parents = frozenset((u, value[u]) for u, w in dag if w == v)
            return tables(v, parents, states[v])[value[v]]

        def evaluate(part, value):
            fixed = {v: x for table in part.tables for v, x in table if x is not None}
            return sum(
                prod(
                    entry(table[0][0], {**value, **fixed, **dict(zip(part.over, xs, strict=True))})
                    for table in part.tables
                )
                for xs in product(*(states[v] for v in part.over))
            )

        a, b, given = telling_query(rng, m)
        asked = [*a, *b, *given]
        expected = literal.marginal(m, joint, asked)
        for case in getattr(cg.exact_independence(m, a, b, given).proof, "cases", ()):
            value = {v: rng.choice(states[v]) for v in asked} | case.context
            total = prod(
                sum(prod(evaluate(part, value) for part in term) for term in terms)
                for factor in case.factors
                for setting, terms in factor.terms.items()
                if all(value[t] == x for t, x in setting)
            )
            assert total == expected[tuple(value[v] for v in asked)]
            met["written out"] += any(not factor.whole for factor in case.factors)

        polynomials = joint_polynomials(m, asked)
        key = rng.choice(sorted(polynomials))
        point = []
        for symbol in polynomials[key].ring.symbols:
            pairs = [p.split("=") for p in symbol.name[2:-1].replace(" |", ",").split(", ")]
            point.append(entry(pairs[0][0], dict(pairs)))
        terms = polynomials[key].terms()
        assert expected[key] == sum(int(c) * prod(map(pow, point, powers)) for powers, c in terms)

    for_random_cases(check, 120, at_least={"written out": 10})


def test_each_criterion_implies_the_next_and_contextual_separation_is_exact():
    def check(rng, met):
        m = random_mixture(rng) if rng.random() < 0.4 else gated_mixture(rng, rng.randint(3, 5))
        if any(violation.premise < 3 for violation in cg.check_premises(m)):
            return
        for query in [telling_query(rng, m), *(random_query(rng, m.variables) for _ in range(4))]:
            verdicts = verdicts_of(m, query)
            result = cg.exact_independence(m, *query)
            assert verdicts == sorted(verdicts)
            assert result.independent >= verdicts[-1]
            if all(len(values) > 1 for values in m.mixing_values.values()):
                assert result.independent == verdicts[-1]
            assert result.basis != "random evaluation"
            met[sum(verdicts)] += 1

    for_random_cases(check, 400, at_least={0: 500, 1: 10, 2: 20, 3: 200})


def test_the_contextual_oracle_and_open_path_agree_with_exact_answers():
    m = cg.example("unfaithful")
    oracle = cg.Oracle(m, graph="contextual")
    for x, y in combinations(m.observed, 2):
        rest = [v for v in m.observed if v not in (x, y)]
        for given in ([], rest[:1], rest[1:], rest):
            truth = cg.exact_independence(m, x, y, given).independent
            assert oracle.independent(x, y, given) == truth
            assert (cg.open_path(m, x, y, given, graph="contextual") is None) == truth


@pytest.mark.parametrize(
    ("arguments", "separated", "independent"),
    [
        ("mixture-vs-fused X1 X3", [False, True, True], True),
        ("unfaithful A B -g C,T1", [False, False, True], True),
        ("no-mixing-parent B C -g A", [True, True, True], False),
        ("missing-context B D", [True, True, True], False),
        ("feedback-loop X2 X4 -g X1 --states 3", [False, False, False], False),
    ],
)
def test_four_verdicts_on_shipped_examples(cli, arguments, separated, independent):
    data = cli("exact", *arguments.split(), "--json").json
    assert data["separated"] == dict(
        zip(("fused", "mixture", "contextual"), separated, strict=True)
    )
    assert (data["independent"], data["error_bound"]) == (independent, 0)
    assert data["basis"] == ("proof" if independent else "witness")
    if not independent:
        witness = data["witness"]
        assert prod(map(Fraction, witness["marginals"])) == Fraction(witness["product"])
        assert witness["joint"] != witness["product"]
    assert cli("exact", *arguments.split()).out.strip() == data["text"]


def test_the_verdict_reads_no_graph_criterion():
    imported = {
        alias.name
        for file in Path(exact.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and "separation" in node.module
        for alias in node.names
    }
    assert imported == {"read_query"}


def test_no_dependence_can_be_proved_away(monkeypatch):
    """With the witnesses hidden, the algebra alone must still refuse."""

    def check(rng, met):
        m = small_mixture(rng)
        query = random_query(rng, m.variables)
        if not cg.exact_independence(m, *query):
            with monkeypatch.context() as patch:
                patch.setattr(independence, "find_witness", lambda *_: None)
                patch.setattr(proof, "MAX_PROOF_WORK", 10**6)
                assert cg.exact_independence(m, *query).proof is None
            met["dependent"] += 1

    for_random_cases(check, 150, at_least={"dependent": 60})


def test_expanding_every_sum_proves_the_same(monkeypatch):
    monkeypatch.setattr(proof._Prover, "by_factors", lambda *_: None)
    result = cg.exact_independence(cg.example("unfaithful"), "A", "B", ["C", "T1"])
    assert [case.expanded for case in result.proof.cases] == [True, True]
    assert "Write P(A, B, C, T1=0) as a polynomial" in str(result)


def test_a_table_is_shared_by_the_dags_that_agree_on_its_parents():
    # With a table of B for each DAG, B would tell about T.
    m = cg.Mixture([[("A", "B"), ("B", "C")], [("A", "B")]])
    assert cg.exact_independence(m, "B", "T")
    assert not cg.exact_independence(m, "C", "T")
    assert len(joint_polynomials(m, "C")["0",].ring.gens) == 1 + 1 + 2 + 3


def test_each_value_of_a_given_variable_counts():
    m = cg.Mixture.from_gates([("A", "B", {"T": 2})], mixing={"T": range(3)}, selection="T")
    assert cg.exact_independence(m, "A", "B", "T").witness.given == {"T": "2"}


def test_a_query_conditions_on_exactly_what_is_given(cli):
    ran = cli("exact", "waves-and-selection", "B", "D")
    assert "B and D are independent" in ran.out
    assert "does not condition on S" in ran.err
    assert not cg.exact_independence(cg.example("waves-and-selection"), "B", "D", "S")


def test_a_mixing_variable_with_one_value_is_a_constant():
    m = cg.Mixture.from_gates([("T", "A"), ("T", "B")], mixing={"T": ["only"]})
    assert cg.exact_independence(m, "A", "B").proof
    assert cg.exact_independence(m, "T", "B").proof


def test_witnesses_are_small_repeatable_and_free_of_listing_order():
    edges = [[(1, 2), (2, 3)], [(3, 2), (4, 3)]]
    result = cg.exact_independence(cg.Mixture(edges), 1, "3", 2)
    assert max(p.denominator for row in result.witness.tables.values() for p in row) <= 10
    assert result == cg.exact_independence(cg.Mixture([e[::-1] for e in edges]), "1", 3, [2])
    assert result != cg.exact_independence(cg.Mixture(edges), 1, 3, 2, seed=1)


def test_states_may_differ_between_variables():
    witness = cg.exact_independence(cg.Mixture([[("A", "B")]]), "A", "B", states={"A": 5}).witness
    assert [len(row.states) for row in witness.tables] == [5, 2, 2, 2, 2, 2]


def test_a_long_chain_has_a_proof_and_a_witness_that_prints():
    m = cg.Mixture([list(pairwise(range(200)))])
    assert cg.exact_independence(m, 0, 199, 100).proof
    assert "the two sides differ" in str(cg.exact_independence(m, 0, 199))


def test_a_proof_that_is_too_large_gives_way_to_an_error_bound(cli):
    gates = "".join(f"T{i} [mixing] when T{i}=1 {{ H{i} -> H{i + 1} }} " for i in range(13))
    text = f"mixture {{ {gates} H13 -> B  when T0=0 {{ A -> H0 }} }}"
    result = cg.exact_independence(cg.parse(text), "A", "B")
    assert (result.independent, result.basis, result.proof) == (True, "random evaluation", None)
    assert result.error_bound == Fraction(2 * 29, 10**8) ** 4
    assert "random evaluation, not on a proof" in str(result)
    assert "at most 1e-24" in str(result)
    assert cli("exact", "-", "A", "B", "--json", stdin=text).json["error_bound"] > 0


DENSE = cg.Mixture([list(combinations(range(30), 2))])
MANY = {f"T{i}": (0, 1) for i in range(18)}
CHAIN = cg.Mixture([list(pairwise(range(10_000)))])
OPEN = cg.Mixture([[("A", "B"), ("S", "B"), ("T", "B")], []], mixing=["S", "T"])


@pytest.mark.parametrize(
    ("m", "query", "options", "error", "words"),
    [
        (DENSE, (28, 29), {}, cg.LimitError, "cells; the limit is"),
        (CHAIN, (0, 9_999), {}, cg.LimitError, "200 ancestors"),
        (CHAIN, (range(40), range(40, 80)), {}, cg.LimitError, "at least 2\\^80"),
        (CHAIN, (0, 1), {"states": 101}, cg.LimitError, "at most 100 states"),
        (CHAIN, (0, 1), {"states": 1}, cg.QueryError, "at least 2 states"),
        (CHAIN, (0, 1), {"states": 2.5}, cg.ArgumentTypeError, "whole number"),
        (CHAIN, (0, 1), {"states": {"x": 3}}, cg.UnknownVariableError, "unknown variable"),
        (CHAIN, (0, 1), {"seed": "x"}, cg.ArgumentTypeError, "seed"),
        (CHAIN, (0, 1, 1), {}, cg.QueryError, "overlap"),
        (OPEN, ("A", "B"), {}, cg.QueryError, "give contexts"),
        ("thyroid", ("A", "B"), {}, cg.ArgumentTypeError, "expected a Mixture"),
        (cg.example("thyroid"), ("X1", "X2"), {"states": {"T": 3}}, cg.QueryError, "leave out T"),
    ],
)
def test_bad_and_oversized_queries_are_refused(m, query, options, error, words):
    with pytest.raises(error, match=words):
        cg.exact_independence(m, *query, **options)


def test_many_mixing_variables_are_refused_only_where_they_meet():
    apart = cg.Mixture.from_gates([("A", f"B{t}", {t: 0}) for t in MANY], mixing=MANY)
    assert cg.exact_independence(apart, "BT0", "BT1", "A").proof
    with pytest.raises(cg.LimitError, match="cells"):
        cg.exact_independence(apart, "BT0", "A", [*MANY, *(f"BT{i}" for i in range(1, 18))])
    together = cg.Mixture.from_gates([("A", "B", {t: 0}) for t in MANY], mixing=MANY)
    with pytest.raises(cg.LimitError, match=r"262,14. tables"):
        cg.exact_independence(together, "A", "B")
    with pytest.raises(cg.LimitError, match="too large to write out"):
        joint_polynomials(CHAIN, 60)


def test_expect_lines_in_distribution():
    m = cg.parse(
        "mixture { dag { A -> B } dag { B -> C } }\n"
        "expect {\n A _||_ C in distribution\n A _||_ C | B in distribution\n"
        " not A _||_ C in distribution\n}"
    )
    outcomes = cg.check_expectations(m)
    assert [outcome.holds for outcome in outcomes] == [True, False, False]
    assert ["Witness" in outcome.evidence for outcome in outcomes] == [False, True, False]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_whatever_the_names(cli, tmp_path):
    a, b, c, t = "a_1 & 5%", "\\input{x}$^", "β#é~", "<Λ|t>"
    m = cg.Mixture([[(a, b), (t, b), (t, c)], [(b, c)]], mixing={t: ["}", "x_y"]})
    model = tmp_path / "odd.dag"
    model.write_text(cg.dumps(m), encoding="utf-8")
    runs = [(model, a, c), (model, a, c, "-g", b), ("missing-context", "B", "D")]
    body = "\n\n".join(cli("exact", *run, "--latex").out for run in runs)
    assert body.count(r"\begin{tabular}") == 3
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{body}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
