"""What a discovery algorithm returns: a graph, its separators, and how it got there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from cimgraph.discovery.algorithms.closure import ForcedTail
from cimgraph.discovery.sources import Separator
from cimgraph.display import Displayable
from cimgraph.errors import CimgraphError, NotFoundError
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Edge, Names, Variable, braced, in_name_order, several

if TYPE_CHECKING:
    import networkx as nx

Triple = tuple[Variable, Variable, Variable]


class Event(NamedTuple):
    """One thing that an algorithm did to the pair `u`, `v`, and why.

    Attributes:
        step: The name of the step or rule.
        action: "remove" (the edge), "mark" (`mark` was put at `v`), "record" (a further separator
            of the pair) or "conflict" (`mark` was wanted at `v`, but not put).
        u: One variable of the pair.
        v: The other, where a mark goes.
        mark: The mark, if the action has one.
        separator: The set that the action rested on, if any.
        because: The rule's own words; `reason` fills in where there are none.

    Examples:
        >>> from cimgraph import cim, example
        >>> print(cim(example("missed-tail")).trace[0])
        step 1: remove A - C: A and C are independent given {B}
    """

    step: str
    action: Literal["remove", "mark", "record", "conflict"]
    u: Variable
    v: Variable
    mark: Mark | None = None
    separator: Separator | None = None
    because: str = ""

    @property
    def reason(self) -> str:
        """The reason in words."""
        if self.because or self.separator is None:
            return self.because
        return f"{self.u} and {self.v} are independent given {braced(self.separator)}"

    def __str__(self) -> str:
        edge = f"{self.u} - {self.v}"
        end = f"{self.mark.word if self.mark else 'mark'} at {self.v} on {edge}"
        deed = {
            "remove": f"remove {edge}",
            "mark": end,
            "record": f"record a separator of {self.u} and {self.v}",
            "conflict": f"conflict over the {end}",
        }[self.action]
        return f"{self.step}: {deed}" + (f": {self.reason}" if self.reason else "")


class Trace(tuple[Event, ...]):
    """The events of a run, in order. Replaying them on a complete graph gives its result.

    Examples:
        >>> from cimgraph import cim, example
        >>> [event.action for event in cim(example("missed-tail")).trace]
        ['remove', 'remove', 'remove', 'mark', 'mark']
    """

    __slots__ = ()

    def __str__(self) -> str:
        return "\n".join(map(str, self))


class Separators(Mapping[Edge, Separator]):
    """Sep: the separator of each pair that is not adjacent. Look a pair up in either order.

    Args:
        names: The variables. An algorithm makes this mapping; a user only reads it.

    Examples:
        >>> from cimgraph import cim, example
        >>> cim(example("missed-tail")).separators["D", "B"]
        frozenset({'C'})
    """

    def __init__(self, names: Names) -> None:
        self._names = names
        self._sets: dict[tuple[int, int], Separator] = {}

    def record(self, x: Variable, y: Variable, separator: Separator) -> None:
        """Store Sep(x, y), in place of any separator that the pair had.

        Args:
            x: One variable.
            y: The other.
            separator: The variables that separate them. This is not checked.

        Raises:
            UnknownVariableError: `x` or `y` is not one of the variables.

        Examples:
            >>> from cimgraph import cim, example
            >>> separators = cim(example("missed-tail")).separators
            >>> separators.record("A", "D", frozenset({"C"}))
            >>> separators["D", "A"]
            frozenset({'C'})
        """
        i, j = self._names.position(x), self._names.position(y)
        self._sets[(i, j) if i < j else (j, i)] = separator

    def __getitem__(self, pair: Iterable[Variable]) -> Separator:
        try:
            i, j = map(self._names.position, several(pair))
            return self._sets[(i, j) if i < j else (j, i)]
        except CimgraphError:
            raise
        except (KeyError, ValueError):
            raise NotFoundError(f"no separator was found for {pair!r}") from None

    def __iter__(self) -> Iterator[Edge]:
        variables = self._names.variables
        return ((variables[i], variables[j]) for i, j in sorted(self._sets))

    def __len__(self) -> int:
        return len(self._sets)

    def __repr__(self) -> str:
        return repr({pair: in_name_order(separator) for pair, separator in self.items()})


@dataclass(frozen=True, repr=False)
class DiscoveryResult(Displayable):
    """The outcome of one run.

    Attributes:
        algorithm: The algorithm's name.
        graph: The mixed graph that it found.
        separators: The separator of each pair that is not adjacent.
        trace: What it did, step by step.
        sep2: `sep2[i, j, k]` is a further separator of i and k that holds j.
        waves: The waves that it was given.
        queries: The CI queries put to the source. One that searches for separators itself
            gets few.
        forced_tails: For `cim_plus`, `forced_tails[j, k]` proves the tail at j on j - k.

    Examples:
        >>> from cimgraph import cim, example
        >>> cim(example("missed-tail")).separators["A", "C"]
        frozenset({'B'})
    """

    algorithm: str
    graph: MixedGraph
    separators: Separators
    trace: Trace
    sep2: Mapping[Triple, Separator]
    waves: Mapping[Variable, float]
    queries: int
    forced_tails: Mapping[Edge, ForcedTail] = field(default_factory=dict, kw_only=True)

    def to_networkx(self) -> nx.DiGraph[Variable]:
        """The graph, as `MixedGraph.to_networkx` gives it.

        Returns:
            A networkx graph over the same variables.

        Examples:
            >>> from cimgraph import cim, example
            >>> sorted(cim(example("missed-tail")).to_networkx())
            ['A', 'B', 'C', 'D']
        """
        return self.graph.to_networkx()

    def __str__(self) -> str:
        return str(self.graph)

    def __repr__(self) -> str:
        return f"<{self.algorithm} result: {'; '.join(str(self.graph).splitlines())}>"
