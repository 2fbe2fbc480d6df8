"""Holding a model against the `expect` lines that its author wrote."""

from __future__ import annotations

from dataclasses import dataclass

from cimgraph.language.reader import naming
from cimgraph.language.writer import spell_expectation
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import braced, listed
from cimgraph.model.notes import Expectation
from cimgraph.separation.ancestry import directed_path
from cimgraph.separation.paths import open_path

GRAPH_WORDS = {"mixture": "in M", "fused": "in F", "contextual": "in the contextual sense"}


@dataclass(frozen=True)
class Outcome:
    """Whether an expectation holds, and the evidence either way."""

    expectation: Expectation
    holds: bool
    evidence: str

    @property
    def claim(self) -> str:
        """The expectation as a model file spells it."""
        return spell_expectation(self.expectation)

    def __str__(self) -> str:
        line = f"line {self.expectation.line}: " if self.expectation.line else ""
        return f"{line}{self.claim}: {'holds' if self.holds else 'FAILS'}: {self.evidence}"


def check_expectations(m: Mixture) -> list[Outcome]:
    """The outcome of each of the model's expectations, in order.

    >>> from cimgraph import parse
    >>> print(*check_expectations(parse("dag { A -> B } expect { A _||_ B }")))
    line 1: A _||_ B: FAILS: this path is open in M: A -> B
    """
    structure_of(m)
    outcomes = []
    for claim in m.expectations:
        ask = _ancestry if claim.kind == "ancestor" else _independence
        with naming(f"line {claim.line}" if claim.line else None):
            true, evidence = ask(m, claim)
        outcomes.append(Outcome(claim, true != claim.negated, evidence))
    return outcomes


def _independence(m: Mixture, claim: Expectation) -> tuple[bool, str]:
    if claim.where == "distribution":
        from cimgraph.exact.independence import exact_independence  # loads numpy

        result = exact_independence(m, claim.a, claim.b, claim.given)
        return result.independent, str(result)
    path = open_path(m, claim.a, claim.b, claim.given, graph=claim.where)
    where = GRAPH_WORDS[claim.where]
    if path is None:
        return True, f"no path is open {where} given {braced(claim.given)}"
    return False, f"this path is open {where}: {path}"


def _ancestry(m: Mixture, claim: Expectation) -> tuple[bool, str]:
    path = directed_path(m, claim.a, claim.b, graph=claim.where)
    if path is None:
        subject = "F has no" if claim.where == "fused" else "no DAG has a"
        return False, f"{subject} directed path from {listed(claim.a)} to {listed(claim.b)}"
    holder = "F" if claim.where == "fused" or path.dag is None else m.dag_name(path.dag)
    return True, f"{holder} has the directed path {path}"
