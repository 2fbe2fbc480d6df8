"""Every small mixture that meets the premises, once, and smallest first.

A mixture is a DAG for each combination of mixing values, and edges out of the mixing variables:
those that premise 1 demands, and any others. Two mixtures count as one when renaming variables, or
the values of a mixing variable, which reorders the DAGs, turns one into the other.

Nothing is stored to tell them apart. Of the lists of DAGs that are one mixture, only the smallest
of those that start with the leader of their densest class is kept. So the enumeration falls into
*blocks*, one for each number of edges and first DAG, which can be listed independently.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product
from math import factorial, prod
from typing import NamedTuple

from cimgraph.errors import ArgumentTypeError, LimitError
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.assignments import role_assignments, wave_assignments
from cimgraph.spaces.labelled_dags import LabelledDags, Renaming, labelled_dags
from cimgraph.spaces.parts import mixing_names, ordinary_names
from cimgraph.spaces.scope import check_at_least

MAX_ORDINARY = 5
MAX_VERTICES = 6
MAX_DAGS = 8
# Lists of DAGs, divided by the number of ways to rename the variables.
MAX_LISTS = 10_000_000


@dataclass(frozen=True)
class Shape:
    """A set of small mixtures that can be listed.

    Attributes:
        variables: The number of ordinary variables.
        mixing: Each mixing variable's number of values. `()` is one DAG, `(3,)` three DAGs, and
            `(2, 2)` two binary mixing variables.
        max_edges: The most edges between ordinary variables, added up over the DAGs.
        roles: If False, the ordinary variables are all observed and the mixing ones latent.
        max_waves_if_all_observed: The most waves when every variable is observed, mixing ones
            included. Most assignments of waves fall to those models.

    Raises:
        LimitError: If the set is too large to list.
        QueryError: If a number is out of range.

    Examples:
        >>> print(Shape(4, (2,), max_edges=6))
        4 variables and a mixing variable in 2 DAGs, with at most 6 edges
    """

    variables: int
    mixing: tuple[int, ...] = (2,)
    max_edges: int | None = None
    roles: bool = True
    max_waves_if_all_observed: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.mixing, tuple | list):
            raise ArgumentTypeError(
                f"mixing lists each mixing variable's number of values, such as (2,), not "
                f"{self.mixing!r}"
            )
        object.__setattr__(self, "mixing", tuple(self.mixing))
        check_at_least(1, self.variables, "the number of variables")
        if self.max_edges is not None:
            check_at_least(0, self.max_edges, "the bound on edges")
        if self.max_waves_if_all_observed is not None:
            check_at_least(1, self.max_waves_if_all_observed, "the bound on waves")
        for values in self.mixing:
            check_at_least(2, values, "a mixing variable's number of values")
        for count, limit, what in (
            (self.variables, MAX_ORDINARY, "ordinary variables"),
            (self.vertices, MAX_VERTICES, "variables, mixing ones included"),
            (self.dags, MAX_DAGS, "DAGs"),
        ):
            if count > limit:
                raise LimitError(f"an enumeration has at most {limit} {what}, not {count:,}")
        if (lists := self._lists()) > MAX_LISTS:
            raise LimitError(
                f"{self} make some {lists:,} lists of DAGs, and the limit of an enumeration is "
                f"{MAX_LISTS:,}; bound the edges"
            )

    @property
    def vertices(self) -> int:
        """The number of variables, mixing ones included."""
        return self.variables + len(self.mixing)

    @property
    def dags(self) -> int:
        """The number of DAGs."""
        return prod(self.mixing)

    @property
    def edge_counts(self) -> range:
        """The numbers of edges that these mixtures have."""
        most = self.dags * self.variables * (self.variables - 1) // 2
        return range(1 + (most if self.max_edges is None else min(most, self.max_edges)))

    def max_waves(self, observed: int) -> int:
        """The most waves into which a listed model is split.

        Args:
            observed: How many of its variables are observed.

        Returns:
            That number, or `max_waves_if_all_observed` where it applies and is less.

        Examples:
            >>> shape = Shape(5, (), max_waves_if_all_observed=3)
            >>> shape.max_waves(4), shape.max_waves(5)
            (4, 3)
        """
        bound = self.max_waves_if_all_observed if observed == self.vertices else None
        return min(observed, bound or observed)

    def _lists(self) -> int:
        ways = Counter({0: 1})
        for _ in range(self.dags):
            ways, before = Counter(), ways
            for edges, dags in labelled_dags(self.variables).with_edges.items():
                ways.update({total + edges: count * len(dags) for total, count in before.items()})
        return sum(ways[total] for total in self.edge_counts) // factorial(self.variables)

    def __str__(self) -> str:
        count = len(self.mixing)
        text = f"{self.variables} {'' if self.roles else 'observed '}variable"
        text += "" if self.variables == 1 else "s"
        kind = "mixing" if self.roles else "latent mixing"
        if count:
            text += f" and a {kind} variable" if count == 1 else f" and {count} {kind} variables"
        text += f" in {self.dags} DAGs" if count else " in one DAG"
        if self.max_edges is not None:
            text += f", with at most {self.max_edges} edges"
        if self.max_waves_if_all_observed is not None:
            text += f", in at most {self.max_waves_if_all_observed} waves if all are observed"
        return text


def shapes_up_to(vertices: int) -> list[Shape]:
    """One DAG, or two with a mixing variable, on up to so many variables in all, fewest first."""
    check_at_least(0, vertices, "the number of variables")
    if vertices > MAX_ORDINARY:
        raise LimitError(
            f"every model can be listed up to {MAX_ORDINARY} variables, not {vertices:,}; "
            "choose shapes to go further"
        )
    return [s for n in range(2, vertices + 1) for s in (Shape(n - 1, (2,)), Shape(n, ()))]


class Block(NamedTuple):
    """The mixtures of a shape that have so many edges, and whose first DAG leads this class."""

    shape: Shape
    edges: int
    first: int


def blocks(shape: Shape) -> list[Block]:
    """The blocks that make up `shape`, fewest edges first."""
    leaders = labelled_dags(shape.variables).leaders
    return [
        Block(shape, edges, first)
        for edges in shape.edge_counts
        for first, dag in reversed(list(enumerate(leaders)))
        if dag.bit_count() <= edges <= dag.bit_count() * shape.dags
    ]


def enumerate_mixtures(
    shape: Shape, *, roles: bool = False, waves: bool = False
) -> Iterator[Mixture]:
    """Each mixture of a shape, once up to renaming, fewest edges first.

    Args:
        shape: Which mixtures. The DAGs of one need not all differ.
        roles: Give each once for every assignment of roles that observes two variables or more.
        waves: Give each once for every assignment of waves that meets premise 3.

    Returns:
        The mixtures, lazily.

    Examples:
        >>> [sum(1 for _ in enumerate_mixtures(Shape(n, ()))) for n in (2, 3, 4)]
        [2, 6, 31]
    """
    for block in blocks(shape):
        for plain in mixtures_in(block):
            for m in role_assignments(plain) if roles and shape.roles else [plain]:
                yield from wave_assignments(m, shape.max_waves(len(m.observed))) if waves else [m]


def mixtures_in(block: Block) -> Iterator[Mixture]:
    """The mixtures of one block, with the ordinary variables observed in one wave."""
    shape, table = block.shape, labelled_dags(block.shape.variables)
    ordinary, mixing = ordinary_names(shape.variables), mixing_names(len(shape.mixing))
    values = dict(zip(mixing, map(range, shape.mixing), strict=True))
    contexts = [dict(zip(mixing, row, strict=True)) for row in product(*values.values())]
    leader = table.leaders[block.first]
    for rest in _lists(table, shape.dags - 1, block.edges - leader.bit_count(), block.first):
        dags = (leader, *rest)
        if symmetries := _symmetries(table, shape.mixing, dags):
            edges = [[(ordinary[u], ordinary[v]) for u, v in table.edges(dag)] for dag in dags]
            for pointers in _mixing_edges(table, shape.mixing, dags, symmetries):
                first = [*edges[0], *((mixing[t], ordinary[v]) for t, v in pointers)]
                yield Mixture(
                    [first, *edges[1:]], variables=ordinary, mixing=values, contexts=contexts
                )


def _lists(table: LabelledDags, length: int, edges: int, first: int) -> Iterator[tuple[int, ...]]:
    """The lists of DAGs with so many edges in all, and none from a class before `first`."""
    if length == 0:
        yield ()
        return
    most = table.leaders[first].bit_count()
    for own in range(max(0, edges - most * (length - 1)), min(most, edges) + 1):
        for dag in table.with_edges[own]:
            if table.class_of[dag] >= first:
                yield from ((dag, *rest) for rest in _lists(table, length - 1, edges - own, first))


@cache
def _reorderings(mixing: tuple[int, ...]) -> list[tuple[Renaming, tuple[int, ...]]]:
    """Each renaming of mixing variables and values, with the order in which it puts the DAGs."""
    contexts = list(product(*map(range, mixing)))
    found = []
    for names in permutations(range(len(mixing))):
        if tuple(mixing[t] for t in names) == mixing:
            for values in product(*(permutations(range(count)) for count in mixing)):
                old = [tuple(values[t][new[u]] for t, u in enumerate(names)) for new in contexts]
                found.append((names, tuple(map(contexts.index, old))))
    return found


def _symmetries(
    table: LabelledDags, mixing: tuple[int, ...], dags: tuple[int, ...]
) -> set[tuple[Renaming, Renaming]]:
    """The renamings of mixing and ordinary variables that keep `dags`; none if one lowers it."""
    found = set()
    for names, order in _reorderings(mixing):
        if table.class_of[dags[order[0]]] == table.class_of[dags[0]]:
            for renaming in table.to_leader[dags[order[0]]]:
                image = (dags[0], *(table.renamed(dags[j], renaming) for j in order[1:]))
                if image < dags:
                    return set()
                if image == dags:
                    found.add((names, renaming))
    return found


def _mixing_edges(
    table: LabelledDags,
    mixing: tuple[int, ...],
    dags: tuple[int, ...],
    symmetries: Iterable[tuple[Renaming, Renaming]],
) -> Iterator[list[tuple[int, int]]]:
    """The sets of edges out of the mixing variables that meet premise 1, up to `symmetries`."""
    dag_in = dict(zip(product(*map(range, mixing)), dags, strict=True))
    needed = {
        (t, v)
        for t in range(len(mixing))
        for context, dag in dag_in.items()
        if context[t]
        for _, v in table.edges(dag ^ dag_in[(*context[:t], 0, *context[t + 1 :])])
    }
    free = [e for e in product(range(len(mixing)), range(table.size)) if e not in needed]
    for count in range(len(free) + 1):
        for extra in map(list, combinations(free, count)):
            if all(extra <= sorted((ts[t], vs[v]) for t, v in extra) for ts, vs in symmetries):
                yield [*sorted(needed), *extra]
