"""The searches as assertions, for a user's own test suite."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from cimgraph.errors import QueryError
from cimgraph.model.mixture import Mixture
from cimgraph.model.notes import Notes
from cimgraph.spaces.scope import Scope, as_scope
from cimgraph.verify.claims import Claim, as_claim
from cimgraph.verify.counterexamples import Counterexample, counterexample_of
from cimgraph.verify.reports import Report, warn_of_gaps
from cimgraph.verify.search import search
from cimgraph.verify.soundness import Algorithm, soundness


# pytest leaves this module's frames out of its report, unless something else went wrong in them.
def __tracebackhide__(raised: Any) -> bool:
    return raised is not None and raised.errisinstance(AssertionError)


def assert_sound(
    algorithm: Algorithm,
    *,
    on: Mixture | Iterable[Mixture] | None = None,
    scope: Scope | str | None = None,
    adjacencies: str | None = None,
    convention: str | None = None,
    **options: Any,
) -> Report | None:
    """Fail a test if an algorithm puts a false mark.

    Args:
        algorithm: As for `check_soundness`.
        on: Try just this model, or these, and do not search.
        scope: Which models count.
        adjacencies: "inseparable" or "list-1" to judge the skeleton too.
        convention: How a matrix is coded, as for `to_mixed_graph`.
        **options: For `search`, such as `exhaustive`, `max_examples`, `seed` and `workers`.

    Returns:
        The report of the search, which says what it covered. With `on`, None.

    Raises:
        AssertionError: With the model, the reason, and a line to paste as a regression test.
        UserCodeError: As for `check_soundness`.

    Examples:
        >>> from cimgraph import cim, example
        >>> assert_sound(cim, on=example("fci-failure"))
    """
    claim = soundness(algorithm, adjacencies=adjacencies, convention=convention)
    settings = {"adjacencies": adjacencies, "convention": convention}
    arguments = [_spelled(algorithm, "algorithm")]
    arguments += [f"{key}={value!r}" for key, value in settings.items() if value is not None]
    return _assert(claim, f"assert_sound({', '.join(arguments)}", on, scope, options)


def assert_claim(
    claim: Callable[[Mixture], Any],
    *,
    on: Mixture | Iterable[Mixture] | None = None,
    scope: Scope | str | None = None,
    **options: Any,
) -> Report | None:
    """Fail a test if a model refutes a claim.

    Args:
        claim: A function of a mixture; see `claim`.
        on: Try just this model, or these, and do not search.
        scope: Which models count.
        **options: For `search`, such as `exhaustive`, `max_examples`, `seed` and `workers`.

    Returns:
        The report of the search, which says what it covered. With `on`, None.

    Raises:
        AssertionError: With the model, the reason, and a line to paste as a regression test.
        UserCodeError: As for `check_claim`.

    Examples:
        >>> assert_claim(lambda m: len(m.observed) >= 2, exhaustive=3, max_examples=10).models
        346
    """
    return _assert(as_claim(claim), f"assert_claim({_spelled(claim, 'claim')}", on, scope, options)


def _assert(
    claim: Claim,
    call: str,
    on: Mixture | Iterable[Mixture] | None,
    scope: Scope | str | None,
    options: dict[str, Any],
) -> Report | None:
    if on is None:
        report = search(claim, scope=scope, **options)
        warn_of_gaps(report)
        if report.counterexample is not None:
            raise _failure(report.counterexample, call)
        return report
    models = [on] if isinstance(on, Mixture | str) else list(on)
    if options or not models:
        raise QueryError("`on` takes one model or more, and none of the options of a search")
    for m in models:
        if objection := as_scope(scope).objection(m):
            raise QueryError(f"a model given as `on` is outside the scope: {objection}")
        if not (verdict := claim(m)).holds:
            raise _failure(counterexample_of(claim, m, verdict), call)
    return None


def _failure(found: Counterexample, call: str) -> AssertionError:
    line = f"cg.{call}, on=cg.{found.mixture.with_notes(Notes())!r})"
    advice = "As a regression test, after `import cimgraph as cg`:"
    return AssertionError(f"{found}\n{advice}\n  {line}")


def _spelled(function: object, otherwise: str) -> str:
    """What a test would call the function. A lambda or a partial has no such name."""
    name = getattr(function, "__name__", "")
    if not name.isidentifier():
        return otherwise
    ours = str(getattr(function, "__module__", "")).startswith("cimgraph.")
    return f"cg.{name}" if ours else name
