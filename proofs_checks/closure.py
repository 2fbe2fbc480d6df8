"""The closure of Lemma 1 puts true tails and all of CIM's, but not every tail that is forced."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

from cimgraph import (
    Mark,
    MixedGraph,
    Mixture,
    Oracle,
    audit,
    check_premises,
    cim,
    cim_plus,
    example,
    parse,
)
from cimgraph.model.names import Edge
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.sharing import Once
from cimgraph.verify.soundness import refutation
from cimgraph.verify.twin import compare_oracles
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.graphs import ancestors, fused_graph
from proofs_checks.literal.separation import (
    LiteralOracle,
    minimal_separators,
    separated_by_context,
    subsets,
)
from proofs_checks.theorem_2 import telling_knowledge


def _tails(graph: MixedGraph) -> set[Edge]:
    return {(u, v) for u, v, mark in graph.ends() if mark is Mark.TAIL}


def _run(m: Mixture, knowledge: tuple[Edge, ...]) -> tuple[MixedGraph, set[Edge]]:
    """The graph of `cim_plus`, and CIM's tails that it lacks. Nothing is pruned by ancestors."""
    oracle = Oracle(m, guided=False)
    graph = cim_plus(oracle, non_ancestors=knowledge).graph
    return graph, _tails(cim(oracle, non_ancestors=knowledge).graph) - _tails(graph)


def _tails_are_true(m: Mixture, once: Once) -> Verdict:
    """Each end at which some run puts a tail is a case. The knowledge is that of Theorem 2."""
    tails = set()
    for knowledge in dict.fromkeys(telling_knowledge(m, once)):
        graph, lost = once(_run, m, knowledge)
        run = f"cim_plus ran with non_ancestors={list(knowledge)}"
        if false_marks := audit(m, graph):
            verdict = refutation(m, graph, false_marks)
            return replace(verdict, reason=f"{verdict.reason}\n{run}")
        if lost:
            ends = sorted(lost, key=str)
            return Verdict(False, reason=f"{run}, and lacks CIM's tails at the ends {ends}")
        tails |= _tails(graph)
    return Verdict(True, len(tails))


cim_plus_is_sound = Claim(
    _tails_are_true, "the soundness of cim_plus", oracle_only=True, shares=True
)


def is_incomplete() -> Finding:
    """The middle facts read only the oracle and waves. Lemma 1's stronger form does the rest."""
    m = example("closure-gap")
    oracle = LiteralOracle(m)
    separators = [
        w for x, y in combinations("ABCD", 2) for w in minimal_separators(oracle, x, y, "ABCD")
    ]
    facts = {
        "the premises hold": not check_premises(m),
        "{C, D} separates A and B, and {D} does not": (
            oracle.independent("A", "B", "CD") and not oracle.independent("A", "B", "D")
        ),
        "C comes after A and B, so it is an ancestor of D or of S": (
            m.waves["C"] > max(m.waves["A"], m.waves["B"])
        ),
        "no minimal separator has a member": not any(separators),
        "cim_plus leaves a circle at C on C - D": cim_plus(m).graph.mark("D", "C") is Mark.CIRCLE,
    }
    return shown("closure-gap", facts)


def further_rules_are_incomplete() -> Finding:
    """Lemma 1 with D counted among S forces a tail. Its stronger form and the Y shape do not."""
    m = parse(
        'mixture { U [mixing, selected, values="0,1,2"]  wave 1 { A B }  wave 2 { C D E }'
        "  when U=0 { A -> C -> D <- B }  when U=1 { A -> E -> D <- B }  when U=2 { A -> D } }"
    )
    oracle = LiteralOracle(m)
    separators = {
        pair: [w for w in subsets({*m.observed} - {*pair}) if oracle.independent(*pair, w)]
        for pair in combinations("ABCDE", 2)
    }
    needed = {
        (pair, w, z)
        for pair, own in separators.items()
        for w in own
        for z in w
        if w - {z} not in own
    }
    facts = {
        "the premises hold": not check_premises(m),
        "{C, D, E} is the only separator of A and B that holds D": (
            [w for w in separators["A", "B"] if "D" in w] == [set("CDE")]
        ),
        "C comes after A and B, so it is an ancestor of D or of S": (
            m.waves["C"] > max(m.waves["A"], m.waves["B"])
        ),
        "no other separator needs a member, so there is no Y shape": (
            needed == {(("A", "B"), frozenset("CDE"), z) for z in "CE"}
        ),
        "the waves let C and E be ancestors of each other": m.waves["C"] == m.waves["E"],
        "cim_plus leaves a circle at C on C - D": cim_plus(m).graph.mark("D", "C") is Mark.CIRCLE,
    }
    return shown("three DAGs of 6 variables", facts)


def y_shape_needs_its_condition() -> Finding:
    """With a selected mixing variable, M's oracle of the Y shape forces no tail."""
    m = example("y-shape")
    facts = {
        "the premises hold": not check_premises(m),
        "it has the oracle of A -> C <- B, C -> D": (
            compare_oracles(m, parse("A -> C <- B  C -> D"))[1] is None
        ),
        "C is no ancestor of D or of S": "C" not in ancestors(fused_graph(m), ["D", *m.selection]),
        "cim_plus leaves a circle at C on C - D": cim_plus(m).graph.mark("D", "C") is Mark.CIRCLE,
        "its contextual oracle differs: D does not connect A and B": (
            separated_by_context(m, "A", "B", ["D", *m.selection])
        ),
    }
    return shown("y-shape", facts, models=2)
