"""The maximal ancestral graph (MAG) of one DAG with latent and selection variables."""

from __future__ import annotations

from itertools import combinations

from cimgraph import progress
from cimgraph.errors import QueryError
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.separation.queries import separated
from cimgraph.separation.walk import ancestor_dags, move_table


def ancestral_graph(m: Mixture) -> MixedGraph:
    """The MAG over the observed variables, which is the truth that FCI is held against.

    Two variables are adjacent when no observed set separates them, given the selection variables.
    The mark at v is a tail if v is an ancestor of the other end or of a selection variable, and
    else an arrowhead. Waves play no part.

    Args:
        m: A model with one DAG, or whose DAGs are all the same.

    Returns:
        A mixed graph with no circle.

    Raises:
        QueryError: The DAGs differ. Such a mixture may have no MAG; see `summary_graph`.

    Examples:
        >>> m = Mixture([[("A", "B"), ("L", "B"), ("L", "C")]], latent="L")
        >>> print(ancestral_graph(m))
        A --> B
        B <-> C
    """
    structure = structure_of(m)
    if changing := structure.changing():
        raise QueryError(
            f"an ancestral graph needs one DAG, and the parents of {m.variables[changing[0]]} "
            "differ between this model's. A mixture may have none, because no one graph need have "
            "both the separations of M and the ancestors of F: in the example fci-failure the "
            "separations make O2 a collider, yet O2 is an ancestor of O3. The summary graph F* "
            "takes its place"
        )
    observed, selected = map(structure.names.positions, (m.observed, m.selection))
    table = move_table(structure, fused=True)
    above = {v: observed.intersection(ancestor_dags(table, {v, *selected})) for v in observed}
    graph = MixedGraph(m.observed)
    total = len(observed) * (len(observed) - 1) // 2
    for done, (u, v) in enumerate(combinations(sorted(observed), 2)):
        progress.report("pairs", done, total)
        # In one DAG, a pair that any set separates is separated by its observed ancestors.
        if not separated(m, {u}, {v}, (above[u] | above[v] | selected) - {u, v}, "fused"):
            at_u, at_v = (Mark.TAIL if x in above[y] else Mark.ARROW for x, y in ((u, v), (v, u)))
            graph.add_edge(m.variables[u], m.variables[v], at_u, at_v)
    return graph
