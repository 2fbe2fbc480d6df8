"""The closure of Lemma 1: every tail that minimal separators force.

Lemma 1 says that a member of a minimal separator of a and b is an ancestor in F of a, of b or of a
selection variable. To show that j is an ancestor of k or of a selection variable, suppose not, and
keep the set of variables that might still descend from j. A member z is *removed* from that set
when it is in a minimal separator of two variables, each of which is outside the set or known not
to descend from z. If j itself is removed, the supposition was wrong.

A removal never prevents another, so the outcome depends on no order and on no name.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from typing import NamedTuple

from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors, Separator
from cimgraph.errors import QueryError
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable, braced
from cimgraph.model.waves import Waves

# Most pairs have few minimal separators, and one listing then answers for every variable.
_LISTED = 8


class Removal(NamedTuple):
    """One use of Lemma 1, which shows that `variable` does not descend from the supposed root.

    Attributes:
        variable: The variable that is removed.
        a: One of a pair that `separator` separates.
        b: The other.
        separator: A minimal separator of `a` and `b` that holds `variable`.
        grounds: For `a` and for `b`, why the lemma cannot be met by that end.

    Examples:
        >>> m = Mixture([[("A", "B"), ("B", "C")]], waves=[["A"], ["B", "C"]])
        >>> forced_tail(m, "B", "C").removals[0][:4]
        ('B', 'A', 'C', frozenset({'B'}))
    """

    variable: Variable
    a: Variable
    b: Variable
    separator: Separator
    grounds: tuple[str, ...] = ()


@dataclass(frozen=True)
class ForcedTail:
    """A proof that one variable is an ancestor in F of another, or of a selection variable.

    Attributes:
        at: The ancestor, where the tail goes.
        towards: The other variable.
        removals: The steps of the proof. Each rests on earlier ones, and the last removes `at`.

    Examples:
        >>> m = Mixture([[("A", "B"), ("B", "C")]], waves=[["A"], ["B", "C"]])
        >>> [removal.variable for removal in forced_tail(m, "B", "C").removals]
        ['B']
    """

    at: Variable
    towards: Variable
    removals: tuple[Removal, ...]

    def __str__(self) -> str:
        j = self.at
        lines = [f"Suppose that {j} is no ancestor of {self.towards} or of a selection variable."]
        for z, a, b, separator, grounds in self.removals:
            so = "That contradicts Lemma 1" if z == j else f"By Lemma 1, {j} is no ancestor of {z}"
            lines.append(f"{z} is in {braced(separator)}, a minimal separator of {a} and {b}.")
            lines.append(f"But {', and '.join(grounds)}. {so}.")
        return "\n".join(lines)


def forced_tail(
    source: Mixture | CISource,
    at: Variable,
    towards: Variable,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    max_given: int | None = None,
) -> ForcedTail | None:
    """Whether Lemma 1 makes `at` an ancestor in F of `towards` or of a selection variable.

    Args:
        source: A CI source, or a mixture for its oracle.
        at: An observed variable.
        towards: Another. The two need not be adjacent.
        waves: As for `cim`.
        non_ancestors: As for `cim`.
        max_given: The size of the largest separators to use.

    Returns:
        The proof, or None if the closure of the lemma has none.

    Raises:
        UnknownVariableError: A name is not among the source's variables.
        QueryError: The two variables are the same, or an option is out of range.

    Examples:
        >>> from cimgraph.examples import example
        >>> print(forced_tail(example("missed-tail"), "C", "D"))
        Suppose that C is no ancestor of D or of a selection variable.
        C is in {C}, a minimal separator of A and D.
        But C (wave 2) comes after A (wave 1), and C is no ancestor of D. That contradicts Lemma 1.
    """
    return Closure(CheckedSource(source, waves, non_ancestors, max_given)).tail(at, towards)


class Closure:
    """The closure on one source. The separators that one pair needs are kept for the others."""

    def __init__(self, source: CheckedSource) -> None:
        self._source = source
        variables = source.variables
        self._pool = frozenset(variables)
        self._not_below = {
            z: frozenset(v for v in variables if source.why_not_ancestor(z, v)) for z in variables
        }
        self._listings: dict[Edge, tuple[list[Separator], Iterator[Separator]]] = {}
        self._holding: dict[tuple[Variable, Edge], Separator | None] = {}
        self._removals: dict[frozenset[Variable], dict[Variable, Removal]] = {}

    def tail(self, at: Variable, towards: Variable) -> ForcedTail | None:
        """The proof that `at` is an ancestor of `towards` or of a selection variable, if any."""
        j, k = self._source.names.resolve(at), self._source.names.resolve(towards)
        if j == k:
            raise QueryError(f"a tail needs two variables, and {j} is named twice")
        outside = self._not_below[j] | {k}
        if outside not in self._removals:
            self._removals[outside] = self._remove_all(outside)
        removals = self._removals[outside]
        if j not in removals:
            return None
        why_not = self._source.why_not_ancestor
        needed, chain = {j}, []
        for z, a, b, separator, _ in reversed(removals.values()):
            if z in needed:
                needed |= {a, b} - self._not_below[z]
                grounds = tuple(
                    why_not(z, end) or why_not(j, end) or f"{j} is no ancestor of {end}"
                    for end in (a, b)
                )
                chain.append(Removal(z, a, b, separator, grounds))
        return ForcedTail(j, k, tuple(reversed(chain)))

    def _remove_all(self, outside: frozenset[Variable]) -> dict[Variable, Removal]:
        """Every removal, in rounds, so that a proof is no deeper than it must be."""
        variables = self._source.variables
        removals: dict[Variable, Removal] = {}
        tried: frozenset[Variable] | None = None  # what was outside in the round before
        while outside != tried:
            for z in (v for v in variables if v not in outside):
                ends = [v for v in variables if v in outside or v in self._not_below[z]]
                old = frozenset() if tried is None else tried | self._not_below[z]
                for pair in combinations(ends, 2):
                    if not old.issuperset(pair) and (separator := self._separator(z, pair)):
                        removals[z] = Removal(z, *pair, separator)
                        break
            tried, outside = outside, outside.union(removals)
        return removals

    def _separator(self, z: Variable, pair: Edge) -> Separator | None:
        """The first minimal separator of `pair` that holds `z`."""
        if (z, pair) not in self._holding:
            self._holding[z, pair] = self._search(z, pair)
        return self._holding[z, pair]

    def _search(self, z: Variable, pair: Edge) -> Separator | None:
        if pair not in self._listings:
            self._listings[pair] = [], self._source.separators(*pair, self._pool)
        listed, rest = self._listings[pair]
        for separator in listed:
            if z in separator:
                return separator
        for separator in islice(rest, _LISTED - len(listed)):
            listed.append(separator)
            if z in separator:
                return separator
        if len(listed) < _LISTED:
            return None
        return self._source.first_separator(*pair, self._pool, holding=z)
