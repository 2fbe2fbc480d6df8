"""A mixture as plain parts, from which a changed one can be built."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from string import ascii_uppercase
from typing import Any

from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable

# L, S and T are kept for latent, selected and mixing variables.
_LETTERS = ascii_uppercase[: ascii_uppercase.index("L")]


def ordinary_names(count: int) -> list[str]:
    """A, B, C, ..., or X01, X02, ... if the letters would run out. They are in name order."""
    if count <= len(_LETTERS):
        return list(_LETTERS[:count])
    return [f"X{n:0{len(str(count))}}" for n in range(1, count + 1)]


def numbered(letter: str, count: int) -> list[str]:
    """`letter` for one variable, and with 1, 2, ... for several."""
    return [letter] if count == 1 else [f"{letter}{n}" for n in range(1, count + 1)]


def mixing_names(count: int) -> list[str]:
    """T, or T1, T2, ..."""
    return numbered("T", count)


@dataclass(frozen=True)
class MixtureParts:
    """`dags` has the edges for each combination of `values`. What has a wave is observed."""

    variables: frozenset[Variable]
    values: Mapping[Variable, tuple[str, ...]]
    dags: Mapping[tuple[str, ...], frozenset[Edge]]
    selection: frozenset[Variable]
    waves: Mapping[Variable, float]

    @classmethod
    def of(cls, m: Mixture) -> MixtureParts:
        """The parts of a mixture that has one DAG for each combination of mixing values."""
        dags = {
            row: frozenset(m.dags[m.dag_where(dict(zip(m.mixing, row, strict=True))) or 0])
            for row in product(*m.mixing_values.values())
        }
        return cls(frozenset(m.variables), m.mixing_values, dags, frozenset(m.selection), m.waves)

    def build(self) -> Mixture:
        """The mixture."""
        return Mixture(
            self.dags.values(),
            variables=self.variables,
            mixing=self.values,
            contexts=[dict(zip(self.values, row, strict=True)) for row in self.dags],
            latent=self.variables - self.selection - set(self.waves),
            selection=self.selection,
            observed_mixing=[t for t in self.values if t in self.waves],
            waves=self.waves,
        )

    def tidied(self, observed: list[Variable]) -> MixtureParts:
        """With names that tell the roles. A, B, ... go to the ordinary `observed`, in order."""
        ordinary = sorted(self.variables - set(self.values), key=str)
        shown = [v for v in observed if v not in self.values]
        selected = [v for v in ordinary if v in self.selection]
        latent = [v for v in ordinary if v not in self.selection and v not in self.waves]
        names: list[Variable] = [
            *ordinary_names(len(shown)),
            *numbered("L", len(latent)),
            *numbered("S", len(selected)),
            *mixing_names(len(self.values)),
        ]
        return self.renamed(
            dict(zip([*shown, *latent, *selected, *self.values], names, strict=True))
        )

    def renamed(self, names: Mapping[Any, Variable]) -> MixtureParts:
        """With these new names for some of the variables."""
        new = {v: names.get(v, v) for v in self.variables}
        return MixtureParts(
            frozenset(new.values()),
            {new[t]: own for t, own in self.values.items()},
            {row: frozenset((new[u], new[v]) for u, v in dag) for row, dag in self.dags.items()},
            frozenset(new[v] for v in self.selection),
            {new[v]: wave for v, wave in self.waves.items()},
        )

    def with_waves_from_one(self) -> MixtureParts:
        """With the waves numbered 1, 2, ..., in their old order."""
        ranks = sorted(set(self.waves.values()))
        return replace(self, waves={v: 1 + ranks.index(wave) for v, wave in self.waves.items()})
