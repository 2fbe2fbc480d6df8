"""Hypothesis strategies. They build values that meet the premises, and filter nothing."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import TYPE_CHECKING, Any

from hypothesis import strategies as st

from cimgraph.errors import QueryError
from cimgraph.model.graphs import fused_graph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable, in_name_order
from cimgraph.separation.ancestry import ancestors
from cimgraph.spaces.generation import Blueprint, Recipe, blueprints, build
from cimgraph.spaces.scope import Scope, as_scope

if TYPE_CHECKING:
    import networkx as nx


def mixtures(
    *,
    min_variables: int = 2,
    max_variables: int | None = None,
    min_mixing: int = 0,
    max_mixing: int | None = None,
    max_dags: int | None = None,
    max_waves: int = 4,
    latent: bool = True,
    selection: bool = True,
    observed_mixing: bool = True,
    cycles: bool | None = None,
    scope: Scope | str | None = None,
) -> st.SearchStrategy[Mixture]:
    """Mixtures that meet the premises, with known contexts.

    Examples shrink to fewer variables, DAGs and edges, then to plain roles and one wave.

    Args:
        min_variables: The fewest ordinary variables. Two or more are observed.
        max_variables: The most; 6, unless the minimum calls for more.
        min_mixing: The fewest mixing variables.
        max_mixing: The most; 3, unless the minimum calls for more.
        max_dags: The most DAGs; 8, unless `min_mixing` calls for more.
        max_waves: The most waves.
        latent: Whether an ordinary variable may be latent.
        selection: Whether a variable may be selected.
        observed_mixing: Whether a mixing variable may be observed.
        cycles: True if F must have a feedback loop, False if it must not.
        scope: The same bounds as one value. Where both say something, the narrower holds.

    Returns:
        The strategy.

    Raises:
        QueryError: If the bounds leave no model.
        LimitError: If they allow more than 50 variables or 1,024 DAGs.

    Examples:
        >>> from hypothesis import find
        >>> len(find(mixtures(cycles=True), lambda m: True).variables)
        3
        >>> find(mixtures(scope="latent-dag"), lambda m: bool(m.latent)).mixing
        ()
    """
    own = Scope(
        max_variables,
        max_mixing,
        max_dags,
        max_waves,
        cycles=None if cycles is None else bool(cycles),
    )
    within = as_scope(scope)
    if None not in (cycles, within.cycles) and cycles != within.cycles:
        raise QueryError(f"cycles={cycles} contradicts the scope: {within}")

    def bound(field: str, usual: int) -> int:
        given = (getattr(either, field) for either in (own, within))
        return min((most for most in given if most is not None), default=usual)

    recipe = Recipe(
        min_variables,
        bound("max_variables", _roomy(6, min_variables)),
        min_mixing,
        bound("max_mixing", _roomy(3, min_mixing)),
        bound("max_dags", 2 ** min(_roomy(3, min_mixing), 64)),
        bound("max_waves", 4),
        latent and within.latent,
        selection and within.selection,
        observed_mixing and within.observed_mixing,
        within.cycles if cycles is None else cycles,
    )
    return blueprints(_Strategies(), recipe).map(lambda fields: build(Blueprint(*fields), recipe))


def _roomy(usual: int, least: object) -> int:
    return max(usual, least) if isinstance(least, int) else usual


def dags(
    *, min_variables: int = 2, max_variables: int | None = None, scope: Scope | str | None = None
) -> st.SearchStrategy[nx.DiGraph[Any]]:
    """DAGs, as networkx graphs. Examples shrink to fewer variables and edges.

    Args:
        min_variables: The fewest variables.
        max_variables: The most; 6, unless the minimum calls for more.
        scope: Its bound on variables holds too.

    Returns:
        The strategy.

    Raises:
        QueryError: If the bounds leave no DAG.

    Examples:
        >>> from hypothesis import find
        >>> len(find(dags(), lambda g: len(g.edges) > 0).edges)
        1
    """
    return mixtures(
        min_variables=min_variables,
        max_variables=max_variables,
        max_mixing=0,
        max_waves=1,
        latent=False,
        selection=False,
        scope=scope,
    ).map(fused_graph)


def queries(
    m: Mixture, *, observed: bool = False, groups: bool = False
) -> st.SearchStrategy[tuple[Any, Any, tuple[Variable, ...]]]:
    """Disjoint `(a, b, given)`. Examples shrink to fewer variables.

    Args:
        m: The model whose variables are drawn.
        observed: Draw observed variables only.
        groups: Make `a` and `b` tuples of variables, not single ones.

    Returns:
        The strategy.

    Raises:
        QueryError: If there are not two variables to draw.

    Examples:
        >>> from hypothesis import find
        >>> find(queries(Mixture([[("A", "B")]])), lambda query: True)
        ('A', 'B', ())
    """
    structure_of(m)
    pool = m.observed if observed else m.variables
    if len(pool) < 2:
        raise QueryError(f"a query needs two {'observed ' * observed}variables")
    return _queries(pool, groups)


def non_ancestors(m: Mixture) -> st.SearchStrategy[list[Edge]]:
    """True prior knowledge: observed pairs (a, b) where a is no ancestor of b in F.

    Args:
        m: The model.

    Returns:
        A strategy of lists, for `cim(non_ancestors=...)`. Examples shrink to fewer pairs.

    Raises:
        ArgumentTypeError: If `m` is no mixture.

    Examples:
        >>> from hypothesis import find
        >>> find(non_ancestors(Mixture([[("A", "B")]])), bool)
        [('B', 'A')]
    """
    structure_of(m)
    above = {v: ancestors(m, v) for v in m.observed}
    true = [(a, b) for a, b in permutations(m.observed, 2) if a not in above[b]]
    return st.lists(st.sampled_from(true), unique=True) if true else st.builds(list)


@st.composite
def _queries(
    draw: st.DrawFn, pool: tuple[Variable, ...], groups: bool
) -> tuple[Any, Any, tuple[Variable, ...]]:
    a = draw(st.sampled_from(pool))
    b = draw(st.sampled_from([v for v in pool if v != a]))
    parts: dict[str, list[Variable]] = {"unused": [], "given": [], "a": [a], "b": [b]}
    places = st.sampled_from(["unused", "given"] * 2 + ["a", "b"] * groups)
    for v in pool:
        if v not in (a, b):
            parts[draw(places)].append(v)
    first, second, given = (in_name_order(parts[part]) for part in ("a", "b", "given"))
    return (first, second, given) if groups else (a, b, given)


# Not st.tuples: when a test fails, hypothesis would spend minutes varying each field of those.
@st.composite
def _row(draw: st.DrawFn, parts: Sequence[st.SearchStrategy[Any]]) -> tuple[Any, ...]:
    return tuple(draw(part) for part in parts)


# Not st.lists, which chooses its own lengths and would leave half the models without an edge.
@st.composite
def _several(draw: st.DrawFn, perhaps: st.SearchStrategy[Any], most: int) -> list[Any]:
    items: list[Any] = []
    while len(items) < most and (item := draw(perhaps)) is not None:
        items.append(item)
    return items


@st.composite
def _perhaps(draw: st.DrawFn, more: st.SearchStrategy[bool], part: st.SearchStrategy[Any]) -> Any:
    """An item and the decision to have it make one draw, which the shrinker can delete whole."""
    return draw(part) if draw(more) else None


class _Strategies:
    """A `Chooser` whose sources are hypothesis strategies."""

    def one_of(self, options: Sequence[Any]) -> st.SearchStrategy[Any]:
        return st.sampled_from(options)

    def row(self, *parts: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
        return _row(parts)

    def several(
        self, part: st.SearchStrategy[Any], average: float, most: int
    ) -> st.SearchStrategy[Any]:
        more = st.sampled_from([False] * 4 + [True] * round(4 * average))
        return _several(_perhaps(more, part), most)
