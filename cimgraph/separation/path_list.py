"""The paths between two variables, open and blocked, each with what blocks it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from cimgraph import progress
from cimgraph.errors import LimitError, QueryError
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables
from cimgraph.separation.path_search import Found, PathSearch
from cimgraph.separation.paths import GraphPath, OpenPath, path_along, vertices_along
from cimgraph.separation.queries import read_query, separated


@dataclass(frozen=True)
class Blocker:
    """A vertex that blocks a path.

    Attributes:
        variable: Its variable.
        dag: Its DAG, or None in F and for a mixing variable.
        collider: True for a collider with no given descendant, False for a given non-collider.
        reason: The same in words.

    Examples:
        >>> paths(Mixture([[("A", "C"), ("C", "B")]]), "A", "B", "C").blocked[0].blockers
        (Blocker(variable='C', dag=0, collider=False, reason='C is given and is no collider'),)
    """

    variable: Variable
    dag: int | None
    collider: bool
    reason: str

    def __str__(self) -> str:
        return self.reason


@dataclass(frozen=True, repr=False)
class BlockedPath(GraphPath):
    """A simple path that is not open. Its first four attributes are those of `OpenPath`.

    Attributes:
        blockers: Each vertex that blocks it. One would be enough.
        given: The conditioning set.
        context: For a contextual path, values of the given mixing variables that have it.

    Examples:
        >>> print(paths(Mixture([[("A", "C"), ("B", "C")]]), "A", "B").blocked[0])
        A -> C <- B
          the collider C blocks it: neither it nor a descendant is given
    """

    blockers: tuple[Blocker, ...]
    given: tuple[Variable, ...]
    context: Mapping[Variable, str]

    def __str__(self) -> str:
        return self._text(self.context, self.blockers)


@dataclass(frozen=True, repr=False)
class PathList:
    """The first paths of a query. It can be iterated, and prints as a list.

    Attributes:
        paths: The paths, shortest first and then in name order.
        separated: The verdict on all the paths, listed or not.
        cut: None if the list is complete, "limit" if there are more, and "effort" if the search
            for another took too long.

    Examples:
        >>> paths(Mixture([[("A", "C"), ("B", "C"), ("A", "B")]]), "A", "B")
        <PathList: 1 open, 1 blocked>
    """

    paths: tuple[OpenPath | BlockedPath, ...]
    separated: bool
    cut: Literal["limit", "effort"] | None

    @property
    def open(self) -> list[OpenPath]:
        """The open paths of the list."""
        return [path for path in self.paths if isinstance(path, OpenPath)]

    @property
    def blocked(self) -> list[BlockedPath]:
        """The blocked paths of the list."""
        return [path for path in self.paths if isinstance(path, BlockedPath)]

    def __iter__(self) -> Iterator[OpenPath | BlockedPath]:
        return iter(self.paths)

    def __len__(self) -> int:
        return len(self.paths)

    def __str__(self) -> str:
        lines = [f"{'open' if isinstance(p, OpenPath) else 'blocked'}: {p}" for p in self.paths]
        if self.cut == "limit":
            lines.append(f"The list was cut at the limit of {len(self):,}; there are more paths.")
        if self.cut == "effort":
            lines.append("The search for a further path took too long, so there may be more.")
        return "\n".join(lines) or "There is no such path."

    def __repr__(self) -> str:
        cut = ", cut short" if self.cut else ""
        return f"<PathList: {len(self.open):,} open, {len(self.blocked):,} blocked{cut}>"


def paths(
    m: Mixture,
    a: Variables,
    b: Variables,
    given: Variables = (),
    *,
    graph: str = "mixture",
    limit: int | None = 100,
    only_open: bool = False,
) -> PathList:
    """The simple paths from `a` to `b` that pass through neither, shortest first.

    Paths of M that differ only in their DAGs, and have the same blockers, are listed once.

    Args:
        m: The model.
        a: A variable, or several.
        b: A variable, or several.
        given: The variables to condition on. Selection variables count only if they are named.
        graph: As for `d_separated`. A contextual path keeps to the DAGs of one context.
        limit: The most paths to list, or None for all. There can be exponentially many.
        only_open: Whether to leave out the blocked paths.

    Returns:
        The paths, and whether they are all.

    Raises:
        UnknownVariableError: A name is not in the model.
        QueryError: `limit` is negative, or `d_separated` refuses the query.

    Examples:
        >>> m = Mixture([[("C", "A"), ("C", "B"), ("A", "B")]])
        >>> print(paths(m, "A", "B", "C"))
        open: A -> B
        blocked: A <- C -> B
          C is given and is no collider
    """
    first, second, held = read_query(structure_of(m).names, a, b, given)
    if limit is not None and (not isinstance(limit, int) or limit < 0):
        raise QueryError(f"limit must be 0 or more, or None for no limit, not {limit!r}")
    verdict = separated(m, first, second, held, graph)
    listed: list[OpenPath | BlockedPath] = []
    if verdict and only_open:
        return PathList((), verdict, None)
    try:
        for found in PathSearch(m, first, second, held, graph, only_open):
            if len(listed) == limit:
                return PathList(tuple(listed), verdict, "limit")
            listed.append(_path(m, graph, held, found))
            progress.report("paths", len(listed), limit)
    except LimitError:
        return PathList(tuple(listed), verdict, "effort")
    return PathList(tuple(listed), verdict, None)


def _path(m: Mixture, graph: str, held: set[int], found: Found) -> OpenPath | BlockedPath:
    given, context = m.structure.names.at(held), {}
    if graph == "contextual" and m.contexts is not None:
        context = {t: x for t, x in m.contexts[found.steps[0][1]].items() if t in given}
    if not found.blocked:
        return path_along(m, graph, found.steps, held, context)
    bare = GraphPath(m, graph, *vertices_along(m, graph, found.steps))
    blockers = tuple(_blocker(bare, i) for i in found.blocked)
    return BlockedPath(m, graph, bare.vertices, bare.arrows, blockers, given, context)


def _blocker(path: GraphPath, i: int) -> Blocker:
    v, vertex = path.variables[i], path.vertices[i]
    dag = vertex[1] if isinstance(vertex, tuple) else None
    where = f" in DAG {dag}" if dag is not None and len(path.mixture.dags) > 1 else ""
    if path.arrows[i - 1 : i + 1] == ("->", "<-"):
        reason = f"the collider {v} blocks it: neither it nor a descendant{where} is given"
        return Blocker(v, dag, True, reason)
    if path.graph == "sigma":
        return Blocker(v, dag, False, f"{v} is given, and points along an edge of no cycle")
    twice = path.variables.count(v) > 1
    return Blocker(v, dag, False, f"{v} is given and is no collider{where * twice}")
