"""Variables and their names.

A variable is a string or an int, and is identified by its text: `1` and `"1"` are one variable.
Results spell it as the model does. Name order is the order of the texts.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from typing import Any

from cimgraph.errors import ArgumentTypeError, ModelError, UnknownVariableError
from cimgraph.files import plain

Variable = str | int
Variables = Variable | Iterable[Variable]
Edge = tuple[Variable, Variable]

_COLLECTIONS = (list, tuple, set, frozenset)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def as_variable(name: Any) -> Variable:
    """Check that `name` can name a variable, and return it as a plain str or int."""
    if type(name) is str and name.isascii() and name.isidentifier():  # the usual case
        return name
    if isinstance(name, str):
        text = plain(str.__str__(name))
        if not text.strip() or _CONTROL.search(text):
            raise ModelError(f"{name!r} cannot be a name: it is blank or has a control character")
        return text
    if not isinstance(name, bool):
        try:
            return operator.index(name)
        except TypeError:
            pass
    raise ArgumentTypeError(f"a variable is a string or an int, not {name!r}")


def several(variables: Any) -> Iterable[Any]:
    """The members of a set of variables that may have been given as one bare variable."""
    if isinstance(variables, _COLLECTIONS):  # far quicker than asking for an Iterable
        return variables
    if variables is None:
        return ()
    if isinstance(variables, str | bytes) or not isinstance(variables, Iterable):
        return (variables,)
    return variables


def in_name_order(variables: Iterable[Variable]) -> tuple[Variable, ...]:
    """The variables, sorted by their text."""
    return tuple(sorted(variables, key=str))


def listed(variables: Iterable[Variable]) -> str:
    """`A, B`: the variables in name order."""
    return ", ".join(sorted(map(str, variables)))


def braced(variables: Iterable[Variable]) -> str:
    """`{A, B}`: a set of variables in name order."""
    return "{" + listed(variables) + "}"


def chain(variables: Iterable[Variable]) -> str:
    """`A -> B -> C`: a directed path."""
    return " -> ".join(map(str, variables))


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a few of them."""
    from difflib import get_close_matches

    names = sorted(known)
    folded = {other.casefold(): other for other in reversed(names)}
    near = get_close_matches(name.casefold()[:200], folded, n=1, cutoff=0.5)
    if near:
        return f"did you mean '{folded[near[0]]}'?"
    if not names:
        return "there are none"
    return "choose from " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")


class Names:
    """Variables in name order, each with its position, found under any of its spellings."""

    def __init__(self, variables: Iterable[Any], noun: str = "variable", aside: str = "") -> None:
        spelling: dict[str, Variable] = {}
        for variable in map(as_variable, variables):
            # Text wins over an int, so that the order of listing does not matter.
            if isinstance(variable, str) or str(variable) not in spelling:
                spelling[str(variable)] = variable
        self._noun, self._aside = noun, aside  # for the message about an unknown name
        self.variables = in_name_order(spelling.values())
        self.index: dict[Any, int] = {}
        for position, variable in enumerate(self.variables):
            self.index[variable] = self.index[str(variable)] = position

    def __contains__(self, name: Any) -> bool:
        return str(as_variable(name)) in self.index

    def position(self, name: Any) -> int:
        """The place of the variable in name order."""
        if type(name) in (str, int) and name in self.index:
            return self.index[name]
        text = plain(name) if isinstance(name, str) else str(as_variable(name))
        if text not in self.index:
            hint = suggestion(text, map(str, self.variables))
            raise UnknownVariableError(f"unknown {self._noun} '{text}'{self._aside}; {hint}")
        return self.index[text]

    def positions(self, names: Any) -> set[int]:
        """The places of one variable or of several."""
        try:  # the usual cases, which millions of queries go through
            if type(names) is str:
                return {self.index[names]}
            if type(names) in _COLLECTIONS:
                return set(map(self.index.__getitem__, names))
        except (KeyError, TypeError):
            pass
        return set(map(self.position, several(names)))

    def resolve(self, name: Any) -> Variable:
        """The variable as it is spelled here."""
        return self.variables[self.position(name)]

    def resolve_all(self, names: Any) -> tuple[Variable, ...]:
        """One variable or several as they are spelled here, in name order, once each."""
        return self.at(self.positions(names))

    def at(self, positions: Iterable[int]) -> tuple[Variable, ...]:
        """The variables at these places, in name order."""
        return tuple(map(self.variables.__getitem__, sorted(positions)))
