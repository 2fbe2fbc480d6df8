"""Claims: statements about every mixture, written as Python functions of one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from cimgraph.discovery.audit import FalseMark
from cimgraph.errors import ArgumentTypeError
from cimgraph.jobs.watchdog import timed
from cimgraph.model.claims import Formula
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.verify.sharing import Once, unshared

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = "_cimgraph_claim"


@dataclass(frozen=True)
class Verdict:
    """What a claim found in one model, when True or False would not say enough.

    Attributes:
        holds: Whether the claim holds here.
        cases: The places in the model where it could have failed.
        reason: Why it does not hold.
        expectations: The `expect` lines of a counterexample.
        graph: For a claim about an algorithm, what that returned.
        false_marks: The marks of `graph` that are false.
        notes: For the library's own claims, what could not be decided.

    Examples:
        >>> bool(Verdict(False, reason="A and B are connected"))
        False
    """

    holds: bool
    cases: int = 1
    reason: str = ""
    expectations: tuple[Formula, ...] = ()
    graph: MixedGraph | None = None
    false_marks: tuple[FalseMark, ...] = ()
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.holds)


@dataclass(frozen=True)
class Claim:
    """A function of a model, and which models it needs. `claim` describes the options."""

    check: Callable[..., Any]
    name: str
    roles: bool = True
    waves: bool = True
    oracle_only: bool = False
    #: Whether a failed assertion is a verdict. In an algorithm under test, it is a crash.
    asserts: bool = True
    #: Whether `check` takes a second argument, which `cimgraph.verify.sharing` describes.
    shares: bool = False
    #: Whether the marks in its verdicts' graphs must hold in every model with the same oracle.
    lucky: bool = False
    #: What a pass says nothing about.
    not_judged: tuple[str, ...] = ()

    def __call__(self, m: Mixture, once: Once = unshared) -> Verdict:
        try:
            answer = self.check(m, once) if self.shares else timed(self.check, m)
        except AssertionError as error:
            if not self.asserts:
                raise
            return Verdict(False, reason=f"an assertion failed: {error}".removesuffix(": "))
        if isinstance(answer, Verdict):
            return answer
        if answer is None:
            return Verdict(True, cases=0)
        if isinstance(answer, bool) or getattr(answer, "dtype", None) == "bool":
            return Verdict(bool(answer), reason="" if answer else "it returned False")
        raise ArgumentTypeError(
            f"a claim returns True, False, None or a Verdict, not {type(answer).__name__}"
        )


def claim(
    *, name: str | None = None, roles: bool = True, waves: bool = True, oracle_only: bool = False
) -> Callable[[Function], Function]:
    """Say what a claim needs, so that a search can leave out the rest.

    A claim gets a mixture that meets the premises and has two or more observed variables. It
    returns True, False, None if it has nothing to say, or a `Verdict`; a failed `assert` is False.

    Args:
        name: Its name in reports and checkpoints.
        roles: If False, ordinary variables are always observed and mixing ones latent.
        waves: If False, there is always one wave.
        oracle_only: A promise that the claim reads only the oracle, and which observed variables
            are ancestors in F of which and of a selection variable. Models that agree on those
            then share one verdict.

    Returns:
        A decorator, which marks the function and returns it.

    Examples:
        >>> @claim(name="no selection", roles=False)
        ... def nothing_is_selected(m):
        ...     return not m.selection
        >>> from cimgraph import check_claim
        >>> check_claim(nothing_is_selected, exhaustive=3, max_examples=5) is None
        True
    """

    def mark(function: Function) -> Function:
        setattr(function, _OPTIONS, (name or name_of(function), roles, waves, oracle_only))
        return function

    return mark


def is_declared(function: object) -> bool:
    """Whether `function` is known to be a claim."""
    return isinstance(function, Claim) or hasattr(function, _OPTIONS)


def as_claim(function: Callable[[Mixture], Any]) -> Claim:
    """`function` with the options that `claim` gave it, or with the defaults."""
    if isinstance(function, Claim):
        return function
    if not callable(function):
        raise ArgumentTypeError(f"a claim is a function of a model, not {type(function).__name__}")
    return Claim(function, *getattr(function, _OPTIONS, (name_of(function),)))


def name_of(function: Any) -> str:
    """What reports call a function, a `functools.partial` or another callable."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))
