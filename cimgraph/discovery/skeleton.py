"""The paper's Algorithm 2: PC-stable's search for adjacencies, with a window of waves.

It starts from the complete graph and tries ever larger sets of one variable's neighbours as
separators. Neighbourhoods are frozen while one size is tried, so that the adjacencies do not depend
on the order of the pairs. The algorithm as printed omits that, though it is what "stable" means.
"""

from __future__ import annotations

from itertools import count

from cimgraph import progress
from cimgraph.discovery.run import Run
from cimgraph.discovery.sources import Separator
from cimgraph.model.names import in_name_order


def find_skeleton(run: Run, step: str, *, wave_window: bool) -> None:
    """Fill the run's empty graph with `o-o` edges, and store a separator for every other pair.

    With `wave_window`, a pair is only conditioned on the waves from one's to the other's.
    """
    inquiry = run.inquiry
    adjacent = {x: set(inquiry.variables) - {x} for x in inquiry.variables}
    for size in count():
        frozen = {x: frozenset(own) for x, own in adjacent.items()}
        larger_sets_left = False
        for done, x in enumerate(inquiry.variables):
            progress.report(f"skeleton, separators of size {size}", done, len(frozen))
            pools: dict[float, Separator] = {}
            for y in in_name_order(adjacent[x]):
                if size == 0 and str(y) < str(x):
                    continue  # the empty set is the same from either side
                wave = inquiry.waves[y]
                if wave not in pools:
                    pools[wave] = (
                        inquiry.between_waves(x, y, frozen[x]) if wave_window else frozen[x]
                    )
                if len(pools[wave]) <= size:  # the pool holds y too
                    continue
                separator = inquiry.first_separator(x, y, pools[wave], min_size=size, max_size=size)
                if separator is None:
                    larger_sets_left |= size == 0 or len(pools[wave]) > size + 1
                else:
                    adjacent[x].remove(y)
                    adjacent[y].remove(x)
                    run.remove(step, x, y, separator)
        if not larger_sets_left or size == inquiry.max_given:
            break
    for x, own in adjacent.items():
        for y in own:
            run.graph.add_edge(x, y)
