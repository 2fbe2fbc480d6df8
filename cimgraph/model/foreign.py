"""What other libraries' graphs say beyond their edges, and which of them are DAGs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from typing import Any

from cimgraph.errors import CimgraphWarning, ModelError
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.names import Edge, listed

_HIDDEN = ("latent", "latents", "unobserved", "unmeasured", "hidden")
_FALSE = ("0", "0.0", "false", "f", "no", "n")
_KINDS = ("role", "roles", "type", "kind", "status", "class", "node_type")


def is_set(value: object) -> bool:
    """Whether an attribute's value switches it on. Tools write a missing value in many ways."""
    return str(value).strip().lower() not in (*_FALSE, "", "none", "nan", "na")


def says_latent(key: object, value: object) -> bool:
    """Whether an attribute of a node makes it latent, as DoWhy's `observed="no"` does."""
    name, text = str(key).lower(), str(value).strip().lower()
    if name in ("observed", "measured"):
        return text in _FALSE
    if name in _KINDS:
        return any(word in _HIDDEN for word in re.findall(r"\w+", text))
    return name in _HIDDEN and is_set(value)


def own_latents(dags: Iterable[Any]) -> list[Any]:
    """The `latents` of pgmpy's DAGs."""
    return [v for dag in dags for v in getattr(dag, "latents", ())]


def warn_of_ignored_roles(dags: Iterable[Any], observed: Iterable[Any]) -> None:
    """Warn if a networkx graph's attributes call a variable latent that the model observes."""
    called = {
        str(v)
        for dag in dags
        if hasattr(dag, "is_directed")
        for v, attributes in dag.nodes(data=True)
        if any(says_latent(*item) for item in attributes.items())
    }
    if called and (ignored := called.intersection(map(str, observed))):
        warnings.warn(
            f"the graph's attributes call {listed(ignored)} latent, but the model takes its roles "
            f"from its arguments; pass latent={sorted(ignored)}",
            CimgraphWarning,
            stacklevel=3,
        )


def directed_edges(graph: MixedGraph) -> list[Edge]:
    """The edges of a mixed graph, each from its tail, if all of them are `-->`."""
    edges = [graph.reading_order(u, v) for u, v in graph.edges()]
    for u, v in edges:
        if graph.connector(u, v) != "-->":
            raise ModelError(
                f"a DAG has only --> edges, and this graph has {graph.spell(u, v)}; "
                + (
                    "replace it with a latent common cause"
                    if graph.connector(u, v) == "<->"
                    else "such a graph stands for many DAGs, so orient the edge with add_edge"
                )
            )
    return edges
