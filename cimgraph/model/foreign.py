"""What other libraries' graphs say beyond their edges, and which of them are DAGs."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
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


def says_selected(key: object, value: object) -> bool:
    """Whether an attribute of a node makes it a selection variable."""
    return str(key).lower() in ("selected", "selection") and is_set(value)


def own_latents(dags: Iterable[Any]) -> list[Any]:
    """The `latents` of pgmpy's DAGs."""
    return [v for dag in dags for v in getattr(dag, "latents", ())]


def warn_of_ignored_roles(dags: Iterable[Any], observed: Iterable[Any]) -> None:
    """Warn if a graph calls a variable latent or selected that the model observes."""
    called = [pair for dag in dags for pair in _roles_in(dag)]
    if not called:
        return
    seen = set(map(str, observed))
    for role, argument in (("latent", "latent"), ("selected", "selection")):
        if ignored := seen.intersection(str(v) for v, own in called if own == role):
            warnings.warn(
                f"the graph's attributes call {listed(ignored)} {role}, but the model takes its "
                f"roles from its arguments; pass {argument}={sorted(ignored)}",
                CimgraphWarning,
                stacklevel=3,
            )


def _roles_in(dag: Any) -> Iterator[tuple[Any, str]]:
    if isinstance(dag, MixedGraph):
        yield from dag.written_roles.items()
    elif hasattr(dag, "is_directed"):
        for v, attributes in dag.nodes(data=True):
            if any(says_latent(*item) for item in attributes.items()):
                yield v, "latent"
            elif any(says_selected(*item) for item in attributes.items()):
                yield v, "selected"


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
