"""The Y shape forces a tail, with no waves.

Let a and b be separated, but connected given c and given z, and let c separate each of them from z.
Then c is an ancestor in F of z or of S. That holds for the contextual oracle, and for M's oracle
if no mixing variable is selected. The example `y-shape` shows that it fails otherwise.
"""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    CONTEXT,
    DAG,
    QUERY,
    VERTEX,
    WELL_FORMED,
    Ball,
    M,
    above_selection,
    alike,
    ancestor,
    asks,
    d,
    first,
    given,
    home,
    is_split,
    mixing,
    q,
    r,
    same,
    second,
    selected,
    true_tail,
    v,
)
from proofs_checks.proofs.formulas import (
    TRUE,
    Relation,
    Term,
    constants,
    equal,
    exists,
    forall,
    implies,
)
from proofs_checks.proofs.kernel import Fact, Proof, define
from proofs_checks.proofs.ladder import separated_in_context
from proofs_checks.proofs.splits import find_split, side
from proofs_checks.proofs.theorem_1 import walks_stay

a, b, c, z = constants(VERTEX, "a b c z")

# ab_z asks about a and b given z and S, and so on. Those with a 2 have a context of their own.
ab, ba, ab_z, ba_z, az_c, bz_c, ab2, ab2_c = constants(QUERY, "ab ba ab_z ba_z az_c bz_c ab2 ab2_c")

# r starts where q does and gives v too.
adds = define(
    "adds",
    (QUERY, QUERY, VERTEX),
    lambda r, q, v: (
        alike(first, r, q)
        & equal(home(r), home(q))
        & same(lambda u: given(r, u), lambda u: given(q, u) | equal(u, v))
    ),
)


def _is(q: Term, one: Term, other: Term, like: Term, extra: Term | None = None) -> Term:
    def gives(v: Term) -> Term:
        return selected(v) if extra is None else selected(v) | equal(v, extra)

    return asks(q, one, other) & same(lambda v: given(q, v), gives) & equal(home(q), home(like))


QUERIES = (
    _is(ab, a, b, ab)
    & _is(ab_z, a, b, ab, z)
    & _is(az_c, a, z, ab, c)
    & _is(ba, b, a, ab)
    & _is(ba_z, b, a, ab, z)
    & _is(bz_c, b, z, ab, c)
    & _is(ab2, a, b, ab2)
    & _is(ab2_c, a, b, ab2, c)
)


def contextual() -> Proof:
    """For the contextual oracle. The queries lie in contexts where z and c connect a and b."""
    return _y_shape(CONTEXT)


def unselected() -> Proof:
    """For M's oracle, when no mixing variable is selected."""
    return _y_shape(M)


