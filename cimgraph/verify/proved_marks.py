"""Which marks follow from the oracle and the waves, in every model of a scope.

No model against such a mark need be sought. Any other may be *lucky*: true in the model at hand,
and false in another that the algorithm cannot tell from it.

In every scope, a wave or a mixing variable proves an arrowhead, and the closure of Lemma 1 a tail.
The closure is worked out here afresh, so that a fault in that of `cim_plus` cannot pass its own
test. Narrower scopes prove more:

- In one DAG, giving an ancestor of a, of b, of their separator or of S keeps a and b separated. So
  a variable that connects them is none of these.
- In one DAG, each directed path from a to b meets S or their separator. So if a is no ancestor of
  those, it is none of b.
- In one DAG, a separator holds no whole path of colliders between its pair, where inseparable
  variables count as adjacent (Richardson and Spirtes, 2002).
- Where F has no cycle, a variable is no ancestor of its own ancestors.
- In one DAG with nothing hidden, one of two inseparable variables is a parent of the other.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from itertools import combinations
from operator import and_

from cimgraph.discovery.algorithms.rules import End
from cimgraph.model.bits import bit_set, members
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.model.structure import Structure, derived
from cimgraph.spaces.scope import Scope
from cimgraph.verify.tabled_oracle import TabledOracle


def marks_in(graph: MixedGraph, m: Mixture) -> list[End]:
    """The tails and arrowheads of `graph`, under the names that `m` uses."""
    name = {v: m.variable(v) for v in graph.variables}
    return [(name[u], name[v], mark) for u, v, mark in graph.ends() if mark is not Mark.CIRCLE]


def unproved_marks(m: Mixture, ends: Iterable[End], scope: Scope) -> tuple[End, ...]:
    """The tails and arrowheads among `ends` for which there is no proof here.

    >>> collider, arrowhead = Mixture([[("A", "B"), ("C", "B")]]), ("A", "B", Mark.ARROW)
    >>> [len(unproved_marks(collider, [arrowhead], s)) for s in (Scope(), Scope(max_dags=1))]
    [1, 0]
    """
    waves = m.waves
    left = [
        (u, v, mark)
        for u, v, mark in ends
        if mark is not Mark.CIRCLE
        and u in waves
        and v in waves
        and not (mark is Mark.ARROW and waves[v] > waves[u])
    ]
    if left:
        known = _from_the_oracle(m, scope).with_waves(m)
        while (left := [end for end in left if not known.proves(*end)]) and known.learn():
            pass
        left = [end for end in left if not known.proves_by_contradiction(*end)]
    return tuple(left)


@derived
def _known(structure: Structure) -> dict[object, _Knowledge]:
    """What the oracle shows, for each choice of roles and scope so far."""
    return {}


def _from_the_oracle(m: Mixture, scope: Scope) -> _Knowledge:
    known, key = _known(m.structure), (m.observed, m.selection, scope)
    if key not in known:
        known[key] = _Knowledge(m, scope)
    return known[key]


class _Knowledge:
    """What is known of the ancestry of the observed variables. Sets of them are bit sets."""

    def __init__(self, m: Mixture, scope: Scope) -> None:
        self._scope = scope
        place = self._place = {v: n for n, v in enumerate(m.observed)}
        mixing = bit_set([place[t] for t in m.observed_mixing])
        #: For each variable, those of which it is known to be an ancestor, and those known not.
        self._below = [1 << n for n in place.values()]
        self._not_below = [mixing & ~(1 << n) for n in place.values()]
        #: The variables that are known to be no ancestor of a selection variable.
        self._unselected = 0 if scope.selection else bit_set(place.values())
        self._inseparable = [0] * len(place)
        #: Each member of a minimal separator, with the pair that this separates.
        self._members: set[tuple[int, int]] = set()
        #: In one DAG, for each variable: another, and a set that separates the two.
        self._separated: list[list[tuple[int, int]]] = [[] for _ in place]
        oracle = TabledOracle(m)
        for a, b in combinations(place, 2):
            pair, separators = 1 << place[a] | 1 << place[b], oracle.minimal_separators(a, b)
            if not separators:
                self._inseparable[place[a]] |= 1 << place[b]
                self._inseparable[place[b]] |= 1 << place[a]
            for w in separators:
                self._members.update((place[z], pair) for z in w)
                if not scope.single_dag:
                    continue
                given = bit_set([place[v] for v in w])
                self._separated[place[a]].append((place[b], given))
                self._separated[place[b]].append((place[a], given))
                for z in place.keys() - w - {a, b}:
                    if not oracle.independent(a, b, (*w, z)):
                        self._not_below[place[z]] |= pair | given
                        self._unselected |= 1 << place[z]

    def with_waves(self, m: Mixture) -> _Knowledge:
        """A copy, which also knows that no variable is an ancestor of one in an earlier wave."""
        timed, waves = self._copy(), [m.waves[v] for v in self._place]
        for j, own in enumerate(waves):
            timed._not_below[j] |= bit_set([k for k, wave in enumerate(waves) if wave < own])
        return timed

    def _copy(self) -> _Knowledge:
        other = copy(self)
        other._below, other._not_below = [*self._below], [*self._not_below]
        return other

    def proves(self, u: Variable, v: Variable, mark: Mark) -> bool:
        """Whether the mark at `v`, on an edge from `u`, is known to be true."""
        j, k = self._place[v], self._place[u]
        return bool(self._not_below[j] >> k & 1) if mark is Mark.ARROW else self._has_tail(j, k)

    def proves_by_contradiction(self, u: Variable, v: Variable, mark: Mark) -> bool:
        """Suppose that the mark is false, and learn from that. This finds FCI's long rules."""
        j, k = self._place[v], self._place[u]
        supposed = self._copy()
        below, not_below = supposed._below, supposed._not_below
        if mark is Mark.ARROW:
            below[j] |= below[k]
        else:
            not_below[j] |= 1 << k
            supposed._unselected |= 1 << j
        while supposed.learn():
            if any(map(and_, below, not_below)):
                return True
        return self._scope.single_dag and supposed._opens_a_path()

    def _opens_a_path(self) -> bool:
        """Whether a separator holds a path of known colliders from one of its pair to the other."""
        heads = [0] * len(self._place)  # for each variable, its neighbours with an arrowhead
        for v in members(self._unselected):
            for u in members(self._inseparable[v] & self._not_below[v]):
                heads[u] |= 1 << v
        for a, own in enumerate(self._separated):
            for b, given in own:
                reached = list(members(heads[a] & given))
                for u in reached:
                    onward = members(heads[u] & given)
                    reached += [v for v in onward if heads[v] >> u & 1 and v not in reached]
                if bit_set(reached) & heads[b]:
                    return True
        return False

    def learn(self) -> bool:
        """Draw the conclusions that hold where F has no cycle. Returns whether any was new."""
        scope, below, not_below = self._scope, self._below, self._not_below
        if not (scope.single_dag or scope.cycles is False):
            return False
        before = [*below, *not_below, self._unselected]
        nothing_hidden = scope.single_dag and not (scope.latent or scope.selection)
        for j in members(self._unselected):
            not_below[j] = self._outside(not_below[j])
            not_below[j] |= bit_set([k for k, w in self._separated[j] if not w & ~not_below[j]])
            for k in members(self._inseparable[j] & ~not_below[j]):
                if (nothing_hidden and not_below[k] >> j & 1) or self._has_tail(j, k):
                    below[j] |= below[k]
            for k in members(below[j] & ~(1 << j)):
                not_below[k] |= not_below[j] | 1 << j
            self._unselected |= below[j]
        return before != [*below, *not_below, self._unselected]

    def _has_tail(self, j: int, k: int) -> bool:
        """Suppose that j is no ancestor of k or of S. Is j then no descendant of itself?"""
        return bool(self._outside(self._not_below[j] | 1 << k) >> j & 1)

    def _outside(self, outside: int) -> int:
        """All that cannot descend from a variable, if it is no ancestor of `outside` or of S."""
        before = None
        while outside != before:
            before = outside
            for z, pair in self._members:
                if not pair & ~(outside | self._not_below[z]):
                    outside |= 1 << z
            for z, below in enumerate(self._below):
                if below & outside:
                    outside |= 1 << z
        return outside
