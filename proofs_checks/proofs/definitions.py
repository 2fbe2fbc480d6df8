"""Mixtures, queries, separation, ancestors and splits, for any number of variables and DAGs.

The theorems mean what this module says. The tests evaluate each definition on real models, and
compare it with the library and with the literal twins.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from proofs_checks.proofs.formulas import (
    TRUE,
    Relation,
    Symbol,
    Term,
    equal,
    exists,
    forall,
    if_else,
    implies,
    variables,
)
from proofs_checks.proofs.kernel import Defined, Fact, Least, define, least

VERTEX, DAG, QUERY = "Vertex", "Dag", "Query"
u, v, z, a, b = variables(VERTEX, 5)
d, e, f = variables(DAG, 3)
q, r = variables(QUERY, 2)

# The model. edge(d, u, v) says that the DAG d has u -> v.
edge = Symbol("edge", (DAG, VERTEX, VERTEX))
mixing = Symbol("mixing", (VERTEX,))
selected = Symbol("selected", (VERTEX,))
value = Symbol("value", (VERTEX, DAG), "Value")

# A query names the sets A, B and C. Its context is the value of C's mixing variables in `home`.
first, second, given = (Symbol(name, (QUERY, VERTEX)) for name in ("first", "second", "given"))
home = Symbol("home", (QUERY,), DAG)


class Model(NamedTuple):
    """DAGs of one sort. agree(t, d, e) says that the mixing variable t has one value in d and e."""

    dag: str
    edge: Relation
    mixing: Relation
    agree: Relation

    def well_formed(self) -> Term:
        """Mixing variables have no parents, and the same children in every DAG."""
        d, e = variables(self.dag, 2)
        return implies(
            self.edge(d, u, v), ~self.mixing(v) & implies(self.mixing(u), self.edge(e, u, v))
        )

    def premise_1(self) -> Term:
        """Two DAGs that agree on the mixing parents of v give it the same parents."""
        d, e = variables(self.dag, 2)
        alike = forall(
            VERTEX, lambda t: implies(self.mixing(t) & self.edge(d, t, v), self.agree(t, d, e))
        )
        return implies(self.edge(d, u, v) & alike, self.edge(e, u, v))

    def blends(self, f: Term, d: Term, e: Term, inside: Relation) -> Term:
        """The DAG f has the values of d on a set of variables, and those of e elsewhere."""
        return forall(
            VERTEX,
            lambda t: implies(
                self.mixing(t), if_else(inside(t), self.agree(t, f, d), self.agree(t, f, e))
            ),
        )

    def premise_2(self, d: Term, e: Term, inside: Relation) -> Term:
        """Any two DAGs have a blend. The premise says so of every set; a proof names its own."""
        return exists(self.dag, lambda f: self.blends(f, d, e, inside))


MODEL = Model(DAG, edge, mixing, lambda t, d, e: equal(value(t, d), value(t, e)))


def same(one: Relation, other: Relation) -> Term:
    """Two sets of variables are equal."""
    return forall(VERTEX, lambda v: equal(one(v), other(v)))


def alike(part: Relation, q: Term, r: Term) -> Term:
    """Two queries have the same `first`, `second` or `given`."""
    return same(lambda v: part(q, v), lambda v: part(r, v))


def named(q: Term, v: Term) -> Term:
    """v is in A, B or C."""
    return first(q, v) | second(q, v) | given(q, v)


# Hypotheses that several proofs assume.
WELL_FORMED = Fact(
    "mixing variables have no parents, and the same children in every DAG", MODEL.well_formed()
)
DISJOINT = Fact("no member of A or B is given", implies(given(q, v), ~first(q, v) & ~second(q, v)))

kept = define(
    "kept",
    (QUERY, DAG),
    lambda q, d: forall(
        VERTEX, lambda t: implies(mixing(t) & given(q, t), MODEL.agree(t, d, home(q)))
    ),
)


class Ball(NamedTuple):
    """Where open walks from A get to: `up` from a child or as the start, `down` from a parent."""

    states: Least
    up: Relation
    down: Relation
    separated: Defined


def ball(name: str, place: tuple[str, ...], rules: Callable[..., dict[str, Term]]) -> Ball:
    """A query is separated if no state lies in B. A state's `place` is its DAG, if it has one."""
    states = least(f"up_{name} down_{name}", (QUERY, VERTEX, *place), rules)
    up, down = states.relations

    def reached(q: Term, v: Term) -> Term:
        if place:
            return exists(place[0], lambda d: up(q, v, d) | down(q, v, d))
        return up(q, v) | down(q, v)

    def separated(q: Term) -> Term:
        return ~exists(VERTEX, lambda v: second(q, v) & reached(q, v))

    return Ball(states, up, down, define(f"separated_{name}", (QUERY,), separated))


