"""The tests of a `when`, an `if` or a `dag [...]`, as values of the mixing variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod

from cimgraph.language.syntax import Option
from cimgraph.model.contexts import BINARY
from cimgraph.model.names import suggestion
from cimgraph.model.structure import check_size

#: Each mixing variable, with its values if they are written.
Declared = Mapping[str, Sequence[str] | None]


def read_gates(tests: Sequence[Option], mixing: Declared) -> Iterator[dict[str, str]]:
    """Each combination of values that passes the tests. Only `!=` makes more than one."""
    allowed = _allowed(tests, {t: values or BINARY for t, values in mixing.items()})
    check_size(0, prod(map(len, allowed.values())), 1)
    return (dict(zip(allowed, values, strict=True)) for values in product(*allowed.values()))


def read_contexts(
    blocks: Sequence[Sequence[Option]], mixing: Declared, automatic: bool
) -> list[dict[str, str]]:
    """The context of each `dag` block. With `automatic`, the tests declare their variables."""
    used: dict[str, dict[str, None]] = {}
    for tests in blocks:
        for test in tests:
            own = used.setdefault(test.key.text, {})
            own[test.value.text.strip() if test.value else ""] = None
    known = {
        t: mixing.get(t) or (BINARY if set(own) <= set(BINARY) else list(own))
        for t, own in used.items()
        if automatic or t in mixing
    }
    contexts = []
    for tests in blocks:
        allowed = _allowed(tests, {**dict.fromkeys(mixing, BINARY), **known})
        for test in tests:
            if len(values := allowed[test.key.text]) > 1:
                raise test.key.error(
                    f"a DAG has one value of {test.key.text}, as in {test.key.text}={values[0]}; "
                    "for several, use a when block"
                )
        contexts.append({t: values[0] for t, values in allowed.items()})
    return contexts


def _allowed(tests: Sequence[Option], mixing: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """For each variable that is tested, the values that pass."""
    allowed: dict[str, list[str]] = {}
    for test in tests:
        name = test.key.text
        if test.value is None:
            raise test.key.error(f"a test gives a mixing variable a value, as in {name}=0")
        if name not in mixing:
            hint = f"; {suggestion(name, mixing)}" if mixing else ""
            raise test.key.error(f"{name} is not declared with {name} [mixing]{hint}")
        values, value = list(map(str.strip, mixing[name])), test.value.text.strip()
        if value not in values:
            raise test.value.error(
                f"{name} has no value '{value}'; its values are {', '.join(values[:12])}. "
                f'Declare others with {name} [mixing, values="a,b,c"]'
            )
        allowed[name] = [v for v in allowed.get(name, values) if (v == value) != test.unequal]
        if not allowed[name]:
            fault = "has no value left" if test.unequal else "cannot have two values at once"
            raise test.key.error(f"all tests must hold, and {name} {fault}")
    return allowed
