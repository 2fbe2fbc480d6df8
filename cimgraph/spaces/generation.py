"""Random mixtures that meet the premises by construction.

Gated edges meet premises 1 and 2, an edge that would close a cycle within one DAG is left out, and
no variable comes before its ancestors in F, which is premise 3. Plain random edges seldom make a
feedback loop that matters, so many models start from a planted one.

A model is built from a `Blueprint` of independent choices, any combination of which is valid, and
in which earlier options and shorter lists give plainer models. So hypothesis can both draw and
shrink the very blueprints that a search rolls with dice.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from random import Random
from typing import Any, NamedTuple, Protocol, TypeVar

from cimgraph.errors import LimitError, QueryError
from cimgraph.model.mixture import Mixture
from cimgraph.separation.ancestry import ancestors
from cimgraph.spaces.parts import mixing_names, ordinary_names
from cimgraph.spaces.scope import check_at_least

MAX_RANDOM_VARIABLES = 50
MAX_RANDOM_DAGS = 1024

Source = TypeVar("Source")
# The two ends, and the value that each of some mixing variables must have; all are numbers.
GatedEdge = tuple[int, int, dict[int, int]]

_KEPT = (False, *[True] * 9)
_VALUES = (2, 2, 2, 2, 3, 3, 4)
_TESTS = (*[None] * 8, 0, 1, 0, 1, 2, 3)


@dataclass(frozen=True)
class Recipe:
    """The bounds of `cimgraph.strategies.mixtures`, which describes them."""

    min_variables: int = 2
    max_variables: int = 6
    min_mixing: int = 0
    max_mixing: int = 3
    max_dags: int = 8
    max_waves: int = 4
    latent: bool = True
    selection: bool = True
    observed_mixing: bool = True
    cycles: bool | None = None

    def __post_init__(self) -> None:
        check_at_least(2 if self.cycles else 1, self.min_variables, "min_variables")
        check_at_least(self.min_variables, self.max_variables, "max_variables")
        check_at_least(0, self.min_mixing, "min_mixing")
        check_at_least(self.fewest_mixing, self.max_mixing, "max_mixing")
        check_at_least(1, self.max_dags, "max_dags")
        check_at_least(1, self.max_waves, "max_waves")
        if self.max_variables > MAX_RANDOM_VARIABLES or self.max_dags > MAX_RANDOM_DAGS:
            raise LimitError(
                f"a random model has at most {MAX_RANDOM_VARIABLES} variables and "
                f"{MAX_RANDOM_DAGS:,} DAGs"
            )
        if self.fewest_mixing > self.most_mixing:
            raise QueryError(
                f"each mixing variable doubles the DAGs, so max_dags={self.max_dags} is too few "
                f"for {self.fewest_mixing}"
            )

    @property
    def fewest_mixing(self) -> int:
        """A feedback loop needs a mixing variable."""
        return max(self.min_mixing, bool(self.cycles))

    @property
    def most_mixing(self) -> int:
        """Each mixing variable at least doubles the DAGs."""
        return min(self.max_mixing, self.max_dags.bit_length() - 1)


class Blueprint(NamedTuple):
    """The choices behind one model. A number too large for the model wraps round."""

    size: int
    mixing: int
    planted: bool
    values: Sequence[int]  # for each mixing variable
    loop: tuple[int, int, int, int]  # its mixing variable, first two members, and where it is cut
    loop_rest: Sequence[tuple[int, int | None]]  # further members, each with its edge's test
    edges: Sequence[tuple[int, int, Sequence[int | None]]]  # with a test for each mixing variable
    mixing_edges: Sequence[tuple[int, int]]
    kept: Sequence[bool]  # for each variable: is it in the model at all?
    kept_mixing: Sequence[bool]
    roles: Sequence[str]
    mixing_roles: Sequence[str]
    delays: Sequence[int]  # for each variable, and then for each mixing variable
    delays_add_up: bool  # along a path, which gives more waves than taking the longest does


class Chooser(Protocol[Source]):
    """A way to make sources of random values out of smaller ones."""

    def one_of(self, options: Sequence[Any]) -> Source:
        """One of `options`. Repeats are likelier."""

    def row(self, *parts: Source) -> Source:
        """A tuple with a value from each part."""

    def several(self, part: Source, average: float, most: int) -> Source:
        """A list of at most `most` values, and roughly `average`."""


def blueprints(choose: Chooser[Source], recipe: Recipe) -> Source:
    """The source of the fields of a `Blueprint`."""
    size, mixing = recipe.max_variables, recipe.most_mixing

    def each(count: int, options: Sequence[Any]) -> Source:
        return choose.row(*[choose.one_of(options)] * count)

    v, t = choose.one_of(range(size)), choose.one_of(range(max(1, mixing)))
    other = choose.one_of(range(max(1, size - 1)))
    counts = range(recipe.fewest_mixing, mixing + 1)
    selected = ["selected"] * recipe.selection
    return choose.row(
        choose.one_of([n for n in range(recipe.min_variables, size + 1) for _ in range(min(n, 4))]),
        choose.one_of([n for n in counts for _ in range({1: 4, 2: 2}.get(n, 1))]),
        choose.one_of([False, True] if recipe.cycles is None else [recipe.cycles]),
        each(mixing, _VALUES),
        choose.row(t, v, v, v),
        choose.several(choose.row(v, choose.one_of((None, None, 0, 1))), 1.5, max(0, size - 2)),
        choose.several(choose.row(v, other, each(mixing, _TESTS)), size, size * size),
        choose.several(choose.row(t, v), 0.5, size * mixing),
        each(size, _KEPT),
        each(mixing, _KEPT),
        each(size, ["observed"] * 6 + ["latent"] * recipe.latent + selected),
        each(mixing, ["latent"] * 5 + ["observed"] * 2 * recipe.observed_mixing + selected),
        each(size + mixing, [0] * recipe.max_waves + [*range(1, recipe.max_waves)]),
        choose.one_of((False, True, True)),
    )


class _Dice:
    # Only random() is promised to give the same numbers in every version of Python.
    def __init__(self, rng: Random) -> None:
        self._random = rng.random

    def one_of(self, options: Sequence[Any]) -> Callable[[], Any]:
        return lambda: options[int(self._random() * len(options))]

    def row(self, *parts: Callable[[], Any]) -> Callable[[], Any]:
        return lambda: tuple(part() for part in parts)

    def several(self, part: Callable[[], Any], average: float, most: int) -> Callable[[], Any]:
        tries = range(round(4 * average))
        return lambda: [part() for _ in tries if self._random() < 0.25][:most]


def random_mixture(rng: Random, recipe: Recipe | None = None) -> Mixture:
    """A random mixture that meets the premises."""
    recipe, dice = recipe or Recipe(), _Dice(rng)
    # Settling the size first keeps the number of edges in step with it.
    size = dice.one_of(range(recipe.min_variables, recipe.max_variables + 1))()
    recipe = replace(recipe, min_variables=size, max_variables=size)
    return build(Blueprint(*blueprints(dice, recipe)()), recipe)


def build(plan: Blueprint, recipe: Recipe) -> Mixture:
    """The mixture of a blueprint."""
    size, values = plan.size, list(plan.values[: plan.mixing])
    while prod(values) > recipe.max_dags:
        values[values.index(max(values))] -= 1
    # Each variable can go by one choice, and takes its edges along: that is what shrinks well.
    kept = {v for v in range(size) if plan.kept[v]}
    kept_mixing = {t for t in range(plan.mixing) if plan.kept_mixing[t]}
    name = _named(kept, recipe.min_variables, ordinary_names)
    mixing = _named(kept_mixing, recipe.fewest_mixing, mixing_names)
    others = [
        (u, v, {t: gate[t] for t in gate if t in mixing})
        for u, v, gate in (_other_edges(plan, values) if size > 1 else ())
        if u in name and v in name
    ]
    loop = _planted_loop(plan, list(name), list(mixing))
    edges = _acyclic([*loop, *others], size, values, recipe.cycles is False)
    pointers = [(t % len(values), v % size) for t, v in plan.mixing_edges if values]
    m = Mixture.from_gates(
        [
            *((name[u], name[v], {mixing[t]: gate[t] for t in gate}) for u, v, gate in edges),
            *((mixing[t], name[v]) for t, v in pointers if t in mixing and v in name),
        ],
        mixing={mixing[t]: range(values[t]) for t in mixing},
        variables=name.values(),
    )
    # The variables that come first stay observed if too few others are.
    roles = {name[v]: plan.roles[v] for v in name}
    roles |= dict.fromkeys(sorted(roles, key=lambda v: roles[v] != "observed")[:2], "observed")
    roles |= {mixing[t]: plan.mixing_roles[t] for t in mixing}
    delays = {name[v]: plan.delays[v] for v in name}
    delays |= {mixing[t]: plan.delays[recipe.max_variables + t] for t in mixing}
    return _cast(m, roles, delays, sum if plan.delays_add_up else max, recipe.max_waves)


def _named(kept: set[int], fewest: int, names: Callable[[int], list[str]]) -> dict[int, str]:
    """A name for each of `kept`, and for the first others if those are too few."""
    enough = [*kept, *(n for n in range(fewest) if n not in kept)][: max(fewest, len(kept))]
    return dict(zip(sorted(enough), names(len(enough)), strict=True))


def _planted_loop(plan: Blueprint, variables: list[int], mixing: list[int]) -> list[GatedEdge]:
    """A cycle through some of `variables`, two of whose edges never hold together."""
    if not (plan.planted and mixing and len(variables) > 1):
        return []
    t, first, second, cut = plan.loop
    more = plan.loop_rest[: len(variables) - 2]
    cycle: list[int] = []
    for wanted in (first, second, *(v for v, _ in more)):
        free = (v for v in variables if v not in cycle)
        cycle.append(min(free, key=lambda v: (v - wanted) % plan.size))
    tests = [0, *(test for _, test in more)]
    tests.insert(1 + cut % len(tests), 1)
    gates = [{} if test is None else {mixing[t % len(mixing)]: test} for test in tests]
    return list(zip(cycle, [*cycle[1:], cycle[0]], gates, strict=True))


def _other_edges(plan: Blueprint, values: list[int]) -> list[GatedEdge]:
    return [
        (
            u % plan.size,
            [v for v in range(plan.size) if v != u % plan.size][other % (plan.size - 1)],
            {
                t: test % values[t]
                for t, test in enumerate(tests[: len(values)])
                if test is not None
            },
        )
        for u, other, tests in plan.edges
    ]


def _acyclic(edges: list[GatedEdge], size: int, values: list[int], fused: bool) -> list[GatedEdge]:
    """The edges that, taken in order, close no cycle in a DAG; with `fused`, none in F."""
    contexts = [()] if fused else list(product(*map(range, values)))
    below = {context: [{v} for v in range(size)] for context in contexts}
    kept = []
    for u, v, gate in edges:
        holders = [below[c] for c in contexts if fused or all(c[t] == gate[t] for t in gate)]
        if not any(u in descendants[v] for descendants in holders):
            kept.append((u, v, gate))
            for descendants in holders:
                for own in descendants:
                    if u in own:
                        own |= descendants[v]
    return kept


def _cast(
    m: Mixture,
    roles: dict[str, str],
    delays: dict[str, int],
    combine: Callable[[list[int]], int],
    max_waves: int,
) -> Mixture:
    """`m` with these roles. The delays of a variable's observed ancestors decide its wave."""
    observed = [v for v in roles if roles[v] == "observed"]
    above = {v: ancestors(m, v) for v in observed}
    late = {v: combine([delays[u] for u in observed if u in above[v]]) for v in observed}
    ranks = sorted(set(late.values()))
    return m.with_roles(
        latent=[v for v in roles if roles[v] == "latent"],
        selection=[v for v in roles if roles[v] == "selected"],
        observed_mixing=[t for t in m.mixing if t in observed],
        waves={v: min(1 + ranks.index(late[v]), max_waves) for v in observed},
    )
