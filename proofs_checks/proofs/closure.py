"""The closure of Lemma 1, which `cim_plus` uses, forces only true tails."""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    VERTEX,
    a,
    ancestor,
    asks,
    b,
    given,
    minimal,
    q,
    true_tail,
    z,
)
from proofs_checks.proofs.formulas import TRUE, Relation, Term, implies, variables
from proofs_checks.proofs.kernel import Proof, least
from proofs_checks.proofs.lemma_1 import minimal_separators_hold_ancestors, transitivity
from proofs_checks.proofs.theorem_2 import ruled_out, true_knowledge

j, k = variables(VERTEX, 2)


def _rules(removed: Relation) -> dict[str, Term]:
    def cleared(end: Term) -> Term:
        return removed(j, k, end) | ruled_out(z, end)

    member = asks(q, a, b) & minimal(q) & given(q, z)
    return {
        "the far end": implies(TRUE, removed(j, k, k)),
        "known": implies(ruled_out(j, z), removed(j, k, z)),
        "a separator": implies(member & cleared(a) & cleared(b), removed(j, k, z)),
    }


# removed(j, k, z): z is no descendant of j, if j is no ancestor of k or of S.
REMOVAL = least("removed", (VERTEX, VERTEX, VERTEX), _rules)
(removed,) = REMOVAL.relations


def closure_proof() -> Proof:
    """If j itself is removed, then the tail of j -* k is true."""
    p = Proof()
    no_descendant = p.induct(
        "unless the tail is true, nothing that is removed descends from j",
        REMOVAL,
        [lambda j, k, z: true_tail(j, k) | ~ancestor(j, z)],
        *true_knowledge(p),
        minimal_separators_hold_ancestors(p),
        transitivity(p),
    )
    p.conclude("a forced tail is true", implies(removed(j, k, j), true_tail(j, k)), no_descendant)
    return p
