"""Random rational distributions: one in which the equation fails proves dependence.

A polynomial of degree d that is not identically zero vanishes at a random point with probability
at most d / n, when each coordinate is drawn from n values (the Schwartz-Zippel lemma). So a point
drawn from many values finds a dependence nearly surely, and then a simpler one is sought.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from random import Random

from cimgraph.exact.elimination import Marginal
from cimgraph.exact.network import Network, Row, Values
from cimgraph.exact.question import Question

# How many values each probability of a fine point is drawn from.
FINE = 10**8

# The denominators to try for a binary variable, simplest first.
_SIMPLE = (4, 4, 4, 4, 10, 10, 10, 10, 100, 100, 10_000)


@dataclass(frozen=True)
class Witness:
    """A distribution of the model, and values of the variables at which independence fails.

    Attributes:
        tables: The probability of each state in each row that the equation needs. The other rows
            may hold anything.
        a: The values of one side.
        b: The values of the other.
        given: The values of the given variables.
        joint: P(a, b | given).
        marginals: P(a | given) and P(b | given).

    Examples:
        >>> from cimgraph import example, exact_independence
        >>> witness = exact_independence(example("mixture-vs-fused"), "X1", "X3", "X2").witness
        >>> witness.joint == witness.product
        False
    """

    tables: Mapping[Row, tuple[Fraction, ...]]
    a: Values
    b: Values
    given: Values
    joint: Fraction
    marginals: tuple[Fraction, Fraction]

    @property
    def product(self) -> Fraction:
        """P(a | given) P(b | given), which `joint` would equal under independence."""
        return self.marginals[0] * self.marginals[1]


class _Point(dict[Row, list[int]]):
    """Positive whole numbers for each row, drawn when first needed.

    All the rows of a variable have one total, so it cancels from conditional probabilities.
    """

    def __init__(self, network: Network, rng: Random, denominator: int | None) -> None:
        self._network, self._rng, self._denominator = network, rng, denominator

    def __missing__(self, row: Row) -> list[int]:
        states, free = len(self._network.nodes[row.variable].states), len(row.states) - 1
        if self._denominator is None:
            total = FINE * states
            weights = [self._rng.randint(1, FINE) for _ in range(free)]
            weights.append(total - sum(weights))
        else:
            total = self._denominator * ((states + 1) // 2)
            cuts = sorted(self._rng.sample(range(1, total), free))
            weights = [high - low for low, high in pairwise([0, *cuts, total])]
        self[row] = weights
        return weights


def find_witness(question: Question, rng: Random) -> Witness | None:
    """Evaluate each case at one fine point. If one is dependent, give a simple witness for it."""
    for case in question.cases:
        if fine := _try_point(question, case, _Point(question.network, rng, None)):
            points = (_Point(question.network, rng, denominator) for denominator in _SIMPLE)
            return next(filter(None, (_try_point(question, case, p) for p in points)), fine)
    return None


def chance_of_a_miss(question: Question) -> Fraction:
    """A bound on the probability that `find_witness` finds nothing though there is a witness."""
    return Fraction(2 * max(case.degree for case in question.cases), FINE)


def _try_point(question: Question, case: Marginal, point: _Point) -> Witness | None:
    matrix = question.matrix(case, point.__getitem__)
    of_a, of_b = [*map(sum, matrix)], [*map(sum, zip(*matrix, strict=True))]
    total = sum(of_a)
    for i, a in enumerate(question.network.settings(question.a)):
        for j, entry in enumerate(matrix[i]):
            if entry * total != of_a[i] * of_b[j]:
                b = list(question.network.settings(question.b))[j]
                tables = {
                    row: tuple(Fraction(weight, sum(point[row])) for weight in point[row])
                    for row in sorted(point, key=lambda row: str(row.variable))
                }
                marginals = Fraction(of_a[i], total), Fraction(of_b[j], total)
                return Witness(tables, a, b, case.fixed, Fraction(entry, total), marginals)
    return None
