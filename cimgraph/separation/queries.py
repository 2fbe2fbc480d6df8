"""D-separation in the mixture graph M, in the fused graph F, and by context.

A path is *open* given a set when every collider on it is in the set or has a descendant there, and
no other vertex on it is in the set. In M a variable stands for the group of all its copies. By the
paper's Theorem 1, groups that no open path of M joins are independent. Whatever F separates, M
separates too (Proposition 1), and M may separate more.

*Contextual* separation is sharper still. Given a mixing variable's value, only the DAGs with that
value remain, so it asks for separation in each of those smaller mixture graphs.

*σ-separation* is the most cautious: it is separation in F, but with fewer ways to block a cycle.
"""

from __future__ import annotations

from cimgraph.errors import QueryError
from cimgraph.model.bits import select
from cimgraph.model.contexts import Widening
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Names, Variable, Variables, listed
from cimgraph.model.structure import Structure
from cimgraph.separation.cycles import acyclification
from cimgraph.separation.moral_shortcut import is_one_dag, moral_graphs
from cimgraph.separation.reach import MAX_GIVEN, reach_of
from cimgraph.separation.walk import bayes_ball, move_table

GRAPHS = ("mixture", "fused", "contextual", "sigma")


def d_separated(
    m: Mixture, a: Variables, b: Variables, given: Variables = (), *, graph: str = "mixture"
) -> bool:
    """Whether `a` and `b` are d-separated by exactly `given`.

    One walk over the edges of F serves all the DAGs. `open_path` gives the reason for a False.

    Args:
        m: The mixture.
        a: One variable or several. Any variable may be named, latent or not.
        b: The other side, likewise.
        given: The conditioning set. Selection variables are not added to it.
        graph: "sigma" for σ-separation in F, "fused" for F, "mixture" for M, or "contextual".
            Each separates whatever the one before it does.

    Returns:
        True if no path between the two sides is open.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If a side is empty, the sets overlap or `graph` is unknown, or if it is
            "contextual" and the model does not say which DAG has which mixing values.

    Examples:
        >>> m = Mixture([[("X1", "X2")], [("X2", "X3")]])
        >>> d_separated(m, "X1", "X3"), d_separated(m, "X1", "X3", graph="fused")
        (True, False)
    """
    return separated(m, *read_query(structure_of(m).names, a, b, given), graph)


def separated(m: Mixture, a: set[int], b: set[int], given: set[int], graph: str) -> bool:
    """`d_separated`, on positions that are known to be disjoint."""
    widen = None if graph == "mixture" else widening(m, given, graph)
    structure = walked(m, graph)
    fused = graph == "fused"
    if shortcut := moral_graphs(structure, fused):
        return shortcut.separated(a, b, given)
    return not bayes_ball(move_table(structure, fused), a, b, given, widen)[0]


def d_connected(
    m: Mixture, a: Variables, given: Variables = (), *, graph: str = "mixture"
) -> frozenset[Variable]:
    """Every variable that is d-connected to `a` given exactly `given`, from one walk.

    Args:
        m: The mixture.
        a: One variable or several.
        given: The conditioning set. Selection variables are not added to it.
        graph: "mixture", "fused", "contextual" or "sigma", as in `d_separated`.

    Returns:
        Each variable `b` outside `a` and `given` for which `d_separated(m, a, b, given)` is False.
        Latent, selected and mixing variables count too.

    Raises:
        UnknownVariableError: If a name is not in the model.
        QueryError: If `a` is empty or overlaps `given`, or `d_separated` would refuse `graph`.

    Examples:
        >>> m = Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])
        >>> sorted(d_connected(m, "A")), sorted(d_connected(m, "A", "C"))
        (['C', 'D'], ['B'])
    """
    names = structure_of(m).names
    sources, held = names.positions(a), names.positions(given)
    if not sources:
        raise QueryError("d_connected needs at least one variable to start from")
    if not sources.isdisjoint(held):
        shared = listed(names.at(sources & held))
        raise QueryError(f"the sets of a query must not overlap, but {shared} is also given")
    return connected(m, sources, held, graph)


def connected(m: Mixture, a: set[int], given: set[int], graph: str) -> frozenset[Variable]:
    """`d_connected`, on positions that are known to be disjoint."""
    widen = None if graph == "mixture" else widening(m, given, graph)
    structure = walked(m, graph)
    fused, variables = graph == "fused", m.structure.names.variables
    if len(given) <= MAX_GIVEN and is_one_dag(structure, fused):
        return frozenset(select(variables, reach_of(structure).connected(a, given)))
    _, states = bayes_ball(move_table(structure, fused), a, (), given, widen)
    reached = {state >> 1 for state in states} - a - given
    size = len(variables)  # with "sigma", the vertices past these are the acyclification's own
    return frozenset([variables[v] for v in reached if v < size])


def walked(m: Mixture, graph: str) -> Structure:
    """The structure on which queries about `graph` are answered."""
    return acyclification(m.structure) if graph == "sigma" else m.structure


def read_query(
    names: Names, a: Variables, b: Variables, given: Variables
) -> tuple[set[int], set[int], set[int]]:
    """The positions of three sets of variables, checked to be disjoint."""
    first, second, third = names.positions(a), names.positions(b), names.positions(given)
    if not (first and second):
        raise QueryError("each side of a query needs at least one variable")
    if not (first.isdisjoint(second) and first.isdisjoint(third) and second.isdisjoint(third)):
        both = first & second
        place = "on both sides" if both else "on one side and in the given set"
        shared = listed(names.at(both or (first | second) & third))
        raise QueryError(f"the sets of a query must not overlap, but {shared} is {place}")
    return first, second, third


def check_graph(graph: str, choices: tuple[str, ...] = GRAPHS) -> None:
    """Refuse a `graph` that is not among the choices."""
    if graph not in choices:
        raise QueryError(f"unknown graph {graph!r}; choose from {', '.join(choices)}")


def widening(m: Mixture, given: set[int], graph: str) -> Widening | None:
    """How a mixing variable widens the walk's DAGs in this query, if not to all of them."""
    check_graph(graph)
    if graph != "contextual":
        return None
    contexts = m.require_contexts("contextual separation")
    fixed = m.structure.names.at(given & m.structure.mixing)
    return contexts.widening(fixed) if fixed else None
