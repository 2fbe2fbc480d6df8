"""The paper's Algorithm 2: PC-stable's search for adjacencies, with a window of waves.

It starts from the complete graph and tries ever larger sets of one variable's neighbours as
separators. Neighbourhoods are frozen while one size is tried, so that the adjacencies do not depend
on the order of the pairs. The algorithm as printed omits that, though it is what "stable" means.
"""

from __future__ import annotations

from itertools import count

from cimgraph import progress
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.sources import Separator
from cimgraph.model.names import in_name_order


def find_skeleton(run: Run, step: str) -> None:
    """Fill the run's empty graph with `o-o` edges, and store a separator for every other pair.

    With the run's `wave_window`, a pair is only conditioned on the waves from one's to the other's.
    """
    source = run.source
    adjacent = {x: set(source.variables) - {x} for x in source.variables}
    # The ordered pairs that a larger set might still separate. Pools only shrink.
    undecided = {x: set(own) for x, own in adjacent.items()}
    for size in count():
        frozen = {x: frozenset(own) for x, own in adjacent.items()}
        for done, x in enumerate(source.variables):
            progress.report(f"skeleton, separators of size {size}", done, len(frozen))
            pools: dict[float, Separator] = {}
            for y in in_name_order(undecided[x]):
                if size == 0 and str(y) < str(x):
                    continue  # the empty set is the same from either side
                wave = source.waves[y]
                if wave not in pools:
                    pools[wave] = (
                        source.between_waves(x, y, frozen[x]) if run.wave_window else frozen[x]
                    )
                pool = pools[wave]  # it holds y too
                separator = source.first_separator(x, y, pool, min_size=size, max_size=size)
                if separator is not None:
                    for one, other in ((x, y), (y, x)):
                        adjacent[one].remove(other)
                        undecided[one].discard(other)
                    run.remove(step, x, y, separator)
                elif len(pool) <= size + 1 or (size and source.ruled_out(x, y, pool)):
                    undecided[x].remove(y)
        if size == source.max_given or not any(undecided.values()):
            break
    for x, own in adjacent.items():
        for y in own:
            run.graph.add_edge(x, y)
