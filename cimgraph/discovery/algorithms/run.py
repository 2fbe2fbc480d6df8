"""The state of one run of an algorithm. It writes each change to the graph into the trace."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cimgraph.discovery.result import DiscoveryResult, Event, Separators, Trace, Triple
from cimgraph.discovery.sources import CheckedSource, Separator
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Variable


class Run:
    """A graph under construction, with the source, the separators and the events so far.

    With `wave_window`, `pool` and `may_ask` keep to the waves from one variable's to the other's.
    """

    def __init__(self, algorithm: str, source: CheckedSource, *, wave_window: bool = False) -> None:
        self.algorithm = algorithm
        self.source = source
        self.wave_window = wave_window
        self.graph = MixedGraph(source.variables)
        self.sep = Separators(source.names)
        self.sep2: dict[Triple, Separator] = {}
        self.events: list[Event] = []
        self._conflicts: set[tuple[str, Variable, Variable, Mark]] = set()

    def pool(self, x: Variable, y: Variable, candidates: Iterable[Variable]) -> Separator:
        """Those of the candidates that `x` and `y` may be conditioned on."""
        others = frozenset(candidates) - {x, y}
        return self.source.between_waves(x, y, others) if self.wave_window else others

    def may_ask(self, x: Variable, y: Variable, given: Separator) -> bool:
        """Whether the wave window and the bound on conditioning sets allow this query."""
        most = self.source.max_given
        return (most is None or len(given) <= most) and self.pool(x, y, given) == given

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

    def claim(
        self,
        step: str,
        u: Variable,
        v: Variable,
        mark: Mark,
        because: str,
        separator: Separator | None = None,
    ) -> bool:
        """Like `put`, but only a circle gives way. Returns whether the mark is there afterwards."""
        present = self.graph.mark(u, v)
        if present is Mark.CIRCLE:
            self.put(step, u, v, mark, because, separator)
        elif present is not None and present is not mark:
            if (step, u, v, mark) not in self._conflicts:
                self._conflicts.add((step, u, v, mark))
                because += f"; but the {present.word} there came first, and stays"
                self.events.append(Event(step, "conflict", u, v, mark, separator, because))
            return False
        return True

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
            self.source.waves,
            self.source.queries,
        )
