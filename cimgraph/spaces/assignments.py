"""Every way to give the variables of a small mixture their roles and waves, plainest first."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import permutations, product
from typing import NamedTuple

from cimgraph.model.mixture import Mixture
from cimgraph.separation.ancestry import ancestors


class Roles(NamedTuple):
    """The positions of the observed and of the selected variables. The rest are latent."""

    observed: tuple[int, ...]
    selected: tuple[int, ...]

    @classmethod
    def of(cls, m: Mixture) -> Roles:
        """The roles in `m`."""
        position = m.structure.names.index.__getitem__
        return cls(tuple(map(position, m.observed)), tuple(map(position, m.selection)))

    def put_on(self, m: Mixture) -> Mixture:
        """`m` with these roles, and one wave."""
        names = m.structure.names
        return m.with_roles(
            latent=names.at({*range(len(m.variables))} - {*self.observed, *self.selected}),
            selection=names.at(self.selected),
            observed_mixing=names.at(m.structure.mixing.intersection(self.observed)),
        )


@cache
def every_roles(size: int, mixing: frozenset[int]) -> list[Roles]:
    """The roles that observe two or more of `size` variables."""
    usual = ["latent" if v in mixing else "observed" for v in range(size)]
    rows = sorted(
        product(("observed", "latent", "selected"), repeat=size),
        key=lambda row: (sum(map(str.__ne__, row, usual)), row.count("selected")),
    )
    return [
        Roles(*(tuple(v for v in range(size) if row[v] == role) for role in Roles._fields))
        for row in rows
        if row.count("observed") >= 2
    ]


def role_assignments(m: Mixture) -> Iterator[Mixture]:
    """`m` with each variable observed, latent or selected, and two or more observed."""
    return (roles.put_on(m) for roles in every_roles(len(m.variables), m.structure.mixing))


def wave_assignments(m: Mixture, max_waves: int | None = None) -> Iterator[Mixture]:
    """`m` with its observed variables split into waves, in each way that meets premise 3.

    >>> [dict(m.waves) for m in wave_assignments(Mixture([[("A", "B")]]))]
    [{'A': 1, 'B': 1}, {'A': 1, 'B': 2}]
    """
    return (in_waves(m, waves) for waves in wave_numbers(m, max_waves))


def wave_numbers(m: Mixture, max_waves: int | None = None) -> Iterator[tuple[int, ...]]:
    """The waves of `m.observed` in each of `wave_assignments`."""
    observed = m.observed
    above = [ancestors(m, v) for v in observed]
    pairs = permutations(range(len(observed)), 2)
    for waves in _waves(len(observed), tuple((u, v) for u, v in pairs if observed[u] in above[v])):
        if max_waves is not None and max(waves) > max_waves:
            return
        yield waves


def in_waves(m: Mixture, waves: tuple[int, ...]) -> Mixture:
    """`m` with these waves for its observed variables."""
    return m.with_waves(dict(zip(m.observed, waves, strict=True)))


@lru_cache(maxsize=4096)
def _waves(size: int, no_later: tuple[tuple[int, int], ...]) -> list[tuple[int, ...]]:
    return [w for w in _rankings(size) if all(w[u] <= w[v] for u, v in no_later)]


@cache
def _rankings(size: int) -> list[tuple[int, ...]]:
    """The ways to rank `size` things, ties allowed, fewest ranks first."""
    return [
        ranks
        for count in range(size + 1)
        for ranks in product(range(1, count + 1), repeat=size)
        if len(set(ranks)) == count
    ]
