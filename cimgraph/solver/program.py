"""The one module that touches clingo.

A program is some of the files in `encodings/`, and facts. A fact is a predicate with whole numbers
as its arguments, so no user's text can reach the solver.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import count
from math import isnan
from numbers import Real
from typing import Any

from cimgraph.errors import CimgraphError, LimitError, QueryError

Fact = tuple[Any, ...]
#: For each predicate that is shown, the arguments with which it holds.
Answer = dict[str, list[tuple[int, ...]]]

#: Ground rules in one program. Each takes about 500 bytes.
MAX_RULES = 3_000_000
# What one call costs a budget, in conflicts, so that a long run of easy calls ends too.
_CONFLICTS_A_CALL = 20
_POLL_SECONDS = 0.05


class OutOfBudget(Exception):
    """The solver stopped before it knew the answer."""


class SolverFault(CimgraphError, RuntimeError):
    """The library does not confirm what the solver returned. That is a fault in cimgraph.

    Examples:
        >>> issubclass(SolverFault, CimgraphError)
        True
    """


def confirm(true: bool, otherwise: str) -> None:
    """Stop, rather than give an answer on which the encoding and the library disagree."""
    if not true:
        raise SolverFault(f"the solver and the library disagree ({otherwise}); please report this")


def rising_conflicts() -> Iterator[int]:
    """Limits for one round of a search after another."""
    return (2_000 * 6**power for power in count())


@dataclass
class Budget:
    """When to give up: at `deadline` by the clock, or when `conflicts` have been spent.

    Conflicts are counted the same way on every machine.
    """

    deadline: float | None = None
    conflicts: int | None = None

    @classmethod
    def of(cls, timeout: float | None) -> Budget:
        """A budget that ends `timeout` seconds from now."""
        if timeout is None:
            return cls()
        seconds: object = timeout
        if isinstance(seconds, bool) or not isinstance(seconds, Real) or isnan(timeout):
            raise QueryError(f"a timeout is a number of seconds, not {timeout!r}")
        if timeout < 0:
            raise QueryError(f"a timeout is 0 seconds or more, not {timeout!r}")
        return cls(time.time() + timeout)

    @property
    def late(self) -> bool:
        """Whether the deadline has passed."""
        return self.deadline is not None and time.time() >= self.deadline

    @contextmanager
    def at_most(self, conflicts: int | None) -> Iterator[Budget]:
        """A part of this budget. What is spent of it is spent of the whole."""
        limit = min((n for n in (conflicts, self.conflicts) if n is not None), default=None)
        part = Budget(self.deadline, limit)
        try:
            yield part
        finally:
            if self.conflicts is not None and limit is not None and part.conflicts is not None:
                self.conflicts -= limit - part.conflicts

    def check(self) -> None:
        """Raise `OutOfBudget` if nothing is left."""
        if self.late or (self.conflicts is not None and self.conflicts <= 0):
            raise OutOfBudget


def check_rules(rules: int) -> None:
    """Refuse a program before it is grounded, if it would have too many rules."""
    if rules > MAX_RULES:
        raise LimitError(
            f"the scope is too large for the solver: it needs about {rules:,} ground rules, and "
            f"the limit is {MAX_RULES:,}; lower its variables, mixing variables or DAGs"
        )


@cache
def encoding(name: str) -> str:
    """The text of a file in `encodings/`."""
    return files(__package__).joinpath("encodings").joinpath(f"{name}.lp").read_text("utf-8")


class Program:
    """A logic program that can grow by steps, and be solved after each."""

    def __init__(self, encodings: Sequence[str], facts: Iterable[Fact]) -> None:
        import clingo

        # Of the presets, trendy is the quickest to find large models.
        options = ["--warn=none", "--configuration=trendy", "--opt-strategy=usc"]
        self._control = clingo.Control(options)
        for name in encodings:
            self._control.add("base", [], encoding(name))
        self._control.add("base", [], _text(facts))
        self._control.ground([("base", [])])

    def extend(self, step: int, facts: Iterable[Fact]) -> None:
        """Add facts, and ground the part `step` of the encodings for them."""
        import clingo

        self._control.add(f"facts{step}", [], _text(facts))
        self._control.ground([(f"facts{step}", []), ("step", [clingo.Number(step)])])

    def solve(
        self, budget: Budget, *, assume: Sequence[int] = (), optimal: bool = False
    ) -> Answer | None:
        """An answer in which the conditions `assume` are true, or None if there is none."""
        import clingo

        budget.check()
        options: Any = self._control.configuration.solve
        options.opt_mode, options.models = ("opt", 0) if optimal else ("ignore", 1)
        options.solve_limit = "umax" if budget.conflicts is None else min(budget.conflicts, 2**31)
        wanted = [(clingo.Function("true", [clingo.Number(n)]), True) for n in assume]
        shown: list[Sequence[clingo.Symbol]] = []
        # In a thread of its own, the solver leaves this one free to hear Ctrl-C and the clock.
        with self._control.solve(
            wanted, on_model=lambda model: shown.append(model.symbols(shown=True)), async_=True
        ) as handle:
            while not handle.wait(_POLL_SECONDS):
                budget.check()
            result = handle.get()
        if budget.conflicts is not None:
            spent = self._control.statistics["solving"]["solvers"]["conflicts"]
            budget.conflicts -= int(spent) + _CONFLICTS_A_CALL
        if result.unknown or (optimal and not result.exhausted):
            raise OutOfBudget
        if not shown:
            return None
        answer: Answer = {}
        for symbol in shown[-1]:
            # Reading the text is several times faster than asking for each argument.
            name, _, arguments = str(symbol).partition("(")
            answer.setdefault(name, []).append(tuple(map(int, arguments[:-1].split(","))))
        return answer


def _text(facts: Iterable[Fact]) -> str:
    return "".join(f"{name}({','.join(f'{n:d}' for n in numbers)})." for name, *numbers in facts)
