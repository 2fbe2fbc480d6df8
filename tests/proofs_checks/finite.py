"""The proofs' formulas, evaluated on a real model with no solver.

A sort is a list of things, a symbol is an array over their places, and each variable of a formula
has an axis of its own.
"""

from functools import reduce
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from proofs_checks.literal.separation import subsets
from proofs_checks.proofs.formulas import BOOL, Symbol, Variable, free_variables
from proofs_checks.proofs.kernel import Defined

OPERATORS = {
    "true": lambda: np.True_,
    "not": np.logical_not,
    "and": np.logical_and,
    "or": np.logical_or,
    "=>": lambda premise, conclusion: ~premise | conclusion,
    "=": np.equal,
    "distinct": lambda *parts: reduce(np.logical_and, (a != b for a, b in permutations(parts, 2))),
}


class Query(NamedTuple):
    first: frozenset
    second: frozenset
    given: frozenset
    home: int = 0


def oracle_queries(m):
    return [
        Query(frozenset([a]), frozenset([b]), w.union(m.selection))
        for a, b in permutations(m.observed, 2)
        for w in subsets({*m.observed} - {a, b})
    ]


class World:
    """`meanings` gives the undefined symbols, by name, as Python functions of things."""

    def __init__(self, m, queries, sorts=(), **meanings):
        contexts = list(m.contexts)
        values = [None, *{x for own in m.mixing_values.values() for x in own}]
        dags = range(len(m.dags))
        self.sorts = {"Vertex": m.variables, "Dag": dags, "Query": queries, "Value": values}
        self.sorts |= dict(sorts)
        self.meanings = {
            "edge": lambda d, u, v: (u, v) in m.dags[d],
            "mixing": lambda v: v in m.mixing,
            "selected": lambda v: v in m.selection,
            "value": lambda t, d: contexts[d].get(t),
            "first": lambda q, v: v in q.first,
            "second": lambda q, v: v in q.second,
            "given": lambda q, v: v in q.given,
            "home": lambda q: q.home,
            **meanings,
        }
        self.tables = {}

    def holds(self, formula):
        return bool(self.values(formula).all())

    def where(self, relation, *sorts):
        """The tuples of things that a relation holds of."""
        sorts = sorts or relation.sorts
        arguments = [Variable(sort) for sort in sorts]
        table = self.values(relation(*arguments), arguments)
        return {
            tuple(self.sorts[sort][i] for sort, i in zip(sorts, place, strict=True))
            for place in np.argwhere(table)
        }

    def values(self, term, free=None):
        axes = self._axes(free_variables(term) if free is None else free)
        shape = [len(self.sorts[v.sort]) for v in axes]
        return np.broadcast_to(self._value(term, axes), shape)

    def _axes(self, free):
        grid = np.ix_(*(range(len(self.sorts[v.sort])) for v in free))
        return dict(zip(free, grid, strict=True))

    def _value(self, term, axes):
        if isinstance(term, Variable):
            return axes[term]
        if term.head in ("forall", "exists"):
            bound, body = term.parts
            own = np.arange(len(self.sorts[bound.sort])).reshape(-1, *[1] * len(axes))
            table = np.array(self._value(body, {**axes, bound: own}), ndmin=len(axes) + 1)
            return table.all(axis=0) if term.head == "forall" else table.any(axis=0)
        parts = tuple(self._value(part, axes) for part in term.parts)
        if isinstance(term.head, Symbol):
            return self._table(term.head)[parts]
        return OPERATORS[term.head](*parts)

    def _table(self, symbol):
        if symbol not in self.tables:
            (self._solve if isinstance(symbol, Defined) else self._tabulate)(symbol)
        return self.tables[symbol]

    def _tabulate(self, symbol):
        domains = [self.sorts[sort] for sort in symbol.sorts]
        place = bool if symbol.result == BOOL else self.sorts[symbol.result].index
        cells = [place(self.meanings[symbol.name](*things)) for things in product(*domains)]
        self.tables[symbol] = np.array(cells).reshape([len(domain) for domain in domains])

    def _solve(self, symbol):
        """Start from the empty relations, and apply the rules until nothing is new."""
        rules = [
            formula.parts if formula.head == "=>" else formula.parts[::-1]
            for formula in symbol.definition.values()
        ]
        shape = [len(self.sorts[sort]) for sort in symbol.sorts]
        self.tables |= {head.head: np.zeros(shape, bool) for _, head in rules}
        growing = True
        while growing:
            growing = False
            for premise, head in rules:
                free = free_variables(premise & head)
                new = self.values(premise & ~head, free)
                places = tuple(self.values(part, free)[new] for part in head.parts)
                if new.any():
                    self.tables[head.head][places] = growing = True
