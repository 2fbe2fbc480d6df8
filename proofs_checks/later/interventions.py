"""Intervene on j and on i's ordinary parents in F: i and j are dependent just if j is one of them.

From Varıcı and others, "Interventional Causal Discovery in a Mixture of DAGs", NeurIPS 2024, as the
authors' poster and code give it.
"""

from __future__ import annotations

from itertools import permutations

from cimgraph import Mixture, d_separated, exact_independence, intervene
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim


@claim(name="the test for a parent", roles=False, waves=False)
def parent_test(m: Mixture) -> Verdict:
    """Each ordered pair that is connected before the intervention is a case."""
    ordinary, cases = [v for v in m.variables if v not in m.mixing], 0
    for i, j in permutations(ordinary, 2):
        if not d_separated(m, i, j):
            cases += 1
            parents = {u for u in ordinary if (u, i) in m.edges}
            result = exact_independence(intervene(m, {j, *parents}), i, j)
            if result.independent == (j in parents):
                reason = f"{i} has the parents {braced(parents)}, yet with them and {j} set, "
                return Verdict(False, cases, f"{reason}{result}")
    return Verdict(True, cases)
