"""A user's algorithm or claim, loaded from `FILE.py:NAME`."""

from __future__ import annotations

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from cimgraph.discovery.oracle import Oracle
from cimgraph.errors import (
    ArgumentTypeError,
    CimgraphError,
    NotFoundError,
    ParseError,
    QueryError,
    UserCodeError,
)
from cimgraph.files import read_text, source_name
from cimgraph.formats.objects import to_mixed_graph
from cimgraph.jobs.watchdog import Overdue, timed, watching
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion
from cimgraph.verify.claims import Claim, as_claim, is_declared
from cimgraph.verify.counterexamples import exception_text, overdue
from cimgraph.verify.soundness import soundness

KINDS = ("algorithm", "claim")


@dataclass(frozen=True)
class UserFunction:
    """The function `name` of a Python file. It travels to workers as text, so any function will do.

    What it prints goes to standard error, apart from the answer. `place` is the file's whole path,
    since a worker may run in another folder.
    """

    path: str
    source: str
    name: str
    place: str

    @classmethod
    def load(cls, target: str) -> UserFunction:
        """The function that `FILE.py:NAME` names."""
        path, _, name = target.rpartition(":")
        if not path or not name.isidentifier():
            raise QueryError(f"name a function as FILE.py:NAME, not '{target}'")
        return cls(source_name(path), read_text(path), name, str(Path(path).resolve()))

    @property
    def digest(self) -> str:
        """A fingerprint of the file's text."""
        return hashlib.sha256(self.source.encode()).hexdigest()[:16]

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The function itself, for which the file is run once in each process."""
        names = vars(self._run_file())
        if self.name not in names:
            known = [name for name, value in names.items() if callable(value)]
            raise NotFoundError(f"{self.path} has no '{self.name}'; {suggestion(self.name, known)}")
        function: Callable[..., Any] = names[self.name]
        if not callable(function):
            raise ArgumentTypeError(f"'{self.name}' in {self.path} is not a function")
        return function

    def _run_file(self) -> ModuleType:
        try:
            code = compile(self.source, self.path, "exec", dont_inherit=True)
        except SyntaxError as error:
            raise ParseError(error.msg, error.lineno, error.offset, self.path) from None
        except (ValueError, RecursionError, MemoryError):
            raise ParseError("Python cannot compile this file", source=self.path) from None
        module = ModuleType(f"cimgraph_user_{self.digest}")
        module.__file__ = self.place
        sys.modules[module.__name__] = module  # dataclasses look their module up
        # As under `python FILE.py`, the file may import its neighbours, and they come first.
        if sys.path[:1] != [folder := str(Path(self.place).parent)]:
            sys.path.insert(0, folder)
        try:
            with redirect_stdout(sys.stderr):
                exec(code, vars(module))
        except (Exception, SystemExit) as error:
            inner = error.__traceback__.tb_next if error.__traceback__ else None
            story = "".join(traceback.format_exception(type(error), error, inner))
            raise UserCodeError(f"running {self.path} failed:\n{story.rstrip()}") from error
        return module

    def __call__(self, argument: Any) -> Any:
        with redirect_stdout(sys.stderr):
            return self.function(argument)

    def __reduce__(self) -> tuple[Any, ...]:
        return UserFunction, (self.path, self.source, self.name, self.place)

    def kind(self, timeout: float | None = None) -> str:
        """Whether the function looks like an "algorithm" or a "claim"."""
        if is_declared(self.function):
            return "claim"
        m = Mixture([[("A", "B")]])
        try:
            with watching(timeout):
                result = timed(self, Oracle(m))
        except Overdue as error:
            raise overdue(self.name, m, exception_text(error), timeout) from None
        except (Exception, SystemExit) as error:
            result = error
        if _is_graph(result, m):
            return "algorithm"
        return self._kind_by_parameter() or _kind_by_outcome(self.name, result)

    def _kind_by_parameter(self) -> str | None:
        try:
            first, *_ = inspect.signature(self.function).parameters.values()
        except (TypeError, ValueError):
            return None
        words = str(first).partition("=")[0].lower()
        if "oracle" in words or "source" in words:
            return "algorithm"
        return "claim" if first.name == "m" or "mixture" in words or "model" in words else None

    def as_claim(self, kind: str, **judging: str | None) -> Claim:
        """The claim to search with: the function's own, or its soundness with these options."""
        if kind not in KINDS:
            raise QueryError(f"a function is an algorithm or a claim, not '{kind}'")
        function = self.function
        if kind == "algorithm":
            return soundness(self, self.name, **judging)
        own = as_claim(function)
        name = own.name if is_declared(function) else self.name
        return replace(own, check=self, name=name, shares=False)


def _is_graph(output: object, m: Mixture) -> bool:
    try:
        to_mixed_graph(output, m.observed, convention="adjacency")
    except CimgraphError as error:  # any other complaint is about a graph's content
        return not isinstance(error, ArgumentTypeError)
    return True


def _kind_by_outcome(name: str, outcome: object) -> str:
    """A claim that is handed an oracle either answers, or misses what a mixture has."""
    if outcome is None or isinstance(outcome, AssertionError):  # either kind could do that
        raise QueryError(f"cannot tell what {name} is; give --kind algorithm or --kind claim")
    crashed = isinstance(outcome, BaseException)
    wanted_a_model = isinstance(outcome, AttributeError | ArgumentTypeError)
    return "algorithm" if crashed and not wanted_a_model else "claim"
