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


def after_cim(rule):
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
    return algorithm


def variant(rule):
    """One that a listed model refutes."""
    VARIANTS.append(after_cim(rule))
    return VARIANTS[-1]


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


# The rules below need five or six observed variables to fire at all.


def independent_neighbours(run, count):
    """Each variable with so many neighbours, of which any two are independent."""
    for j in run.graph.variables:
        for group in combinations(run.graph.neighbours(j), count):
            if all(run.source.independent(*pair) for pair in combinations(group, 2)):
                yield j, group


def chains_of_tails(run, at, count):
    """Each chordless a -* b -* ... with so many tails."""
    chains = [(v,) for v in run.graph.variables]
    for _ in range(count):
        chains = [
            (*chain, v)
            for chain in chains
            for v in run.graph.neighbours(chain[-1])
            if v not in chain
            and at(v, chain[-1]) is Mark.TAIL
            and not any(run.graph.adjacent(u, v) for u in chain[:-1])
        ]
    return chains


@after_cim
def four_independent_neighbours_make_a_collider(run, at):
    return ((i, j, Mark.ARROW) for j, group in independent_neighbours(run, 4) for i in group)


@after_cim
def five_independent_neighbours_are_parents(run, at):
    return ((j, i, Mark.TAIL) for j, group in independent_neighbours(run, 5) for i in group)


@after_cim
def three_tails_in_a_row_end_in_an_arrowhead(run, at):
    return ((*chain[-2:], Mark.ARROW) for chain in chains_of_tails(run, at, 3))


@after_cim
def four_tails_in_a_row_end_in_an_arrowhead(run, at):
    return ((*chain[-2:], Mark.ARROW) for chain in chains_of_tails(run, at, 4))


@after_cim
def four_tails_in_a_row_start_with_a_tail(run, at):
    for first, *_ in chains_of_tails(run, at, 4):
        earlier = (v for v in run.graph.neighbours(first) if at(v, first) is Mark.ARROW)
        yield from ((first, v, Mark.TAIL) for v in earlier)


@after_cim
def an_early_hub_causes_its_five_neighbours(run, at):
    for j in run.graph.variables:
        later = [k for k in run.graph.neighbours(j) if at(j, k) is Mark.ARROW]
        if len(later) >= 5:
            yield from ((k, j, Mark.TAIL) for k in later)


@after_cim
def three_sources_of_three_sinks_make_colliders(run, at):
    groups = {group for _, group in independent_neighbours(run, 3)}
    for group in groups:
        sinks = set.intersection(*(set(run.graph.neighbours(i)) for i in group))
        if len(sinks) >= 3:
            yield from ((i, j, Mark.ARROW) for i in group for j in sinks)
