"""Cyclic Causal Inference (Strobl, 2019).

CCI assumes that independence is d-separation in one directed graph, which may have cycles, latent
variables and selection. Its marks mean what FCI's do, so tails at both ends of an edge come from
a cycle or from selection. Steps 1 to 6 ask the source; the rules of step 7 only read marks.
"""

from __future__ import annotations

from collections.abc import Iterator

from cimgraph import progress
from cimgraph.discovery.algorithms.cci_rules import CCI_RULES
from cimgraph.discovery.algorithms.paths import drawn, is_collider
from cimgraph.discovery.algorithms.possible_d_sep import find_adjacencies, possible_d_sep
from cimgraph.discovery.algorithms.rules import (
    Orientation,
    apply,
    arrowhead,
    arrowheads_from_waves_and_knowledge,
    colliders,
    membership,
    tail,
    until_stable,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.result import DiscoveryResult, Event, Triple
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors, Separator
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, braced, in_name_order
from cimgraph.model.waves import Waves


def cci(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    wave_window: bool = False,
    max_given: int | None = None,
    max_pds_size: int | None = None,
) -> DiscoveryResult:
    """Run CCI, which allows cycles as well as latent and selection variables.

    Args:
        source: A mixture, whose oracle is then asked, or any CI source.
        waves: Replaces the source's own waves; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b. A pair gives an
            arrowhead at a if the two are adjacent, and is not used otherwise.
        wave_window: Condition a pair only on the waves from one's to the other's, as CIM does.
            Without it, waves give arrowheads and nothing else.
        max_given: A bound on the size of conditioning sets.
        max_pds_size: A bound on the size of the subsets of Possible-D-SEP to try.

    Returns:
        The graph, with its separators and the trace of every step. Its `sep2` holds the sets Sup.

    Raises:
        ArgumentTypeError: If `source` is neither, or answers with something but True or False.
        CimgraphError: If an option names an unknown variable, a wave is missing, a bound is
            negative, or there are too many variables.

    Examples:
        >>> from cimgraph.discovery.oracle import Oracle
        >>> inputs = [("A", "X"), ("B", "Y")]
        >>> loop = Mixture([[*inputs, ("X", "Y")], [*inputs, ("Y", "X")]])
        >>> cci(Oracle(loop, graph="fused")).graph.spell("A", "X")
        'A o-> X'
    """
    run = Run(
        "cci", CheckedSource(source, waves, non_ancestors, max_given), wave_window=wave_window
    )
    find_adjacencies(run, max_pds_size)
    apply(run, "knowledge", arrowheads_from_waves_and_knowledge)
    apply(run, "step 2", colliders)
    apply(run, "step 3", long_range_arrowheads)
    find_separators_with_colliders(run, "step 4", max_pds_size)
    apply(run, "step 5", quadruples)
    apply(run, "step 6", induced_dependence)
    until_stable(run, CCI_RULES)
    return run.result()


def long_range_arrowheads(run: Run) -> Iterator[Orientation]:
    """Step 3. i *-o k, and k is outside Sep(i, j) and depends on i and on j given it: i *-> k."""
    graph = run.graph
    for done, (pair, given) in enumerate(run.sep.items()):
        progress.report("cci, step 3", done, len(run.sep))
        for i, j in (pair, pair[::-1]):
            for k in graph.neighbours(i):
                undecided = graph.mark(i, k) is Mark.CIRCLE and k not in given
                if undecided and _dependent(run, k, j, given) and _dependent(run, k, i, given):
                    because = f"{k} depends on both given Sep({i}, {j}) = {braced(given)}"
                    yield Orientation((arrowhead(i, k),), because, given)


def find_separators_with_colliders(run: Run, step: str, max_pds_size: int | None) -> None:
    """Step 4. For each collider i *-> j <-* k, seek a separator Sup that holds j and Sep(i, k)."""
    graph = run.graph
    candidates = possible_d_sep(graph, {(u, v) for u, v, at in graph.ends() if at is Mark.ARROW})
    for i, j, k in _unshielded_colliders(run):
        progress.report("cci, step 4", run.source.names.position(i), len(graph.variables))
        given = run.sep[i, k] | {j}
        if (i, j, k) in run.sep2 or j in run.sep[i, k] or not run.may_ask(i, k, given):
            continue
        pool = run.pool(i, k, candidates[i]) - given
        more = run.source.first_separator(i, k, pool, given=given, max_size=max_pds_size)
        if more is not None:
            separator = run.sep2[i, j, k] = run.sep2[k, j, i] = given | more
            because = f"Sup({i}, {j}, {k}) = {braced(separator)} separates too, and holds {j}"
            run.events.append(Event(step, "record", i, k, None, separator, because))


def quadruples(run: Run) -> Iterator[Orientation]:
    """Step 5. Unshielded i *-> c <-* k, and j *-o c.

    If c is in Sup(i, j, k), then j *- c. If Sep(i, k) holds j but not c, then j *-> c.
    """
    graph = run.graph
    for i, c, k in _unshielded_colliders(run):
        for j in graph.neighbours(c):
            if graph.mark(j, c) is not Mark.CIRCLE:
                continue
            if c in (larger := run.sep2.get((i, j, k), frozenset())):
                because = f"the collider {c} is in Sup({i}, {j}, {k}) = {braced(larger)}"
                yield Orientation((tail(c, j),), because, larger)
            elif j in run.sep[i, k] and c not in run.sep[i, k]:
                because = f"{drawn(graph, i, c, k)}, and {membership(run, j, i, k)}"
                yield Orientation((arrowhead(j, c),), because, run.sep[i, k])


def induced_dependence(run: Run) -> Iterator[Orientation]:
    """Step 6. j *-o c, j is in a separator W of i and k, and W with c is none: j *-> c."""
    graph = run.graph
    stored = [(i, j, k, given) for (i, k), given in run.sep.items() for j in in_name_order(given)]
    stored += [(i, j, k, given) for (i, j, k), given in run.sep2.items() if str(i) < str(k)]
    for done, (i, j, k, given) in enumerate(stored):
        progress.report("cci, step 6", done, len(stored))
        for c in graph.neighbours(j):
            undecided = graph.mark(j, c) is Mark.CIRCLE and c not in (i, k, *given)
            if undecided and _dependent(run, i, k, given | {c}):
                because = f"{braced(given)} separates {i} and {k}, but not together with {c}"
                yield Orientation((arrowhead(j, c),), because, given)


def _unshielded_colliders(run: Run) -> Iterator[Triple]:
    return (triple for triple in run.unshielded_triples() if is_collider(run.graph, *triple))


def _dependent(run: Run, x: Variable, y: Variable, given: Separator) -> bool:
    """A query that the run's bounds forbid shows nothing."""
    return run.may_ask(x, y, given) and not run.source.independent(x, y, given)
