"""Theorem 2: on the oracle, with true prior knowledge, every mark that CIM puts is true in F.

CIM runs subset by subset, with no pruning by ancestors. Its adjacencies are the matter of List 1.

The theorem speaks of any true knowledge, and of any order in which the variables are visited. A few
runs stand for all of those. Step 5 only chains tails, and a chain of true tails is true, so a false
tail starts in step 4, at some j on i *-> j o-* k. That tail needs

- at most one piece of knowledge, that j is no ancestor of i; and
- a separator of i and k that holds j. If the order of visits decides which separator is stored,
  then one of the orders that start with i or k, and j next, stores such a one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, permutations

from cimgraph import Mark, MixedGraph, Mixture, Oracle, ancestors, audit, cim
from cimgraph.model.names import Edge, Variable
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.sharing import Once, unshared
from cimgraph.verify.soundness import refutation
from proofs_checks.literal.separation import minimal_separators


def _marks_are_true(m: Mixture, once: Once) -> Verdict:
    """Each end at which some run puts a tail is a case."""
    tails, orders = set(), once(telling_orders, m)
    for knowledge in telling_knowledge(m, once):
        for order in orders:
            graph = once(cim_marks, m, order, knowledge)
            if false_marks := audit(m, graph):
                verdict = refutation(m, graph, false_marks)
                run = f"CIM visited {list(order)}, with non_ancestors={list(knowledge)}"
                return replace(verdict, reason=f"{verdict.reason}\n{run}")
            tails |= {(u, v) for u, v, mark in graph.ends() if mark is Mark.TAIL}
    return Verdict(True, len(tails))


theorem_2 = Claim(_marks_are_true, "Theorem 2", oracle_only=True, shares=True)


def telling_knowledge(m: Mixture, once: Once = unshared) -> list[tuple[Edge, ...]]:
    """No knowledge, each true piece that could start a tail, and all that is true."""
    true = [(j, i) for j, i in permutations(m.observed, 2) if j not in ancestors(m, i)]
    g = once(cim_marks, m, m.observed, ())
    pieces = [
        ((j, i),)
        for j, i in true
        if g.mark(i, j) is Mark.CIRCLE and set(g.neighbours(j)) - {i, *g.neighbours(i)}
    ]
    return [(), *pieces, tuple(true)]


def telling_orders(m: Mixture) -> list[tuple[Variable, ...]]:
    """Name order, and the orders that break a tie between minimal separators of one size."""
    oracle, orders = Oracle(m, guided=False), {m.observed: None}
    for i, k in combinations(m.observed, 2):
        first, last = sorted((m.waves[i], m.waves[k]))
        pool = [v for v in m.observed if first <= m.waves[v] <= last]
        for one, other in combinations(minimal_separators(oracle, i, k, pool), 2):
            for j in sorted(one ^ other, key=str) if len(one) == len(other) else ():
                for x in (i, k):
                    orders.setdefault((x, j, *(v for v in m.observed if v not in (x, j))))
    return list(orders)


def cim_marks(m: Mixture, order: Sequence[Variable], knowledge: Iterable[Edge]) -> MixedGraph:
    """CIM's graph when it visits the variables in this order."""
    source = _Renamed(Oracle(m, guided=False), order)
    alias = source.alias
    found = cim(source, non_ancestors=[(alias[a], alias[b]) for a, b in knowledge]).graph
    marks = tuple(found.mark(alias[u], alias[v]) for u, v in permutations(m.observed, 2))
    return _graph(m.observed, marks)


@lru_cache(maxsize=2**16)  # far fewer graphs than runs need be kept
def _graph(variables: tuple[Variable, ...], marks: tuple[Mark | None, ...]) -> MixedGraph:
    at = dict(zip(permutations(variables, 2), marks, strict=True))
    graph = MixedGraph(variables)
    for u, v in combinations(variables, 2):
        if (at_u := at[v, u]) and (at_v := at[u, v]):
            graph.add_edge(u, v, at_u, at_v)
    return graph


class _Renamed:
    """An oracle whose variables have names that sort in the given order."""

    def __init__(self, oracle: Oracle, order: Sequence[Variable]) -> None:
        self._oracle = oracle
        self.alias = {v: f"{place:03}" for place, v in enumerate(order)}
        self.variables = {alias: v for v, alias in self.alias.items()}
        self.waves = {self.alias[v]: wave for v, wave in oracle.waves.items()}

    def independent(self, x: str, y: str, given: Iterable[str]) -> bool:
        own = self.variables
        return self._oracle.independent(own[x], own[y], [own[v] for v in given])