def _y_shape(ball: Ball) -> Proof:
    p = Proof()
    up, down, separated = ball.up, ball.down, ball.separated
    queries = p.assume("each query gives S, and c or z where its name says so", QUERIES)
    apart = p.assume("a and b are separated", separated(ab) & separated(ba) & separated(ab2))
    by_z = p.assume("giving z connects a and b", ~separated(ab_z) & ~separated(ba_z))
    by_c = p.assume("giving c connects a and b", ~separated(ab2_c))
    blocks = p.assume("c separates each of a and b from z", separated(az_c) & separated(bz_c))

    def comes(state: Relation, q: Term, v: Term) -> Term:
        return exists(DAG, lambda d: state(q, v, d))

    def unless_met(state: Relation) -> Relation:
        return lambda r, u, d: forall(
            QUERY,
            lambda q: forall(
                VERTEX, lambda v: implies(adds(r, q, v) & ~comes(down, q, v), state(q, u, d))
            ),
        )

    opened = p.induct(
        "giving v opens a walk only if one comes down to v",
        ball.states,
        [unless_met(up), unless_met(down)],
    )
    pairs = p.show(
        "the queries differ by c or z",
        adds(ab_z, ab, z)
        & adds(ba_z, ba, z)
        & adds(ab2_c, ab2, c)
        & adds(az_c, ab, c)
        & adds(bz_c, ba, c)
        & alike(second, ab_z, ab)
        & alike(second, ba_z, ba)
        & alike(second, ab2_c, ab2),
        queries,
    )
    connects = p.show(
        "so v connects two sets only if one does",
        implies(
            adds(r, q, v) & alike(second, r, q) & separated(q) & ~separated(r), comes(down, q, v)
        ),
        opened,
    )
    meet = p.combine(
        "walks come down to z from a and from b, and to c",
        comes(down, ab, z) & comes(down, ba, z) & comes(down, ab2, c),
        connects.at({r: ab_z, q: ab, v: z}),
        connects.at({r: ba_z, q: ba, v: z}),
        connects.at({r: ab2_c, q: ab2, v: c}),
        pairs,
        apart,
        by_z,
        by_c,
    )
    has_parent = p.induct(
        "no walk comes down to a mixing variable",
        ball.states,
        [lambda q, v, d: TRUE, lambda q, v, d: ~mixing(v)],
        p.assume(*WELL_FORMED),
    )

    def passes(q: Term, r: Term) -> Term:
        only_s = same(lambda v: given(q, v), selected)
        return adds(r, q, c) & only_s & ~mixing(c) & ~true_tail(c, z) & ~comes(up, q, c)

    survives = p.induct(
        "if c has no tail, giving it blocks only the walks to z that come up to c",
        ball.states,
        [
            lambda q, v, d: forall(QUERY, lambda r: implies(passes(q, r), up(r, v, d))),
            lambda q, v, d: forall(
                QUERY, lambda r: implies(passes(q, r) & true_tail(v, z), down(r, v, d))
            ),
        ],
    )
    needs = p.show(
        "so c separates a variable from z only if a walk comes up to c",
        implies(passes(q, r) & second(r, z) & comes(down, q, z), ~separated(r)),
        survives,
    )
    both = p.show(
        "if c has no tail, walks come up to it from a and from b",
        true_tail(c, z) | (comes(up, ab, c) & comes(up, ba, c)),
        needs.at({q: ab, r: az_c}),
        needs.at({q: ba, r: bz_c}),
        pairs,
        meet,
        has_parent,
        queries,
        blocks,
    )
    in_context = _in_context(p) if ball is M else ()
    split = p.combine(
        "a and b have a split",
        is_split(ab, lambda v: side(ab, v)),
        find_split(p).at({q: ab}),
        apart,
        *in_context[:1],
    )
    # The walks from a stay on the side, and those from b stay off it.
    regions: dict[Term, Relation] = {ab: lambda v: side(ab, v), ba: lambda v: ~side(ab, v)}
    sides = [
        p.combine(
            "a walk comes up to c only if c is on its side",
            implies(up(walk, c, d), selected(c) | within(c)),
            walks_stay(p, walk, ab, within).at({v: c}),
            split,
            queries,
            *in_context[1:],
            unfold=[asks],
        )
        for walk, within in regions.items()
    ]
    tail = p.combine(
        "c is an ancestor of z or of S",
        true_tail(c, z),
        both,
        *sides,
        unfold=[ancestor, above_selection],
    )
    p.states(tail)
    return p


def _in_context(p: Proof) -> tuple[Fact, Fact]:
    """S holds no mixing variable, so given S alone, M's walks are those of the one context."""
    unselected = p.assume("no mixing variable is selected", ~(mixing(v) & selected(v)))

    def given_s(state: Relation) -> Relation:
        return lambda q, v, d: implies(same(lambda u: given(q, u), selected), state(q, v, d))

    claims = [given_s(CONTEXT.up), given_s(CONTEXT.down)]
    walks = p.induct("a walk of M given S is one of the context", M.states, claims, unselected)
    return separated_in_context(p), walks
