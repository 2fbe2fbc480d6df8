"""Each criterion separates whatever the one before it does: σ, F, M, contextual.

The step from F to M is Proposition 1. Every step says that an open walk of the later criterion is
one of the earlier, and none needs a premise.
"""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    CONTEXT,
    DISJOINT,
    F,
    M,
    ancestor,
    ball,
    first,
    fused_edge,
    given,
    q,
    u,
    v,
)
from proofs_checks.proofs.formulas import Relation, Term, implies
from proofs_checks.proofs.kernel import Fact, Proof


def _sigma_rules(up: Relation, down: Relation) -> dict[str, Term]:
    # A given u blocks its edge u -> v only if that edge is on no cycle. Every state `up` has
    # passed this test for the edge that it came by.
    usable = fused_edge(u, v) & (~given(q, u) | ancestor(v, u))
    return {
        "start": implies(first(q, v), up(q, v)),
        "to a parent": implies((up(q, v) | (down(q, v) & given(q, v))) & usable, up(q, u)),
        "to a child": implies((up(q, u) | down(q, u)) & usable, down(q, v)),
    }


SIGMA = ball("sigma", (), _sigma_rules)


def sigma_to_fused() -> Proof:
    """What σ-separation separates, d-separation in F separates."""
    p = Proof()
    walks = p.induct(
        "a walk that is open in F is sigma-open",
        F.states,
        [lambda q, v: given(q, v) | SIGMA.up(q, v), SIGMA.down],
    )
    p.conclude(
        "sigma-separated sets are separated in F",
        implies(SIGMA.separated(q), F.separated(q)),
        walks,
        p.assume(*DISJOINT),
    )
    return p


def proposition_1() -> Proof:
    """What F separates, M separates. Mixing variables may be in the query, too."""
    p = Proof()
    walks = p.induct(
        "an open walk of M, with its DAGs forgotten, is one of F",
        M.states,
        [lambda q, v, d: F.up(q, v), lambda q, v, d: F.down(q, v)],
    )
    p.conclude("sets separated in F are so in M", implies(F.separated(q), M.separated(q)), walks)
    return p


def mixture_to_contextual() -> Proof:
    """What M separates is separated in every context."""
    p = Proof()
    p.states(separated_in_context(p))
    return p


def separated_in_context(p: Proof) -> Fact:
    """Fewer DAGs have fewer walks."""
    walks = p.induct("an open walk of the kept DAGs is one of M", CONTEXT.states, [M.up, M.down])
    return p.show(
        "sets separated in M are so in every context",
        implies(M.separated(q), CONTEXT.separated(q)),
        walks,
    )
