"""Renamings that turn each model of a search into another, so that one can stand for all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from cimgraph.model.names import Variable
from cimgraph.solver.program import Fact
from cimgraph.solver.space import Arc, Space

# Comparing only the first edges that a renaming moves loses no model, and keeps the program small.
_EDGES_COMPARED = 64


class Renaming(NamedTuple):
    """Where variables and DAGs go. Doing it twice changes nothing."""

    variables: Mapping[int, int]
    dags: Sequence[int]

    def __call__(self, arc: Arc) -> Arc:
        dag, u, v = arc
        return self.dags[dag], self.variables.get(u, u), self.variables.get(v, v)


def renamings(
    space: Space,
    *,
    numbered: bool = False,
    alike: Callable[[Variable, Variable], bool] | None = None,
) -> list[Renaming]:
    """Swaps of added variables, and of values that the specification does not tell apart.

    `numbered` says that claims name DAGs by number. With `alike`, two ordinary variables of the
    specification are swapped too, if they have one role, wave and edges, and the claims treat them
    alike.
    """

    def keeps_edges(renaming: Renaming) -> bool:
        return all(renaming(arc) in space.kept for arc in space.kept)

    def interchangeable(u: int, v: int) -> bool:
        if alike is None or _role(space, u) != _role(space, v):
            return False
        return alike(space.names[u], space.names[v]) and keeps_edges(swap(u, v))

    def swap(u: int, v: int) -> Renaming:
        return Renaming({u: v, v: u}, space.dags)

    groups: list[list[int]] = []
    for v in (v for v in space.ordinary if v not in space.hidden):
        if group := next((own for own in groups if interchangeable(own[0], v)), None):
            group.append(v)
        else:
            groups.append([v])
    found = [swap(u, v) for group in (*groups, space.hidden) for u, v in pairwise(group)]
    for renaming in _of_contexts(space):
        same_numbers = [space.extends[dag] for dag in renaming.dags] == space.extends
        if keeps_edges(renaming) and (same_numbers or not numbered):
            found.append(renaming)
    return found


def _role(space: Space, v: int) -> tuple[float | None, bool]:
    return space.spec.waves.get(space.names[v]), space.names[v] in space.spec.selection


def _of_contexts(space: Space) -> Iterator[Renaming]:
    number = {context: dag for dag, context in enumerate(space.contexts)}
    values = space.layout.values

    def changed(context: Sequence[int], changes: Mapping[int, int]) -> int:
        return number[tuple(changes.get(place, own) for place, own in enumerate(context))]

    for i, count in enumerate(values):
        for x, y in pairwise(range(count)):
            swapped = {x: y, y: x}
            yield Renaming({}, [changed(c, {i: swapped.get(c[i], c[i])}) for c in space.contexts])
    for (i, s), (j, t) in combinations(list(enumerate(space.mixing))[len(space.spec.mixing) :], 2):
        if values[i] == values[j] and (s in space.observed) == (t in space.observed):
            yield Renaming({s: t, t: s}, [changed(c, {i: c[j], j: c[i]}) for c in space.contexts])


def symmetry_facts(space: Space, swaps: Sequence[Renaming]) -> Iterator[Fact]:
    """The input of `symmetry.lp`."""
    arcs = space.arcs()
    place = {arc: number for number, arc in enumerate(arcs)}
    for number, swap in enumerate(swaps):
        # An edge from a mixing variable is listed in DAG 0 alone.
        images = (
            (arc, image if (image := swap(arc)) in place else (0, *image[1:])) for arc in arcs
        )
        moved = ((arc, image) for arc, image in images if place[arc] < place[image])
        for index, (arc, image) in enumerate(islice(moved, _EDGES_COMPARED)):
            yield "swap", number, index, *arc, *image


Drawn = tuple[frozenset[Arc], frozenset[int]]


def orbit(model: Drawn, swaps: Sequence[Renaming]) -> set[Drawn]:
    """The edges and selection variables of a model, under every combination of the renamings."""
    found, queue = {model}, [model]
    for arcs, selected in queue:
        for swap in swaps:
            image = (
                frozenset(swap(arc) for arc in arcs),
                frozenset(swap.variables.get(v, v) for v in selected),
            )
            if image not in found:
                found.add(image)
                queue.append(image)
    return found
