"""What the lines of a specification read of a model, which decides what a search may leave out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

from cimgraph.model.claims import (
    And,
    Expectation,
    Formula,
    HasEdge,
    Implies,
    Inseparable,
    MarkedEdge,
    MinimalSeparator,
    Not,
    Or,
    Sound,
    atoms,
)
from cimgraph.model.names import Variable, several


def dag_numbers(lines: Iterable[Formula]) -> set[int]:
    """The numbers that follow `in dag`."""
    edges = (claim for line in lines for claim in atoms(line) if isinstance(claim, HasEdge))
    return {edge.dag for edge in edges if edge.dag is not None}


def runs_algorithms(lines: Iterable[Formula]) -> bool:
    """Whether a line is about an algorithm, whose output may hang on the order of the names."""
    return any(isinstance(claim, MarkedEdge | Sound) for line in lines for claim in atoms(line))


def ranges_over_observed(lines: Sequence[Formula]) -> bool:
    """Whether one more observed variable could change the truth of a line."""
    separable = any(isinstance(claim, Inseparable) for line in lines for claim in atoms(line))
    return separable or runs_algorithms(lines)


def named_variables(lines: Iterable[Formula]) -> set[str]:
    """The names that occur in the lines."""
    claims = (claim for line in lines for claim in atoms(line))
    parts = (getattr(claim, part, ()) for claim in claims for part in ("a", "b", "given"))
    return {str(v) for part in parts for v in several(part)}


def treated_alike(lines: Sequence[Formula]) -> Callable[[Variable, Variable], bool]:
    """A test of whether the lines say the same with two variables swapped."""
    forms, by_name = _forms(lines, {}), runs_algorithms(lines)

    def alike(u: Variable, v: Variable) -> bool:
        swap = {str(u): str(v), str(v): str(u)}
        return not by_name and all(_form(line, swap) in forms for line in lines)

    return alike


def _forms(claims: Iterable[Formula], swap: Mapping[str, str]) -> frozenset[Hashable]:
    return frozenset(_form(claim, swap) for claim in claims)


def _form(claim: Formula, swap: Mapping[str, str]) -> Hashable:
    """The claim after the swap, with no order left where order means nothing."""

    def group(*variables: Variable) -> frozenset[str]:
        return frozenset(swap.get(name, name) for name in map(str, variables))

    match claim:
        case Not(part):
            return claim.kind, _form(part, swap)
        case Implies(premise, conclusion):
            return claim.kind, _form(premise, swap), _form(conclusion, swap)
        case And(parts) | Or(parts):
            return claim.kind, _forms(parts, swap)
        case Expectation(kind, a, b, given, where, negated):
            sides = group(*a), group(*b)
            return (
                kind,
                sides if kind == "ancestor" else frozenset(sides),
                group(*given),
                where,
                negated,
            )
        case HasEdge(a, b, dag):
            return claim.kind, group(a), group(b), dag
        case Inseparable(a, b):
            return claim.kind, group(a, b)
        case MinimalSeparator(a, b, given):
            return claim.kind, group(a, b), group(*given)
    return claim
