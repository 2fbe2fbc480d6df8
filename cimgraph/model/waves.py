"""Waves: when each observed variable was measured."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from math import isfinite
from numbers import Integral, Real
from typing import Any

from cimgraph.errors import ArgumentTypeError, ModelError
from cimgraph.model.names import Names, Variable, Variables, in_name_order, listed, several

Waves = Mapping[Any, float] | Iterable[Variables]

_WHOLE = int, Integral  # the first is far quicker to test


def read_waves(waves: Waves | None, names: Names) -> dict[Variable, float]:
    """The wave of each variable that `waves` names, as a mapping or as groups, earliest first."""
    pairs: Iterable[tuple[Any, Any]]
    if waves is None:
        pairs = ()
    elif isinstance(waves, Mapping):
        pairs = waves.items()
    elif isinstance(waves, Iterable) and not isinstance(waves, str | set | frozenset):
        pairs = ((name, n) for n, group in enumerate(waves, 1) for name in several(group))
    else:
        raise ArgumentTypeError(
            f"waves maps variables to numbers, or lists groups of them, not {waves!r}"
        )
    found: dict[Variable, float] = {}
    for name, wave in pairs:
        variable = names.resolve(name)
        if not isinstance(wave, _WHOLE) and not (isinstance(wave, Real) and isfinite(wave)):
            raise ModelError(f"the wave of {variable} must be a number, not {wave!r}")
        number: Any = wave
        number = int(number) if number == int(number) else float(number)
        if found.setdefault(variable, number) != number:
            raise ModelError(f"{variable} is in two waves, {found[variable]} and {number}")
    return found


def complete_waves(
    given: Mapping[Variable, float], observed: Collection[Variable], mixing: Collection[Variable]
) -> dict[Variable, float]:
    """A wave for every observed variable. An observed mixing variable may have been left out."""
    known = [given[variable] for variable in observed if variable in given]
    missing = [variable for variable in observed if variable not in given]
    if known and (unplaced := [variable for variable in missing if variable not in mixing]):
        raise ModelError(
            f"no wave is given for {listed(unplaced)}; give every observed variable one, or none"
        )
    first = min(known, default=1)
    return {variable: given.get(variable, first) for variable in observed}


def wave_groups(waves: Mapping[Variable, float]) -> dict[float, tuple[Variable, ...]]:
    """The variables of each wave, earliest first."""
    groups: dict[float, list[Variable]] = {}
    for variable, wave in waves.items():
        groups.setdefault(wave, []).append(variable)
    return {wave: in_name_order(groups[wave]) for wave in sorted(groups)}
