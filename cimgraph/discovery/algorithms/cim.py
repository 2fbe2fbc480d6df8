"""Causal Inference over Mixtures: the paper's Algorithm 1.

In a mixture, independence alone cannot show that a variable is *not* an ancestor (Proposition 2),
so CIM never orients a collider. Its arrowheads come from time and from prior knowledge. Its tails
come from Lemma 1: each member of a minimal separator of i and k is an ancestor in F of i, of k or
of a selection variable. So a member that is no ancestor of i gets a tail towards k.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from cimgraph import progress
from cimgraph.discovery.algorithms.paths import has_tail, reach
from cimgraph.discovery.algorithms.rules import (
    Orientation,
    apply,
    arrowheads_from_waves_and_knowledge,
    tail,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.result import DiscoveryResult, Event
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import braced
from cimgraph.model.waves import Waves


def cim(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    max_given: int | None = None,
) -> DiscoveryResult:
    """Recover F*, partially oriented, from a CI source or from a mixture's oracle.

    `waves` replaces the source's own, and `{}` means none. `non_ancestors` holds pairs (a, b) for
    which a is known to be no ancestor of b. `max_given` bounds the size of conditioning sets.

    >>> print(cim(Mixture([[("A", "B"), ("B", "C")]], waves=[["A"], ["B", "C"]])))
    A o-> B
    B --o C
    """
    run = Run("cim", CheckedSource(source, waves, non_ancestors, max_given), wave_window=True)
    find_skeleton(run, "step 1")
    apply(run, "step 2", arrowheads_from_waves_and_knowledge)
    find_second_separators(run, "step 3")
    apply(run, "step 4", tails_from_separators)
    apply(run, "step 5", tails_by_transitivity)
    return run.result()


def find_second_separators(run: Run, step: str) -> None:
    """For unshielded i *-> j *-* k with j outside Sep(i, k), seek a minimal separator with j."""
    graph, source = run.graph, run.source
    for i, j, k in run.unshielded_triples():
        if graph.mark(i, j) is not Mark.ARROW or j in run.sep[i, k]:
            continue
        if not source.between_waves(i, k, [j]):
            continue  # neither pool holds j
        progress.report("second separators", source.names.position(i), len(graph.variables))
        for side in (i, k):
            pool = source.between_waves(i, k, graph.neighbours(side))
            if separator := source.first_separator(i, k, pool, holding=j):
                run.sep2[i, j, k] = separator
                because = f"Sep2({i}, {j}, {k}) = {braced(separator)} is minimal too, and holds {j}"
                run.events.append(Event(step, "record", i, k, None, separator, because))
                break


def tails_from_separators(run: Run) -> Iterator[Orientation]:
    """Orient unshielded i *-> j o-* k as j -* k if j is in Sep(i, k) or Sep2(i, j, k) exists."""
    graph = run.graph
    for i, j, k in run.unshielded_triples():
        if graph.mark(i, j) is Mark.ARROW and graph.mark(k, j) is Mark.CIRCLE:
            separator = run.sep2.get((i, j, k), run.sep[i, k])
            if j in separator:
                name = f"Sep2({i}, {j}, {k})" if (i, j, k) in run.sep2 else f"Sep({i}, {k})"
                because = f"{j} is in {name} = {braced(separator)} and is no ancestor of {i}"
                yield Orientation((tail(j, k),), because, separator)


def tails_by_transitivity(run: Run) -> Iterator[Orientation]:
    """Orient i o-* n as i -* n if there is a chain i -* ... -* n.

    A new tail only cuts such a chain short, so one pass finds them all.
    """
    graph = run.graph
    for i in graph.variables:
        for n, chain in reach(graph, i, partial(has_tail, graph)).items():
            if graph.mark(n, i) is Mark.CIRCLE:
                because = f"tails are transitive: {' -* '.join(map(str, chain))}"
                yield Orientation((tail(i, n),), because)
