"""The library's splits exist just when the proofs say: under contextual separation."""

from __future__ import annotations

from cimgraph import Mixture, splits
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import at_stake, pair_queries
from proofs_checks.literal.separation import separated_by_context


@claim(name="splits for the separated sets", roles=False, waves=False)
def splits_match_separation(m: Mixture) -> Verdict:
    """Each query that is `at_stake`, of a pair that no edge joins, is a case."""
    edges, cases = set(map(frozenset, m.edges)), 0
    for a, b, given in pair_queries(m, sample=10):
        if {a, b} not in edges:
            cases += at_stake(m, a, b, given)
            separated = separated_by_context(m, [a], [b], given)
            if separated != bool(splits(m, a, b, given)):
                words = "separated with no split" if separated else "connected with a split"
                return Verdict(False, reason=f"{a} and {b} are {words}, given {braced(given)}")
    return Verdict(True, cases)
