"""Random cases that hypothesis draws and shrinks, and runners that count what a property met."""

import random
from collections import Counter
from itertools import accumulate, combinations, product

from hypothesis import currently_in_test_context, given, note, seed, settings
from hypothesis import strategies as st

import cimgraph as cg

_ROUNDS = 12


def for_drawn_cases(cases, check, examples, *, at_least):
    """Run `check(case, met)` on cases of a strategy, and require each named kind so often.

    What hypothesis draws hangs on its version, so a count that falls short gets more rounds.
    """
    met = Counter()
    for number in range(_ROUNDS):

        @seed(number)
        @settings(max_examples=examples)
        @given(cases)
        def run(case):
            check(case, met)

        run()
        short = {kind: met[kind] for kind, least in at_least.items() if met[kind] < least}
        if not short:
            return
    raise AssertionError(f"too few cases that could have failed: {short} of {dict(met)}")


def for_random_cases(check, examples, *, at_least):
    """`for_drawn_cases`, for a `check(rng, met)` that makes its case with `Dice`."""
    for_drawn_cases(dice(), check, examples, at_least=at_least)


class Dice(random.Random):
    """A `Random` that reads each choice from one drawn byte. Lower bytes give plainer choices.

    A zero is the first option, the least number, and a no to `random() < chance`. So when
    hypothesis lowers the bytes, a model loses its edges, DAGs, roles and waves. Choices past the
    last byte are made at random.
    """

    def __new__(cls, choices):
        return super().__new__(cls)

    def __init__(self, choices):
        super().__init__()
        self._rest = random.Random(choices[:4])
        self._choices = iter(choices[4:])

    def _fraction(self):
        byte, fine = next(self._choices, None), self._rest.random()
        return fine if byte is None else (byte + fine) / 256

    def _randbelow(self, count):
        return int(self._fraction() * count)

    def random(self):
        return 1 - self._fraction()

    def uniform(self, low, high):
        return low + (high - low) * self._fraction()

    def getrandbits(self, count):
        return self._rest.getrandbits(count)

    def sample(self, population, k):
        pool = list(population)
        return [pool.pop(self._randbelow(len(pool))) for _ in range(k)]

    def choices(self, population, weights=None, *, k=1):
        ends = list(accumulate(weights or [1] * len(population)))
        points = (self._fraction() * ends[-1] for _ in range(k))
        return [population[sum(end <= point for end in ends)] for point in points]


def dice():
    # One draw: of several like ones, hypothesis would make most cases near copies of the last.
    # All zeros would make the several models of one case equal.
    return st.binary(min_size=300, max_size=300).filter(any).map(Dice)


def any_mixtures(**bounds):
    """The strategy of `random_mixture`. Unlike `mixtures()`, it may break the premises."""
    return dice().map(lambda rng: _mixture(rng, **bounds))


def some(rng, things, chance):
    return [thing for thing in things if rng.random() < chance]


def random_mixture(rng, max_variables=6, *, forward=False, min_variables=3):
    """Listed or gated DAGs with random roles and waves. With `forward`, F respects the waves."""
    m = _mixture(rng, max_variables, forward=forward, min_variables=min_variables)
    if currently_in_test_context():
        note(m)  # shown if the case fails
    return m


def _mixture(rng, max_variables=6, *, forward=False, min_variables=3):
    names = rng.sample("ABCDEFGHIJKL", rng.randint(min_variables, max_variables))
    wave = {v: rng.randint(1, 3) for v in names}
    mixing = [f"T{i}" for i in range(rng.choice([1, 1, 2, 3]))]
    density = rng.uniform(1.2, 2.8) / len(names)

    def order():
        shuffled = rng.sample(names, len(names))
        return sorted(shuffled, key=wave.get) if forward else shuffled

    role = {v: rng.choices("ols", [10, 1.5, 1])[0] for v in names}
    role |= {t: rng.choices("los", [6, 3, 1])[0] for t in mixing}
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
