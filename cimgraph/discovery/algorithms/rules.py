"""Orientation rules: what one is, how they are applied, and the ones that algorithms share.

A rule reads the marks and yields what follows from them; `apply` does the writing. Only circles
are ever replaced, so an arrowhead from the waves is final, and of two rules that disagree the first
wins and the trace records the conflict. Rules visit variables in name order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from cimgraph import progress
from cimgraph.discovery.algorithms.paths import is_parent
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.result import Triple
from cimgraph.discovery.sources import Separator
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Edge, Variable, braced

End = tuple[Variable, Variable, Mark]  # the mark at the second variable


class Orientation(NamedTuple):
    """Marks to put, in order. Those after a conflict rested on the refused one, and are dropped."""

    ends: tuple[End, ...]
    because: str
    separator: Separator | None = None


Rule = Callable[[Run], Iterator[Orientation]]


def tail(at: Variable, towards: Variable) -> End:
    """`at -* towards`."""
    return towards, at, Mark.TAIL


def arrowhead(source: Variable, at: Variable) -> End:
    """`source *-> at`."""
    return source, at, Mark.ARROW


def directed(a: Variable, b: Variable) -> tuple[End, End]:
    """`a --> b`."""
    return tail(a, b), arrowhead(a, b)


def circles(graph: MixedGraph) -> Iterator[Edge]:
    """Each (a, b) with `a o-* b`, as long as the circle is still there when its turn comes."""
    return ((a, b) for a, b, _ in graph.ends() if graph.mark(b, a) is Mark.CIRCLE)


def membership(run: Run, v: Variable, a: Variable, b: Variable) -> str:
    """`V is in Sep(A, B) = {V}`, or that it is not."""
    separator = run.sep[a, b]
    return f"{v} is {'' if v in separator else 'not '}in Sep({a}, {b}) = {braced(separator)}"


def apply(run: Run, step: str, rule: Rule) -> bool:
    """Put the marks that one pass of `rule` yields. Returns whether anything new happened."""
    before = len(run.events)
    progress.report(f"{run.algorithm}, {step}")
    for ends, because, separator in rule(run):
        for end in ends:
            if not run.claim(step, *end, because, separator):
                break
    return len(run.events) > before


def until_stable(run: Run, rules: Mapping[str, Rule]) -> bool:
    """Sweep the rules in order until a sweep does nothing. Returns whether any did something."""
    before = len(run.events)
    while sum(apply(run, step, rule) for step, rule in rules.items()):
        pass
    return len(run.events) > before


def arrowheads_from_waves_and_knowledge(run: Run) -> Iterator[Orientation]:
    """Orient i *-o j as i *-> j if j comes later than i, or is known to be no ancestor of it."""
    for i, j, mark in run.graph.ends():
        if mark is Mark.CIRCLE and (because := run.source.why_not_ancestor(j, i)):
            yield Orientation((arrowhead(i, j),), because)


def colliders(run: Run) -> Iterator[Orientation]:
    """R0. Unshielded a - b - c with b outside Sep(a, c): a *-> b <-* c."""
    for a, b, c in run.unshielded_triples():
        if run.graph.mark(a, b) is not Mark.ARROW and b not in run.sep[a, c]:
            because = f"{a} *-> {b} <-* {c} is a collider: {membership(run, b, a, c)}"
            yield Orientation((arrowhead(a, b),), because, run.sep[a, c])


def arrowheads_into_non_colliders(run: Run) -> Iterator[Triple]:
    """Each unshielded a *-> b *-* c with b in Sep(a, c), unless it already ends in b --> c."""
    graph = run.graph
    for a, b, c in run.unshielded_triples():
        if graph.mark(a, b) is Mark.ARROW and not is_parent(graph, b, c) and b in run.sep[a, c]:
            yield a, b, c
