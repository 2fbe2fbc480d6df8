"""Random models that need not meet the premises, and a runner that counts what a property met."""

import random
from collections import Counter
from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

import cimgraph as cg


def for_random_cases(check, examples, *, at_least):
    """Run `check(rng, met)` on seeded cases, and require that it met each named kind so often."""
    met = Counter()

    # Hypothesis exhausts the seeds, so the counts do not hang on its version.
    @settings(max_examples=2 * examples)
    @given(st.integers(1, examples))
    def run(seed):
        check(random.Random(seed), met)

    run()
    short = {kind: met[kind] for kind, least in at_least.items() if met[kind] < least}
    assert not short, f"too few cases that could have failed: {short} of {dict(met)}"


def some(rng, things, chance):
    return [thing for thing in things if rng.random() < chance]


def random_mixture(rng, max_variables=6, *, forward=False, min_variables=3):
    """Listed or gated DAGs with random roles and waves. With `forward`, F respects the waves."""
    names = rng.sample("ABCDEFGHIJKL", rng.randint(min_variables, max_variables))
    wave = {v: rng.randint(1, 3) for v in names}
    mixing = [f"T{i}" for i in range(rng.choice([1, 1, 2, 3]))]
    density = rng.uniform(1.2, 2.8) / len(names)

    def order():
        shuffled = rng.sample(names, len(names))
        return sorted(shuffled, key=wave.get) if forward else shuffled

    role = {v: rng.choices("ols", [10, 1.5, 1])[0] for v in names}
    role |= {t: rng.choices("ols", [3, 6, 1])[0] for t in mixing}
    roles = {
        "variables": names,
        "latent": [v for v in names if role[v] == "l"],
        "selection": [v for v in role if role[v] == "s"],
        "observed_mixing": [t for t in mixing if role[t] == "o"],
        "waves": {v: wave[v] for v in names if role[v] == "o"},
    }
    if rng.random() < 0.4:
        values = {t: range(rng.choice([2, 2, 3]) if t == "T0" else 2) for t in mixing}
        base = some(rng, combinations(order(), 2), density)
        edges = [
            (u, v, {t: rng.choice(values[t]) for t in some(rng, mixing, 0.25)}) for u, v in base
        ]
        if rng.random() < 0.5:  # T0 switches between two orders, so F can have cycles
            edges = [(u, v, {**gate, "T0": 0}) for u, v, gate in edges]
            edges += [(u, v, {"T0": 1}) for u, v in some(rng, combinations(order(), 2), density)]
        return cg.Mixture.from_gates(edges, mixing=values, **roles)
    base = order()
    shared = some(rng, combinations(base, 2), density * rng.random())
    dags = []
    for _ in range(rng.choice([1, 2, 2, 2, 3, 4])):
        own = order() if rng.random() < 0.6 else base
        dags.append(
            [e for e in combinations(own, 2) if e in shared or rng.random() < density / 2.5]
        )
    dags[0] += some(rng, product(mixing, names), 0.4 / len(mixing))
    contexts = [{t: rng.randint(0, 1) for t in mixing} for _ in dags]
    return cg.Mixture(dags, mixing=mixing, contexts=contexts, **roles)


def random_query(rng, variables):
    """Three disjoint sets; the first two are single variables more often than not."""
    rest = rng.sample(list(variables), len(variables))
    a, b = [rest.pop()], [rest.pop()]
    for side in (a, b):
        if rest and rng.random() < 0.15:
            side.append(rest.pop())
    return a, b, some(rng, rest, rng.choice([0.2, 0.5, 0.8]))


def marks_of(graph):
    return {(u, v): mark.value for u, v, mark in graph.ends()}


def edges_of(graph):
    return str(graph).splitlines()
