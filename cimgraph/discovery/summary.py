"""The summary graph F*: what a discovery algorithm is after."""

from __future__ import annotations

from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.sources import CheckedSource
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.separation.ancestry import ancestors


def summary_graph(m: Mixture) -> MixedGraph:
    """F*: CIM's skeleton on the oracle, with a tail wherever one is true and else an arrowhead.

    Args:
        m: The model.

    Returns:
        A graph over the observed variables, with no circle.

    Raises:
        LimitError: The model has too many observed variables for discovery.

    Examples:
        >>> print(summary_graph(Mixture([[("A", "B"), ("B", "C")], [("B", "A"), ("B", "C")]])))
        A --- B
        B --> C
    """
    structure_of(m)
    run = Run("summary", CheckedSource(m), wave_window=True)
    find_skeleton(run, "skeleton")
    for u in run.graph.variables:
        tails = ancestors(m, [u, *m.selection])
        for v in run.graph.neighbours(u):
            run.graph.set_mark(u, v, Mark.TAIL if v in tails else Mark.ARROW)
    return run.graph
