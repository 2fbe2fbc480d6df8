"""Proposition 1 is strict: M separates more than F. Contextual separation is stricter again."""

from __future__ import annotations

from cimgraph import check_premises, exact_independence, example
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.separation import (
    separated_by_context,
    separated_in_fused,
    separated_in_mixture,
)


def mixture_separates_more() -> Finding:
    """Figure 2."""
    m, query = example("mixture-vs-fused"), (["X1"], ["X3"], ())
    facts = {
        "the premises hold": not check_premises(m),
        "F connects X1 and X3": not separated_in_fused(m, *query),
        "M separates them": separated_in_mixture(m, *query),
    }
    return shown("mixture-vs-fused", facts)


def faithfulness_can_be_impossible() -> Finding:
    """Theorem 2 assumes faithfulness to M, and this model has no faithful distribution."""
    m, query = example("unfaithful"), (["A"], ["B"], ["C", "T1"])
    facts = {
        "the premises hold": not check_premises(m),
        "M connects A and B given C and T1": not separated_in_mixture(m, *query),
        "they are separated by context": separated_by_context(m, *query),
        "they are independent in every distribution": exact_independence(m, *query).proof,
    }
    return shown("unfaithful", facts)
