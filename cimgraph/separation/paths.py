"""Open paths: the reason why two variables are not separated.

Bayes ball finds a walk, which may run down to a given descendant of a collider and back. Here the
ball turns at the collider itself. Cutting a loop out of such a walk leaves it open, so a shortest
one repeats no vertex and is the path that a person would draw.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from cimgraph.display import Displayable
from cimgraph.model.bits import lowest
from cimgraph.model.contexts import describe
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, chain
from cimgraph.separation.ancestry import descend
from cimgraph.separation.cycles import moves_without_blocked_edges
from cimgraph.separation.queries import read_query, separated, widening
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
    """An open collider on a path.

    Attributes:
        vertex: The collider, as a vertex of the path's graph.
        route: A directed path from it down to a given variable, inside its DAG.

    Examples:
        >>> m = Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])
        >>> open_path(m, "A", "B", "D").colliders
        (Collider(vertex=('C', 0), route=('C', 'D')),)
    """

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


@dataclass(frozen=True)
class GivenNonCollider:
    """A non-collider that is given, and yet leaves a path σ-open.

    Attributes:
        vertex: The variable.
        cycles: For each edge of the path that points out of it, a cycle of F that starts with
            that edge.

    Examples:
        >>> m = Mixture([[("A", "B"), ("B", "C")], [("C", "D"), ("D", "B")]], mixing=[])
        >>> open_path(m, "A", "C", ["B", "D"], graph="sigma").given_non_colliders
        (GivenNonCollider(vertex='B', cycles=(('B', 'C', 'D', 'B'),)),)
    """

    vertex: Variable
    cycles: tuple[tuple[Variable, ...], ...]

    def __str__(self) -> str:
        return (
            f"{self.vertex} is given but does not block, because on this path it points only "
            f"along a cycle: {' and '.join(map(chain, self.cycles))}"
        )


@dataclass(frozen=True, repr=False)
class GraphPath(Displayable):
    """A simple path of M or F, open or not. `OpenPath` describes the attributes."""

    mixture: Mixture
    graph: str
    vertices: tuple[Vertex, ...]
    arrows: tuple[str, ...]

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
        """The parts of a path of M that each lie in one DAG. A path of F has none.

        Yields:
            The index of the DAG and the text of the part, in the order of the path.

        Examples:
            >>> m = Mixture([[("A", "B")], [("B", "C")]])
            >>> list(open_path(m, "A", "C", "B").stretches())
            [(0, 'A -> B <- T -> C')]
        """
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
        """The path on one line.

        Returns:
            Its variables and arrows, without the DAGs and the reasons.

        Examples:
            >>> open_path(Mixture([[("A", "B"), ("C", "B")]]), "A", "C", "B").spell()
            'A -> B <- C'
        """
        return self._spell(0, len(self.arrows))

    def _text(self, context: Mapping[Variable, str], reasons: Iterable[object]) -> str:
        lines = [self.spell()]
        if context:
            lines.append(f"among the DAGs with {describe(context)}")
        if self.mixture.structure.dag_count > 1:
            lines += [f"in {self.mixture.dag_name(dag)}: {text}" for dag, text in self.stretches()]
        return "\n  ".join([*lines, *map(str, reasons)])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self.graph}: {self.spell()}>"


@dataclass(frozen=True, repr=False)
class OpenPath(GraphPath):
    """A simple open path of M or F.

    Attributes:
        mixture: The model.
        graph: The `graph` of the query. With "fused" and "sigma" the path lies in F.
        vertices: The vertices in order: variables in F, and `(variable, DAG)` in M, where a
            mixing variable goes by its bare name.
        arrows: `arrows[i]`, `->` or `<-`, joins vertices i and i + 1.
        colliders: Each collider, with the reason why it is open.
        given: The conditioning set.
        context: The values of the given mixing variables under which a contextual path is open.
        given_non_colliders: On a σ-open path, each given non-collider, with the reason why it
            does not block.

    Examples:
        >>> path = open_path(Mixture([[("A", "B"), ("C", "B")]]), "A", "C", "B", graph="fused")
        >>> path.vertices, path.arrows
        (('A', 'B', 'C'), ('->', '<-'))
    """

    colliders: tuple[Collider, ...]
    given: tuple[Variable, ...]
    context: Mapping[Variable, str]
    given_non_colliders: tuple[GivenNonCollider, ...] = ()

    def __str__(self) -> str:
        return self._text(self.context, self.colliders + self.given_non_colliders)


class _Visit(NamedTuple):
    state: int
    dags: int
    previous: int


def open_path(
    m: Mixture, a: Variables, b: Variables, given: Variables = (), *, graph: str = "mixture"
) -> OpenPath | None:
    """A simple path from `a` to `b` that is open given exactly `given`.

    Args:
        m: The mixture.
        a: One variable or several.
        b: The other side, likewise.
        given: The conditioning set. Selection variables are not added to it.
        graph: "mixture", "fused", "contextual" or "sigma", as in `d_separated`.

    Returns:
        The path, or None if the two sides are separated. It is a shortest one; a contextual path
        is shortest among those of its context.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If `d_separated` would refuse the query.

    Examples:
        >>> print(open_path(Mixture([[("X1", "X2")], [("X2", "X3")]]), "X1", "X3", "X2"))
        X1 -> X2 <- T -> X3
          in DAG 0 (T=0): X1 -> X2 <- T -> X3
          the collider X2 in DAG 0 is open because it is given
    """
    structure = structure_of(m)
    sources, targets, held = read_query(structure.names, a, b, given)
    widen = widening(m, held, graph)
    table = move_table(structure, graph in ("fused", "sigma"))
    within, context = table.every, {}
    if graph == "sigma":
        if separated(m, sources, targets, held, graph):
            return None
        unblocked = moves_without_blocked_edges(structure, held)
        steps = _shortest(unblocked, sources, targets, held, set(), within)
    else:
        met, _ = bayes_ball(table, sources, targets, held, widen)
        if not met:
            return None
        if widen is not None and m.contexts is not None:
            within = widen(met & -met)
            fixed = structure.names.at(held)
            context = {t: value for t, value in m.contexts[lowest(met)].items() if t in fixed}
        steps = _shortest(table, sources, targets, held, held, within)
    return path_along(m, graph, steps, held, context)


def vertices_along(
    m: Mixture, graph: str, steps: Sequence[tuple[int, int]]
) -> tuple[tuple[Vertex, ...], tuple[str, ...]]:
    """The vertices and arrows of a path that has this state and DAG at each step."""
    in_f = graph in ("fused", "sigma")
    vertices: tuple[Vertex, ...] = tuple(
        m.variables[v] if in_f or v in m.structure.mixing else (m.variables[v], dag)
        for v, dag in ((state >> 1, dag) for state, dag in steps)
    )
    return vertices, tuple("->" if way_of(state) == DOWN else "<-" for state, _ in steps[1:])


def path_along(
    m: Mixture,
    graph: str,
    steps: Sequence[tuple[int, int]],
    held: set[int],
    context: Mapping[Variable, str],
) -> OpenPath:
    """The path with these steps, which `held` leaves open, and the reasons why it does."""
    table = move_table(m.structure, graph in ("fused", "sigma"))

    def route(start: int, ends: set[int], dag: int) -> tuple[Variable, ...]:
        return tuple(m.variables[v] for v in descend(table, [start], ends, 1 << dag) or [])

    places = [state >> 1 for state, _ in steps]
    vertices, arrows = vertices_along(m, graph, steps)
    colliders, passed = [], []
    for i, (before, after) in enumerate(pairwise(arrows), 1):
        v, dag = places[i], steps[i][1]
        children = [places[i - 1]] * (before == "<-") + [places[i + 1]] * (after == "->")
        if not children:
            colliders.append(Collider(vertices[i], route(v, held, dag)))
        elif v in held:
            cycles = tuple((m.variables[v], *route(w, {v}, dag)) for w in children)
            passed.append(GivenNonCollider(m.variables[v], cycles))
    given = m.structure.names.at(held)
    return OpenPath(m, graph, vertices, arrows, tuple(colliders), given, context, tuple(passed))


def _shortest(
    table: MoveTable,
    sources: set[int],
    targets: set[int],
    given: set[int],
    blocking: set[int],
    within: int,
) -> list[tuple[int, int]]:
    """The state and the DAG at each vertex of a shortest open path, which must exist.

    `given` opens colliders, and `blocking` blocks non-colliders.
    """
    opened = ancestor_dags(table, given, within)
    seen = {state_of(v, UP): within for v in sources}
    visits = [_Visit(state_of(v, UP), within, -1) for v in sorted(sources)]
    number = 0
    while (v := visits[number].state >> 1) not in targets:
        state, carried, _ = visits[number]
        if v in table.mixing:
            carried = seen[state] = within
        moves = [(onward, holds & opened.get(v, 0)) for onward, holds in table.bounces[state]]
        for onward, holds in moves if v in blocking else table.passes[state] + moves:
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
