"""Models beyond the listed ones, chosen so that an algorithm's rules fire.

They need not refute a rule themselves: once it has put a mark, a model against that mark is built.
So every variable is observed, and nearly all are single DAGs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, combinations, pairwise, permutations, product
from operator import itemgetter
from typing import NamedTuple

from cimgraph.model.mixture import Mixture
from cimgraph.separation.ancestry import ancestors
from cimgraph.spaces.assignments import in_waves, wave_numbers
from cimgraph.spaces.parts import ordinary_names

Edges = tuple[tuple[int, int], ...]

_SPARSE_EDGES = 5


class Graph(NamedTuple):
    """One DAG or two on the variables 0 to `size` - 1."""

    size: int
    dags: tuple[Edges, ...]

    def mixture(self) -> Mixture:
        """The model, with every ordinary variable observed in one wave."""
        names = ordinary_names(self.size)
        dags = [[(names[u], names[v]) for u, v in dag] for dag in self.dags]
        return Mixture(dags, variables=names)


class Family(NamedTuple):
    """Some `graphs` of `least` variables or more, and the `waves` in which each is tried.

    `waves` takes a model and the most waves that it may have. A shard takes `per_shard` graphs.
    Unless `all_waves` is None, only a search with that value of the option tries the family.
    """

    words: str
    least: int
    graphs: Callable[[], Sequence[Graph]]
    waves: Callable[[Mixture, int], Iterator[Mixture]]
    per_shard: int
    all_waves: bool | None = None


@cache
def unlabelled_dags(size: int) -> list[Graph]:
    """Every DAG on so many variables, once up to renaming, fewest edges first.

    >>> [len(unlabelled_dags(size)) for size in (2, 3, 4, 5)]
    [2, 6, 31, 302]
    """
    # Every DAG has a naming in which its edges run forward, one for each topological order.
    forward = list(combinations(range(size), 2))
    found, seen = [], set[frozenset[tuple[int, int]]]()
    for edges in (own for n in range(len(forward) + 1) for own in combinations(forward, n)):
        if frozenset(edges) not in seen:
            found.append(Graph(size, (edges,)))
            for order in _topological_orders(size, edges):
                seen.add(frozenset((order.index(u), order.index(v)) for u, v in edges))
    return found


def _topological_orders(size: int, edges: Edges) -> list[tuple[int, ...]]:
    parents = [{u for u, child in edges if child == v} for v in range(size)]
    orders: list[tuple[int, ...]] = [()]
    for _ in range(size):
        orders = [
            (*order, v)
            for order in orders
            for v in range(size)
            if v not in order and parents[v].issubset(order)
        ]
    return orders


@cache
def _sparse_dags() -> list[Graph]:
    def sparse(edges: Edges) -> bool:
        return len(edges) <= _SPARSE_EDGES and len({v for edge in edges for v in edge}) == 6

    return [graph for graph in unlabelled_dags(6) if sparse(graph.dags[0])]


@cache
def _regular_graphs() -> list[Graph]:
    graphs = [graph for size in range(7, 11) for graph in _chains_and_rings(size)]
    for size in range(7, 10):  # stars, from no parent to no child
        graphs += [_layered(parents, 1, size - 1 - parents) for parents in range(size)]
    layers = [(3, 4), (4, 4), (2, 3, 2), (3, 2, 3), (3, 3, 3), (1, 3, 3, 1), (2, 2, 2, 2), (2,) * 5]
    graphs += [_layered(*widths) for widths in layers]
    return sorted(graphs, key=lambda graph: graph.size)


def _chains_and_rings(size: int) -> Iterator[Graph]:
    chain, last = tuple(pairwise(range(size))), size - 1
    outward = tuple((v, u) if u < size // 2 else (u, v) for u, v in chain)
    inward = tuple((v, u) for u, v in outward)
    zigzag = tuple((v, u) if u % 2 else (u, v) for u, v in chain)
    for path in (chain, outward, inward, zigzag):
        yield Graph(size, (path,))
        yield Graph(size, ((*path, (0, last)),))
    yield Graph(size, (chain, (*chain[1:], (last, 0))))  # a feedback loop


def _layered(*widths: int) -> Graph:
    """Each variable is a parent of every one in the next layer."""
    layers = [range(*ends) for ends in pairwise(accumulate(widths, initial=0))]
    return Graph(sum(widths), (tuple(e for pair in pairwise(layers) for e in product(*pair)),))


def _all_waves(m: Mixture, most: int, least: int = 1) -> Iterator[Mixture]:
    """Every assignment, but one of those that a symmetry of the DAG turns into each other."""
    place = {v: n for n, v in enumerate(m.observed)}
    edges = {(place[u], place[v]) for u, v in m.edges}
    symmetries = [
        order
        for order in permutations(place.values())
        if all((order[u], order[v]) in edges for u, v in edges)
    ]
    exchanges = [itemgetter(*order) for order in symmetries]
    for waves in wave_numbers(m, most):
        if max(waves) >= least and all(waves <= exchange(waves) for exchange in exchanges):
            yield in_waves(m, waves)


def _depths(m: Mixture, most: int) -> dict[str | int, int]:
    """Each variable's rank by its number of ancestors, up to `most`. These meet premise 3."""
    counts = {v: len(ancestors(m, v).intersection(m.observed)) for v in m.observed}
    ranks = sorted(set(counts.values()))
    return {v: min(1 + ranks.index(count), most) for v, count in counts.items()}


def _one_wave_or_by_depth(m: Mixture, most: int) -> Iterator[Mixture]:
    return iter(dict.fromkeys([m, m.with_waves(_depths(m, most))]))


def _cut_by_depth(m: Mixture, most: int) -> Iterator[Mixture]:
    """One wave, a wave for each depth down to some depth, and two waves that meet at some depth."""
    depths = _depths(m, most)
    cuts = range(1, max(depths.values()) + 1)
    waves = [{v: min(depth, cut) for v, depth in depths.items()} for cut in cuts]
    waves += [{v: 1 + (depth > cut) for v, depth in depths.items()} for cut in cuts]
    return iter(dict.fromkeys(map(m.with_waves, waves)))


#: A checkpoint counts on the order of these, and of their graphs.
FAMILIES = (
    Family(
        "every DAG of 5 observed variables, with every assignment of 4 or 5 waves",
        5,
        lambda: unlabelled_dags(5),
        partial(_all_waves, least=4),
        40,
    ),
    Family(
        "every DAG of 6 observed variables, in one wave and in waves by number of ancestors",
        6,
        lambda: unlabelled_dags(6),
        _one_wave_or_by_depth,
        200,
        all_waves=False,
    ),
    Family(
        f"those with at most {_SPARSE_EDGES} edges and no lone variable, with every assignment "
        "of waves",
        6,
        _sparse_dags,
        _all_waves,
        3,
        all_waves=False,
    ),
    Family(
        "every DAG of 6 observed variables, with every assignment of waves",
        6,
        lambda: unlabelled_dags(6),
        _all_waves,
        10,
        all_waves=True,
    ),
    Family(
        "chains, stars, rings and layered graphs of 7 to 10 observed variables, in several waves",
        7,
        _regular_graphs,
        _cut_by_depth,
        8,
    ),
)
