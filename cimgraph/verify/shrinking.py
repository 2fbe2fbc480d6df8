"""Making a counterexample smaller, one step at a time, while it meets the premises and fails.

A step is taken only if it lowers `size`. So shrinking ends, at a model from which no single step
leads to another counterexample.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise, permutations

from cimgraph import progress
from cimgraph.errors import CycleError
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable, in_name_order
from cimgraph.model.premises import check_premises
from cimgraph.spaces.parts import MixtureParts
from cimgraph.spaces.scope import Scope


def size(parts: MixtureParts) -> tuple[int, ...]:
    """The order on models: by variables, DAGs, edges, selection, unusual roles and then waves."""
    unusual = sum((v in parts.values) == (v in parts.waves) for v in parts.variables)
    edges, waves = sum(map(len, parts.dags.values())), len(set(parts.waves.values()))
    return len(parts.variables), len(parts.dags), edges, len(parts.selection), unusual, waves


def shrink(m: Mixture, fails: Callable[[Mixture], bool], scope: Scope) -> Mixture:
    """A model of the scope, no larger than `m`, that still `fails`; if it can be, a tidy one."""

    def first_failing(candidates: Iterator[MixtureParts]) -> Mixture | None:
        models = (_built(parts.with_waves_from_one()) for parts in candidates)
        return next((own for own in models if own and scope.admits(own) and fails(own)), None)

    parts = MixtureParts.of(m)
    while smaller := first_failing(step for step in _steps(parts) if size(step) < size(parts)):
        m, parts = smaller, MixtureParts.of(smaller)
        progress.report(f"shrinking, at {len(m.variables)} variables and {len(m.edges)} edges")
    return first_failing(iter([parts.tidied(list(m.observed)), parts])) or m


def _built(parts: MixtureParts) -> Mixture | None:
    """The model, if it observes two variables and meets the premises."""
    if len(parts.waves) < 2:
        return None
    try:
        m = parts.build()
    except CycleError:
        return None
    return None if check_premises(m) else m


def _steps(parts: MixtureParts) -> Iterator[MixtureParts]:
    ordinary = in_name_order(parts.variables - set(parts.values))
    for t, values in parts.values.items():
        for value in values:
            yield _without(_fixed(parts, t, value), t)
    for v in ordinary:
        yield _without(parts, v)
    for v in ordinary:
        yield _without(_bypassed(parts, v), v)
    for v, into in permutations(ordinary, 2):
        yield _without(_merged(parts, v, into), v)
    for t, values in parts.values.items():
        yield from (_fixed(parts, t, value) for value in values)
        if len(values) > 2:
            yield from (_without_value(parts, t, value) for value in values)
    yield from _fewer_edges(parts)
    yield from _plainer_roles(parts)
    for earlier, later in pairwise(sorted(set(parts.waves.values()))):
        yield replace(
            parts, waves={v: earlier if w == later else w for v, w in parts.waves.items()}
        )


def _rewired(parts: MixtureParts, change: Callable[[frozenset[Edge]], set[Edge]]) -> MixtureParts:
    return replace(parts, dags={row: frozenset(change(dag)) for row, dag in parts.dags.items()})


def _without(parts: MixtureParts, gone: Variable) -> MixtureParts:
    return replace(
        _rewired(parts, lambda dag: {edge for edge in dag if gone not in edge}),
        variables=parts.variables - {gone},
        selection=parts.selection - {gone},
        waves={v: wave for v, wave in parts.waves.items() if v != gone},
    )


def _bypassed(parts: MixtureParts, v: Variable) -> MixtureParts:
    """With an edge from each parent of `v` to each of its children."""
    return _rewired(
        parts, lambda dag: {*dag, *((a, d) for a, b in dag for c, d in dag if b == v == c)}
    )


def _merged(parts: MixtureParts, v: Variable, into: Variable) -> MixtureParts:
    def moved(dag: frozenset[Edge]) -> set[Edge]:
        edges = ((into if a == v else a, into if b == v else b) for a, b in dag)
        return {(a, b) for a, b in edges if a != b}

    return _rewired(parts, moved)


def _fixed(parts: MixtureParts, t: Variable, value: str) -> MixtureParts:
    """The DAGs in which `t` has this value. It stays as an ordinary variable."""
    place = list(parts.values).index(t)
    return replace(
        parts,
        values={other: own for other, own in parts.values.items() if other != t},
        dags={r[:place] + r[place + 1 :]: d for r, d in parts.dags.items() if r[place] == value},
    )


def _without_value(parts: MixtureParts, t: Variable, value: str) -> MixtureParts:
    place, old = list(parts.values).index(t), parts.values[t]
    new = dict(zip((other for other in old if other != value), old, strict=False))
    return replace(
        parts,
        values={**parts.values, t: old[:-1]},
        dags={
            (*row[:place], new[row[place]], *row[place + 1 :]): dag
            for row, dag in parts.dags.items()
            if row[place] in new
        },
    )


def _fewer_edges(parts: MixtureParts) -> Iterator[MixtureParts]:
    """Without one edge: in every DAG, where a mixing variable has some value, or in one DAG."""
    edges = sorted({edge for dag in parts.dags.values() for edge in dag}, key=str)
    groups = [
        *(
            {row for row in parts.dags if row[place] == value}
            for place, values in enumerate(parts.values.values())
            for value in values
        ),
        *({row} for row in parts.dags if len(parts.values) > 1),
    ]
    cuts = [(edge, set(parts.dags)) for edge in edges]
    cuts += [(edge, rows) for edge in edges if edge[0] not in parts.values for rows in groups]
    for edge, rows in cuts:
        dags = {row: dag - {edge} if row in rows else dag for row, dag in parts.dags.items()}
        yield replace(parts, dags=dags)


def _plainer_roles(parts: MixtureParts) -> Iterator[MixtureParts]:
    """With one more mixing variable latent, or one more ordinary variable observed."""
    for v in in_name_order(parts.variables):
        others = {u: wave for u, wave in parts.waves.items() if u != v}
        plain = replace(parts, selection=parts.selection - {v}, waves=others)
        if v in parts.values:
            yield plain
        elif v not in parts.waves:
            for wave in sorted(set(others.values())):
                yield replace(plain, waves={**others, v: wave})
