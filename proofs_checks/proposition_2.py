"""Proposition 2: two models can share an oracle and disagree on whether a is an ancestor of b.

The proof builds the second model from any first one; `cimgraph.verify.twin` is that construction.
Making a variable latent or selected only picks among the oracle's answers, so the claims observe as
many variables as they may.
"""

from __future__ import annotations

from itertools import permutations

from cimgraph import Mixture, Oracle, ancestors, check_premises, example
from cimgraph.verify.claims import Verdict, claim
from cimgraph.verify.twin import compare_oracles, twin_model
from proofs_checks.evidence import (
    ALL_QUERIES_UP_TO,
    Finding,
    at_stake,
    dice_of,
    pair_queries,
    shown,
)
from proofs_checks.literal.separation import LiteralOracle


@claim(name="Proposition 2", roles=False, waves=False)
def proposition_2(m: Mixture) -> Verdict:
    """With latent mixing variables, the paper's twin has the same oracle."""
    return twins_agree(m, selected=False)


@claim(name="the selected twin", roles=False, waves=False)
def selected_twin(m: Mixture) -> Verdict:
    """With a selected switch, the twin has the same oracle whatever the roles."""
    return twins_agree(m.with_roles(observed_mixing=m.mixing), selected=True)


def twins_agree(m: Mixture, selected: bool) -> Verdict:
    """Build a twin for each pair that needs one, or for one such pair of a larger model.

    New edges can only undo separations, so a twin is a case if it puts one of them `at_stake`.
    """
    pairs = [
        (a, b)
        for a, b in permutations(m.observed, 2)
        if a not in ancestors(m, b) and b not in m.mixing
    ]
    if pairs and len(m.variables) > ALL_QUERIES_UP_TO:
        pairs = [pairs[int(dice_of(m).random() * len(pairs))]]
    oracle, cases = Oracle(m), 0
    queries = ((x, y, w) for x, y, w in pair_queries(m, sample=20) if {x, y, *w} <= {*m.observed})
    separated = [query for query in queries if oracle.independent(*query)]
    for a, b in pairs:
        twin = twin_model(m, a, b, selected=selected)
        sound = a in ancestors(twin.mixture, b) and not check_premises(twin.mixture)
        if twin.difference or not (sound and twin.complete):
            return Verdict(False, reason=f"the twin for {a} and {b} is none:\n{twin}")
        cases += any(at_stake(twin.mixture, x, y, (*w, *m.selection)) for x, y, w in separated)
    return Verdict(True, cases)


def fails_with_observed_mixing() -> Finding:
    """The proof says that the first model is arbitrary. It is not."""
    m = example("observed-mixing-twin")
    twin = twin_model(m, "A", "J").mixture
    facts = {
        "both models meet the premises": not check_premises(m) and not check_premises(twin),
        "T separates A and B": LiteralOracle(m).independent("A", "B", ["T"]),
        "in the twin for A and J it does not": not LiteralOracle(twin).independent("A", "B", ["T"]),
    }
    return shown("observed-mixing-twin", facts, models=2)


def as_printed_breaks_premise_2() -> Finding:
    """The proof puts a -> L in all DAGs but the last, which ties the new switch to the old ones."""
    m = example("mixture-vs-fused")
    *others, last = m.dags
    switch = [("U", "L"), ("U", "X1")]
    dags = [*([*dag, *switch, ("X3", "L")] for dag in others), [*last, *switch, ("L", "X1")]]
    printed = Mixture(dags, mixing=[*m.mixing, "U"], latent="L")
    crossed = twin_model(m, "X3", "X1")
    broken = [(v.premise, v.undecided) for v in check_premises(printed)]
    facts = {
        "as printed, the twin for X3 and X1 has the same oracle": (
            compare_oracles(m, printed)[1] is None
        ),
        "no independent mixing variables give just its DAGs": broken == [(2, False)],
        "crossed with both values of the switch, it meets the premises": (
            not check_premises(crossed.mixture) and crossed.difference is None
        ),
    }
    return shown("mixture-vs-fused", facts, models=3)
