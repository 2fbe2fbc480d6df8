"""Causal Inference over Mixtures: the paper's Algorithm 1.

In a mixture, independence alone cannot show that a variable is *not* an ancestor (Proposition 2),
so CIM never orients a collider. Its arrowheads come from time and from prior knowledge. Its tails
come from Lemma 1: each member of a minimal separator of i and k is an ancestor in F of i, of k or
of a selection variable. So a member that is no ancestor of i gets a tail towards k.
"""

from __future__ import annotations

from functools import partial

from cimgraph import progress
from cimgraph.discovery.paths import has_tail, reach
from cimgraph.discovery.result import DiscoveryResult, Event
from cimgraph.discovery.run import Run
from cimgraph.discovery.skeleton import find_skeleton
from cimgraph.discovery.sources import CISource, Inquiry, NonAncestors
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
    run = Run("cim", Inquiry(source, waves, non_ancestors, max_given), wave_window=True)
    find_skeleton(run, "step 1")
    orient_by_waves_and_knowledge(run, "step 2")
    find_second_separators(run, "step 3")
    orient_tails_from_separators(run, "step 4")
    orient_tails_by_transitivity(run, "step 5")
    return run.result()


def orient_by_waves_and_knowledge(run: Run, step: str) -> None:
    """Orient i *-o j as i *-> j if j comes later than i, or is known to be no ancestor of it."""
    for i, j, mark in run.graph.ends():
        if mark is Mark.CIRCLE and (because := run.inquiry.why_not_ancestor(j, i)):
            run.put(step, i, j, Mark.ARROW, because)


def find_second_separators(run: Run, step: str) -> None:
    """For unshielded i *-> j *-* k with j outside Sep(i, k), seek a minimal separator with j."""
    graph, inquiry = run.graph, run.inquiry
    for i, j, k in run.unshielded_triples():
        if graph.mark(i, j) is not Mark.ARROW or j in run.sep[i, k]:
            continue
        if not inquiry.between_waves(i, k, [j]):
            continue  # neither pool holds j
        progress.report("second separators", inquiry.names.position(i), len(graph.variables))
        for side in (i, k):
            pool = inquiry.between_waves(i, k, graph.neighbours(side))
            if separator := inquiry.first_separator(i, k, pool, holding=j):
                run.sep2[i, j, k] = separator
                because = f"Sep2({i}, {j}, {k}) = {braced(separator)} is minimal too, and holds {j}"
                run.events.append(Event(step, "record", i, k, None, separator, because))
                break


def orient_tails_from_separators(run: Run, step: str) -> None:
    """Orient unshielded i *-> j o-* k as j -* k if j is in Sep(i, k) or Sep2(i, j, k) exists."""
    graph = run.graph
    for i, j, k in run.unshielded_triples():
        if graph.mark(i, j) is Mark.ARROW and graph.mark(k, j) is Mark.CIRCLE:
            separator = run.sep2.get((i, j, k), run.sep[i, k])
            if j in separator:
                name = f"Sep2({i}, {j}, {k})" if (i, j, k) in run.sep2 else f"Sep({i}, {k})"
                because = f"{j} is in {name} = {braced(separator)} and is no ancestor of {i}"
                run.put(step, k, j, Mark.TAIL, because, separator)


def orient_tails_by_transitivity(run: Run, step: str) -> None:
    """Orient i o-* n as i -* n if there is a chain i -* ... -* n.

    A new tail only cuts such a chain short, so one pass finds them all.
    """
    graph = run.graph
    for i in graph.variables:
        for n, chain in reach(graph, i, partial(has_tail, graph)).items():
            if graph.mark(n, i) is Mark.CIRCLE:
                because = f"tails are transitive: {' -* '.join(map(str, chain))}"
                run.put(step, n, i, Mark.TAIL, because)
