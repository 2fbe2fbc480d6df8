"""The tests of a `when`, an `if` or a `dag [...]`, as values of the mixing variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, product
from math import prod

from cimgraph.language.syntax import Option
from cimgraph.model.contexts import BINARY
from cimgraph.model.names import suggestion
from cimgraph.model.structure import check_size


class Conditions:
    """Reads tests against the mixing variables, each given with its values if they are written."""

    def __init__(self, mixing: Mapping[str, Iterable[str] | None]) -> None:
        self._written = {t for t, values in mixing.items() if values}
        self._values = {
            t: dict.fromkeys(map(str.strip, values or BINARY)) for t, values in mixing.items()
        }

    def gates(self, tests: Sequence[Option]) -> Iterator[dict[str, str]]:
        """Each combination of values that passes the tests. Only `!=` makes more than one."""
        allowed = self._allowed(tests)
        check_size(0, prod(map(len, allowed.values())), 1)
        return (dict(zip(allowed, values, strict=True)) for values in product(*allowed.values()))

    def contexts(self, blocks: Sequence[Sequence[Option]], automatic: bool) -> list[dict[str, str]]:
        """The context of each `dag` block. Values that are not written are those that are tested.

        With `automatic`, the tests declare their variables too.
        """
        used: dict[str, dict[str, None]] = {}
        for test in chain.from_iterable(blocks):
            if test.value and test.key.text not in self._written:
                used.setdefault(test.key.text, {})[test.value.text.strip()] = None
        for t, values in used.items():
            if automatic or t in self._values:
                self._values[t] = dict.fromkeys(BINARY) if set(values) <= set(BINARY) else values
        return list(map(self._context, blocks))

    def _context(self, tests: Sequence[Option]) -> dict[str, str]:
        allowed = self._allowed(tests)
        for test in tests:
            if len(values := allowed[test.key.text]) > 1:
                raise test.key.error(
                    f"a DAG has one value of {test.key.text}, as in {test.key.text}={values[0]}; "
                    "for several, use a when block"
                )
        return {t: values[0] for t, values in allowed.items()}

    def _allowed(self, tests: Sequence[Option]) -> dict[str, list[str]]:
        """For each variable that is tested, the values that pass."""
        allowed: dict[str, list[str]] = {}
        for test in tests:
            name = test.key.text
            if test.value is None:
                raise test.key.error(f"a test gives a mixing variable a value, as in {name}=0")
            if name not in self._values:
                hint = f"; {suggestion(name, self._values)}" if self._values else ""
                raise test.key.error(f"{name} is not declared with {name} [mixing]{hint}")
            values, value = self._values[name], test.value.text.strip()
            if value not in values:
                raise test.value.error(
                    f"{name} has no value '{value}'; its values are {', '.join([*values][:12])}. "
                    f'Declare others with {name} [mixing, values="a,b,c"]'
                )
            left = allowed.get(name, values)
            if test.unequal:
                allowed[name] = [other for other in left if other != value]
            else:
                allowed[name] = [value] if value in left else []
            if not allowed[name]:
                fault = "has no value left" if test.unequal else "cannot have two values at once"
                raise test.key.error(f"all tests must hold, and {name} {fault}")
        return allowed
