"""Whether a claim of an `expect` block is true, by each definition in turn."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cimgraph import Mixture
from cimgraph.discovery.algorithms.catalogue import run_algorithm
from cimgraph.model import claims
from proofs_checks.literal.cim import false_marks
from proofs_checks.literal.graphs import ancestors, fused_graph
from proofs_checks.literal.separation import separated_in_fused, separated_in_mixture, subsets
from proofs_checks.literal.sigma import sigma_separated


def is_true(m: Mixture, claim: claims.Formula) -> bool:
    """Ancestry is that of F, and independence that of M, F, the oracle or sigma-separation."""

    def oracle(a: Iterable[Any], b: Iterable[Any], given: Iterable[Any]) -> bool:
        return separated_in_mixture(m, a, b, {*given, *m.selection})

    def marks(algorithm: str) -> dict[tuple[Any, Any], str]:
        return {(u, v): mark.value for u, v, mark in run_algorithm(algorithm, m).graph.ends()}

    match claim:
        case claims.Not(part):
            return not is_true(m, part)
        case claims.And(parts):
            return all(is_true(m, part) for part in parts)
        case claims.Or(parts):
            return any(is_true(m, part) for part in parts)
        case claims.Implies(premise, conclusion):
            return is_true(m, conclusion) if is_true(m, premise) else True
        case claims.HasEdge(a, b, dag):
            return any((a, b) in edges for j, edges in enumerate(m.dags) if dag in (None, j))
        case claims.Inseparable(a, b):
            return not any(oracle([a], [b], w) for w in subsets(set(m.observed) - {a, b}))
        case claims.MinimalSeparator(a, b, given):
            return [w for w in subsets(given) if oracle([a], [b], w)] == [set(given)]
        case claims.MarkedEdge(a, b, at_a, at_b, algorithm):
            found = marks(algorithm)
            ends = (at_a, (b, a)), (at_b, (a, b))
            return all(end in found and mark in (None, found[end]) for mark, end in ends)
        case claims.Sound(algorithm):
            return not false_marks(m, marks(algorithm))
    if claim.kind == "ancestor":
        return (claim.a[0] in ancestors(fused_graph(m), claim.b)) != claim.negated
    if claim.where == "oracle":
        return oracle(claim.a, claim.b, claim.given) != claim.negated
    ask = {"mixture": separated_in_mixture, "fused": separated_in_fused, "sigma": sigma_separated}
    return ask[claim.where](m, claim.a, claim.b, claim.given) != claim.negated
