"""Contexts: the values that the mixing variables take in each DAG.

Values are held as text. A mixing variable that no context names is *free*: it changes its
children's mechanisms but not the graph, so each of its values goes with every DAG.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from math import prod
from typing import Any, TypeVar, overload

from cimgraph.errors import LimitError, ModelError
from cimgraph.limits import MAX_CONTEXTS
from cimgraph.model.bits import bit_set, repeated
from cimgraph.model.names import Variable, as_variable

Context = dict[Variable, str]
Widening = Callable[[int], int]
T = TypeVar("T")

BINARY = ("0", "1")


def as_value(value: Any) -> str:
    """The text of a mixing value."""
    if not isinstance(value, str | int | float) and not hasattr(value, "__index__"):
        raise ModelError(f"a mixing value is a string or a number, not {value!r}")
    return str(as_variable(str(value))).strip()


def in_value_order(values: Collection[str]) -> tuple[str, ...]:
    """The values sorted so that 2 comes before 10."""
    return tuple(sorted(values, key=lambda v: (not v.isdigit(), v.isdigit() and len(v), v)))


def describe(context: Mapping[Variable, str]) -> str:
    """`T1=0, T2=1`."""
    return ", ".join(f"{variable}={value}" for variable, value in context.items())


def check_count(count: int) -> None:
    """Refuse a model with too many DAGs."""
    if count > MAX_CONTEXTS:
        size = f"{count:,}" if count < 10**15 else f"at least 2^{count.bit_length() - 1}"
        raise LimitError(
            f"the model has {size} contexts, one DAG each; the limit is 2^20 = {MAX_CONTEXTS:,}"
        )


class PerDag(Sequence[T]):
    """One item for each DAG, made when it is asked for."""

    def __init__(self, size: int, item: Callable[[int], T]) -> None:
        self.size = size
        self._item = item

    def __len__(self) -> int:
        return self.size

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self._item(dag) for dag in range(self.size)[index]]
        return self._item(range(self.size)[index])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return repr(self[:]) if self.size <= 16 else f"<one for each of {self.size:,} DAGs>"


class Contexts(PerDag[Context]):
    """The context of each DAG. `variables` are the mixing variables that the contexts name."""

    def __init__(self, size: int, variables: tuple[Variable, ...]) -> None:
        super().__init__(size, self._context)
        self.variables = variables

    def same_as(self, other: Contexts) -> bool:
        """Whether these contexts of two models over the same variables agree, DAG by DAG."""
        return all(
            {str(t): v for t, v in mine.items()} == {str(t): v for t, v in theirs.items()}
            for mine, theirs in zip(self, other, strict=True)
        )

    @abstractmethod
    def _context(self, dag: int) -> Context: ...

    @abstractmethod
    def dags_where(self, tests: Mapping[Variable, str]) -> int:
        """The set of DAGs whose context passes all the tests. Tests of free variables pass."""

    @abstractmethod
    def widening(self, fixed: Collection[Variable]) -> Widening:
        """The map from a set of DAGs to all that share the values of `fixed` with one of them."""


class ListedContexts(Contexts):
    """Contexts written out one by one."""

    def __init__(self, variables: tuple[Variable, ...], rows: Sequence[tuple[str, ...]]) -> None:
        super().__init__(len(rows), variables)
        self._rows = tuple(rows)

    def _context(self, dag: int) -> Context:
        return dict(zip(self.variables, self._rows[dag], strict=True))

    def dags_where(self, tests: Mapping[Variable, str]) -> int:
        wanted = [(i, tests[name]) for i, name in enumerate(self.variables) if name in tests]
        return bit_set(
            [dag for dag, row in enumerate(self._rows) if all(row[i] == v for i, v in wanted)]
        )

    def widening(self, fixed: Collection[Variable]) -> Widening:
        columns = [i for i, name in enumerate(self.variables) if name in fixed]
        groups: dict[tuple[str, ...], list[int]] = {}
        for dag, row in enumerate(self._rows):
            groups.setdefault(tuple(row[i] for i in columns), []).append(dag)
        blocks = [bit_set(group) for group in groups.values()]
        return lambda dags: sum(block for block in blocks if block & dags)


class ProductContexts(Contexts):
    """Every combination of values, in the order of `itertools.product`, with none stored."""

    def __init__(self, values: Mapping[Variable, tuple[str, ...]]) -> None:
        super().__init__(prod(map(len, values.values())), tuple(values))
        self._values = dict(values)
        self._stride: dict[Variable, int] = {}
        self._first: dict[Variable, int] = {}  # the DAGs in which it has its first value
        period = self.size
        for name, own in values.items():
            stride = self._stride[name] = period // len(own)
            self._first[name] = repeated((1 << stride) - 1, period, self.size)
            period = stride

    def same_as(self, other: Contexts) -> bool:
        if isinstance(other, ProductContexts):
            return self._varying() == other._varying()
        return super().same_as(other)

    def _varying(self) -> list[tuple[str, tuple[str, ...]]]:
        return [(str(t), own) for t, own in self._values.items() if len(own) > 1]

    def _context(self, dag: int) -> Context:
        return {t: own[dag // self._stride[t] % len(own)] for t, own in self._values.items()}

    def dags_where(self, tests: Mapping[Variable, str]) -> int:
        dags = (1 << self.size) - 1
        for name, value in tests.items():
            dags &= self._first[name] << self._values[name].index(value) * self._stride[name]
        return dags

    def widening(self, fixed: Collection[Variable]) -> Widening:
        loose = [name for name in self.variables if name not in fixed]

        def widen(dags: int) -> int:
            for name in loose:
                # Move every DAG to the variable's first value, then copy it to all the values.
                shifts = [i * self._stride[name] for i in range(len(self._values[name]))]
                folded = 0
                for shift in shifts:
                    folded |= dags >> shift & self._first[name]
                dags = sum(folded << shift for shift in shifts)
            return dags

        return widen