def moves(up: Relation, down: Relation, edge: Relation) -> dict[str, Term]:
    """An open walk turns round at a given collider, and passes any other variable not given."""
    turns = (given(q, v) & down(v)) | (~given(q, v) & up(v))
    return {
        "to a parent": implies(turns & edge(u, v), up(u)),
        "to a child": implies((up(u) | down(u)) & ~given(q, u) & edge(u, v), down(v)),
    }


def mixture_ball(name: str, m: Model, allowed: Relation = lambda q, d: TRUE) -> Ball:
    """Open walks in the mixture graph of the `allowed` DAGs."""
    d, e = variables(m.dag, 2)

    def rules(up: Relation, down: Relation) -> dict[str, Term]:
        return {
            "start": implies(first(q, v) & allowed(q, d), up(q, v, d)),
            **moves(lambda v: up(q, v, d), lambda v: down(q, v, d), lambda *e: m.edge(d, *e)),
            "change DAG": implies(up(q, v, d) & m.mixing(v) & allowed(q, e), up(q, v, e)),
        }

    return ball(name, (m.dag,), rules)


def fused_edge(u: Term, v: Term) -> Term:
    """F has u -> v."""
    return exists(DAG, lambda d: edge(d, u, v))


M = mixture_ball("M", MODEL)
CONTEXT = mixture_ball("context", MODEL, kept)
F = ball(
    "F",
    (),
    lambda up, down: {
        "start": implies(first(q, v), up(q, v)),
        **moves(lambda v: up(q, v), lambda v: down(q, v), fused_edge),
    },
)


def ancestry(name: str, m: Model) -> Least:
    """Ancestors in F. Each variable is its own."""
    (d,) = variables(m.dag, 1)
    return least(
        name,
        (VERTEX, VERTEX),
        lambda above: {
            "itself": implies(TRUE, above(v, v)),
            "a parent": implies(m.edge(d, u, v) & above(v, z), above(u, z)),
        },
    )


ANCESTRY = ancestry("ancestor", MODEL)
(ancestor,) = ANCESTRY.relations
above_selection = define(
    "above_selection", (VERTEX,), lambda v: exists(VERTEX, lambda s: selected(s) & ancestor(v, s))
)


def true_tail(u: Term, v: Term) -> Term:
    """u -* v is true: u is an ancestor in F of v or of S."""
    return ancestor(u, v) | above_selection(u)


def _asks(q: Term, a: Term, b: Term) -> Term:
    ends = same(lambda v: first(q, v), lambda v: equal(v, a))
    ends &= same(lambda v: second(q, v), lambda v: equal(v, b))
    return ends & forall(VERTEX, lambda s: implies(selected(s), given(q, s)))


def _smaller(r: Term, q: Term) -> Term:
    within = forall(
        VERTEX, lambda v: implies(selected(v), given(r, v)) & implies(given(r, v), given(q, v))
    )
    return alike(first, q, r) & alike(second, q, r) & within & ~alike(given, q, r)


# q is a query to the oracle about a and b, so it gives all of S.
asks = define("asks", (QUERY, VERTEX, VERTEX), _asks)
# r has the ends of q, and gives S and a proper subset of what q gives.
smaller = define("smaller", (QUERY, QUERY), _smaller)
minimal = define(
    "minimal",
    (QUERY,),
    lambda q: M.separated(q) & forall(QUERY, lambda r: implies(smaller(r, q), ~M.separated(r))),
)

RELEVANCE = least(
    "relevant",
    (QUERY, VERTEX, DAG),
    lambda relevant: {
        "named": implies(named(q, v) & kept(q, d), relevant(q, v, d)),
        "a parent": implies(relevant(q, v, d) & edge(d, u, v), relevant(q, u, d)),
    },
)
(relevant,) = RELEVANCE.relations


def link(q: Term, u: Term, v: Term, d: Term) -> Term:
    """The DAG d makes u -> v a link."""
    return edge(d, u, v) & relevant(q, v, d) & ~given(q, u)


def crossed(q: Term, inside: Relation) -> Term:
    """Some link has just one end in the set."""

    def leaves(u: Term, v: Term) -> Term:
        return exists(DAG, lambda d: link(q, u, v, d)) & ~equal(inside(u), inside(v))

    return exists(VERTEX, lambda u: exists(VERTEX, lambda v: leaves(u, v)))


def is_split(q: Term, inside: Relation) -> Term:
    """The set holds A and misses B, and no link crosses it."""
    holds = forall(VERTEX, lambda v: implies(first(q, v), inside(v)))
    misses = forall(VERTEX, lambda v: implies(second(q, v), ~inside(v)))
    return holds & misses & ~crossed(q, inside)
