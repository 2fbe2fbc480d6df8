"""Proposition 2, for every model: its selected twin has its oracle, and a new ancestor.

The model is taken to have the twin's new variables already, with no edges, which changes none of
its separations.
"""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    DAG,
    MODEL,
    VERTEX,
    WELL_FORMED,
    M,
    Model,
    ancestry,
    d,
    e,
    edge,
    f,
    first,
    given,
    mixing,
    mixture_ball,
    named,
    q,
    second,
    u,
    v,
    z,
)
from proofs_checks.proofs.formulas import (
    TRUE,
    Relation,
    Symbol,
    Term,
    constants,
    equal,
    exists,
    forall,
    if_else,
    implies,
    variables,
)
from proofs_checks.proofs.kernel import Fact, Least, Proof, define, least

# The new path is a -> L -> b. An edge out of a mixing variable cannot be switched off, so for a
# mixing a it is a -> K -> L -> b.
a, b, switch, K, L = constants(VERTEX, "a b switch K L")

# A DAG of the twin is an `old` one with the switch `on` or off.
TWIN_DAG = "TwinDag"
x, y = variables(TWIN_DAG, 2)
old = Symbol("old", (TWIN_DAG,), DAG)
on = Symbol("on", (TWIN_DAG,))
#: Any set of variables, for premise 2.
chosen = Symbol("chosen", (VERTEX,))


def _twin_edge(x: Term, u: Term, v: Term) -> Term:
    def joins(tail: Term, head: Term) -> Term:
        return equal(u, tail) & equal(v, head)

    always = joins(switch, L) | joins(switch, b) | (mixing(a) & joins(a, K))
    gated = if_else(on(x), joins(L, b), if_else(mixing(a), joins(K, L), joins(a, L)))
    return edge(old(x), u, v) | always | gated


TWIN = Model(
    TWIN_DAG,
    define("twin_edge", (TWIN_DAG, VERTEX, VERTEX), _twin_edge),
    lambda v: mixing(v) | equal(v, switch),
    lambda t, x, y: if_else(equal(t, switch), equal(on(x), on(y)), MODEL.agree(t, old(x), old(y))),
)
TWIN_M = mixture_ball("twin", TWIN)
(twin_ancestor,) = ancestry("twin_ancestor", TWIN).relations


def _directed_paths(name: str, m: Model) -> Least:
    """One DAG has a directed path from u to v, which may be empty."""
    (d,) = variables(m.dag, 1)
    return least(
        name,
        (m.dag, VERTEX, VERTEX),
        lambda leads: {
            "itself": implies(TRUE, leads(d, v, v)),
            "a parent": implies(m.edge(d, u, v) & leads(d, v, z), leads(d, u, z)),
        },
    )


(leads,) = _directed_paths("leads", MODEL).relations
TWIN_PATHS = _directed_paths("twin_leads", TWIN)

old_blend = define(
    "old_blend", (DAG, TWIN_DAG, TWIN_DAG), lambda f, x, y: MODEL.blends(f, old(x), old(y), chosen)
)
have_blend = define("have_blend", (TWIN_DAG, TWIN_DAG), lambda x, y: TWIN.premise_2(x, y, chosen))


def _new(v: Term) -> Term:
    return equal(v, switch) | equal(v, K) | equal(v, L)


def proposition_2_proof() -> Proof:
    """The twin has the oracle, the new ancestor, and whichever premises the model has."""
    p = Proof()
    fresh = p.assume(
        "a and b differ, and the switch, K and L are new variables",
        Term("distinct", (a, b, switch, K, L))
        & implies(edge(d, u, v), ~_new(u) & ~_new(v))
        & implies(mixing(v), ~_new(v)),
    )
    crossed = p.assume(
        "the twin has each DAG with the switch on, and with it off",
        exists(TWIN_DAG, lambda x: equal(old(x), d) & on(x))
        & exists(TWIN_DAG, lambda x: equal(old(x), d) & ~on(x)),
    )
    selected = p.assume(
        "the switch is selected", given(q, switch) & ~first(q, switch) & ~second(q, switch)
    )
    latent = p.assume("K and L are latent", ~named(q, K) & ~named(q, L))

    def in_twins(state: Relation) -> Relation:
        return lambda q, v, d: forall(TWIN_DAG, lambda x: implies(equal(old(x), d), state(q, v, x)))

    kept = p.induct(
        "a walk of the model is one of the twin",
        M.states,
        [in_twins(TWIN_M.up), in_twins(TWIN_M.down)],
        crossed,
    )

    def up(q: Term, v: Term, x: Term) -> Term:
        left_b = if_else(given(q, b), M.down(q, b, old(x)), M.up(q, b, old(x)))
        return if_else(
            _new(v), equal(v, switch) | (equal(v, L) & on(x) & left_b), M.up(q, v, old(x))
        )

    def down(q: Term, v: Term, x: Term) -> Term:
        seen = M.down(q, v, old(x)) | (M.up(q, v, old(x)) & ~given(q, v))
        return if_else(_new(v), equal(v, K) | (equal(v, L) & ~on(x)), seen)

    nothing_new = p.induct(
        "a walk of the twin gains nothing from the new variables",
        TWIN_M.states,
        [up, down],
        fresh,
        selected,
        latent,
    )
    p.conclude(
        "the oracles agree",
        equal(M.separated(q), TWIN_M.separated(q)),
        kept,
        nothing_new,
        crossed,
        selected,
        latent,
    )
    p.conclude("a is an ancestor of b in the twin", twin_ancestor(a, b), crossed)

    formed = p.assume(*WELL_FORMED)
    ordinary = p.assume("b is no mixing variable", ~mixing(b))
    premise_1 = p.assume("premise 1", MODEL.premise_1())
    premise_2 = p.assume("premise 2", MODEL.premise_2(d, e, chosen))
    p.conclude("the twin is well formed", TWIN.well_formed(), formed, ordinary, fresh)
    _no_cycles(p, fresh)
    p.conclude("it keeps premise 1", TWIN.premise_1(), premise_1, fresh)
    blended = p.show(
        "a blend of the old DAGs gives one of the twin's",
        implies(old_blend(f, x, y), have_blend(x, y)),
        crossed.at({d: f}),
        fresh,
    )
    instance = premise_2.at({d: old(x), e: old(y)})
    p.states(
        p.combine("it keeps premise 2", have_blend(x, y), blended, instance, unfold=[old_blend])
    )
    return p


def _no_cycles(p: Proof, fresh: Fact) -> None:
    """The switch comes first in every DAG. L comes next if it is on, and last, after K, if not."""

    def in_order(x: Term, u: Term, v: Term) -> Term:
        last = equal(v, L) & ~on(x)
        from_old = if_else(_new(v), equal(v, K) | last, leads(old(x), u, v))
        from_new = equal(u, switch) | (equal(u, K) & last)
        from_new |= equal(u, L) & on(x) & ~equal(v, switch)
        return equal(u, v) | if_else(_new(u), from_new, from_old)

    (twin_leads,) = TWIN_PATHS.relations
    p.conclude(
        "its DAGs have no cycle",
        implies(TWIN.edge(x, u, v), ~twin_leads(x, v, u)),
        p.induct("directed paths keep the new variables in order", TWIN_PATHS, [in_order], fresh),
        p.assume("the DAGs have no cycle", implies(edge(d, u, v), ~leads(d, v, u))),
        fresh,
    )
