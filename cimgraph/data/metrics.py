"""The paper's scores. A tail is a positive: it claims that its variable is a cause."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import hypot
from typing import NamedTuple

from cimgraph.discovery.result import DiscoveryResult
from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.model.mixed_graph import Mark, MixedGraph, as_mixed_graph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable


class Score(NamedTuple):
    """How many tails a graph has at the ends that should have one, and at those that should not.

    Attributes:
        true_positives: The known causes that got a tail.
        positives: All the known causes.
        false_positives: The ends that are known to be no cause, and got a tail.
        negatives: All the ends that are known to be no cause.

    Examples:
        >>> print(Score(true_positives=3, positives=4, false_positives=0, negatives=4))
        sensitivity 3/4, fallout 0/4, overall 0.250
    """

    true_positives: int
    positives: int
    false_positives: int
    negatives: int

    @property
    def sensitivity(self) -> float:
        """The share of the known causes that got a tail."""
        return self.true_positives / max(self.positives, 1)

    @property
    def fallout(self) -> float:
        """The share of the ends known to be no cause that got a tail, or 0 if there are none."""
        return self.false_positives / max(self.negatives, 1)

    @property
    def overall(self) -> float:
        """The distance from sensitivity 1 and fallout 0. Lower is better."""
        return hypot(1 - self.sensitivity, self.fallout)

    def __str__(self) -> str:
        return (
            f"sensitivity {self.true_positives}/{self.positives}, "
            f"fallout {self.false_positives}/{self.negatives}, overall {self.overall:.3f}"
        )


def score(graph: MixedGraph | DiscoveryResult, truth: Mixture | Iterable[Edge]) -> Score:
    """Score a graph's tails against known direct causes, as the paper does.

    Where i causes j, a tail at i is right and a tail at j is wrong. A pair that is listed both
    ways has no wrong end.

    Args:
        graph: A mixed graph, or the result of an algorithm.
        truth: Pairs (cause, effect), or a mixture. A mixture's causes are the edges of F between
            observed variables of one wave. The first of several waves is left out.

    Returns:
        The counts, with the sensitivity, the fallout and the overall score.

    Raises:
        QueryError: There is no known cause.
        UnknownVariableError: A cause names a variable that the graph lacks.
        ArgumentTypeError: `graph` is no graph, or a cause is not a pair of different variables.

    Examples:
        >>> g = MixedGraph(["A", "B", "C"])
        >>> g.add_edge("A", "B", Mark.TAIL, Mark.ARROW)
        >>> print(score(g, [("A", "B"), ("B", "C")]))
        sensitivity 1/2, fallout 0/2, overall 0.500
    """
    graph = as_mixed_graph(graph)
    listed = scored_edges(truth) if isinstance(truth, Mixture) else truth
    causes = {(graph.names.resolve(i), graph.names.resolve(j)) for i, j in cause_pairs(listed)}
    if not causes:
        raise QueryError("there is no known cause to score the graph on")
    effects = {(j, i) for i, j in causes} - causes
    return Score(tails(graph, causes), len(causes), tails(graph, effects), len(effects))


def cause_pairs(causes: Iterable[Edge]) -> list[Edge]:
    """`causes` as a list, if it holds pairs of different variables."""
    pairs = list(causes) if isinstance(causes, Iterable) else [causes]
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2 or str(pair[0]) == str(pair[1]):
            raise ArgumentTypeError(f"a known cause is a pair (cause, effect), not {pair!r}")
    return pairs


def scored_edges(m: Mixture) -> list[Edge]:
    """The edges of F between observed variables of one wave, other than the first of several.

    Time alone orients an edge between waves, and nothing earlier points into the first.
    """
    waves = sorted(set(m.waves.values()))
    scored = waves[1:] or waves
    return [(u, v) for u, v in m.edges if m.waves.get(u) in scored and m.waves[u] == m.waves.get(v)]


def tails(graph: MixedGraph, pairs: Iterable[Edge]) -> int:
    """How many of the pairs (i, j) have an edge with a tail at i."""
    return sum(graph.mark(j, i) is Mark.TAIL for i, j in pairs)


def merged_waves(waves: Mapping[Variable, float]) -> dict[Variable, float]:
    """The waves after the first as one, so that an algorithm can point back in time."""
    first = min(waves.values())
    return {v: 1 if wave == first else 2 for v, wave in waves.items()}


def backward_ends(graph: MixedGraph, waves: Mapping[Variable, float]) -> list[Edge]:
    """Each (later, earlier) that the graph joins across waves that `merged_waves` merges."""
    first = min(waves.values())
    return [(u, v) for u, v, _ in graph.ends() if waves[u] > waves[v] > first]
