"""Lemma 1: each member of a minimal separator is an ancestor in F of an end, or of S."""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    ANCESTRY,
    QUERY,
    VERTEX,
    M,
    a,
    above_selection,
    alike,
    ancestor,
    asks,
    b,
    d,
    edge,
    first,
    given,
    minimal,
    named,
    q,
    r,
    same,
    second,
    smaller,
    u,
    v,
    z,
)
from proofs_checks.proofs.formulas import Term, equal, exists, forall, implies
from proofs_checks.proofs.kernel import Fact, Proof, define

# v is an ancestor in F of a variable that r names.
above = define(
    "above", (QUERY, VERTEX), lambda r, v: exists(VERTEX, lambda z: named(r, z) & ancestor(v, z))
)


def _same_ends(r: Term, q: Term) -> Term:
    return alike(first, r, q) & alike(second, r, q)


# r is q without some given variables, none of which is an ancestor of what r still names.
trims = define(
    "trims",
    (QUERY, QUERY),
    lambda r, q: (
        _same_ends(r, q) & same(lambda v: given(r, v), lambda v: given(q, v) & above(r, v))
    ),
)


def lemma_1_proof() -> Proof:
    """The lemma, and one like it for separators that need not be minimal."""
    p = Proof()
    p.states(minimal_separators_hold_ancestors(p))
    lacks = same(lambda v: given(r, v), lambda v: given(q, v) & ~equal(v, z))
    p.conclude(
        "a member that a separator cannot do without is an ancestor of an end or another member",
        implies(M.separated(q) & _same_ends(r, q) & lacks & ~M.separated(r), above(r, z)),
        trimming_separates(p),
    )
    return p


def transitivity(p: Proof) -> Fact:
    """An ancestor of an ancestor is an ancestor."""
    return p.induct(
        "ancestry is transitive",
        ANCESTRY,
        [lambda u, v: forall(VERTEX, lambda z: implies(ancestor(v, z), ancestor(u, z)))],
    )


def trimming_separates(p: Proof) -> Fact:
    """Given variables that are no ancestors of the rest of the query can be left out."""

    def up(r: Term, v: Term, d: Term) -> Term:
        return above(r, v) & forall(QUERY, lambda q: implies(trims(r, q), M.up(q, v, d)))

    def down(r: Term, v: Term, d: Term) -> Term:
        return forall(QUERY, lambda q: implies(trims(r, q) & above(r, v), M.down(q, v, d)))

    ancestral = p.show(
        "the ancestors hold the query, and the parents of each of them",
        implies(named(r, u) | (edge(d, u, v) & above(r, v)), above(r, u)),
    )
    walks = p.induct(
        "among the ancestors, a walk stays open given more",
        M.states,
        [up, down],
        ancestral,
        unfold=[*M.states.relations, trims],
    )
    return p.combine(
        "a trimmed separator separates",
        implies(trims(r, q) & M.separated(q), M.separated(r)),
        walks,
        ancestral,
        unfold=[trims, M.separated],
    )


def _allowed(v: Term, a: Term, b: Term) -> Term:
    return ancestor(v, a) | ancestor(v, b) | above_selection(v)


# r is q cut down to the ancestors of a, b and S.
cuts = define(
    "cuts",
    (QUERY, QUERY, VERTEX, VERTEX),
    lambda r, q, a, b: (
        _same_ends(r, q) & same(lambda v: given(r, v), lambda v: given(q, v) & _allowed(v, a, b))
    ),
)


def minimal_separators_hold_ancestors(p: Proof) -> Fact:
    """The cut still separates, so a minimal separator loses nothing to it."""
    subset = p.assume(
        "the members of a set that are ancestors of a, b or S can be given alone",
        exists(QUERY, lambda r: cuts(r, q, a, b)),
    )
    cut = asks(q, a, b) & cuts(r, q, a, b)
    trimmed = p.show("the cut only trims", implies(cut, trims(r, q)), transitivity(p))
    shrinks = p.show(
        "a cut that loses a member is smaller",
        implies(cut & given(q, z) & ~_allowed(z, a, b), smaller(r, q)),
    )
    least = p.show(
        "a minimal separator separates, and no smaller set does",
        implies(minimal(q), M.separated(q) & ~(smaller(r, q) & M.separated(r))),
    )
    return p.combine(
        "each member of a minimal separator is an ancestor of an end or of S",
        implies(asks(q, a, b) & minimal(q) & given(q, z), _allowed(z, a, b)),
        subset.at(),
        trimmed,
        trimming_separates(p),
        shrinks,
        least,
    )
