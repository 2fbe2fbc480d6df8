"""A separation in words: the two sides, why no edge ties them, and the factors that follow."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from cimgraph.errors import QueryError
from cimgraph.model.bits import lowest
from cimgraph.model.contexts import describe
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, braced, in_name_order, listed
from cimgraph.model.premises import Violation, check_premises
from cimgraph.separation.queries import d_separated
from cimgraph.separation.splits import Split, common_split, splits

_SPLITS_KEPT = 8
_SPLITS_SHOWN = 4
_EDGES_SHOWN = 8
_FACTORS_SHOWN = 12
_NAMES_SHOWN = 30


@dataclass(frozen=True, repr=False)
class Explanation:
    """Why a query is separated. It prints as sentences.

    Attributes:
        splits: One split that serves every DAG, or else those of the first 8 contexts. It is
            empty if there is no split, or none can be worked out.
        count: How many splits there are in all.
        violations: The model's faults under premises 1 and 2, which independence rests on.

    Examples:
        >>> explain_separation(Mixture([[("A", "C"), ("B", "C")]]), "A", "B").splits
        (<Split {A} | {B}>,)
    """

    splits: tuple[Split, ...]
    count: int
    violations: tuple[Violation, ...]

    def caveat(self) -> list[str]:
        """Why there is no split, or why independence does not follow from it.

        Returns:
            The lines that say so; none if there is a split and the premises hold.

        Examples:
            >>> explain_separation(Mixture([[("A", "C"), ("B", "C")]]), "A", "B").caveat()
            []
        """
        faults = [f"  {violation}" for violation in self.violations]
        if faults and self.splits:
            return ["That does not guarantee independence, which needs premises 1 and 2:", *faults]
        if faults:
            return ["A broken premise leaves no split to show, so independence may fail:", *faults]
        if self.splits:
            return []
        return [
            "The two sides depend on the values of the given mixing variables, and the model "
            "leaves those open. Give each DAG its context to see them."
        ]

    def __str__(self) -> str:
        lines = []
        for split in self.splits[:_SPLITS_SHOWN]:
            own = [_sides(split), *_crossing_lines(split)]
            own += [] if self.violations else _factor_lines(split)
            if split.context:
                own = [f"Among the DAGs with {describe(split.context)}:", *(f"  {x}" for x in own)]
            lines += own
        if self.count > _SPLITS_SHOWN:
            lines.append(
                f"In the same way, all {self.count:,} combinations of values have a split."
            )
        return "\n".join([*lines, *self.caveat()])

    def __repr__(self) -> str:
        return f"<Explanation: {'; '.join(map(str, self.splits)) or 'no split'}>"


def explain_separation(
    m: Mixture, a: Variables, b: Variables, given: Variables = (), *, graph: str = "mixture"
) -> Explanation:
    """The reason why `a` and `b` are separated, as `open_path` is the reason why they are not.

    Args:
        m: The model.
        a: A variable, or several.
        b: A variable, or several.
        given: The variables to condition on.
        graph: The kind of separation, as for `d_separated`.

    Returns:
        The two sides, the edges between them, and the factorisation that follows.

    Raises:
        QueryError: The sets are not separated, or `d_separated` refuses the query.

    Examples:
        >>> print(explain_separation(Mixture([[("A", "C"), ("C", "B")]]), "A", "B", "C"))
        The ancestors of A, B, C fall into two sides: {A, C} and {B}.
        No edge ties the sides together:
          C -> B leaves a given variable
        So p(A, B, C) = g(A, C) h(B, C), where
          g = p(A) p(C | A)
          h = p(B | C)
    """
    a, b, given = map(structure_of(m).names.resolve_all, (a, b, given))  # iterators are read once
    if not d_separated(m, a, b, given, graph=graph):
        raise QueryError("these variables are not separated; open_path gives the reason")
    faults = tuple(fault for fault in check_premises(m) if fault.premise < 3)
    if common := common_split(m, a, b, given, "mixture" if graph == "contextual" else graph):
        return Explanation((common,), 1, faults)
    if m.contexts is not None and (found := splits(m, a, b, given)):
        return Explanation(tuple(found[:_SPLITS_KEPT]), found.size, faults)
    return Explanation((), 0, faults)


def verdict(
    a: Collection[Variable],
    b: Collection[Variable],
    given: Collection[Variable],
    graph: str,
    separated: bool,
) -> str:
    """`A and B are d-separated in M given {C}`, or that they are connected."""
    sides = " and ".join(braced(side) if len(side) > 1 else listed(side) for side in (a, b))
    word = f"{'σ' if graph == 'sigma' else 'd'}-{'separated' if separated else 'connected'}"
    where = {"mixture": "in M", "contextual": "in the contextual sense"}.get(graph, "in F")
    return f"{sides} are {word} {where} given {braced(given)}"


def _sides(split: Split) -> str:
    where = "" if split.graph == "mixture" else " in F"
    query = _few((*split.a, *split.b, *split.given))
    return f"The ancestors{where} of {query} fall into two sides: {two_sides(split)}."


def two_sides(split: Split) -> str:
    """`{A, C} and {B}`."""
    return f"{{{_few(split.first)}}} and {{{_few(split.second)}}}"


def _crossing_lines(split: Split) -> list[str]:
    """Each edge between the sides, and why it is no link."""
    crossings = list(_crossings(split))
    if not crossings:
        return ["No edge runs between the sides."]
    lines = ["No edge ties the sides together:", *(f"  {c}" for c in crossings[:_EDGES_SHOWN])]
    if more := len(crossings[_EDGES_SHOWN:]):
        lines.append(f"  and {more:,} more, each for such a reason")
    return lines


def _crossings(split: Split) -> Iterator[str]:
    m = split.mixture
    side = {**dict.fromkeys(split.first, 1), **dict.fromkeys(split.second, -1)}
    for (u, v), holds in zip(m.edges, m.structure.edge_dags.values(), strict=True):
        holds &= split._dags
        if holds and side.get(u, 0) * side.get(v, 0) < 0:
            if u in split.given:
                acyclic = ", and lies on no cycle" if split.graph == "sigma" else ""
                yield f"{u} -> {v} leaves a given variable{acyclic}"
            else:
                count = holds.bit_count()
                where = m.dag_name(lowest(holds)) if count == 1 else f"{count:,} DAGs"
                yield f"{u} -> {v} is only in {where}, where {v} is no ancestor of those variables"


def factorisation(split: Split) -> str:
    """`p(A, B, C) = g(A, C) h(B, C)`."""
    a, b, given = split.a, split.b, split.given
    return f"p({_few((*a, *b, *given))}) = g({_few((*a, *given))}) h({_few((*b, *given))})"


def _factor_lines(split: Split) -> list[str]:
    a, b, given = split.a, split.b, split.given
    joint = f"So {factorisation(split)}"
    if max(len(split.first), len(split.second)) > _FACTORS_SHOWN:
        return [f"{joint}, where g and h sum the products of their side's p(variable | parents)."]
    lines = [f"{joint}, where"]
    structure = split.mixture.structure
    parents = {v: _parents(split, v) for v in split.first | split.second}
    for name, side in (("g", split.first), ("h", split.second)):
        summed = side.difference(a, b, given)
        factors = " ".join(_factor(v, parents[v]) for v in in_name_order(side))
        lines.append(f"  {name} = {f'sum over {listed(summed)} of ' if summed else ''}{factors}")
    for v in in_name_order([v for v, own in parents.items() if own is None]):
        among = _few(structure.names.at(_parents_by_dag(split, v)))
        lines.append(f"  The parents of {v} depend on the DAG, and are among {among}.")
    sometimes = {v for v, own in split._relevant.items() if own != split._dags}
    if passing := structure.names.at(sometimes - structure.mixing):
        subject = " or ".join(map(str, passing))
        lines.append(f"  Leave {subject} out in each DAG where it is no ancestor of the query.")
    return lines


def _parents(split: Split, variable: Variable) -> tuple[Variable, ...] | None:
    """The parents in the DAGs where `variable` is relevant, or None if those DAGs disagree."""
    names = split.mixture.structure.names
    held = _parents_by_dag(split, variable)
    is_fixed = set(held.values()) <= {split._relevant[names.position(variable)]}
    return names.at(held) if is_fixed else None


def _parents_by_dag(split: Split, variable: Variable) -> dict[int, int]:
    """Each parent, with the DAGs in which it is one and `variable` is relevant."""
    structure = split.mixture.structure
    v = structure.names.position(variable)
    relevant = split._relevant[v]
    return {u: holds & relevant for u, holds in structure.parents[v] if holds & relevant}


def _factor(v: Variable, parents: tuple[Variable, ...] | None) -> str:
    if parents is None:
        return f"p({v} | its parents)"
    return f"p({v} | {listed(parents)})" if parents else f"p({v})"


def _few(variables: Collection[Variable]) -> str:
    more = len(variables) - _NAMES_SHOWN
    return listed(in_name_order(variables)[:_NAMES_SHOWN]) + f" and {more:,} more" * (more > 0)
