"""List 1: what an edge of CIM's skeleton means, and what a missing one does.

1. Adjacent variables are separated by no set of either one's neighbours between their waves.
2. Variables that are not adjacent are separated by some set between their waves.
"""

from __future__ import annotations

from itertools import combinations

from cimgraph import Mixture, Oracle, cim
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.literal.separation import minimal_separators, subsets


@claim(name="List 1", oracle_only=True)
def list_1(m: Mixture) -> Verdict:
    """Each observed pair that some set separates, and the empty set does not, is a case."""
    oracle = Oracle(m, guided=False)
    skeleton = cim(oracle).graph
    pairs = list(combinations(m.observed, 2))
    for i, j in pairs:
        a, b = sorted((m.waves[i], m.waves[j]))
        between = {v for v in m.observed if a <= m.waves[v] <= b} - {i, j}
        if skeleton.adjacent(i, j):
            for w in (w for v in (i, j) for w in subsets(between & {*skeleton.neighbours(v)})):
                if oracle.independent(i, j, w):
                    return Verdict(False, reason=f"{braced(w)} separates the adjacent {i} and {j}")
        elif not any(oracle.independent(i, j, w) for w in subsets(between)):
            return Verdict(False, reason=f"{i} and {j} are neither adjacent nor separable")
    return Verdict(True, sum(any(minimal_separators(oracle, *pair, m.observed)) for pair in pairs))
