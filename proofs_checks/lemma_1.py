"""Lemma 1: each member of a minimal separator of i and j is an ancestor in F of i, of j or of S.

Separators are found subset by subset. The library's own search prunes by this very lemma.
"""

from __future__ import annotations

from itertools import combinations

from cimgraph import Expectation, Mixture, Oracle, ancestors
from cimgraph.model.names import braced, in_name_order
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.literal.separation import minimal_separators


@claim(name="Lemma 1", waves=False, oracle_only=True)
def lemma_1(m: Mixture) -> Verdict:
    """Each member of each minimal separator is a case."""
    oracle = Oracle(m, guided=False)
    cases = 0
    for i, j in combinations(m.observed, 2):
        ends = (i, j, *m.selection)
        for w in minimal_separators(oracle, i, j, m.observed):
            cases += len(w)
            for k in in_name_order(w - ancestors(m, ends)):
                reason = f"{k} is in the minimal separator {braced(w)} of {i} and {j}, yet is no "
                facts = (
                    Expectation("independent", (i,), (j,), in_name_order({*w, *m.selection})),
                    *(Expectation("ancestor", (k,), (end,), negated=True) for end in ends),
                )
                return Verdict(False, cases, f"{reason}ancestor in F of {braced(ends)}", facts)
    return Verdict(True, cases)
