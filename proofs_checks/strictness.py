"""Proposition 1 is strict: M separates more than F. Contextual separation is stricter again."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from cimgraph import check_premises, exact_independence, example
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.separation import (
    separated_by_context,
    separated_in_fused,
    separated_in_mixture,
)
from proofs_checks.literal.sigma import sigma_separated

Criterion = Callable[..., object]


def mixture_separates_more() -> Finding:
    """Figure 2."""
    m, query = example("mixture-vs-fused"), (["X1"], ["X3"], ())
    facts = {
        "the premises hold": not check_premises(m),
        "F connects X1 and X3": not separated_in_fused(m, *query),
        "M separates them": separated_in_mixture(m, *query),
    }
    return shown("mixture-vs-fused", facts)


def every_step_is_strict() -> Finding:
    """For each step of the ladder, a query that only the later criterion separates."""
    steps: dict[str, tuple[Criterion, Criterion, tuple[list[str], ...]]] = {
        "sigma-vs-fused": (sigma_separated, separated_in_fused, (["A"], ["B"], ["C", "D", "T"])),
        "mixture-vs-fused": (separated_in_fused, separated_in_mixture, (["X1"], ["X3"], [])),
        "unfaithful": (separated_in_mixture, separated_by_context, (["A"], ["B"], ["C", "T1"])),
        "constant-mixing": (separated_by_context, exact_independence, (["A"], ["B"], [])),
    }
    rungs = pairwise(["σ", "F", "M", "contextual", "exact"])
    facts = {}
    for (lower, higher), (name, (earlier, later, query)) in zip(rungs, steps.items(), strict=True):
        m = example(name)
        facts[f"{name} meets the premises, and tells {higher} from {lower}"] = (
            not check_premises(m) and later(m, *query) and not earlier(m, *query)
        )
    return shown("an example for each step", facts, models=len(steps))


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
