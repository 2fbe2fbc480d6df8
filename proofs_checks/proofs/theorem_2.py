"""Theorem 2, step by step: the rules of Algorithms 1 and 2 give List 1 and only true marks.

A run of Algorithm 2 is any record of rounds that obeys its rules, so the order of visits is free.
So is whether a removal changes the neighbourhoods at once, as printed, or when the round ends.
"""

from __future__ import annotations

from proofs_checks.proofs.definitions import (
    QUERY,
    VERTEX,
    M,
    a,
    above_selection,
    ancestor,
    asks,
    b,
    given,
    minimal,
    q,
    r,
    selected,
    smaller,
    true_tail,
    u,
    v,
    z,
)
from proofs_checks.proofs.formulas import (
    Relation,
    Symbol,
    Term,
    constants,
    equal,
    exists,
    forall,
    implies,
    variables,
)
from proofs_checks.proofs.kernel import Fact, Proof, define, least
from proofs_checks.proofs.lemma_1 import minimal_separators_hold_ancestors, transitivity

observed = Symbol("observed", (VERTEX,))
#: The wave of u comes before that of v.
earlier = Symbol("earlier", (VERTEX, VERTEX))
#: Prior knowledge says that u is no ancestor of v.
known = Symbol("known", (VERTEX, VERTEX))

# Round n tries the sets of n members, and `end` comes after every round.
ROUND = "Round"
m, n = variables(ROUND, 2)
(end,) = constants(ROUND, "end")
before = Symbol("before", (ROUND, ROUND))
size = Symbol("size", (QUERY,), ROUND)
#: The round that follows the query's own.
after = Symbol("after", (QUERY,), ROUND)
#: a and b are adjacent when the round starts.
adjacent = Symbol("adjacent", (ROUND, VERTEX, VERTEX))
#: The query showed a and b to be separated, so its set is Sep(a, b) and Sep(b, a).
stored = Symbol("stored", (QUERY, VERTEX, VERTEX))


def ruled_out(u: Term, v: Term) -> Term:
    """The waves or the prior knowledge say that u is no ancestor of v."""
    return earlier(v, u) | known(u, v)


def between(a: Term, b: Term, v: Term) -> Term:
    """The wave of v lies from that of a to that of b."""
    return ~(earlier(v, a) & earlier(v, b)) & ~(earlier(a, v) & earlier(b, v))


def _members(q: Term, condition: Relation) -> Term:
    return forall(VERTEX, lambda v: implies(given(q, v) & ~selected(v), condition(v)))


# The query gives S and neighbours of a between the two waves, as they are when round n starts.
offered = define(
    "offered",
    (ROUND, QUERY, VERTEX, VERTEX),
    lambda n, q, a, b: asks(q, a, b) & _members(q, lambda v: adjacent(n, a, v) & between(a, b, v)),
)


def _unshielded(i: Term, j: Term, k: Term) -> Term:
    return arrowhead(i, j) & adjacent(end, j, k) & ~adjacent(end, i, k)


def _tail_rules(tail: Relation) -> dict[str, Term]:
    # Step 3 records any minimal separator that is offered at the end. The rules leave out that a
    # tail goes only where a circle is, so they put every tail that CIM does.
    recorded = minimal(q) & (offered(end, q, a, b) | offered(end, q, b, a))
    separator = stored(q, a, b) | stored(q, b, a) | recorded
    return {
        "steps 3 and 4": implies(
            _unshielded(a, z, b) & separator & given(q, z) & ~selected(z), tail(z, b)
        ),
        "step 5": implies(tail(u, v) & tail(v, z), tail(u, z)),
    }


# Step 2 puts u *-> v, and later steps put u -* v.
arrowhead = define(
    "arrowhead", (VERTEX, VERTEX), lambda u, v: adjacent(end, u, v) & ruled_out(v, u)
)
TAILS = least("tail", (VERTEX, VERTEX), _tail_rules)
(tail,) = TAILS.relations


