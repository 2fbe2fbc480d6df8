"""Steps in the proofs of Theorem 1 and Lemma 1 that fail. The statements are not refuted."""

from __future__ import annotations

import networkx as nx

from cimgraph import Mixture, Oracle, check_premises, example
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import Finding, at_stake, pair_queries, shown
from proofs_checks.literal.graphs import ancestors, copies, fused_graph, mixture_graph, variable_of
from proofs_checks.literal.separation import LiteralOracle, groups_separated, subsets


def moral_graph_step() -> Finding:
    """Theorem 1's proof moralises an ancestral set that holds all copies of its members.

    It takes separation there to be d-separation, which holds only for the smallest ancestral set.
    """
    m = example("mixture-vs-fused")
    graph = mixture_graph(m)
    closed = copies(graph, ["X1", "X3"])
    while closed < (larger := copies(graph, map(variable_of, ancestors(graph, closed)))):
        closed = larger
    moral = nx.moral_graph(graph.subgraph(closed))
    facts = {
        "the premises hold": not check_premises(m),
        "M separates X1 and X3": groups_separated(graph, ["X1"], ["X3"], []),
        "that moral graph joins them through T1": nx.is_path(moral, [("X1", 0), "T1", ("X3", 0)]),
    }
    return shown("mixture-vs-fused", facts)


def ancestor_in_mixture_step() -> Finding:
    """Lemma 1's proof says that each member of a minimal separator is an ancestor in M."""
    m = example("separator-not-ancestor")
    graph, oracle = mixture_graph(m), LiteralOracle(m)
    separators = [w for w in subsets("UVW") if oracle.independent("A", "B", w)]
    facts = {
        "the premises hold": not check_premises(m),
        "the only separator of A and B is {U, V, W}": separators == [{"U", "V", "W"}],
        "no copy of V is an ancestor of A or B in M": copies(graph, "V").isdisjoint(
            ancestors(graph, copies(graph, "AB"))
        ),
        "V is an ancestor of B in F": "V" in ancestors(fused_graph(m), "B"),
    }
    return shown("separator-not-ancestor", facts)


@claim(name="the step that mends Lemma 1", roles=False, waves=False)
def cutting_to_ancestors(m: Mixture) -> Verdict:
    """A separator still separates when cut down to the ancestors in F of a, b and any S in it.

    Each cut that drops something, and leaves the query `at_stake`, is a case.
    """
    oracle, fused = Oracle(m.with_roles(observed_mixing=m.mixing), guided=False), fused_graph(m)
    above = {v: ancestors(fused, [v]) for v in m.variables}
    cases = 0
    for a, b, given in pair_queries(m, sample=40):
        for s in subsets(given) if oracle.independent(a, b, given) else ():
            cut = set().union(*(above[v] for v in (a, b, *s))).intersection(given)
            cases += len(cut) < len(given) and at_stake(m, a, b, cut)
            if not oracle.independent(a, b, cut):
                reason = f"{braced(given)} separates {a} and {b}, and {braced(cut)} does not"
                return Verdict(False, reason=reason)
    return Verdict(True, cases)
