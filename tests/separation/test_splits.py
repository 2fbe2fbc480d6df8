"""Splits against their literal twin and contextual separation, and the words that explain them."""

import re
from collections import defaultdict
from fractions import Fraction
from itertools import chain, product
from math import prod
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.separation.explanation import explain_separation
from cimgraph.separation.queries import GRAPHS
from cimgraph.separation.splits import splits
from proofs_checks.literal import distributions
from proofs_checks.literal import splits as literal
from proofs_checks.literal.separation import separated_by_context
from tests.support import for_random_cases, random_mixture, random_query


def plain(found):
    return found and sorted(((sorted(c.items()), side) for c, side in found), key=lambda x: x[0])


def agree(m, query):
    found = splits(m, *query)
    assert plain(found and [(s.context, s.first) for s in found]) == plain(
        literal.splits(m, *query)
    )
    separated = separated_by_context(m, *query)
    assert separated or found is None
    assert found or not separated or any(v.premise < 3 for v in cg.check_premises(m))
    return found


@settings(max_examples=60)
@given(st.data())
def test_splits_are_the_literal_ones(data):
    m = data.draw(cg.strategies.mixtures())
    agree(m, data.draw(cg.strategies.queries(m, groups=True)))


def test_splits_are_the_literal_ones_with_broken_premises_too():
    def check(rng, met):
        m = random_mixture(rng)
        for _ in range(4):
            query = random_query(rng, m.variables)
            found = agree(m, query)
            met["none" if found is None else "split"] += 1
            met["sides differ"] += len({split.first for split in found or ()}) > 1
            for split in found or ():
                dags = literal.dags_with(m, split.context)
                relevant = {v for j in dags for v in literal.relevant(m, j, chain(*query))}
                assert split.second == relevant - split.first

    for_random_cases(check, 120, at_least={"none": 100, "split": 100, "sides differ": 10})


def test_every_separation_is_explained_or_blamed_on_a_premise():
    def check(rng, met):
        m = random_mixture(rng)
        for query, graph in product([random_query(rng, m.variables) for _ in range(5)], GRAPHS):
            if not cg.d_separated(m, *query, graph=graph):
                with pytest.raises(cg.QueryError, match="not separated"):
                    explain_separation(m, *query, graph=graph)
                continue
            reason = explain_separation(m, *query, graph=graph)
            assert reason.splits or (graph in ("mixture", "contextual") and reason.violations)
            assert ("So p(" in str(reason)) == (not reason.violations)
            met[graph] += 1

    for_random_cases(check, 100, at_least=dict.fromkeys(GRAPHS, 50))


def printed_function(m, line, tables, dag_of, passing):
    """`g = sum over T of p(T) p(A | T)`, evaluated as a reader would."""
    summed = re.findall(r"\w+", "".join(re.findall("sum over (.*?) of", line)))
    factors = re.findall(r"p\((\w+)(?: \| (.*?))?\)", line)

    def factor(v, parents, value):
        # The other side's mixing values are not known here, so any must do.
        dag = dag_of(value)
        if passing(v, dag):
            return Fraction(1, 2)  # its two states undo the sum
        own = m.parents(v, dag) if parents == "its parents" else re.findall(r"\w+", parents)
        row = tables(v, frozenset((u, value[u]) for u in own), m.mixing_values.get(v, ("0", "1")))
        return row[value[v]]

    def function(known):
        rows = product(*(m.mixing_values.get(v, "01") for v in summed))
        values = (known | dict(zip(summed, row, strict=True)) for row in rows)
        return sum(prod(factor(v, own, value) for v, own in factors) for value in values)

    return function


def test_the_printed_factors_multiply_to_the_distribution():
    def check(rng, met):
        m = random_mixture(rng, 4)
        a, b, held = random_query(rng, m.variables)
        if m.gates is None or not cg.d_separated(m, a, b, held, graph="contextual"):
            return
        reason = explain_separation(m, a, b, held, graph="contextual")
        tables, names = distributions.random_tables(Random(0)), [*a, *b, *held]
        joint = distributions.marginal(m, distributions.joint_table(m, tables), names)
        lines = defaultdict(list)
        for name, line in re.findall(r"\b([gh]) = (.*)", str(reason)):
            lines[name].append(line)

        def dag_of(value):
            return m.dag_where({t: value.get(t, "0") for t in m.mixing})

        def passing(v, dag):
            return v not in m.mixing and v not in literal.relevant(m, dag, names)

        for split, *own in zip(reason.splits, lines["g"], lines["h"], strict=False):
            g, h = (printed_function(m, line, tables, dag_of, passing) for line in own)
            for row, probability in joint.items():
                value = dict(zip(names, row, strict=True))
                if split.context.items() <= value.items():
                    first, second = ({v: value[v] for v in (*side, *held)} for side in (a, b))
                    assert g(first) * h(second) == probability
        met["factored"] += 1
        met["left out"] += "Leave " in str(reason)

    for_random_cases(check, 160, at_least={"factored": 20, "left out": 2})


def test_a_million_contexts_are_not_listed():
    mixing = {f"T{i}": [0, 1] for i in range(20)}
    gates = [(i, i + 1, {f"T{i}": 1}) for i in range(20)] + [("A", 0)]
    m = cg.Mixture.from_gates([*gates, ("B", 20, {"T0": 0})], mixing=mixing)
    found = splits(m, "A", "B", [20, *mixing])
    assert len(found) == 2**20 and found[0].first == {"A"}
    assert found[-1].context == dict.fromkeys(mixing, "1")
    assert found[-1].first == {"A", *range(21)}
    assert "all 1,048,576 combinations" in str(explain_separation(m, "A", "B", [20, *mixing]))


def test_a_free_mixing_variable_gives_a_split_for_each_value():
    m = cg.parse('mixture { U [mixing, values="a,b,c"]  U -> {A B}  dag { } }')
    assert [split.context["U"] for split in splits(m, "A", "B", "U")] == ["a", "b", "c"]


def test_a_broken_premise_is_named_where_it_leaves_no_split():
    m = cg.Mixture([[("A", "C")], [("B", "C")]], mixing=[])
    assert cg.d_separated(m, "A", "B", "C") and splits(m, "A", "B", "C") is None
    text = str(explain_separation(m, "A", "B", "C"))
    assert "leaves no split" in text and "premise 1 is broken" in text


def test_a_split_promises_no_independence_without_the_premises():
    text = str(explain_separation(cg.example("missing-context"), "B", "D"))
    assert "two sides" in text and "premise 2 is broken" in text and "So p(" not in text


def test_open_contexts_are_asked_for_only_where_the_sides_depend_on_them():
    shared = [("T", "C"), ("U", "C"), ("T", "D")]
    m = cg.Mixture([[("A", "C"), *shared], [("B", "C"), *shared]], mixing=["T", "U"])
    assert m.contexts is None and len(splits(m, "A", "B")) == 1
    assert explain_separation(m, "C", "D", "T").splits
    assert "Give each DAG its context" in str(explain_separation(m, "A", "B", ["C", "T", "U"]))
    with pytest.raises(cg.QueryError, match="mixing values of each DAG"):
        splits(m, "A", "B", ["C", "T", "U"])


def test_dsep_gives_the_sides_as_json(cli):
    reason = cli("dsep", "mixture-vs-fused", "X1", "X3", "--json").json["explanation"]
    assert reason["splits"] == [{"context": {}, "first": ["X1"], "second": ["T1", "X2", "X3"]}]
    assert cli("dsep", "mixture-vs-fused", "X1", "X2", "--json").json["explanation"] is None
