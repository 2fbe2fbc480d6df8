"""The errors that cimgraph raises. Each is a `CimgraphError` and the fitting built-in."""

from __future__ import annotations

from typing import Any


class CimgraphError(Exception):
    """The root of cimgraph's errors. The message names the cause.

    Examples:
        >>> issubclass(CycleError, CimgraphError), issubclass(CycleError, ValueError)
        (True, True)
    """


class CimgraphWarning(UserWarning):
    """Something was assumed on the user's behalf, such as a file's encoding.

    Examples:
        This turns each of cimgraph's warnings into an error:

        >>> import warnings
        >>> import cimgraph as cg
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", cg.CimgraphWarning)
        ...     cg.to_dagitty(cg.Mixture([[("node", "B")]]))
        Traceback (most recent call last):
        cimgraph.errors.CimgraphWarning: ...
    """


class ModelError(CimgraphError, ValueError):
    """The parts given do not make a model.

    Examples:
        >>> import cimgraph as cg
        >>> cg.Mixture([[("A", "B")]], latent="A", selection="A")
        Traceback (most recent call last):
        cimgraph.errors.ModelError: A cannot be both latent and selected
    """


class CycleError(ModelError):
    """One DAG of a mixture holds a directed cycle.

    Examples:
        >>> import cimgraph as cg
        >>> cg.Mixture([[("A", "B"), ("B", "A")]])
        Traceback (most recent call last):
        cimgraph.errors.CycleError: the DAG has the cycle A -> B -> A; ...
    """


class QueryError(CimgraphError, ValueError):
    """A question that cannot be asked as it stands.

    Examples:
        >>> import cimgraph as cg
        >>> cg.example("thyroid").parents("X1", dag=7)
        Traceback (most recent call last):
        cimgraph.errors.QueryError: there is no DAG 7; ...
    """


class ArgumentTypeError(CimgraphError, TypeError):
    """An argument of the wrong kind.

    Examples:
        >>> import cimgraph as cg
        >>> cg.Mixture([[(1.5, "B")]])
        Traceback (most recent call last):
        cimgraph.errors.ArgumentTypeError: a variable is a string or an int, not 1.5
    """


class NotFoundError(CimgraphError, KeyError, ValueError):
    """A name, edge or pair that is not there.

    Examples:
        >>> import cimgraph as cg
        >>> cg.example("thyrod")
        Traceback (most recent call last):
        cimgraph.errors.NotFoundError: unknown example 'thyrod'; did you mean 'thyroid'?
    """

    def __str__(self) -> str:
        # KeyError would print its message in quotes.
        return str(self.args[0])


class UnknownVariableError(NotFoundError):
    """A variable that the model, graph or source does not have.

    Examples:
        >>> import cimgraph as cg
        >>> cg.example("thyroid").parents("x1")
        Traceback (most recent call last):
        cimgraph.errors.UnknownVariableError: unknown variable 'x1'; did you mean 'X1'?
    """


class LimitError(CimgraphError, ValueError):
    """The input is past one of the limits in `cimgraph.limits`.

    Examples:
        >>> import cimgraph as cg
        >>> cg.parse("{" * 200)
        Traceback (most recent call last):
        cimgraph.errors.LimitError: line 1: braces nest deeper than the limit of 100
    """


class FileError(CimgraphError, OSError):
    """A file that cannot be read or written.

    Examples:
        >>> import cimgraph as cg
        >>> cg.load(".")
        Traceback (most recent call last):
        cimgraph.errors.FileError: cannot read .: ...
    """


class MissingFileError(FileError, FileNotFoundError):
    """A file that does not exist.

    Examples:
        >>> import cimgraph as cg
        >>> cg.load("absent.dag")
        Traceback (most recent call last):
        cimgraph.errors.MissingFileError: there is no file absent.dag
    """


class MissingExtraError(CimgraphError, ImportError):
    """An optional dependency is not installed. The message gives the command that installs it.

    Examples:
        >>> issubclass(MissingExtraError, ImportError)
        True
    """


class WorkerError(CimgraphError, RuntimeError):
    """Workers died, and the job could not go on without them.

    The message says how much was done. A job with a checkpoint goes on from there when run again.

    Examples:
        >>> issubclass(WorkerError, RuntimeError)
        True
    """


class UserCodeError(CimgraphError, RuntimeError):
    """A claim or an algorithm under test raised an exception, which refutes nothing.

    Attributes:
        mixture: The model on which it did so, or None if it failed before it was given one.

    Examples:
        >>> import cimgraph as cg
        >>> def unfinished(m):
        ...     raise NotImplementedError
        >>> cg.check_claim(unfinished)
        Traceback (most recent call last):
        cimgraph.errors.UserCodeError: checking unfinished raised NotImplementedError, ...
    """

    mixture: Any = None


class _Placed(Exception):
    """A reason, and the place in a text that it is about."""

    def __init__(
        self,
        reason: str,
        line: int | None = None,
        column: int | None = None,
        source: str | None = None,
    ) -> None:
        super().__init__(reason, line, column, source)
        self.reason = reason
        self.line = line
        self.column = column
        self.source = source

    def __str__(self) -> str:
        place = [self.source] if self.source else []
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.reason}" if place else self.reason


class ParseError(_Placed, CimgraphError, ValueError):
    """Text that cannot be read, with the place where reading stopped.

    Attributes:
        reason: The cause, and what to write.
        line: The line, from 1, or None.
        column: The column, from 1, or None.
        source: The name of the file, or None.

    Examples:
        >>> print(ParseError("this '{' is never closed", 1, 5, "m.dag"))
        m.dag, line 1, column 5: this '{' is never closed
    """


class ReadingWarning(_Placed, CimgraphWarning):
    """A text was read in a way that its writer may not have meant.

    Attributes:
        reason: How it was read, and what to write.
        line: The line, from 1, or None.
        column: The column, from 1, or None.
        source: The name of the file, or None.

    Examples:
        >>> print(ReadingWarning("A was read as a lone variable", 3, source="m.dag"))
        m.dag, line 3: A was read as a lone variable
    """
