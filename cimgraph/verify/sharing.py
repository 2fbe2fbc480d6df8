"""Doing once what several models of a search have in common.

Many listed models have the same oracle, and differ only in what the audit makes of an algorithm's
marks. A claim that `shares` takes a second argument, `once`, and wraps the work that reads only the
oracle and the waves in it: `once(function, m, *arguments)`. Keyword arguments are passed on
but not compared, so they must follow from the oracle and the waves.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar

from cimgraph.model.mixture import Mixture

Result = TypeVar("Result")


class Once(Protocol):
    """Returns `function(m, *arguments)`, or the same from another model with this oracle."""

    def __call__(
        self, function: Callable[..., Result], m: Mixture, *arguments: Hashable, **implied: Any
    ) -> Result: ...


def unshared(
    function: Callable[..., Result], m: Mixture, *arguments: Hashable, **implied: Any
) -> Result:
    """The `Once` of a model that is tried alone."""
    return function(m, *arguments, **implied)


class OncePerOracle:
    """The `Once` of the models that have one oracle, whatever their waves."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def __call__(
        self, function: Callable[..., Result], m: Mixture, *arguments: Hashable, **implied: Any
    ) -> Result:
        key = function, tuple(m.waves.values()), arguments
        if key not in self._results:
            self._results[key] = function(m, *arguments, **implied)
        result: Result = self._results[key]
        return result
