"""Whether a graph from elsewhere is about this model."""

from __future__ import annotations

import warnings

from cimgraph.errors import CimgraphWarning, UnknownVariableError
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable

_SHOWN = 12


def check_coverage(m: Mixture, graph: MixedGraph) -> None:
    """Refuse a graph with variables that the model lacks. Warn unless it has the observed ones."""
    unknown = [v for v in graph.variables if v not in m.structure.names]
    missing = [v for v in m.observed if v not in graph.names]
    if unknown:
        raise UnknownVariableError(
            f"the graph is over other variables than the model's: the model has no {_few(unknown)}"
            + (f", and the graph has no {_few(missing)}" if missing else "")
        )
    hidden = [v for v in (*m.latent, *m.selection) if v in graph.names]
    for variables, how in ((missing, "leaves out"), (hidden, "has the unobserved")):
        if variables:
            warnings.warn(
                "the graph is over other variables than the model's observed ones: "
                f"it {how} {_few(variables)}",
                CimgraphWarning,
                stacklevel=2,
            )


def _few(variables: list[Variable]) -> str:
    more = f" and {len(variables) - _SHOWN:,} more" if len(variables) > _SHOWN else ""
    return ", ".join(map(str, variables[:_SHOWN])) + more
