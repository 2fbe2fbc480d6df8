"""What may be added to a specification, and in which order that is tried."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import prod
from typing import NamedTuple

from cimgraph.errors import LimitError
from cimgraph.model.mixture import Mixture
from cimgraph.solver.program import check_rules
from cimgraph.spaces.scope import Scope

MAX_DAGS = 1024


class Layout(NamedTuple):
    """The variables and contexts of a model. The solver chooses its edges and hidden roles."""

    #: How many ordinary variables are added.
    hidden: int
    #: How many values each mixing variable has: the specification's, then the added ones. One
    #: that no context names stays so with 1.
    values: tuple[int, ...]
    #: For each added mixing variable, whether it is observed.
    observed: tuple[bool, ...]

    @property
    def size(self) -> tuple[int, int]:
        """The number of added variables, and of DAGs."""
        return self.hidden + len(self.observed), prod(self.values)

    def covers(self, other: Layout) -> bool:
        """Whether idle variables and repeated DAGs turn each model of `other` into one of these."""
        return (
            self.hidden >= other.hidden
            and len(self.values) >= len(other.values)
            and all(mine >= theirs for mine, theirs in zip(self.values, other.values, strict=False))
        )


def ordinary_count(m: Mixture) -> int:
    """How many variables are not mixing variables."""
    return len(m.variables) - len(m.mixing)


def least_values(spec: Mixture) -> list[int]:
    """For each mixing variable, how many values the contexts tell apart."""
    named = spec.require_contexts("the solver").variables
    return [len(own) if t in named else 1 for t, own in spec.mixing_values.items()]


def _room_for_mixing(spec: Mixture, dags: int) -> int:
    """The most mixing variables in `dags` DAGs, since each added one at least doubles them."""
    if dags == 1:
        return 0
    return len(spec.mixing) + max(0, (dags // prod(least_values(spec))).bit_length() - 1)


def filled(scope: Scope, spec: Mixture, variables: int, mixing: int, dags: int) -> Scope:
    """The scope with these bounds where it has none, and no more mixing variables than can fit."""
    if scope.max_mixing is not None:
        dags = max(
            dags, prod(least_values(spec)) << max(0, min(scope.max_mixing - len(spec.mixing), 20))
        )
    if not (scope.latent or scope.selection):
        variables = ordinary_count(spec)
    scope = scope.with_defaults(max_variables=max(1, variables), max_mixing=mixing, max_dags=dags)
    assert scope.max_dags and scope.max_mixing is not None
    return replace(scope, max_mixing=min(scope.max_mixing, _room_for_mixing(spec, scope.max_dags)))


def layouts(spec: Mixture, scope: Scope, *, observe: bool = False) -> list[Layout]:
    """The layouts in a scope that is `filled`, smallest first.

    An added mixing variable is observed only with `observe`. To a claim that does not range over
    the observed variables, it would be the same as a latent one.
    """
    assert scope.max_variables and scope.max_dags and scope.max_mixing is not None
    own, spare = ordinary_count(spec), scope.max_variables - ordinary_count(spec)
    spare = spare if scope.latent or scope.selection else min(spare, 0)
    mixing, dags = scope.max_mixing, scope.max_dags if scope.max_mixing else 1
    check_rules(space_rules(own + spare, mixing, dags))
    if dags > MAX_DAGS:
        raise LimitError(
            f"the scope is too large for the solver: it has {dags:,} DAGs, and the limit is "
            f"{MAX_DAGS:,}"
        )
    roles = (False, True) if observe and scope.observed_mixing else (False,)
    kinds = [(count, role) for count in range(dags, 1, -1) for role in roles]
    found = [
        Layout(hidden, (*values, *(count for count, _ in added)), tuple(role for _, role in added))
        for values in _grown(list(zip(least_values(spec), _declared(spec), strict=True)), dags)
        for added in _added(kinds, mixing - len(values), dags // prod(values))
        for hidden in range(spare + 1)
        if len(values) <= mixing
    ]
    return sorted(found, key=lambda own: (own.size, sum(own.observed), len(own.values), own))


def by_size(ordered: Sequence[Layout]) -> list[list[Layout]]:
    """The layouts in groups, each with one number of variables and of DAGs."""
    return [list(group) for _, group in groupby(ordered, key=lambda layout: layout.size)]


def space_rules(ordinary: int, mixing: int, dags: int) -> int:
    """About how many ground rules describe the mixtures of one layout."""
    return (ordinary + mixing) * ordinary * dags * (5 + 2 * mixing)


def _declared(spec: Mixture) -> list[int]:
    return [len(own) for own in spec.mixing_values.values()]


def _grown(counts: Sequence[tuple[int, int]], dags: int) -> Iterator[tuple[int, ...]]:
    """Values for the specification's mixing variables: as they are, or the declared and more."""
    if not counts:
        yield ()
        return
    (least, declared), *rest = counts
    room = dags // prod(fewest for fewest, _ in rest)
    for count in range(least, room + 1):
        if count == least or count >= declared:
            yield from ((count, *others) for others in _grown(rest, dags // count))


def _added(
    kinds: Sequence[tuple[int, bool]], most: int, dags: int
) -> Iterator[tuple[tuple[int, bool], ...]]:
    """Each choice of up to `most` mixing variables of these kinds, once, that fits in `dags`."""
    yield ()
    for place, kind in enumerate(kinds if most > 0 else ()):
        if kind[0] <= dags:
            yield from ((kind, *rest) for rest in _added(kinds[place:], most - 1, dags // kind[0]))
