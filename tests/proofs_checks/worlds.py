"""Real models, and runs of the library on them, as meanings for the symbols of each proof."""

import cimgraph as cg
from tests.proofs_checks.finite import Query, World, oracle_queries


def oracle_world(m, knowledge=(), sorts=(), **meanings):
    return World(
        m,
        oracle_queries(m),
        sorts,
        observed=lambda v: v in m.observed,
        earlier=lambda u, v: {u, v} <= {*m.observed} and m.waves[u] < m.waves[v],
        known=lambda u, v: (u, v) in knowledge,
        **meanings,
    )


def cim_world(m, knowledge=()):
    return skeleton_world(m, cg.cim(m, non_ancestors=knowledge).separators, knowledge)


def skeleton_world(m, separators, knowledge=()):
    """An edge goes in the round of the size of its separator."""
    sep, end = {frozenset(pair): frozenset(w) for pair, w in separators.items()}, len(m.observed)

    def adjacent(n, a, b):
        pair = frozenset((a, b))
        return len(pair & {*m.observed}) == 2 and (pair not in sep or len(sep[pair]) >= n)

    def stored(q, a, b):
        w = q.given - {*m.selection}
        found = (q.first, q.second) == ({a}, {b}) and sep.get(frozenset((a, b))) == w
        return found and all(adjacent(len(w), a, v) for v in w)

    return oracle_world(
        m,
        knowledge,
        {"Round": range(end + 1)},
        end=lambda: end,
        before=lambda one, other: one < other,
        size=lambda q: len(q.given) - len(m.selection),
        after=lambda q: len(q.given) - len(m.selection) + 1,
        adjacent=adjacent,
        stored=stored,
    )


def twin_world(m, a, b):
    new = {"switch": "switch", "K": "new K", "L": "new L"}
    return World(
        m,
        [q._replace(given=q.given | {"switch"}) for q in oracle_queries(m)],
        {
            "Vertex": [*m.variables, *new.values()],
            "TwinDag": [(d, on) for d in range(len(m.dags)) for on in (False, True)],
        },
        old=lambda x: x[0],
        on=lambda x: x[1],
        chosen=lambda v: v in (m.mixing[:1] or ["switch"]),
        **_constants(a=a, b=b, **new),
    )


def y_world(m):
    """The Y shape on A, B, C and D, in the context of the first DAG."""
    sets = {"ab": "AB", "ba": "BA", "ab_z": "ABD", "ba_z": "BAD", "az_c": "ADC", "bz_c": "BDC"}
    sets |= {"ab2": "AB", "ab2_c": "ABC"}
    queries = {
        name: Query(frozenset(a), frozenset(b), frozenset([*given, *m.selection]))
        for name, (a, b, *given) in sets.items()
    }
    things = _constants(a="A", b="B", c="C", z="D", **queries)
    return World(m, list(dict.fromkeys(queries.values())), **things)


def _constants(**things):
    return {name: lambda thing=thing: thing for name, thing in things.items()}
