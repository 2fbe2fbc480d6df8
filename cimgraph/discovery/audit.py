"""What a mark claims, by the paper's List 2, and the audit of a mixed graph against F.

Under selection an end can deserve both a tail and an arrowhead, so a mark is judged by its own
meaning and not by comparison with F*.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from cimgraph.discovery.result import DiscoveryResult
from cimgraph.model.mixed_graph import Mark, MixedGraph, as_mixed_graph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable
from cimgraph.separation.ancestry import ancestors, directed_path


@dataclass(frozen=True)
class FalseMark:
    """A `mark` at `v`, on the edge between `u` and `v`, that is false in F.

    Attributes:
        u: The far end of the edge.
        v: The end with the mark.
        mark: A tail or an arrowhead.
        edge: The edge as text.
        reason: Why the mark is false.
        path: The directed path of F that refutes an arrowhead. A tail is false for lack of one.

    Examples:
        >>> from cimgraph import example, fci
        >>> m = example("fci-failure")
        >>> audit(m, fci(m))[0].path
        ('O2', 'O3')
    """

    u: Variable
    v: Variable
    mark: Mark
    edge: str
    reason: str
    path: tuple[Variable, ...] | None

    def __str__(self) -> str:
        return f"{self.edge}: the {self.mark.word} at {self.v} is false: {self.reason}"


def meaning(u: Variable, v: Variable, mark: Mark, *, selection: bool = False) -> str:
    """What `mark` at `v` on the edge between `u` and `v` claims, in words."""
    if mark is Mark.ARROW:
        return f"{v} is not an ancestor of {u}"
    if mark is Mark.TAIL:
        return f"{v} is an ancestor of {u}" + (" or of a selection variable" if selection else "")
    return f"{v} may or may not be an ancestor of {u}"


def audit(m: Mixture, g: MixedGraph | DiscoveryResult) -> list[FalseMark]:
    """The marks of `g` that are false in F, each with its reason. Adjacencies are not judged.

    Args:
        m: The true model.
        g: A mixed graph over some of its variables, or a result that holds one.

    Returns:
        The false marks in name order; none if `g` is sound.

    Raises:
        UnknownVariableError: `g` has a variable that `m` lacks.
        ArgumentTypeError: `m` is no mixture, or `g` no mixed graph.

    Examples:
        >>> g = MixedGraph(["A", "B"])
        >>> g.add_edge("A", "B", Mark.ARROW, Mark.CIRCLE)
        >>> print(*audit(Mixture([[("A", "B")]]), g))
        B o-> A: the arrowhead at A is false: A is an ancestor of B in F: A -> B
    """
    graph = as_mixed_graph(g)
    structure_of(m).names.positions(graph.variables)
    ancestors_of = cache(lambda v: ancestors(m, v))
    selected = ancestors(m, m.selection)
    found = []
    for first, second, mark in graph.ends():
        u, v = m.variable(first), m.variable(second)
        if mark is Mark.ARROW and v in ancestors_of(u) and (path := directed_path(m, v, u)):
            reason = f"{v} is an ancestor of {u} in F: {path}"
            found.append(FalseMark(u, v, mark, graph.spell(u, v), reason, path.vertices))
        elif mark is Mark.TAIL and v not in ancestors_of(u) and v not in selected:
            goal = f"{u} or to a selection variable" if m.selection else u
            reason = f"no directed path of F leads from {v} to {goal}"
            found.append(FalseMark(u, v, mark, graph.spell(u, v), reason, None))
    return found
