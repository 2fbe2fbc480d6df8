"""Variants of CIM that look plausible and are unsound. Each takes an oracle and returns a graph."""

from itertools import combinations, permutations

import cimgraph as cg
from cimgraph import Mark
from cimgraph.discovery.algorithms import cim as steps
from cimgraph.discovery.algorithms.rules import apply, arrowheads_from_waves_and_knowledge
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.algorithms.skeleton import find_skeleton
from cimgraph.discovery.sources import CheckedSource

VARIANTS = []


def variant(rule):
    """CIM, and then one more rule, which yields (u, v, mark at v) for ends that may be circles."""

    def algorithm(oracle):
        run = Run("variant", CheckedSource(oracle), wave_window=True)
        find_skeleton(run, "1")
        apply(run, "2", arrowheads_from_waves_and_knowledge)
        steps.find_second_separators(run, "3")
        apply(run, "4", steps.tails_from_separators)
        apply(run, "5", steps.tails_by_transitivity)
        for u, v, mark in list(rule(run, run.graph.mark)):
            if run.graph.mark(u, v) is Mark.CIRCLE:
                run.graph.set_mark(u, v, mark)
        return run.graph

    algorithm.__name__ = algorithm.__qualname__ = rule.__name__
    VARIANTS.append(algorithm)
    return algorithm


def arrow_triples(run):
    """The unshielded i *-> j *-* k."""
    return [(i, j, k) for i, j, k in run.unshielded_triples() if run.graph.mark(i, j) is Mark.ARROW]


def separating_sets(run, i, k):
    pool = run.source.between_waves(i, k, run.graph.variables) - {i, k}
    sets = (set(w) for size in range(len(pool) + 1) for w in combinations(sorted(pool), size))
    return [w for w in sets if run.source.independent(i, k, w)]


@variant
def orients_colliders(run, at):
    return ((i, j, Mark.ARROW) for i, j, k in run.unshielded_triples() if j not in run.sep[i, k])


@variant
def completes_colliders_that_no_separator_holds(run, at):
    for i, j, k in arrow_triples(run):
        if not any(j in w for w in separating_sets(run, i, k)):
            yield k, j, Mark.ARROW


@variant
def step_4_adds_the_arrowhead_of_fci(run, at):
    """Where all is observed but the mixing variable, only a loop split over two DAGs refutes it."""
    return ((j, k, Mark.ARROW) for i, j, k in arrow_triples(run) if j in run.sep[i, k])


@variant
def step_4_needs_no_arrowhead(run, at):
    return ((k, j, Mark.TAIL) for i, j, k in run.unshielded_triples() if j in run.sep[i, k])


@variant
def step_4_needs_no_separator(run, at):
    return ((k, j, Mark.TAIL) for i, j, k in arrow_triples(run))


@variant
def step_4_tails_the_far_end(run, at):
    return ((j, k, Mark.TAIL) for i, j, k in arrow_triples(run) if j in run.sep[i, k])


@variant
def step_4_tails_every_edge_of_the_middle(run, at):
    for i, j, k in arrow_triples(run):
        if j in run.sep[i, k]:
            yield from ((n, j, Mark.TAIL) for n in run.graph.neighbours(j) if n != i)


@variant
def step_3_takes_any_separator(run, at):
    for i, j, k in arrow_triples(run):
        if any(j in w for w in separating_sets(run, i, k)):
            yield k, j, Mark.TAIL


@variant
def step_3_drops_one_member_at_a_time(run, at):
    for i, j, k in arrow_triples(run):
        sets = separating_sets(run, i, k)
        if any(j in w and all(w - {v} not in sets for v in w) for w in sets):
            yield k, j, Mark.TAIL


@variant
def step_5_runs_backwards(run, at):
    for i, j, k in permutations(run.graph.variables, 3):
        if at(j, i) is Mark.TAIL and at(k, j) is Mark.TAIL:
            yield i, k, Mark.TAIL


@variant
def step_5_needs_only_the_first_tail(run, at):
    for i, j, k in permutations(run.graph.variables, 3):
        if at(j, i) is Mark.TAIL and at(k, j) is Mark.CIRCLE:
            yield k, i, Mark.TAIL


@variant
def step_5_forbids_cycles(run, at):
    for i, j, k in permutations(run.graph.variables, 3):
        if at(j, i) is Mark.TAIL and at(k, j) is Mark.TAIL:
            yield i, k, Mark.ARROW


@variant
def earlier_means_ancestor(run, at):
    return ((v, u, Mark.TAIL) for u, v, mark in run.graph.ends() if mark is Mark.ARROW)


@variant
def separators_are_ancestors_of_the_later_end(run, at):
    waves = run.source.waves
    for (x, y), separator in run.sep.items():
        if waves[x] != waves[y]:
            yield from ((max(x, y, key=waves.get), j, Mark.TAIL) for j in separator)


def forgets_that_waves_may_tie(oracle):
    return cg.cim(oracle, waves=[[v] for v in sorted(oracle.variables, key=oracle.waves.get)])


VARIANTS.append(forgets_that_waves_may_tie)
