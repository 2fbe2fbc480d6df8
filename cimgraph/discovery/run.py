"""The state of one run of an algorithm. It writes each change to the graph into the trace."""

from __future__ import annotations

from collections.abc import Iterator

from cimgraph.discovery.result import DiscoveryResult, Event, Separators, Trace, Triple
from cimgraph.discovery.sources import Inquiry, Separator
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable


class Run:
    """A graph under construction, with the source, the separators and the events so far."""

    def __init__(self, algorithm: str, inquiry: Inquiry) -> None:
        self.algorithm = algorithm
        self.inquiry = inquiry
        self.graph = MixedGraph(inquiry.variables)
        self.sep = Separators(inquiry.names)
        self.sep2: dict[Triple, Separator] = {}
        self.events: list[Event] = []

    def remove(self, step: str, x: Variable, y: Variable, separator: Separator) -> None:
        """Leave `x` and `y` without an edge, and store their separator."""
        if self.graph.adjacent(x, y):
            self.graph.remove_edge(x, y)
        self.sep.record(x, y, separator)
        self.events.append(Event(step, "remove", x, y, None, separator))

    def put(
        self,
        step: str,
        u: Variable,
        v: Variable,
        mark: Mark,
        because: str,
        separator: Separator | None = None,
    ) -> None:
        """Put `mark` at `v` on the edge between `u` and `v`."""
        self.graph.set_mark(u, v, mark)
        self.events.append(Event(step, "mark", u, v, mark, separator, because))

    def unshielded_triples(self) -> Iterator[Triple]:
        """Each i - j - k with i and k not adjacent, in both directions and in name order."""
        graph = self.graph
        neighbours = {v: graph.neighbours(v) for v in graph.variables}
        for i, own in neighbours.items():
            near = {i, *own}
            yield from ((i, j, k) for j in own for k in neighbours[j] if k not in near)

    def result(self) -> DiscoveryResult:
        """The run's outcome."""
        return DiscoveryResult(
            self.algorithm,
            self.graph,
            self.sep,
            Trace(self.events),
            self.sep2,
            self.inquiry.waves,
            self.inquiry.queries,
        )
