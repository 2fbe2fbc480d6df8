"""Theorem 1's two lemmas on graphs: separation gives a split, and each side keeps to itself.

What is left is that the density then factors. docs/proofs.md does that in writing, and
`proofs_checks.factorisation` does it with sympy.
"""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    CONTEXT,
    DAG,
    DISJOINT,
    MODEL,
    QUERY,
    RELEVANCE,
    VERTEX,
    WELL_FORMED,
    M,
    alike,
    crossed,
    d,
    e,
    edge,
    first,
    given,
    home,
    is_split,
    kept,
    mixing,
    named,
    q,
    relevant,
    u,
    v,
)
from proofs_checks.proofs.formulas import Relation, Symbol, Term, constants, equal, forall, implies
from proofs_checks.proofs.kernel import Fact, Proof, define
from proofs_checks.proofs.ladder import separated_in_context
from proofs_checks.proofs.splits import find_split, side

# Any query and any set of variables. What is shown of them holds of all, as nothing is assumed.
(query,) = constants(QUERY, "query")
inside = Symbol("inside", (VERTEX,))


def theorem_1_proof() -> Proof:
    """Separation in M gives a split for every context, and no side reads the other's values."""
    p = Proof()
    p.conclude(
        "separation in M gives a split for every context",
        implies(M.separated(q), is_split(q, lambda v: side(q, v))),
        separated_in_context(p),
        find_split(p),
    )
    sides_keep_to_themselves(p)
    return p


def contextual_soundness() -> Proof:
    """The same from contextual separation, and its converse, which needs no premise."""
    p = Proof()
    p.conclude(
        "contextual separation gives a split",
        implies(CONTEXT.separated(q), is_split(q, lambda v: side(q, v))),
        find_split(p),
    )
    sides_keep_to_themselves(p)
    p.conclude(
        "a split gives contextual separation",
        implies(is_split(query, inside), CONTEXT.separated(query)),
        walks_stay(p, query, query, inside),
        p.assume(*DISJOINT),
    )
    return p


def sides_keep_to_themselves(p: Proof) -> None:
    """Lemma B: on a set that no link crosses, the set's own values settle relevance and parents.

    It holds of both sides of a split, since no link crosses the complement either.
    """

    def agree_inside(q: Term, d: Term, e: Term) -> Term:
        values = forall(VERTEX, lambda t: implies(mixing(t) & inside(t), MODEL.agree(t, d, e)))
        return ~crossed(q, inside) & kept(q, d) & kept(q, e) & values

    agree = define("agree_inside", (QUERY, DAG, DAG), agree_inside)
    relevant_inside = agree(q, d, e) & inside(v) & relevant(q, v, d)
    parents = p.conclude(
        "the values on a side settle the parents of its relevant variables",
        implies(relevant_inside & edge(d, u, v), edge(e, u, v)),
        p.assume("premise 1", MODEL.premise_1()),
    )
    settled = p.induct(
        "relevance on a side carries over",
        RELEVANCE,
        [
            lambda q, v, d: forall(
                DAG, lambda e: implies(agree(q, d, e) & inside(v), relevant(q, v, e))
            )
        ],
        parents,
    )
    p.conclude(
        "the values on a side settle which of its variables are relevant",
        implies(relevant_inside, relevant(q, v, e)),
        settled,
    )


def walks_stay(p: Proof, r: Term, q: Term, within: Relation) -> Fact:
    """Lemma C: a walk that starts in a set which no link crosses is relevant only inside it.

    The walks are those of the query r, and the links those of q, which gives the same.
    """
    starts = forall(VERTEX, lambda v: implies(first(r, v), within(v) & named(q, v)))
    fits = starts & alike(given, q, r) & equal(home(q), home(r)) & ~crossed(q, within)
    starts_inside = define("starts_inside", (), lambda: fits)

    def up(walk: Term, v: Term, d: Term) -> Term:
        there = given(q, v) | (within(v) & (mixing(v) | relevant(q, v, d)))
        return implies(starts_inside() & equal(walk, r), kept(q, d) & there)

    def down(walk: Term, v: Term, d: Term) -> Term:
        there = implies(relevant(q, v, d), within(v))
        return implies(starts_inside() & equal(walk, r), kept(q, d) & there)

    formed = p.assume(*WELL_FORMED)
    stays = p.induct("a walk stays on its side", CONTEXT.states, [up, down], formed)
    reached = CONTEXT.up(r, v, d) | (CONTEXT.down(r, v, d) & named(q, v))
    return p.combine(
        "so it comes up to nothing outside, and down to nothing outside that is named",
        implies(fits & reached, given(q, v) | within(v)),
        stays,
        unfold=[starts_inside, relevant],
    )
