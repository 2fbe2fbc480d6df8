"""Whole joint tables in rational arithmetic, by the paper's factorisation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from random import Random
from typing import Any

from cimgraph import Mixture
from proofs_checks.literal.premises import every_combination_has_a_dag

# A row of a joint table gives each of the model's variables, in order, a state.
Joint = dict[tuple[str, ...], Fraction]
# (variable, its parents with their values, its states) -> the probability of each state
Tables = Callable[[Any, frozenset[tuple[Any, str]], tuple[str, ...]], Mapping[str, Fraction]]


def random_tables(rng: Random) -> Tables:
    """A random positive distribution for each row, the same whenever it is asked for."""

    @cache
    def row(variable: Any, parents: Any, states: tuple[str, ...]) -> Mapping[str, Fraction]:
        weights = [rng.randint(1, 10**6) for _ in states]
        return {s: Fraction(w, sum(weights)) for s, w in zip(states, weights, strict=True)}

    return row


def dag_probabilities(m: Mixture, tables: Tables) -> list[Fraction]:
    """The chance of each DAG: that of its context, shared out among the DAGs that have it."""
    contexts = [frozenset(context.items()) for context in m.require_contexts("a distribution")]
    if not every_combination_has_a_dag(m):
        names = tuple(map(str, range(len(contexts))))
        return list(tables("DAG", frozenset(), names).values())
    chances = []
    for j, context in enumerate(contexts):
        rivals = tuple(str(k) for k, other in enumerate(contexts) if other == context)
        independent = prod(tables(t, frozenset(), m.mixing_values[t])[x] for t, x in context)
        chances.append(independent * tables("DAG", context, rivals)[str(j)])
    return chances


def joint_table(
    m: Mixture, tables: Tables, states: int = 2, chances: Sequence[Fraction] | None = None
) -> Joint:
    """Sum over the DAGs of the chance of the DAG times the product of its tables."""
    own = {v: m.mixing_values.get(v, tuple(map(str, range(states)))) for v in m.variables}
    joint: Joint = defaultdict(Fraction)
    contexts = m.require_contexts("a distribution")
    for dag, context, chance in zip(
        m.dags, contexts, chances or dag_probabilities(m, tables), strict=True
    ):
        for row in product(*([context[v]] if v in context else own[v] for v in m.variables)):
            value = dict(zip(m.variables, row, strict=True))
            joint[row] += chance * prod(
                tables(v, frozenset((u, value[u]) for u, w in dag if w == v), own[v])[value[v]]
                for v in m.variables
                if v not in context
            )
    return joint


def marginal(m: Mixture, joint: Joint, variables: Iterable[Any]) -> Joint:
    """The table of some variables, in the order given."""
    places = [m.variables.index(v) for v in variables]
    table: Joint = defaultdict(Fraction)
    for row, probability in joint.items():
        table[tuple(row[place] for place in places)] += probability
    return table


def independent(
    m: Mixture, joint: Joint, a: Sequence[Any], b: Sequence[Any], given: Sequence[Any]
) -> bool:
    """Whether P(a, b, c) P(c) = P(a, c) P(b, c) for all values."""
    abc, ac, bc, c = (marginal(m, joint, [*given, *more]) for more in ([*a, *b], a, b, []))
    n = len(given)
    return all(
        abc[x + y[n:]] * c[x[:n]] == ac[x] * bc[y] for x, y in product(ac, bc) if x[:n] == y[:n]
    )
