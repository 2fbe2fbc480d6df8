"""Contextual separation is sound and complete: it holds just when independence always does.

docs/proofs.md proves both. Completeness needs two values or more for each mixing variable, which
every searched model has. Sets are connected only if two of their members are, and dependent if two
are, so pairs are enough for completeness.
"""

from __future__ import annotations

from cimgraph import Expectation, Mixture, check_premises, d_separated, exact_independence, example
from cimgraph.spaces.enumeration import Shape
from cimgraph.verify.claims import Verdict, claim
from proofs_checks.evidence import Effort, Finding, pair_queries, searched, shown
from proofs_checks.theorem_1 import separation_implies_independence


@claim(name="the soundness of contextual separation", roles=False, waves=False)
def sound(m: Mixture) -> Verdict:
    """Each largest pair of separated sets that is `at_stake` is a case."""
    return separation_implies_independence(m, "contextual")


@claim(name="the completeness of contextual separation", roles=False, waves=False)
def complete(m: Mixture) -> Verdict:
    """Each connected pair that no edge joins is a case. With an edge, dependence is plain."""
    edges, cases = set(map(frozenset, m.edges)), 0
    for a, b, given in pair_queries(m, sample=20):
        if {a, b} not in edges and not d_separated(m, a, b, given, graph="contextual"):
            cases += 1
            if result := exact_independence(m, a, b, given):
                facts = (
                    Expectation("independent", (a,), (b,), given, "contextual", negated=True),
                    Expectation("independent", (a,), (b,), given, "distribution"),
                )
                return Verdict(False, cases, f"A path is open, yet {result}", facts)
    return Verdict(True, cases)


def search_soundness(effort: Effort) -> Finding:
    """Only a second mixing variable can tell contextual separation from separation in M."""
    return searched(sound, effort, _two_mixing_variables(effort))


def search_completeness(effort: Effort) -> Finding:
    """The same models as for soundness."""
    return searched(complete, effort, _two_mixing_variables(effort))


def _two_mixing_variables(effort: Effort) -> list[Shape]:
    # Two edges are enough for the two criteria to differ.
    return [Shape(2, (2, 2)), Shape(3, (2, 2), max_edges=4 if effort.vertices >= 5 else 2)]


def needs_two_values() -> Finding:
    """A mixing variable with one value is a constant, and confounds nothing."""
    m = example("constant-mixing")
    facts = {
        "the premises hold": not check_premises(m),
        "A <- T -> B is open": not d_separated(m, "A", "B", graph="contextual"),
        "A and B are independent in every distribution": exact_independence(m, "A", "B").proof,
    }
    return shown("constant-mixing", facts)
