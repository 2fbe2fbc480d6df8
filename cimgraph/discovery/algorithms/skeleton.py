"""The paper's Algorithm 2: PC-stable's search for adjacencies, with a window of waves.

It starts from the complete graph and tries ever larger sets of one variable's neighbours as
separators. Neighbourhoods are frozen while one size is tried, so that the adjacencies do not depend
on the order of the pairs. The algorithm as printed omits that, though it is what "stable" means.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from operator import and_

from cimgraph import progress
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.bulk import INDEPENDENT, INSEPARABLE, UNDECIDED, Outcome
from cimgraph.discovery.sources import Separator
from cimgraph.model.bits import select
from cimgraph.model.names import Variable


def find_skeleton(run: Run, step: str) -> None:
    """Fill the run's empty graph with `o-o` edges, and store a separator for every other pair.

    With the run's `wave_window`, a pair is only conditioned on the waves from one's to the other's.
    """
    source, variables = run.source, run.source.variables
    index = source.names.index
    # For each variable, as bit sets: its neighbours, and those that a larger set might still
    # separate from it. Pools only shrink.
    adjacent = [(1 << len(variables)) - 1 ^ 1 << i for i in range(len(variables))]
    undecided = adjacent.copy()
    for size in count():
        frozen = adjacent.copy()
        for i, x in enumerate(variables):
            progress.report(f"skeleton, separators of size {size}", i, len(variables))
            # The empty set is the same from either side.
            pending = undecided[i] & adjacent[i] if size else adjacent[i] >> i << i
            if not pending:
                continue
            others = list(select(variables, pending))
            neighbours = frozenset(select(variables, frozen[i]))
            for y, (separator, decided) in _search(run, x, others, neighbours, size):
                if separator is not None:
                    j = index[y]
                    adjacent[i] ^= 1 << j
                    adjacent[j] ^= 1 << i
                    run.remove(step, x, y, separator)
                elif decided:
                    undecided[i] ^= 1 << index[y]
        if size == source.max_given or not any(map(and_, undecided, adjacent)):
            break
    for i, x in enumerate(variables):
        for y in select(variables, adjacent[i] >> i << i):
            run.graph.add_edge(x, y)


def _search(
    run: Run, x: Variable, others: list[Variable], neighbours: Separator, size: int
) -> Iterator[tuple[Variable, Outcome]]:
    """For each of `others` in turn, the first set of `size` neighbours of `x` that separates."""
    source, waves = run.source, run.source.waves
    if size == 0 and source.bulk:
        source.queries += len(others)
        yield from source.bulk.marginally(x, others).items()
        return
    if size == 0:
        for y in others:
            yield y, INDEPENDENT if source.independent(x, y) else UNDECIDED
        return
    by_wave: dict[float, list[Variable]] = {}
    for y in others:
        by_wave.setdefault(waves[y], []).append(y)
    pools: dict[Variable, Separator] = {}  # a variable's pool holds that variable too
    known: dict[Variable, Outcome] = {}
    for group in by_wave.values() if run.wave_window else [others]:
        pool = source.between_waves(x, group[0], neighbours) if run.wave_window else neighbours
        pools.update(dict.fromkeys(group, pool))
        if len(pool) <= size:
            known.update(dict.fromkeys(group, INSEPARABLE))
        elif source.bulk:
            known.update(source.bulk.first_separators(x, group, pool, size))
    for y in others:
        pool = pools[y]
        if y in known:
            separator, decided = known[y]
        else:
            separator = next(source.separators(x, y, pool, min_size=size, max_size=size), None)
            decided = separator is None and source.ruled_out(x, y, pool)
        yield y, (separator, decided or len(pool) <= size + 1)
