"""Lemma A, the heart of Theorem 1: under premises 1 and 2, separation gives a split."""

from __future__ import annotations

from collections.abc import Callable

from proofs_checks.proofs.definitions import (
    CONTEXT,
    DAG,
    DISJOINT,
    MODEL,
    QUERY,
    RELEVANCE,
    VERTEX,
    WELL_FORMED,
    crossed,
    d,
    e,
    edge,
    f,
    first,
    given,
    is_split,
    kept,
    link,
    mixing,
    q,
    relevant,
    second,
    u,
    v,
)
from proofs_checks.proofs.formulas import Term, exists, forall, if_else, implies
from proofs_checks.proofs.kernel import Fact, Proof, define, least

# What links join to A. Unlike a split, it tells the copies of a variable apart.
JOINING = least(
    "joined",
    (QUERY, VERTEX, DAG),
    lambda joined: {
        "start": implies(first(q, v) & kept(q, d), joined(q, v, d)),
        "to a parent": implies(joined(q, v, d) & link(q, u, v, d), joined(q, u, d)),
        "to a child": implies(joined(q, u, d) & link(q, u, v, d), joined(q, v, d)),
        "change DAG": implies(joined(q, v, d) & mixing(v) & kept(q, e), joined(q, v, e)),
    },
)
(joined,) = JOINING.relations
side = define("side", (QUERY, VERTEX), lambda q, v: exists(DAG, lambda d: joined(q, v, d)))

# The DAG f has the values of d on the side, and those of e off it.
blend = define(
    "blend",
    (QUERY, DAG, DAG, DAG),
    lambda q, f, d, e: kept(q, d) & kept(q, e) & MODEL.blends(f, d, e, lambda t: side(q, t)),
)


def find_split(p: Proof) -> Fact:
    """Lemma A: `side` is a split of every query that is separated in its context."""
    formed = p.assume(*WELL_FORMED)
    disjoint = p.assume(*DISJOINT)
    premise_1 = p.assume("premise 1", MODEL.premise_1())
    premise_2 = p.assume("premise 2", MODEL.premise_2(d, e, lambda t: side(q, t)))
    up, down, separated = CONTEXT.up, CONTEXT.down, CONTEXT.separated

    in_context = p.induct("relevance is in kept DAGs", RELEVANCE, [lambda q, v, d: kept(q, d)])
    pruned = p.induct(
        "what is joined is relevant, or a mixing variable that is not given",
        JOINING,
        [lambda q, v, d: kept(q, d) & if_else(mixing(v), ~given(q, v), relevant(q, v, d))],
        disjoint,
        formed,
    )
    turns = p.induct(
        "a walk that comes down to a relevant variable can come back up",
        RELEVANCE,
        [lambda q, v, d: implies(separated(q) & down(q, v, d) & ~given(q, v), up(q, v, d))],
    )
    reached = p.induct(
        "a walk reaches all that is joined",
        JOINING,
        [lambda q, v, d: implies(separated(q), if_else(given(q, v), down(q, v, d), up(q, v, d)))],
        turns,
        pruned,
        disjoint,
    )

    blend_kept = p.show("a blend is kept", implies(blend(q, f, d, e), kept(q, f)))
    inner_edges = p.show(
        "what is joined in d has its parents in the blend",
        implies(blend(q, f, d, e) & joined(q, v, d) & edge(d, u, v), edge(f, u, v)),
        premise_1,
        pruned,
        formed,
    )
    outer_edges = p.show(
        "so has what is relevant in e, and not joined there",
        implies(
            blend(q, f, d, e) & relevant(q, v, e) & ~joined(q, v, e) & edge(e, u, v), edge(f, u, v)
        ),
        premise_1,
    )
    inner = p.induct(
        "what is joined and relevant in d is relevant in the blend",
        RELEVANCE,
        [
            lambda q, v, d: _any_two(
                lambda f, e: implies(blend(q, f, d, e) & joined(q, v, d), relevant(q, v, f))
            )
        ],
        inner_edges,
        blend_kept,
    )
    outer = p.induct(
        "so is what is relevant in e, and not joined there",
        RELEVANCE,
        [
            lambda q, v, e: _any_two(
                lambda f, d: implies(blend(q, f, d, e) & ~joined(q, v, e), relevant(q, v, f))
            )
        ],
        outer_edges,
        blend_kept,
    )
    carried = p.induct(
        "what is joined in d is joined in the blend",
        JOINING,
        [lambda q, v, d: _any_two(lambda f, e: implies(blend(q, f, d, e), joined(q, v, f)))],
        inner,
        inner_edges,
        blend_kept,
    )
    touches = link(q, u, v, e) & (joined(q, u, d) | joined(q, v, d))
    closed = p.show(
        "a link of e with an end that is joined in d lies on the side",
        implies(blend(q, f, d, e) & touches, side(q, u) & side(q, v)),
        carried,
        outer,
        outer_edges,
    )
    blended = p.combine(
        "kept DAGs have a blend",
        implies(kept(q, d) & kept(q, e), exists(DAG, lambda f: blend(q, f, d, e))),
        premise_2.at(),
        unfold=[blend],
    )
    linked = p.combine(
        "so every link with an end on the side lies on it",
        implies(touches, side(q, u) & side(q, v)),
        closed,
        blended.at(),
        in_context,
        pruned,
    )
    uncrossed = p.show("no link crosses the side", ~crossed(q, lambda v: side(q, v)), linked)
    holds = p.show("A is on the side", implies(first(q, v), side(q, v)))
    misses = p.combine(
        "B is not",
        implies(separated(q) & second(q, v), ~side(q, v)),
        reached,
        unfold=[side, separated],
    )
    split = implies(separated(q), is_split(q, lambda v: side(q, v)))
    return p.combine("the side is a split", split, holds, misses, uncrossed)


def _any_two(claim: Callable[[Term, Term], Term]) -> Term:
    return forall(DAG, lambda one: forall(DAG, lambda other: claim(one, other)))
