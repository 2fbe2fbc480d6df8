"""Proposition 1: whatever is d-separated in F is d-separated in M.

Two sets are separated just when each pair of their members is, so pairs are enough. Any variable
may be named or given, mixing ones too, so roles play no part.
"""

from __future__ import annotations

from cimgraph import Expectation, Mixture, ancestors, d_separated, open_path
from cimgraph.model.names import Variable, braced
from cimgraph.verify.claims import Verdict, claim
from cimgraph.verify.observables import separations
from proofs_checks.evidence import Group, at_stake


@claim(name="Proposition 1", roles=False, waves=False)
def proposition_1(m: Mixture) -> Verdict:
    """A case is a separation in F that M could break: see `can_fail`."""
    cases = 0
    for a, b, given in separations(m, "fused"):
        cases += can_fail(m, a, b, given)
        # On some models d_separated relies on this very proposition. open_path never does.
        path = open_path(m, a, b, given)
        if path is not None or not d_separated(m, a, b, given, graph="mixture"):
            reason = f"F separates {a} and {b} given {braced(given)}, but M has the open path "
            facts = (
                Expectation("independent", (a,), (b,), given, "fused"),
                Expectation("independent", (a,), (b,), given, "mixture", negated=True),
            )
            return Verdict(False, cases, f"{reason}{path}", facts)
    return Verdict(True, cases)


def can_fail(m: Mixture, a: Variable, b: Variable, given: Group) -> bool:
    """Whether the query is `at_stake`, and M is more than F: its DAGs differ on the way there."""
    above = ancestors(m, [a, b, *given])
    graphs = {frozenset(edge for edge in dag if edge[1] in above) for dag in m.dags}
    return len(graphs) > 1 and at_stake(m, a, b, given)
