"""Minimal separators, the independencies that a model implies, and emergent edges.

A separator is *minimal* when no proper subset of it separates. With groups of vertices that is more
than "no single member can go", and a pair can be separable although its ancestors do not separate
it. So a true mixture is searched by `SeparatorSearch`, and only a single DAG by `MinimalCuts`.
Everything here draws from the observed variables and also conditions on the selection variables,
as data would.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from cimgraph import progress
from cimgraph.errors import QueryError
from cimgraph.model.bits import bit_set, members
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable, Variables, listed
from cimgraph.separation.listing import MinimalCuts
from cimgraph.separation.moral_shortcut import MAX_VERTICES, ancestors_of
from cimgraph.separation.queries import read_query, separated
from cimgraph.separation.search import SeparatorSearch
from cimgraph.separation.walk import bayes_ball, move_table

_MANY_ANCESTORS = 200


class Independence(NamedTuple):
    """`a` and `b` are separated in M by `given` and the selection variables.

    Attributes:
        a: The variable that comes first in name order.
        b: The other one.
        given: A minimal separator of the two.

    Examples:
        >>> next(independencies(Mixture([[("A", "B"), ("B", "C")]])))
        Independence(a='A', b='C', given=frozenset({'B'}))
    """

    a: Variable
    b: Variable
    given: frozenset[Variable]

    def __str__(self) -> str:
        return f"{self.a} _||_ {self.b}" + (f" | {listed(self.given)}" if self.given else "")


def minimal_separators(
    m: Mixture,
    a: Variables,
    b: Variables,
    *,
    within: Variables | None = None,
    any_order: bool = False,
) -> Iterator[frozenset[Variable]]:
    """Every minimal separator of `a` and `b` in M, lazily, by size and then in name order.

    Args:
        m: The mixture. Its selection variables are always given.
        a: One variable or several.
        b: The other side, likewise.
        within: The observed variables to draw from. By default, all of them.
        any_order: Take the separators in whatever order is quickest, the same in every run. On a
            single DAG the wait for each is then polynomial. A mixture in which no DAG holds every
            edge keeps the usual order.

    Returns:
        An iterator of sets, possibly exponentially many. If no separator exists there is no item;
        if the empty set separates, it is the one item.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If the sides overlap or hold a selected variable, or `within` a latent one.

    Examples:
        >>> m = Mixture([[("A", "B"), ("B", "C"), ("C", "D")]])
        >>> [sorted(w) for w in minimal_separators(m, "A", "D")]
        [['B'], ['C']]
        >>> list(minimal_separators(m, "A", "B"))
        []
    """
    names = structure_of(m).names
    first, second, _ = read_query(names, a, b, ())
    selected = names.positions(m.selection)
    if clash := (first | second) & selected:
        raise QueryError(f"{listed(names.at(clash))} is selected, so it is always given")
    pool = names.positions(m.observed if within is None else within)
    if hidden := pool & names.positions(m.latent):
        raise QueryError(
            f"separators are drawn from the observed variables, but {listed(names.at(hidden))} "
            "is latent"
        )
    found = _minimal(m, first, second, selected, bit_set(pool), any_order)
    return (frozenset(names.at(members(separator))) for separator in found)


def independencies(m: Mixture, *, any_order: bool = False) -> Iterator[Independence]:
    """For each pair of observed variables, each of its minimal separators, lazily.

    Larger sets may separate a pair too; ask `d_separated` about those.

    Args:
        m: The mixture. Its selection variables are always given.
        any_order: As in `minimal_separators`. The pairs come in name order either way.

    Returns:
        An iterator with one item for each pair and separator.

    Raises:
        ArgumentTypeError: If `m` is no mixture.

    Examples:
        >>> print(*independencies(Mixture([[("A", "B"), ("B", "C")]])))
        A _||_ C | B
    """
    names = structure_of(m).names
    observed, selected = sorted(names.positions(m.observed)), names.positions(m.selection)
    pool = bit_set(observed)

    def listing() -> Iterator[Independence]:
        total = len(observed) * (len(observed) - 1) // 2
        for done, (x, y) in enumerate(combinations(observed, 2)):
            progress.report("pairs", done, total)
            for separator in _minimal(m, {x}, {y}, selected, pool, any_order):
                given = frozenset(names.at(members(separator)))
                yield Independence(m.variables[x], m.variables[y], given)

    return listing()


def _minimal(
    m: Mixture, a: set[int], b: set[int], always: set[int], pool: int, any_order: bool
) -> Iterator[int]:
    """The minimal separators in `pool`, by the quickest method that is right for this model."""
    structure = m.structure
    if not structure.full or (len(m.variables) > MAX_VERTICES and not any_order):
        yield from SeparatorSearch(structure, a, b, always).minimal(pool)
    elif separated(m, a, b, always, "mixture"):
        yield 0
    elif any_order:
        yield from MinimalCuts(structure, a, b, always, pool).in_any_order()
    else:
        # Putting cuts in order can take a flow for each ancestor before the second one comes.
        # Where they are many, the guided search goes first, until it has spent as much.
        ancestors, done = ancestors_of(structure).of(a | b | always).bit_count(), 0
        if ancestors > _MANY_ANCESTORS:
            search = SeparatorSearch(structure, a, b, always)
            for separator in search.minimal(pool):
                yield separator
                done += 1
                if search.walks > ancestors:
                    break
            else:
                return
        yield from islice(MinimalCuts(structure, a, b, always, pool).in_order(), done, None)


def emergent_edges(m: Mixture) -> list[Edge]:
    """The observed pairs that are adjacent in no DAG, yet have no separator.

    The term is from Varıcı, Katz-Rogozhnikov, Wei, Sattigeri and Tajer (TMLR 2024). Ordinary latent
    and selection variables make such pairs too, and those are listed as well.

    Args:
        m: The mixture.

    Returns:
        The pairs, in name order.

    Raises:
        ArgumentTypeError: If `m` is no mixture.

    Examples:
        >>> emergent_edges(Mixture([[("A", "B"), ("A", "C")], []]))
        [('B', 'C')]
    """
    structure = structure_of(m)
    if structure.dag_count == 1 and not m.latent and not m.selection:
        return []  # the parents of one of the two separate them
    names, table = structure.names, move_table(structure)
    observed, selected = names.positions(m.observed), names.positions(m.selection)
    pool, rest = bit_set(observed), observed | selected
    found = []
    for done, x in enumerate(sorted(observed)):
        progress.report("emergent edges", done, len(observed))
        # Only what stays connected to x given all the rest can be inseparable from it.
        rest.remove(x)
        reached = {state >> 1 for state in bayes_ball(table, [x], (), rest)[1]}
        rest.add(x)
        for y in sorted(reached & observed):
            apart = (
                x < y and (x, y) not in structure.edge_dags and (y, x) not in structure.edge_dags
            )
            if apart and not SeparatorSearch(m.structure, {x}, {y}, selected).exists(pool):
                found.append((m.variables[x], m.variables[y]))
    return found
