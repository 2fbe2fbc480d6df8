"""Habits from single DAGs, and readings of the algorithm, that go wrong."""

from __future__ import annotations

from itertools import combinations, permutations
from math import comb

import cimgraph as cg
from proofs_checks.evidence import Finding, renamed, shown
from proofs_checks.literal.graphs import ancestors, fused_graph
from proofs_checks.literal.separation import LiteralOracle, minimal_separators, subsets

UNSTABLE = "dag { Z -> {P Q V} -> X  Z -> U -> Y  X <-> U  V <-> Y }"


def ancestors_need_not_separate() -> Finding:
    """In one DAG, a pair that anything separates is separated by its observed ancestors."""
    m = cg.example("mixture-vs-fused")
    oracle = LiteralOracle(m)
    above = ancestors(fused_graph(m), ["X1", "X3"]) & {*m.observed} - {"X1", "X3"}
    facts = {
        "the empty set separates X1 and X3": oracle.independent("X1", "X3"),
        "their observed ancestors do not": not oracle.independent("X1", "X3", above),
    }
    return shown("mixture-vs-fused", facts)


def separators_disagree() -> Finding:
    """In one DAG, the middle of an unshielded triple is in every separator or in none."""
    m = cg.example("separators-disagree")
    found = minimal_separators(LiteralOracle(m), "A", "D", m.observed)
    as_named, last = cg.fci(m).graph, cg.fci(renamed(m, A="Z", B="Y")).graph
    facts = {
        "A and D have the minimal separators {B, T} and {C, T}": found == [{*"BT"}, {*"CT"}],
        "FCI finds no collider A *-> B <-* D": not _collider(as_named, "A", "B", "D"),
        "it does once A and B are named Z and Y": _collider(last, "Z", "Y", "D"),
    }
    return shown("separators-disagree", facts)


def _collider(graph: cg.MixedGraph, i: str, j: str, k: str) -> bool:
    return graph.mark(i, j) is graph.mark(k, j) is cg.Mark.ARROW


def waves_and_selection() -> Finding:
    """A wave rules out an ancestor of one variable; a baseline's arrowhead also rules out S."""
    m = cg.example("waves-and-selection")
    facts = {
        "the model is one DAG": len(m.dags) == 1,
        "CIM puts no false mark": not cg.audit(m, cg.cim(m)),
    }
    for name, run in (("FCI", cg.fci(m)), ("RFCI", cg.rfci(m)), ("CCI", cg.cci(m))):
        facts[f"{name} puts a false mark"] = bool(cg.audit(m, run))
    facts["FCI returns D --> C"] = cg.fci(m).graph.spell("C", "D") == "D --> C"
    return shown("waves-and-selection", facts)


def cliques_cost_exponential_time() -> Finding:
    """CIM takes polynomial time only if the neighbourhoods in F* are bounded."""
    facts = {}
    for n in range(3, 9):
        run = cg.cim(
            cg.Oracle(cg.Mixture([[("T", v) for v in range(n)]], mixing="T"), guided=False)
        )
        fact = f"{n} children of a latent T form a clique, after all 2^{n - 2} sets for each pair"
        facts[fact] = len(run.graph.edges()) == comb(n, 2) and run.queries >= comb(n, 2) << n - 2
    return shown("T and 3 to 8 children", facts, models=len(facts))


def algorithm_2_as_printed(oracle: LiteralOracle, order: str) -> dict[frozenset[str], set[str]]:
    """Sep of each edge that goes, in one wave, when a removal takes effect at once."""
    sep: dict[frozenset[str], set[str]] = {}
    for size in range(len(order) - 1):
        for x, y in permutations(order, 2):
            near = [v for v in order if v not in (x, y) and frozenset((x, v)) not in sep]
            for w in combinations(near, size):
                if frozenset((x, y)) not in sep and oracle.independent(x, y, w):
                    sep[frozenset((x, y))] = set(w)
    return sep


def printed_skeleton_is_not_stable() -> Finding:
    """Only {U, V, Z} separates X and Y, and it is tried at the size at which X - Z is removed."""
    m = cg.parse(UNSTABLE)
    oracle = LiteralOracle(m)
    early, late = (algorithm_2_as_printed(oracle, order) for order in ("XYZPQUV", "ZXYPQUV"))
    frozen = (cg.cim(m).graph, cg.cim(renamed(m, Z="A")).graph)
    facts = {
        "as printed, X - Y is removed if X and Y come first": frozenset("XY") in early,
        "it stays if Z does": frozenset("XY") not in late,
        "with frozen neighbourhoods it goes in both orders": (
            not any(graph.adjacent("X", "Y") for graph in frozen)
        ),
    }
    return shown("one DAG of 9 variables", facts)


def earlier_causes_are_not_conditioned_on() -> Finding:
    """Conditioning sets come from the waves between the two variables."""
    m = cg.parse("mixture { wave 1 { C }  wave 2 { A B }  A <- C -> B }")
    facts = {
        "C separates A and B": LiteralOracle(m).independent("A", "B", "C"),
        "CIM leaves them adjacent": cg.cim(m).graph.adjacent("A", "B"),
    }
    return shown("A <- C -> B, C earlier", facts)


def second_separators_lie_on_either_side() -> Finding:
    """Step 3 must look among the neighbours of both ends of the triple."""
    m = cg.parse("mixture { wave 1 { C I }  wave 2 { B J K }  I -> J -> B -> K  J <- C -> K }")
    run, oracle = cg.cim(m), LiteralOracle(m)
    facts = {
        "Sep(I, K) does not hold J": "J" not in run.separators["I", "K"],
        "no set of I's neighbours separates I and K": not any(
            oracle.independent("I", "K", w) for w in subsets(run.graph.neighbours("I"))
        ),
        "Sep2(I, J, K) is {C, J}": run.sep2.get(("I", "J", "K")) == frozenset("CJ"),
        "it gives a tail at J on J - K": run.graph.mark("K", "J") is cg.Mark.TAIL,
    }
    return shown("one DAG of 5 variables", facts)


def an_end_can_deserve_two_marks() -> Finding:
    """By List 2, a tail speaks of S too, and an arrowhead does not."""
    m = cg.parse("dag { S [selected]  A -> B -> S }")
    facts = {}
    for mark in (cg.Mark.TAIL, cg.Mark.ARROW):
        graph = cg.MixedGraph(m.observed)
        graph.add_edge("A", "B", cg.Mark.CIRCLE, mark)
        facts[f"the {mark.word} at B on A - B is true"] = not cg.audit(m, graph)
    return shown("A -> B -> S", facts)
