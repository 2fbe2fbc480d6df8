"""The last step of Theorem 1, which the manual proves in writing: a split makes the sum factor.

Each side's factor is built as the proof builds it, without the other side. With a symbol for every
probability, sympy compares their product with the sum over the whole joint table.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod
from typing import Any

from cimgraph import Mixture, splits
from cimgraph.model.names import braced
from cimgraph.spaces.enumeration import Shape
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import Effort, Finding, at_stake, pair_queries, searched
from proofs_checks.literal.distributions import Tables, joint_table
from proofs_checks.literal.splits import dags_with, relevant

Values = Mapping[Any, str]


@claim(name="the factorisation of a split", roles=False, waves=False)
def sum_factors(m: Mixture) -> Verdict:
    """Each split of a query that is `at_stake` is a case."""
    queries = [query for query in pair_queries(m, sample=10) if at_stake(m, *query)]
    found = [split for query in queries for split in splits(m, *query) or ()]
    if not found:
        return Verdict(True, cases=0)
    tables = _symbolic_tables(m)
    joint = joint_table(m, tables)
    for split in found:
        # States can be renamed, so one value of each variable stands for all.
        held = {v: _states(m, v)[0] for v in (*split.a, *split.b, *split.given)} | split.context
        places = [(m.variables.index(v), value) for v, value in held.items()]
        whole = sum(p for row, p in joint.items() if all(row[i] == x for i, x in places))
        g, h = (_factor(m, tables, side, held) for side in (split.first, split.second))
        if g * h != whole:
            return Verdict(False, reason=f"given {braced(split.given)}, {split} does not factor")
    return Verdict(True, len(found))


def _states(m: Mixture, v: Any) -> tuple[str, ...]:
    return m.mixing_values.get(v, ("0", "1"))


def _assignments(m: Mixture, variables: Collection[Any], held: Values) -> Iterator[Values]:
    free = [v for v in variables if v not in held]
    for row in product(*(_states(m, v) for v in free)):
        yield {**held, **dict(zip(free, row, strict=True))}


def _factor(m: Mixture, tables: Tables, side: frozenset[Any], held: Values) -> Any:
    """Sum over a side. Any DAG with its mixing values says what is relevant, and whose parent."""
    total: Any = 0
    mixing = side & {*m.mixing}
    for context in _assignments(m, mixing, held):
        dag = dags_with(m, {t: context[t] for t in m.mixing if t in context})[0]
        own = mixing | (side & relevant(m, dag, held))
        parents = {v: [u for u, head in m.dags[dag] if head == v] for v in own}
        for values in _assignments(m, own, context):
            total += prod(
                tables(v, frozenset((u, values[u]) for u in parents[v]), _states(m, v))[values[v]]
                for v in own
            )
    return total


def _symbolic_tables(m: Mixture) -> Tables:
    """Each row of each table gets a symbol for every state but the last, which takes the rest."""
    from sympy import QQ, ring

    rows: set[tuple[Any, ...]] = set()

    def note(*row: Any) -> Mapping[str, Any]:
        rows.add(row)
        return dict.fromkeys(row[-1], 1)

    joint_table(m, note)
    rows |= {(t, frozenset(), m.mixing_values[t]) for t in m.mixing}
    polynomials, *symbols = ring([f"p{n}" for n in range(sum(len(r[-1]) - 1 for r in rows))], QQ)
    unused = iter(symbols)

    @cache
    def table(variable: Any, parents: Any, states: tuple[str, ...]) -> Mapping[str, Any]:
        chances = [next(unused) for _ in states[1:]]
        return dict(zip(states, [*chances, polynomials.one - sum(chances)], strict=True))

    return table


def search(effort: Effort) -> Finding:
    """Whole joint polynomials grow fast, so there are no random models."""
    both_sides_mix = Shape(3, (2, 2), max_edges=effort.vertices - 2)
    return searched(sum_factors, replace(effort, examples=0), [both_sides_mix])
