"""An independence query, as a few matrices of probabilities.

At one value c of the given variables, write P(a, b, c) as a matrix with a row for each a and a
column for each b. A and B are independent given c exactly when its rank is at most one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cimgraph.exact.elimination import Marginal, Weights, check_cells
from cimgraph.exact.network import Network, States
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable

Matrix = Sequence[Sequence[Any]]


class Question:
    """Whether `a` and `b` are independent given `given`, in every distribution of `m`.

    `cases` has one marginal for each setting of the given switches. The states of any other given
    variable are interchangeable, so its first state stands for them all.
    """

    def __init__(
        self,
        m: Mixture,
        a: tuple[Variable, ...],
        b: tuple[Variable, ...],
        given: tuple[Variable, ...],
        states: States,
    ) -> None:
        self.a, self.b, self.given = a, b, given
        self.network = network = Network(m, (*a, *b, *given), states)
        switches = [v for v in given if v in network.switches]
        first = {v: network.nodes[v].states[0] for v in given}
        # An estimate from the first case refuses a hopeless query before the others are planned.
        tables = sum(len(node.tables) for node in network.nodes.values())
        check_cells(network.size(switches) * (Marginal(network, (*a, *b), first).cells + tables))
        self.cases = [
            Marginal(network, (*a, *b), {**first, **setting})
            for setting in network.settings(switches)
        ]
        check_cells(sum(case.cells for case in self.cases))

    def matrix(self, case: Marginal, weights: Weights) -> Matrix:
        """P(a, b, c) in one case, at these probabilities."""
        rows: Matrix = case.compute(weights).reshape(self.network.size(self.a), -1).tolist()
        return rows


def minors(matrix: Matrix) -> Iterator[Any]:
    """The 2 by 2 minors through one entry that is not zero. All vanish if the rank is below two."""
    entries = ((i, j) for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry)
    i, j = next(entries, (0, 0))
    for k, row in enumerate(matrix):
        for n, entry in enumerate(row):
            if k != i and n != j:
                yield matrix[i][j] * entry - matrix[i][n] * row[j]
