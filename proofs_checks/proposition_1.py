"""Proposition 1: whatever is d-separated in F is d-separated in M.

Two sets are separated just when each pair of their members is, so pairs are enough. Any variable
may be named or given, mixing ones too, so roles play no part.
"""

from __future__ import annotations

from cimgraph import Expectation, Mixture, d_separated, open_path
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim
from cimgraph.verify.observables import separations


@claim(name="Proposition 1", roles=False, waves=False)
def proposition_1(m: Mixture) -> Verdict:
    """Each separation in F is a case."""
    cases = 0
    for a, b, given in separations(m, "fused"):
        cases += 1
        if not d_separated(m, a, b, given, graph="mixture"):
            reason = f"F separates {a} and {b} given {braced(given)}, but M has the open path "
            facts = (
                Expectation("independent", (a,), (b,), given, "fused"),
                Expectation("independent", (a,), (b,), given, "mixture", negated=True),
            )
            return Verdict(False, cases, f"{reason}{open_path(m, a, b, given)}", facts)
    return Verdict(True, cases)
