"""Which models count, for everything that searches: `find`, `identify`, `falsify`, strategies."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import listed, suggestion

# Each bound's least value, and what it counts.
_BOUNDS = {
    "max_variables": (1, "ordinary variable"),
    "max_mixing": (0, "mixing variable"),
    "max_dags": (1, "DAG"),
    "max_waves": (1, "wave"),
}
_ROLES = {
    "latent": "latent ordinary variable",
    "selection": "selection",
    "observed_mixing": "observed mixing variable",
}
_FIELDS = {field.removeprefix("max_"): field for field in (*_BOUNDS, *_ROLES, "cycles")}
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}
SHORT_NAMES: dict[str, dict[str, Any]] = {
    "any": {},
    "dag": {"max_dags": 1, "latent": False, "selection": False},
    "latent-dag": {"max_dags": 1, "selection": False},
    "selection-dag": {"max_dags": 1},
}


@dataclass(frozen=True)
class Scope:
    """Which models count. A bound of None is left to the default of whatever searches.

    Wherever a scope is taken, its text will do as well: see `Scope.parse`.

    Attributes:
        max_variables: The most ordinary variables, whether observed, latent or selected.
        max_mixing: The most mixing variables. With 0 there is one DAG.
        max_dags: The most DAGs. With 1 there is no mixing variable.
        max_waves: The most waves.
        latent: Whether an ordinary variable may be latent. A mixing variable always may.
        selection: Whether a variable, ordinary or mixing, may be selected.
        observed_mixing: Whether a mixing variable may be observed.
        cycles: True if F must have a feedback loop, False if it must not, None for either.

    Raises:
        QueryError: If a bound is no whole number or too small, or the fields leave no model.
        ArgumentTypeError: If a field that takes True or False has something else.

    Examples:
        >>> scope = Scope(max_dags=1, selection=False)
        >>> print(scope)
        one DAG, no selection
        >>> scope.admits(Mixture([[("A", "B")], [("B", "A")]]))
        False
    """

    max_variables: int | None = None
    max_mixing: int | None = None
    max_dags: int | None = None
    max_waves: int | None = None
    latent: bool = True
    selection: bool = True
    observed_mixing: bool = True
    cycles: bool | None = None

    def __post_init__(self) -> None:
        for field, (least, _) in _BOUNDS.items():
            if (bound := getattr(self, field)) is not None:
                check_at_least(least, bound, field)
        for field in _ROLES if self.cycles is None else (*_ROLES, "cycles"):
            if not isinstance(answer := getattr(self, field), bool):
                raise ArgumentTypeError(f"{field} is True or False, not {answer!r}")
        if self.cycles and (self.single_dag or self.max_variables == 1):
            raise QueryError(
                "this scope has no model: a feedback loop needs two ordinary variables, a mixing "
                "variable and two DAGs"
            )

    @classmethod
    def parse(cls, text: str) -> Scope:
        """Read a scope as `--scope` takes it.

        Args:
            text: Settings with commas between. `variables`, `mixing`, `dags` and `waves` take the
                most that a model may have. `latent`, `selection`, `observed-mixing` and `cycles`
                take `yes` or `no`. A short name may stand among them: `dag` (one DAG, all
                observed), `latent-dag` (with latents), `selection-dag` (with latents and
                selection) or `any`.

        Returns:
            The scope.

        Raises:
            QueryError: If a setting is unknown, repeated, or has no fitting value.

        Examples:
            >>> Scope.parse("dags=1,selection=no") == Scope.parse("latent-dag")
            True
            >>> print(Scope.parse("dag,variables=5"))
            at most 5 ordinary variables, one DAG, no latent ordinary variable, no selection
        """
        parts = [part.strip() for part in text.lower().replace("_", "-").split(",")]
        names = [part for part in parts if part in SHORT_NAMES]
        if len(names) > 1:
            raise QueryError(f"a scope has one short name at most, and this has {listed(names)}")
        settings: dict[str, Any] = {}
        for field, value in (_setting(part) for part in parts if part not in names):
            if field in settings:
                raise QueryError(f"the scope {text!r} sets {_key(field)} twice")
            settings[field] = value
        return cls(**{**SHORT_NAMES[names[0] if names else "any"], **settings})

    @property
    def single_dag(self) -> bool:
        """Whether every model is one DAG, with no mixing variable."""
        return self.max_dags == 1 or self.max_mixing == 0

    def with_defaults(self, **bounds: int) -> Scope:
        """Fill in the bounds that this scope leaves open.

        Args:
            **bounds: Such as `max_dags=4`. Each is used only where this scope has None.

        Returns:
            A new scope.

        Examples:
            >>> print(Scope(max_dags=2).with_defaults(max_dags=8, max_waves=3))
            at most 2 DAGs, at most 3 waves
        """
        unset: dict[str, Any] = {f: n for f, n in bounds.items() if getattr(self, f) is None}
        return replace(self, **unset)

    def admits(self, m: Mixture) -> bool:
        """Whether a model lies in this scope. The premises are a matter for `check_premises`.

        Args:
            m: The model.

        Returns:
            True if it does.

        Examples:
            >>> Scope.parse("dag").admits(Mixture([[("A", "B")]]))
            True
        """
        return self.objection(m) is None

    def objection(self, m: Mixture) -> str | None:
        """Why a model lies outside this scope.

        Args:
            m: The model.

        Returns:
            The first reason, in words, or None if the model lies inside.

        Examples:
            >>> Scope(max_dags=1).objection(Mixture([[("A", "B")], [("B", "A")]]))
            'it has 2 DAGs, and the scope allows at most 1'
        """
        return next(self._objections(m), None)

    def _objections(self, m: Mixture) -> Iterator[str]:
        dags, mixing = structure_of(m).dag_count, m.mixing
        counts = len(m.variables) - len(mixing), len(mixing), dags, len(set(m.waves.values()))
        for count, (field, (_, noun)) in zip(counts, _BOUNDS.items(), strict=True):
            if (most := getattr(self, field)) is not None and count > most:
                yield f"it has {_counted(count, noun)}, and the scope allows at most {most}"
        if self.single_dag and mixing:
            yield f"the scope allows no mixing variable, which rules out {listed(mixing)}"
        elif self.single_dag and dags > 1:
            yield f"it has {dags:,} DAGs, and a scope with no mixing variable allows only one"
        holders = [v for v in m.latent if v not in mixing], m.selection, m.observed_mixing
        for own, (field, noun) in zip(holders, _ROLES.items(), strict=True):
            if own and not getattr(self, field):
                yield f"the scope allows no {noun}, which rules out {listed(own)}"
        if self.cycles is not None and _has_loop(m) != self.cycles:
            has, wants = ("no", "demands one") if self.cycles else ("a", "allows none")
            yield f"its F has {has} feedback loop, and the scope {wants}"

    def __str__(self) -> str:
        moot = ("max_mixing", "max_dags", "observed_mixing") if self.single_dag else ()
        words = []
        for field, (_, noun) in _BOUNDS.items():
            if field not in moot and (most := getattr(self, field)) is not None:
                words.append(f"one {noun}" if most == 1 else f"at most {_counted(most, noun)}")
        words += ["one DAG"] * self.single_dag
        words += [f"no {noun}" for f, noun in _ROLES.items() if not (f in moot or getattr(self, f))]
        if self.cycles is not None and not self.single_dag:
            words.append(f"{'a' if self.cycles else 'no'} feedback loop")
        return ", ".join(words) or "any mixture"


EVERY_MIXTURE = Scope()


def as_scope(scope: Scope | str | None) -> Scope:
    """What a `scope` argument means: None is every mixture, and text is as for `--scope`."""
    if isinstance(scope, str):
        return Scope.parse(scope)
    if scope is not None and not isinstance(scope, Scope):
        raise ArgumentTypeError(
            f"a scope is a Scope, or text such as 'dags=1,selection=no', not {type(scope).__name__}"
        )
    return scope or EVERY_MIXTURE


def check_at_least(least: int, number: object, what: str) -> None:
    """Refuse a bound that is no whole number, or is too small."""
    if not isinstance(number, int) or isinstance(number, bool) or number < least:
        raise QueryError(f"{what} must be a whole number, {least} or more, not {number!r}")


def _has_loop(m: Mixture) -> bool:
    try:
        TopologicalSorter({v: m.parents(v) for v in m.variables}).prepare()
    except CycleError:
        return True
    return False


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _key(field: str) -> str:
    return field.removeprefix("max_").replace("_", "-")


def _setting(part: str) -> tuple[str, int | bool]:
    key, equals, value = map(str.strip, part.partition("="))
    field = _FIELDS.get(key.removeprefix("max-").replace("-", "_"))
    if field is None:
        known = [*map(_key, _FIELDS), *(() if equals else SHORT_NAMES)]
        raise QueryError(
            f"cannot read {part!r} in the scope; {suggestion(key, known)} (write a scope as "
            f"dags=1,selection=no, or as one of {', '.join(SHORT_NAMES)})"
        )
    if field not in _BOUNDS:
        if value not in _ANSWERS:
            raise QueryError(f"in a scope, write {key}=yes or {key}=no, not {part!r}")
        return field, _ANSWERS[value]
    if not re.fullmatch("[0-9]{1,9}", value):
        raise QueryError(f"in a scope, {key} takes a whole number, as in {key}=2, not {part!r}")
    check_at_least(_BOUNDS[field][0], int(value), f"in a scope, {key}")
    return field, int(value)
