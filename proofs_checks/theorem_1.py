"""Theorem 1: if A' and B' are d-separated by C' in M, then A and B are independent given C.

Independence is decided by algebra, for every distribution of binary variables at once. Independence
of pairs does not add up to that of sets, so the sets are made as large as separation allows;
independence of their subsets follows.
"""

from __future__ import annotations

from cimgraph import Expectation, Mixture, d_separated, exact_independence
from cimgraph.model.names import Variable, in_name_order
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import Group, at_stake, pair_queries
from proofs_checks.literal.separation import subsets


@claim(name="Theorem 1", roles=False, waves=False)
def theorem_1(m: Mixture) -> Verdict:
    """Each largest pair of separated sets that is `at_stake` is a case."""
    return separation_implies_independence(m, "mixture")


def separation_implies_independence(m: Mixture, graph: str) -> Verdict:
    """Whether what `graph` separates is independent in every distribution."""
    separations = largest_separations(m, graph)
    for a, b, given in separations:
        result = exact_independence(m, a, b, given)
        if not result.independent:
            facts = (
                Expectation("independent", a, b, given, graph),
                Expectation("independent", a, b, given, "distribution", negated=True),
            )
            return Verdict(False, reason=f"They are separated, yet {result}", expectations=facts)
    return Verdict(True, sum(at_stake(m, *query) for query in separations))


def largest_separations(m: Mixture, graph: str) -> list[tuple[Group, Group, Group]]:
    """The separated sets to which no variable can be added, for the given sets of the queries."""
    queries = [q for q in pair_queries(m, sample=20) if d_separated(m, *q, graph=graph)]
    found: dict[tuple[Group, Group, Group], None] = {}
    for given in dict.fromkeys(given for _, _, given in queries):
        rest = {*m.variables} - {*given}
        apart: dict[Variable, set[Variable]] = {
            u: {v for v in rest - {u} if d_separated(m, u, v, given, graph=graph)} for u in rest
        }
        for seed in subsets(u for u in rest if apart[u]):
            if seed and (b := rest.intersection(*(apart[u] for u in seed))):
                a = rest.intersection(*(apart[v] for v in b))
                first, second = sorted(map(in_name_order, (a, b)), key=str)
                found[first, second, given] = None
    return list(found)
