"""Making a counterexample smaller, one step at a time, while it meets the premises and fails.

Each step lowers the first of these that it changes: variables, DAGs, edges, unusual roles, waves.
So shrinking ends, at a model from which no single step leads to another counterexample.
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
from cimgraph.verify.sketch import Sketch


def shrink(m: Mixture, fails: Callable[[Mixture], bool]) -> Mixture:
    """A model no larger than `m` that still `fails`, with tidy names if it fails under them."""
    while smaller := _first_failing(_steps(Sketch.of(m)), fails):
        m = smaller
        progress.report(f"shrinking, at {len(m.variables)} variables and {len(m.edges)} edges")
    return _first_failing(iter([Sketch.of(m).tidied(list(m.observed))]), fails) or m


def _first_failing(sketches: Iterator[Sketch], fails: Callable[[Mixture], bool]) -> Mixture | None:
    for sketch in sketches:
        if len(sketch.waves) >= 2:
            try:
                m = sketch.build()
            except CycleError:
                continue
            if not check_premises(m) and fails(m):
                return m
    return None


def _steps(sketch: Sketch) -> Iterator[Sketch]:
    ordinary = in_name_order(sketch.variables - set(sketch.values))
    for t, values in sketch.values.items():
        for value in values:
            yield _without(_fixed(sketch, t, value), t)
    for v in ordinary:
        yield _without(sketch, v)
    for v in ordinary:
        yield _without(_bypassed(sketch, v), v)
    for v, into in permutations(ordinary, 2):
        yield _without(_merged(sketch, v, into), v)
    for t, values in sketch.values.items():
        yield from (_fixed(sketch, t, value) for value in values)
        if len(values) > 2:
            yield from (_without_value(sketch, t, value) for value in values)
    yield from _fewer_edges(sketch)
    yield from _plainer_roles(sketch)
    for earlier, later in pairwise(sorted(set(sketch.waves.values()))):
        gap = later - earlier
        yield replace(sketch, waves={v: w - gap * (w >= later) for v, w in sketch.waves.items()})


def _rewired(sketch: Sketch, change: Callable[[frozenset[Edge]], set[Edge]]) -> Sketch:
    return replace(sketch, dags={row: frozenset(change(dag)) for row, dag in sketch.dags.items()})


def _without(sketch: Sketch, gone: Variable) -> Sketch:
    waves = {v: wave for v, wave in sketch.waves.items() if v != gone}
    ranks = sorted(set(waves.values()))
    return replace(
        _rewired(sketch, lambda dag: {edge for edge in dag if gone not in edge}),
        variables=sketch.variables - {gone},
        selection=sketch.selection - {gone},
        waves={v: 1 + ranks.index(wave) for v, wave in waves.items()},
    )


def _bypassed(sketch: Sketch, v: Variable) -> Sketch:
    """With an edge from each parent of `v` to each of its children."""
    return _rewired(
        sketch, lambda dag: {*dag, *((a, d) for a, b in dag for c, d in dag if b == v == c)}
    )


def _merged(sketch: Sketch, v: Variable, into: Variable) -> Sketch:
    def moved(dag: frozenset[Edge]) -> set[Edge]:
        edges = ((into if a == v else a, into if b == v else b) for a, b in dag)
        return {(a, b) for a, b in edges if a != b}

    return _rewired(sketch, moved)


def _fixed(sketch: Sketch, t: Variable, value: str) -> Sketch:
    """The DAGs in which `t` has this value. It stays as an ordinary variable."""
    place = list(sketch.values).index(t)
    return replace(
        sketch,
        values={other: own for other, own in sketch.values.items() if other != t},
        dags={r[:place] + r[place + 1 :]: d for r, d in sketch.dags.items() if r[place] == value},
    )


def _without_value(sketch: Sketch, t: Variable, value: str) -> Sketch:
    place, old = list(sketch.values).index(t), sketch.values[t]
    new = dict(zip((other for other in old if other != value), old, strict=False))
    return replace(
        sketch,
        values={**sketch.values, t: old[:-1]},
        dags={
            (*row[:place], new[row[place]], *row[place + 1 :]): dag
            for row, dag in sketch.dags.items()
            if row[place] in new
        },
    )


def _fewer_edges(sketch: Sketch) -> Iterator[Sketch]:
    """Without one edge: in every DAG, where a mixing variable has some value, or in one DAG."""
    edges = sorted({edge for dag in sketch.dags.values() for edge in dag}, key=str)
    groups = [
        *(
            {row for row in sketch.dags if row[place] == value}
            for place, values in enumerate(sketch.values.values())
            for value in values
        ),
        *({row} for row in sketch.dags if len(sketch.values) > 1),
    ]
    cuts = [(edge, set(sketch.dags)) for edge in edges]
    cuts += [(edge, rows) for edge in edges if edge[0] not in sketch.values for rows in groups]
    for edge, rows in cuts:
        dags = {row: dag - {edge} if row in rows else dag for row, dag in sketch.dags.items()}
        if dags != sketch.dags:
            yield replace(sketch, dags=dags)


def _plainer_roles(sketch: Sketch) -> Iterator[Sketch]:
    """With one more mixing variable latent, or one more ordinary variable observed."""
    for v in in_name_order(sketch.variables):
        others = {u: wave for u, wave in sketch.waves.items() if u != v}
        plain = replace(sketch, selection=sketch.selection - {v}, waves=others)
        if v in sketch.values:
            if plain != sketch:
                yield plain
        elif v not in sketch.waves:
            for wave in sorted(set(others.values())):
                yield replace(plain, waves={**others, v: wave})
