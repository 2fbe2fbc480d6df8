"""What an algorithm and its audit can see of a model.

An algorithm sees the oracle's answers. The audit of its marks sees which observed variables are
ancestors in F of which, and of a selection variable. Together these are its *observables*. Many
small models have the same ones, so a claim that reads nothing else is checked once for them all.

One table of separations among all the variables holds the answers for every assignment of roles,
since an oracle only picks some variables and always gives others.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.queries import separated
from cimgraph.separation.walk import ancestor_dags, move_table
from cimgraph.spaces.assignments import Roles

Query = tuple[int, int, frozenset[int]]


def separations(
    m: Mixture, graph: str = "mixture"
) -> Iterator[tuple[Variable, Variable, tuple[Variable, ...]]]:
    """Each pair of variables, of any role, with each set of the others that separates it."""
    names = m.structure.names
    for x, y, given in _separated(m, graph):
        yield names.variables[x], names.variables[y], names.at(given)


def _separated(m: Mixture, graph: str) -> Iterator[Query]:
    size, edges = len(m.variables), m.structure.edge_dags
    for x, y in combinations(range(size), 2):
        if (x, y) not in edges and (y, x) not in edges:  # an edge is an open path
            for given in _subsets(size, x, y):
                if separated(m, {x}, {y}, set(given), graph):
                    yield x, y, given


@cache
def _subsets(size: int, x: int, y: int) -> list[frozenset[int]]:
    others = [v for v in range(size) if v not in (x, y)]
    return [frozenset(own) for count in range(size - 1) for own in combinations(others, count)]


@cache
def _numbering(size: int) -> dict[Query, int]:
    pairs = combinations(range(size), 2)
    queries = ((x, y, given) for x, y in pairs for given in _subsets(size, x, y))
    return {query: number for number, query in enumerate(queries)}


@cache
def _places(size: int, roles: Roles) -> tuple[bytes, bytes, bytes]:
    """Where an oracle's answers, pairs and variables lie in the whole tables.

    A place fits a byte, since a listed model has at most six variables, and so 240 queries.
    """
    own, selected, number = roles.observed, frozenset(roles.selected), _numbering(size)
    answers = [
        number[min(own[x], own[y]), max(own[x], own[y]), selected.union(own[v] for v in given)]
        for x, y, given in _numbering(len(own))
    ]
    return bytes(answers), bytes(u * size + v for u in own for v in own), bytes(own)


class Observables(NamedTuple):
    """Four tables of truth values."""

    answers: bytes  # for each query: is the pair separated?
    ancestry: bytes  # for each ordered pair: is the first an ancestor of the second?
    above_selection: bytes  # for each variable: is it an ancestor of a selection variable?
    mixing: bytes  # for each variable: is it a mixing variable?

    def through(self, roles: Roles) -> Observables:
        """What remains when only `roles.observed` are observed, in that order."""
        size, ancestry = len(self.mixing), self.ancestry
        answers, pairs, own = _places(size, roles)
        above = _picked(self.above_selection, own)
        for s in roles.selected:
            above = bytes(map(max, above, _picked(ancestry[s::size], own)))
        return Observables(
            _picked(self.answers, answers),
            _picked(ancestry, pairs),
            above,
            _picked(self.mixing, own),
        )

    def standard(self) -> tuple[Observables, tuple[int, ...]]:
        """The form shared by all renamings of the ordinary variables, and an order that gives it.

        Mixing variables go last. Models with the same answers get the same answers here too.
        """
        ordinary = [v for v, mixing in enumerate(self.mixing) if not mixing]
        last = [v for v, mixing in enumerate(self.mixing) if mixing]
        orders = [(*order, *last) for order in permutations(ordinary)]
        return min((self.through(Roles(order, ())), order) for order in orders)


def _picked(table: bytes, places: bytes) -> bytes:
    return places.translate(table.ljust(256))


def all_observed(m: Mixture) -> Observables:
    """The observables of `m` with every variable observed."""
    structure, size = m.structure, len(m.variables)
    number = _numbering(size)
    answers, ancestry = bytearray(len(number)), bytearray(size * size)
    for query in _separated(m, "mixture"):
        answers[number[query]] = True
    moves = move_table(structure, fused=True)
    for v in range(size):
        for u in ancestor_dags(moves, [v]):
            ancestry[u * size + v] = True
    mixing = bytes(v in structure.mixing for v in range(size))
    return Observables(bytes(answers), bytes(ancestry), bytes(size), mixing)