def theorem_2_proof() -> Proof:
    """CIM's adjacencies mean what List 1 says, and its marks what List 2 says."""
    p = Proof()
    sep_is_minimal = _skeleton(p)
    arrowheads = p.conclude(
        "step 2: an arrowhead is true",
        implies(arrowhead(u, v), ~ancestor(v, u)),
        *true_knowledge(p),
    )
    tails = p.induct(
        "steps 3 to 5 keep the tails true",
        TAILS,
        [true_tail],
        sep_is_minimal,
        arrowheads,
        minimal_separators_hold_ancestors(p),
        transitivity(p),
        unfold=[tail, offered, above_selection],
    )
    p.conclude("a tail is true", implies(tail(u, v), true_tail(u, v)), tails)
    return p


def true_knowledge(p: Proof) -> tuple[Fact, Fact]:
    """Assume that the waves and the prior knowledge hold in F."""
    return (
        p.assume("premise 3", implies(earlier(v, u), ~ancestor(u, v))),
        p.assume("true knowledge", implies(known(u, v), ~ancestor(u, v))),
    )


def _apart(n: Term) -> Term:
    return ~adjacent(n, a, b) & ~adjacent(n, b, a)


def _skeleton(p: Proof) -> Fact:
    """Step 1. The hypotheses are the rules of Algorithm 2, and that a subset has fewer members."""
    sizes = p.assume(
        "every set has its round, and a proper subset an earlier one",
        before(size(q), end) & implies(smaller(r, q), before(size(r), size(q))),
    )
    in_turn = p.assume(
        "no round comes between one round and the next",
        implies(before(size(q), n), equal(after(q), n) | before(after(q), n)),
    )
    shrinks = p.assume(
        "a removed edge never comes back",
        implies(before(m, n) & adjacent(n, a, b), adjacent(m, a, b)),
    )
    tries = p.assume(
        "a round tries every set of its size that is still offered when it ends",
        implies(offered(after(q), q, a, b) & M.separated(q), _apart(after(q))),
    )
    stores = p.assume(
        "a round stores only an offered set of its size that separates",
        implies(
            stored(q, a, b), adjacent(size(q), a, b) & offered(size(q), q, a, b) & M.separated(q)
        ),
    )
    missing = observed(a) & observed(b) & ~equal(a, b) & ~adjacent(end, a, b)
    removes = p.assume(
        "an edge goes only with a stored set",
        implies(missing, exists(QUERY, lambda q: stored(q, a, b) | stored(q, b, a))),
    )
    survives = p.combine(
        "an edge has survived each set of its neighbours that an earlier round could try",
        implies(offered(n, q, a, b) & M.separated(q) & before(size(q), n), _apart(n)),
        in_turn,
        shrinks,
        tries,
        unfold=[offered],
    )
    p.conclude(
        "List 1: no set of either end's neighbours separates adjacent variables",
        implies(
            adjacent(end, a, b) & (offered(end, q, a, b) | offered(end, q, b, a)), ~M.separated(q)
        ),
        sizes,
        survives,
    )

    def separates(q: Term) -> Term:
        within = _members(q, lambda v: between(a, b, v))
        return (asks(q, a, b) | asks(q, b, a)) & within & M.separated(q)

    p.conclude(
        "List 1: a set between their waves separates the others",
        implies(missing, exists(QUERY, separates)),
        stores,
        removes,
    )
    also_offered = p.show(
        "a subset of an offered set is offered",
        implies(offered(n, q, a, b) & smaller(r, q), offered(n, r, a, b)),
    )
    none_smaller = p.combine(
        "no subset of Sep separates",
        implies(stored(q, a, b) & smaller(r, q), ~M.separated(r)),
        also_offered,
        sizes,
        survives,
        stores,
    )
    return p.conclude(
        "step 1: Sep is minimal",
        implies(stored(q, a, b), asks(q, a, b) & minimal(q)),
        none_smaller,
        stores,
    )
