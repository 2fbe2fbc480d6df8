"""What the paper's theorems assume about a model.

1. A variable's parents are a function of the values of its own mixing parents.
2. Every combination of mixing values has a DAG, because the mixing variables are independent.
3. No variable is an ancestor in F of one in an earlier wave.

Theorem 1 needs the first two, and Theorem 2 the third. Graph queries answer without them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from cimgraph.model.bits import lowest
from cimgraph.model.contexts import Contexts, describe
from cimgraph.model.labelling import Pattern, can_label
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, braced, chain, listed
from cimgraph.model.structure import Structure


@dataclass(frozen=True)
class Violation:
    """A premise that a model breaks, or that could not be decided, and the reason.

    Attributes:
        premise: 1, a variable's parents are a function of its mixing parents' values; 2, every
            combination of mixing values has a DAG; or 3, no variable is an ancestor in F of one
            in an earlier wave.
        reason: What breaks it, in words.
        variables: The variables concerned.
        undecided: Whether the search for contexts was cut off, so that the premise may yet hold.

    Examples:
        >>> (broken,) = check_premises(Mixture([[("B", "A")]], waves=[["A"], ["B"]]))
        >>> broken.premise, broken.undecided
        (3, False)
    """

    premise: int
    reason: str
    variables: tuple[Variable, ...]
    undecided: bool = False

    def __str__(self) -> str:
        verdict = "undecided" if self.undecided else "broken"
        return f"premise {self.premise} is {verdict}: {self.reason}"


def check_premises(m: Mixture) -> list[Violation]:
    """The premises of the paper's theorems that a model breaks.

    Args:
        m: The model.

    Returns:
        A `Violation` for each. The list is empty when the theorems apply.

    Raises:
        ArgumentTypeError: `m` is no `Mixture`.

    Examples:
        >>> print(*check_premises(Mixture([[("B", "A")]], waves=[["A"], ["B"]])))
        premise 3 is broken: B (wave 2) is an ancestor in F of A (wave 1): B -> A
    """
    structure = structure_of(m)
    found: list[Violation] = []
    if structure.gates is None:  # gates meet the first two by construction
        changing = structure.changing()
        orphans = [v for v in changing if not _mixing_parents(structure, v)]
        found += [_no_mixing_parent(structure, v) for v in orphans]
        steered = [v for v in changing if _mixing_parents(structure, v)]
        if structure.contexts is None:
            found += _no_labelling(structure, steered)
        else:
            found += _parents_not_a_function(structure, structure.contexts, steered)
            found += _missing_combination(structure, structure.contexts)
    return [*found, *_backward_paths(m)]


def _mixing_parents(structure: Structure, v: int) -> frozenset[int]:
    return frozenset(u for u, _ in structure.parents[v] if u in structure.mixing)


def _two_parent_sets(structure: Structure, v: int, first: int, second: int) -> str:
    one, other = (braced(structure.names.at(structure.parents_in(v, d))) for d in (first, second))
    return (
        f"{structure.names.variables[v]} has the parents {one} in DAG {first} "
        f"and {other} in DAG {second}"
    )


def _no_mixing_parent(structure: Structure, v: int) -> Violation:
    dags = next(dags for _, dags in structure.parents[v] if dags != structure.every)
    first, second = sorted((lowest(dags), lowest(structure.every & ~dags)))
    reason = f"{_two_parent_sets(structure, v, first, second)}, but no mixing variable points at it"
    return Violation(1, reason, structure.names.at([v]))


def _parents_not_a_function(
    structure: Structure, contexts: Contexts, changing: list[int]
) -> Iterator[Violation]:
    for v in changing:
        own = structure.names.at(_mixing_parents(structure, v))
        first_with: dict[tuple[str | None, ...], int] = {}
        for dag, context in enumerate(contexts):
            first = first_with.setdefault(tuple(context.get(t) for t in own), dag)
            if structure.parents_in(v, first) != structure.parents_in(v, dag):
                reason = (
                    f"{_two_parent_sets(structure, v, first, dag)}, "
                    f"though those DAGs agree on its mixing parents ({listed(own)})"
                )
                yield Violation(1, reason, structure.names.at([v]))
                break


def _missing_combination(structure: Structure, contexts: Contexts) -> Iterator[Violation]:
    present = {tuple(context.values()) for context in contexts}
    for values in product(*(structure.values[t] for t in contexts.variables)):
        if values not in present:
            missing = describe(dict(zip(contexts.variables, values, strict=True)))
            reason = f"no DAG has {missing}, so the mixing variables cannot be independent"
            if len(values) == 1:
                reason = f"no DAG has {missing}"
            yield Violation(2, reason, contexts.variables)
            return


def _no_labelling(structure: Structure, changing: list[int]) -> Iterator[Violation]:
    def patterns(group: list[int]) -> set[Pattern]:
        dags = range(structure.dag_count)
        return {tuple(structure.parents_in(v, dag) for v in group) for dag in dags}

    def names(group: list[int]) -> str:
        return listed(structure.names.at(group))

    earlier: list[int] = []
    for group in _linked_groups(structure, changing):
        own = patterns(group)
        both = earlier + group
        if len(patterns(both)) < len(patterns(earlier)) * len(own):
            reason = (
                f"the parents of {names(earlier)} and those of {names(group)} change together, "
                "but no mixing variable points at both; some combination of values has no DAG"
            )
            yield Violation(2, reason, structure.names.at(both))
            return
        possible = can_label(own, [_mixing_parents(structure, v) for v in group])
        if not possible:
            reason = (
                f"the search for mixing values that explain the parents of {names(group)} was "
                "cut off; give each DAG its context"
                if possible is None
                else f"however the DAGs are given contexts, either the parents of {names(group)} "
                "are no function of their mixing parents or some combination of values has no DAG"
            )
            yield Violation(2, reason, structure.names.at(group), undecided=possible is None)
        earlier = both


def _linked_groups(structure: Structure, changing: list[int]) -> list[list[int]]:
    """The changing variables, in groups that share no mixing parent with each other."""
    groups: list[tuple[frozenset[int], list[int]]] = []
    for v in changing:
        scope, group = _mixing_parents(structure, v), [v]
        for other in [g for g in groups if g[0] & scope]:
            groups.remove(other)
            scope, group = scope | other[0], other[1] + group
        groups.append((scope, group))
    return sorted(sorted(group) for _, group in groups)


def _backward_paths(m: Mixture) -> Iterator[Violation]:
    """Directed paths of F that run back in time with no observed variable inside.

    Every path that runs back in time holds one of these. Latest waves go first, so that each
    unobserved variable need only be crossed once.
    """
    variables = m.variables
    wave = {m.structure.names.index[v]: own for v, own in m.waves.items()}
    reached_from: dict[int, int] = {}
    for start in sorted(wave, key=lambda v: -wave[v]):
        queue = [start]
        reported = set()
        for u in queue:
            for v, _ in m.structure.children[u]:
                if v not in wave and v not in reached_from:
                    reached_from[v] = u
                    queue.append(v)
                elif v in wave and wave[v] < wave[start] and v not in reported:
                    reported.add(v)
                    back = [v, u]
                    while back[-1] != start:
                        back.append(reached_from[back[-1]])
                    path = tuple(variables[w] for w in reversed(back))
                    reason = (
                        f"{path[0]} (wave {wave[start]}) is an ancestor in F of "
                        f"{path[-1]} (wave {wave[v]}): {chain(path)}"
                    )
                    yield Violation(3, reason, path)
