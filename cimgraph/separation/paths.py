"""Open paths: the reason why two variables are not separated.

Bayes ball finds a walk, which may run down to a given descendant of a collider and back. Here the
ball turns at the collider itself. Cutting a loop out of such a walk leaves it open, so a shortest
one repeats no vertex and is the path that a person would draw.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from cimgraph.display import Displayable
from cimgraph.model.bits import lowest
from cimgraph.model.contexts import describe
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, chain
from cimgraph.separation.ancestry import descend
from cimgraph.separation.queries import read_query, widening
from cimgraph.separation.walk import (
    DOWN,
    UP,
    MoveTable,
    ancestor_dags,
    bayes_ball,
    move_table,
    state_of,
    way_of,
)


@dataclass(frozen=True)
class Collider:
    """An open collider. `route` runs from it down to a given variable, inside its DAG."""

    vertex: Vertex
    route: tuple[Variable, ...]

    def __str__(self) -> str:
        where = f" in DAG {self.vertex[1]}" if isinstance(self.vertex, tuple) else ""
        if len(self.route) == 1:
            return f"the collider {self.route[0]}{where} is open because it is given"
        return (
            f"the collider {self.route[0]}{where} is open because its descendant "
            f"{self.route[-1]} is given: {chain(self.route)}"
        )


@dataclass(frozen=True, repr=False)
class OpenPath(Displayable):
    """A simple open path of M or F.

    `vertices` are that graph's, and `arrows[i]`, `->` or `<-`, joins vertices i and i + 1.
    `context` has the values of the given mixing variables under which a contextual path is open.
    """

    mixture: Mixture
    graph: str
    vertices: tuple[Vertex, ...]
    arrows: tuple[str, ...]
    colliders: tuple[Collider, ...]
    given: tuple[Variable, ...]
    context: Mapping[Variable, str]

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variable of each vertex. One may recur, in different DAGs."""
        return tuple(v[0] if isinstance(v, tuple) else v for v in self.vertices)

    @property
    def edges(self) -> tuple[tuple[Vertex, Vertex], ...]:
        """The edges of the path, each as `(parent, child)`."""
        steps = zip(self.vertices, self.vertices[1:], self.arrows, strict=False)
        return tuple((u, v) if arrow == "->" else (v, u) for u, v, arrow in steps)

    def stretches(self) -> Iterator[tuple[int, str]]:
        """The index of a DAG and the text of the path's part in it, for each such part of M."""
        dags = [
            next((end[1] for end in edge if isinstance(end, tuple)), None) for edge in self.edges
        ]
        start = 0
        for dag, stretch in groupby(dags):
            end = start + len(list(stretch))
            if dag is not None:
                yield dag, self._spell(start, end)
            start = end

    def _spell(self, start: int, end: int) -> str:
        names = self.variables
        steps = (f" {self.arrows[i]} {names[i + 1]}" for i in range(start, end))
        return f"{names[start]}{''.join(steps)}"

    def spell(self) -> str:
        """The path on one line: `A -> B <- C`."""
        return self._spell(0, len(self.arrows))

    def __str__(self) -> str:
        lines = [self.spell()]
        if self.context:
            lines.append(f"among the DAGs with {describe(self.context)}")
        if self.mixture.structure.dag_count > 1:
            lines += [f"in {self.mixture.dag_name(dag)}: {text}" for dag, text in self.stretches()]
        return "\n  ".join([*lines, *map(str, self.colliders)])

    def __repr__(self) -> str:
        return f"<OpenPath in {self.graph}: {self.spell()}>"


class _Visit(NamedTuple):
    state: int
    dags: int
    previous: int


def open_path(
    m: Mixture, a: Variables, b: Variables, given: Variables = (), *, graph: str = "mixture"
) -> OpenPath | None:
    """A simple path from `a` to `b` that is open given exactly `given`, or None if none is.

    In M and F it is a shortest one.

    >>> print(open_path(Mixture([[("X1", "X2")], [("X2", "X3")]]), "X1", "X3", "X2"))
    X1 -> X2 <- T -> X3
      in DAG 0 (T=0): X1 -> X2 <- T -> X3
      the collider X2 in DAG 0 is open because it is given
    """
    structure = structure_of(m)
    sources, targets, held = read_query(structure.names, a, b, given)
    widen = widening(m, held, graph)
    table = move_table(structure, graph == "fused")
    met, _ = bayes_ball(table, sources, targets, held, widen)
    if not met:
        return None
    within, context = table.every, {}
    if widen is not None and m.contexts is not None:
        within = widen(met & -met)
        fixed = structure.names.at(held)
        context = {t: value for t, value in m.contexts[lowest(met)].items() if t in fixed}

    steps = _shortest(table, sources, targets, held, within)
    vertices: list[Vertex] = [
        m.variables[state >> 1]
        if graph == "fused" or state >> 1 in table.mixing
        else (m.variables[state >> 1], dag)
        for state, dag in steps
    ]
    arrows = tuple("->" if way_of(state) == DOWN else "<-" for state, _ in steps[1:])
    colliders = []
    for i, (state, dag) in enumerate(steps):
        if i and arrows[i - 1 : i + 1] == ("->", "<-"):
            route = descend(table, [state >> 1], held, 1 << dag) or []
            colliders.append(Collider(vertices[i], tuple(m.variables[v] for v in route)))
    return OpenPath(
        m, graph, tuple(vertices), arrows, tuple(colliders), structure.names.at(held), context
    )


def _shortest(
    table: MoveTable, sources: set[int], targets: set[int], given: set[int], within: int
) -> list[tuple[int, int]]:
    """The state and the DAG at each vertex of a shortest open path, which must exist."""
    opened = ancestor_dags(table, given, within)
    seen = {state_of(v, UP): within for v in sources}
    visits = [_Visit(state_of(v, UP), within, -1) for v in sorted(sources)]
    number = 0
    while (v := visits[number].state >> 1) not in targets:
        state, carried, _ = visits[number]
        if v in table.mixing:
            carried = seen[state] = within
        moves = [(onward, holds & opened.get(v, 0)) for onward, holds in table.bounces[state]]
        for onward, holds in moves if v in given else table.passes[state] + moves:
            if fresh := carried & holds & ~seen.get(onward, 0):
                seen[onward] = seen.get(onward, 0) | fresh
                visits.append(_Visit(onward, fresh, number))
        number += 1

    # A stretch's last visit holds the DAGs that have the whole stretch.
    steps = []
    dag = lowest(visits[number].dags)
    while number >= 0:
        state, dags, number = visits[number]
        if state >> 1 in table.mixing and not dags >> dag & 1:
            dag = lowest(dags)
        steps.append((state, dag))
    return steps[::-1]
