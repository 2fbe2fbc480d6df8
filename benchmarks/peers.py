"""Other libraries' d-separation. They are handed the explicit M and its vertex sets ready-made."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import networkx as nx

import cimgraph as cg
from benchmarks.models import Query
from cimgraph.extras import require

_BAYES_BALL = """
EDGES --> <--
SETS X, Z
START <-- AT X
OUTPUT ...

--> | <-- | current in Z
... | ... | current not in Z
"""

#: A peer gets a batch of queries ready, and returns the part to be timed.
Peer = Callable[[list[Query]], Callable[[], list[Any]]]


class Explicit:
    """M on numbered vertices, and the peers on it."""

    def __init__(self, m: cg.Mixture) -> None:
        labelled: Any = cg.mixture_graph(m)
        self.graph: Any = nx.convert_node_labels_to_integers(labelled)
        self.variables = [v[0] if isinstance(v, tuple) else v for v in labelled]
        self._copies: dict[Any, list[int]] = {}
        for number, variable in enumerate(self.variables):
            self._copies.setdefault(variable, []).append(number)

    def _groups(self, batch: list[Query]) -> list[tuple[list[int], set[int], list[int]]]:
        copies = self._copies
        return [(copies[x], set(copies[y]), [n for v in z for n in copies[v]]) for x, y, z in batch]

    def cifly(self, *, reach: bool = False) -> Peer:
        """CIfly's answers, or with `reach` the vertices that it reaches from the first variable."""
        cifly = require("ciflypy", "bench")
        table = cifly.Ruletable(_BAYES_BALL, table_as_string=True)
        graph = cifly.Graph({"-->": list(self.graph.edges)}, table)

        def prepare(batch: list[Query]) -> Callable[[], list[Any]]:
            groups = [({"X": x, "Z": z}, y) for x, y, z in self._groups(batch)]
            if reach:
                return lambda: [cifly.reach(graph, sets, table) for sets, _ in groups]
            return lambda: [y.isdisjoint(cifly.reach(graph, sets, table)) for sets, y in groups]

        return prepare

    def pyagrum(self) -> Peer:
        """pyAgrum's answers."""
        dag = require("pyagrum", "bench").DAG()
        for v in self.graph:
            dag.addNodeWithId(v)
        for u, v in self.graph.edges:
            dag.addArc(u, v)
        return self._on_sets(dag.dSeparation)

    def networkx(self) -> Peer:
        """networkx's answers."""
        return self._on_sets(lambda x, y, z: nx.is_d_separator(self.graph, x, y, z))

    def _on_sets(self, separated: Callable[[set[int], set[int], set[int]], Any]) -> Peer:
        def prepare(batch: list[Query]) -> Callable[[], list[Any]]:
            groups = [(set(x), y, set(z)) for x, y, z in self._groups(batch)]
            return lambda: [separated(*query) for query in groups]

        return prepare
