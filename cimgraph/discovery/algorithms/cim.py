"""Causal Inference over Mixtures: the paper's Algorithm 1.

In a mixture, independence alone cannot show that a variable is *not* an ancestor (Proposition 2),
so CIM never orients a collider. Its arrowheads come from time and from prior knowledge. Its tails
come from Lemma 1: each member of a minimal separator of i and k is an ancestor in F of i, of k or
of a selection variable. So a member that is no ancestor of i gets a tail towards k.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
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
from cimgraph.discovery.result import DiscoveryResult, Event, Triple
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors, Separator
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, braced
from cimgraph.model.waves import Waves


def cim(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    max_given: int | None = None,
) -> DiscoveryResult:
    """Recover F*, partially oriented, from a CI source or from a mixture's oracle.

    Args:
        source: A mixture, whose oracle is then asked, or any CI source.
        waves: Replaces the source's own waves; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b. A pair gives an
            arrowhead at a if the two are adjacent, and is not used otherwise.
        max_given: A bound on the size of conditioning sets.

    Returns:
        The graph, with its separators and the trace of every step.

    Raises:
        ArgumentTypeError: If `source` is neither, or answers with something but True or False.
        CimgraphError: If an option names an unknown variable, a wave is missing, a bound is
            negative, or there are too many variables.

    Examples:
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
    for i, j, k in _arrowheads_into_triples(run, source.possible_members):
        if j in run.sep[i, k] or not source.between_waves(i, k, [j]):
            continue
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
    second = {(i, k) for i, _, k in run.sep2}

    def possible(i: Variable, k: Variable, sep: Separator) -> Iterable[Variable]:
        return run.graph.variables if (i, k) in second else sep

    for i, j, k in _arrowheads_into_triples(run, possible):
        separator = run.sep2.get((i, j, k), run.sep[i, k])
        if j in separator and run.graph.mark(k, j) is Mark.CIRCLE:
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


def _arrowheads_into_triples(
    run: Run, middles: Callable[[Variable, Variable, Separator], Iterable[Variable]]
) -> Iterator[Triple]:
    """Each unshielded i *-> j *-* k with j among `middles(i, k, Sep(i, k))`, in name order.

    A dense graph has far more triples than pairs, so this goes pair by pair.
    """
    graph = run.graph
    near = {v: frozenset(graph.neighbours(v)) for v in graph.variables}
    for i in graph.variables:
        heads = frozenset(j for j in near[i] if graph.mark(i, j) is Mark.ARROW)
        if not heads:
            continue
        apart = frozenset().union(*(near[j] for j in heads)) - near[i] - {i}
        triples = [
            (i, j, k)
            for k in apart
            for j in heads.intersection(middles(i, k, run.sep[i, k])) & near[k]
        ]
        yield from sorted(triples, key=lambda triple: (str(triple[1]), str(triple[2])))
