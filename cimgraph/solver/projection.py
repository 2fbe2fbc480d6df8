"""A quick way to see that two models have one oracle, however large they are. It can miss.

Latent variables are projected out of each DAG: a directed path through them becomes an edge, and a
common cause becomes `<->`. That changes no separation among the rest, and neither does dropping a
DAG that repeats another. Two single DAGs need only the same skeleton and unshielded colliders,
which is Verma and Pearl's criterion.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import combinations
from typing import NamedTuple

from cimgraph.model.mixture import Mixture

_MOST_EDGES = 2_000_000


class _Projection(NamedTuple):
    edges: frozenset[tuple[str, str]]
    confounded: frozenset[frozenset[str]]


def same_projection(first: Mixture, second: Mixture) -> bool:
    """True only if the oracles are the same. The models have the same observed variables."""
    if any(len(m.edges) * len(m.dags) > _MOST_EDGES for m in (first, second)):
        return False
    return _summary(first) == _summary(second)


def _summary(m: Mixture) -> tuple[object, ...]:
    latent, mixing, selection = ({*map(str, own)} for own in (m.latent, m.mixing, m.selection))
    dags = [[(str(u), str(v)) for u, v in dag] for dag in m.dags]
    distinct = {_project(dag, latent - mixing) for dag in dags}
    if len(distinct) > 1:
        return selection, mixing, distinct
    # With one DAG left, a mixing variable is like any other.
    only = _project(dags[0], latent)
    if only.confounded:
        return selection, only
    skeleton = {frozenset(edge) for edge in only.edges}
    colliders = {
        (u, v, w)
        for v, parents in _grouped((v, u) for u, v in only.edges).items()
        for u, w in combinations(sorted(parents), 2)
        if frozenset((u, w)) not in skeleton
    }
    return selection, skeleton, colliders


def _project(dag: Iterable[tuple[str, str]], latent: Collection[str]) -> _Projection:
    children = _grouped(dag)
    edges: set[tuple[str, str]] = set()
    confounded: set[frozenset[str]] = set()
    for start, own in children.items():
        below, queue = set(own), list(own)
        for v in queue:
            fresh = children.get(v, set()) - below if v in latent else set()
            below |= fresh
            queue += fresh
        effects = [v for v in below if v not in latent]
        if start in latent:
            confounded.update(map(frozenset, combinations(effects, 2)))
        else:
            edges.update((start, v) for v in effects)
    return _Projection(frozenset(edges), frozenset(confounded))


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    groups: dict[str, set[str]] = {}
    for key, member in pairs:
        groups.setdefault(key, set()).add(member)
    return groups
