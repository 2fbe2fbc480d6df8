"""With no selection, FCI is sound on the σ-separations of a graph with cycles.

That is half of Theorem 1 in Mooij and Claassen, "Constraint-Based Causal Discovery using Partial
Ancestral Graphs in the presence of Cycles", UAI 2020. The other half, completeness, is not checked.
"""

from __future__ import annotations

from itertools import combinations

import networkx as nx

from cimgraph import Mark, Mixture, Oracle, audit, fci
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.literal.graphs import fused_graph
from proofs_checks.literal.separation import subsets


@claim(name="the soundness of FCI on σ-separations", waves=False)
def fci_is_sound_on_sigma(m: Mixture) -> Verdict:
    """Just the inseparable pairs are adjacent, and the marks are true in F.

    Each arrowhead and tail is a case, if F has a cycle. Without one, σ is d-separation.
    """
    if m.selection or nx.is_directed_acyclic_graph(fused_graph(m)):
        return Verdict(True, cases=0)
    oracle = Oracle(m, graph="sigma", guided=False)
    graph = fci(oracle, waves={}).graph
    for a, b in combinations(m.observed, 2):
        separable = any(oracle.independent(a, b, w) for w in subsets({*m.observed} - {a, b}))
        if graph.adjacent(a, b) == separable:
            words = "adjacent and separable" if separable else "neither adjacent nor separable"
            return Verdict(False, reason=f"{a} and {b} are {words}")
    if false_marks := audit(m, graph):
        return Verdict(False, reason="\n".join(map(str, false_marks)))
    return Verdict(True, sum(mark is not Mark.CIRCLE for *_, mark in graph.ends()))
