"""The PAG and the CPDAG, found by listing every graph with the same independencies.

A graph is a dict in which `marks[u, v]` is the mark at v on the edge between u and v: `-`, `>` or
`o`. The definitions are those of Richardson and Spirtes (2002) and Zhang (2008).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations, product
from typing import Any

import networkx as nx

from cimgraph import Mixture
from proofs_checks.literal.graphs import fused_graph

Marks = dict[tuple[Any, Any], str]
Query = tuple[Any, Any, set[Any]]

_DIRECTED = ("->", ">-")  # the marks at the two ends


def pag(m: Mixture) -> Marks:
    """The marks that all ancestral graphs with the independencies of the one DAG of `m` share."""
    return _shared_marks(m, (*_DIRECTED, ">>", "--"), lambda marks: True)


def cpdag(m: Mixture, non_ancestors: Iterable[tuple[Any, Any]] = ()) -> Marks:
    """The marks that all equivalent DAGs share, of those with no edge a -> b for a given (a, b)."""
    banned = list(non_ancestors)
    return _shared_marks(m, _DIRECTED, lambda marks: all(marks.get(e) != ">" for e in banned))


def _shared_marks(m: Mixture, kinds: Sequence[str], allowed: Callable[[Marks], bool]) -> Marks:
    dag = fused_graph(m)
    answers = [
        ((x, y, given), nx.is_d_separator(dag, x, y, given | set(m.selection)))
        for x, y, given in _queries(m.observed)
    ]
    # In a maximal graph, the adjacent pairs are those that nothing separates.
    apart = {(x, y) for (x, y, _), separated in answers if separated}
    pairs = [pair for pair in combinations(m.observed, 2) if pair not in apart]
    # Separations first: they refute a wrong graph soonest.
    answers.sort(key=lambda answer: not answer[1])
    answers = [answer for answer in answers if answer[0][:2] in apart]  # an edge always connects
    shared: Marks = {}
    for choice in product(kinds, repeat=len(pairs)):
        marks: Marks = {}
        for (u, v), kind in zip(pairs, choice, strict=True):
            marks[v, u], marks[u, v] = kind[0], kind[1]
        if not allowed(marks) or not _is_ancestral(marks):
            continue
        if all(_m_separated(marks, *query) == separated for query, separated in answers):
            shared = {e: mark if shared.get(e, mark) == mark else "o" for e, mark in marks.items()}
    return shared


def _queries(variables: Sequence[Any]) -> Iterator[Query]:
    for x, y in combinations(variables, 2):
        rest = [v for v in variables if v not in (x, y)]
        subsets = chain.from_iterable(combinations(rest, n) for n in range(len(rest) + 1))
        yield from ((x, y, set(given)) for given in subsets)


def _ancestors(marks: Marks, of: Iterable[Any]) -> set[Any]:
    found = set(of)
    while more := {u for u, v in marks if v in found and marks[v, u] + marks[u, v] == "->"} - found:
        found |= more
    return found


def _is_ancestral(marks: Marks) -> bool:
    """No arrowhead points at an ancestor of the other end, or at the end of an undirected edge."""
    undirected = {u for u, v in marks if marks[u, v] == marks[v, u] == "-"}
    arrowheads = [edge for edge, mark in marks.items() if mark == ">"]
    if any(v in undirected for _, v in arrowheads):
        return False
    return not any(v in _ancestors(marks, [u]) for u, v in arrowheads)


def _m_separated(marks: Marks, x: Any, y: Any, given: set[Any]) -> bool:
    """Every path has a given non-collider, or a collider that is no ancestor of a given vertex."""
    opened = _ancestors(marks, given)

    def connects(path: list[Any]) -> bool:
        if path[-1] == y:
            return True
        for v, w in marks:
            if v != path[-1] or w in path:
                continue
            collider = len(path) > 1 and marks[path[-2], v] == marks[w, v] == ">"
            if (v in opened if collider else v not in given) and connects([*path, w]):
                return True
        return False

    return not connects([x])
