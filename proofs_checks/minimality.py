"""Is a separator minimal if no single member can leave it? In one DAG, yes; in a mixture, no.

It fails with an observed mixing variable, and with a latent one too.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations, permutations

from cimgraph import Mixture, Oracle, check_premises, example, parse
from cimgraph.model.names import braced
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import Effort, Finding, searched, shown
from proofs_checks.literal.separation import LiteralOracle, subsets


def gap(m: Mixture, where: str, separators: list[str], mixing_is_latent: bool) -> Finding:
    """The last of the `separators` of A and B is two members or more away from the others."""
    oracle = LiteralOracle(m)
    found = [w for w in subsets({*m.observed} - {"A", "B"}) if oracle.independent("A", "B", w)]
    large = found[-1]
    facts = {
        "the premises hold": not check_premises(m),
        f"T is {'latent' if mixing_is_latent else 'observed'}": (
            ("T" in m.latent) == mixing_is_latent
        ),
        f"the separators of A and B are just {', '.join(map(braced, separators))}": (
            found == [set(w) for w in separators]
        ),
        f"no single member can leave {braced(large)}": all(large - {v} not in found for v in large),
    }
    return shown(where, facts)


def with_observed_mixing() -> Finding:
    """Given T, the loop C -> D -> C hides the empty separator."""
    name = "minimality-gap"
    return gap(example(name), name, ["", "T", "CDT"], mixing_is_latent=False)


def with_latent_mixing() -> Finding:
    """Around the loop, A's side and B's side take turns, so each member keeps two apart."""
    name = "latent-minimality-gap"
    return gap(example(name), name, ["", "CDEF"], mixing_is_latent=True)


def with_selection() -> Finding:
    """With T latent and a selection variable, the gap opens at six variables in all."""
    m = parse(
        "mixture { T [mixing]  S [selected]  T -> {C S}  {B C} -> D"
        "  dag { A -> C }  dag { D -> S } }"
    )
    return gap(m, "two DAGs of 6 variables", ["", "CD"], mixing_is_latent=True)


@claim(name="minimality one member at a time", roles=False, waves=False)
def one_at_a_time(m: Mixture) -> Verdict:
    """Where one separator lies within another, a member can leave the larger on the way to it.

    That covers any choice of latent and selection variables. Each pair of separators that differ
    by two members or more is a case, if some set between them does not separate.
    """
    oracle, cases = Oracle(m, guided=False), 0
    for a, b in combinations(m.observed, 2):
        found = [w for w in subsets({*m.observed} - {a, b}) if oracle.independent(a, b, w)]
        for small, large in permutations(found, 2):
            if small < large and len(large - small) > 1:
                cases += any(small | w not in found for w in subsets(large - small))
                if all(large - {v} not in found for v in large - small):
                    reason = f"no member can leave {braced(large)} for {braced(small)}"
                    return Verdict(False, cases, f"between {a} and {b}, {reason}")
    return Verdict(True, cases)


def none_is_small(effort: Effort) -> Finding:
    """The claim is false in general, so there are no random models. It starts at four variables."""
    return searched(one_at_a_time, replace(effort, vertices=max(4, effort.vertices), examples=0))
