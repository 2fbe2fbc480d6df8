"""Marginals by variable elimination, in whole numbers or in polynomials.

Each hidden variable is summed out of the product of just the tables that mention it, so the joint
table is never written out. The arrays hold Python objects: nothing is rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cimgraph.errors import LimitError
from cimgraph.exact.limits import MAX_CELLS
from cimgraph.exact.network import Network, Row, Values
from cimgraph.model.names import Variable, in_name_order

Array = NDArray[np.object_]
Factor = tuple[tuple[Variable, ...], Array]
Weights = Callable[[Row], Sequence[Any]]


class Marginal:
    """How to compute P(`kept`, `fixed`) for each setting of `kept`. `cells` is what it costs."""

    def __init__(self, network: Network, kept: Sequence[Variable], fixed: Values) -> None:
        self.network = network
        self.kept = tuple(kept)
        self.fixed = fixed
        self._scopes = {
            v: in_name_order({v, *inputs} - fixed.keys())
            for v, inputs in network.ancestral([*kept, *fixed], fixed).items()
        }
        self.cells = sum(map(self._cells, [self.kept, *self._scopes.values()]))
        self._order = self._cheapest_first()

    @property
    def degree(self) -> int:
        """A bound on the degree of the marginal in the probabilities: one for each table."""
        return len(self._scopes)

    def _cells(self, scope: Iterable[Variable]) -> int:
        # An axis of length one counts as two, which keeps within numpy's bound on axes.
        return prod(max(2, len(self.network.nodes[v].states)) for v in scope)

    def _cheapest_first(self) -> list[Variable]:
        near: dict[Variable, set[Variable]] = {}
        for scope in self._scopes.values():
            for v in scope:
                near.setdefault(v, set()).update(scope)
        cost = {v: self._cells(near[v]) for v in in_name_order(near) if v not in self.kept}
        order = []
        while cost:
            v = min(cost, key=cost.__getitem__)
            order.append(v)
            self.cells += cost.pop(v)
            for u in near[v] - {v}:
                near[u] = (near[u] | near[v]) - {v}
                if u in cost:
                    cost[u] = self._cells(near[u])
        return order

    def compute(self, weights: Weights) -> Array:
        """An array with an axis for each of `kept`. `weights` gives a row's probabilities."""
        factors = [(scope, self._table(v, weights)) for v, scope in self._scopes.items()]
        for v in self._order:
            scope, array = _product([factor for factor in factors if v in factor[0]])
            factors = [factor for factor in factors if v not in factor[0]]
            rest = tuple(u for u in scope if u != v)
            total = array.sum(axis=scope.index(v), keepdims=True)
            factors.append((rest, total.squeeze(axis=scope.index(v))))
        scope, array = _product(factors)
        return array.transpose([scope.index(v) for v in self.kept])

    def _table(self, v: Variable, weights: Weights) -> Array:
        nodes, scope = self.network.nodes, self._scopes[v]
        array = np.zeros([len(nodes[u].states) for u in scope], dtype=object)
        place = {u: {state: i for i, state in enumerate(nodes[u].states)} for u in scope}
        for setting, table in nodes[v].tables_under(self.fixed):
            known = {**setting, **self.fixed}
            for values in self.network.settings(u for u in table.parents if u not in known):
                values.update(known)
                row = Row(v, tuple((u, values[u]) for u in table.parents), table.states)
                for state, weight in zip(row.states, weights(row), strict=True):
                    if self.fixed.get(v, state) == state:
                        values[v] = state
                        cell = (place[u][values[u]] if u in values else slice(None) for u in scope)
                        array[tuple(cell)] = weight
        return array


def check_cells(cells: int) -> None:
    """Refuse a query whose tables are too large."""
    if cells > MAX_CELLS:
        size = f"{cells:,}" if cells < 10**15 else f"at least 2^{cells.bit_length() - 1}"
        raise LimitError(
            f"this exact query needs tables of {size} cells; the limit is {MAX_CELLS:,}. "
            "Fewer variables, parents, states or given mixing variables make it smaller"
        )


def _product(factors: list[Factor]) -> Factor:
    scope = in_name_order({v for own, _ in factors for v in own})
    # Every scope is in name order, so axes need only be inserted. The one in front stops numpy
    # from unwrapping a product of constants.
    aligned = (
        array[(None, *(slice(None) if v in own else None for v in scope))]
        for own, array in sorted(factors, key=lambda factor: factor[1].size)
    )
    return scope, reduce(np.multiply, aligned).squeeze(axis=0)
