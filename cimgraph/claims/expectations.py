"""Holding a model against the `expect` lines that its author wrote."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cimgraph.claims.atoms import Decider
from cimgraph.errors import ArgumentTypeError
from cimgraph.language.reader import naming, parse_claim
from cimgraph.language.writer import spell_expectation
from cimgraph.model.claims import And, Atom, Formula, Implies, Not, Or
from cimgraph.model.mixture import Mixture, structure_of


@dataclass(frozen=True)
class Outcome:
    """Whether a claim holds, and the evidence either way.

    Attributes:
        expectation: The claim.
        holds: Whether it is true of the model.
        evidence: The reason, on one line or more.
        parts: For a compound claim, the outcomes of the simple claims that decide it.

    Examples:
        >>> from cimgraph import parse
        >>> outcome = evaluate(parse("dag { A -> B }"), "A -> B and B -> A")
        >>> outcome.holds, [part.claim for part in outcome.parts]
        (False, ['B -> A'])
    """

    expectation: Formula
    holds: bool
    evidence: str
    parts: tuple[Outcome, ...] = ()

    @property
    def claim(self) -> str:
        """The claim as a model file spells it."""
        return spell_expectation(self.expectation)

    def __str__(self) -> str:
        line = f"line {self.expectation.line}: " if self.expectation.line else ""
        evidence = self.evidence.replace("\n", "\n  ")
        return f"{line}{self.claim}: {'holds' if self.holds else 'FAILS'}: {evidence}"


def check_expectations(m: Mixture) -> list[Outcome]:
    """Decide each line of the model's `expect` block.

    Args:
        m: The model.

    Returns:
        The outcome of each line, in order.

    Raises:
        CimgraphError: If a claim cannot be decided, as when it needs contexts that the model
            leaves open, or is past a limit. The message names the line.

    Examples:
        >>> from cimgraph import parse
        >>> print(*check_expectations(parse("dag { A -> B } expect { A _||_ B }")))
        line 1: A _||_ B: FAILS: this path is open in M: A -> B
    """
    structure_of(m)
    decider = Decider(m)
    return [_outcome(decider, claim) for claim in m.expectations]


def evaluate(m: Mixture, claim: Formula | str) -> Outcome:
    """Decide one claim on a model, with evidence.

    Args:
        m: The model.
        claim: A line as an `expect` block would have it, or its tree.

    Returns:
        Whether the claim holds, and why.

    Raises:
        ParseError: If the text is not one claim about `m`.
        CimgraphError: If the claim cannot be decided on `m`.

    Examples:
        >>> from cimgraph import example
        >>> print(evaluate(example("thyroid"), "X1 -> X2 or X1 _||_ X2").evidence)
        X1 -> X2 is true: DAG 0 (T=0) has the edge X1 -> X2
    """
    structure_of(m)
    if not isinstance(claim, str | Formula):
        raise ArgumentTypeError(f"a claim is text or a tree, not {type(claim).__name__}")
    return _outcome(Decider(m), parse_claim(claim, m) if isinstance(claim, str) else claim)


def holds(m: Mixture, claim: Formula) -> bool:
    """Whether the claim is true of the model. No time is spent on evidence."""
    return _decide(Decider(m), claim)[0]


def _outcome(decider: Decider, claim: Formula) -> Outcome:
    with naming(f"line {claim.line}" if claim.line else None):
        true, deciding = _decide(decider, claim)
        parts = tuple(Outcome(atom, value, why()) for atom, value, why in deciding)
    if isinstance(claim.part if isinstance(claim, Not) else claim, Atom):
        return Outcome(claim, true, parts[0].evidence)
    lines = (f"{part.claim} is {str(part.holds).lower()}: {part.evidence}" for part in parts)
    return Outcome(claim, true, "\n".join(line.replace("\n", "\n  ") for line in lines), parts)


def _decide(
    decider: Decider, claim: Formula
) -> tuple[bool, list[tuple[Atom, bool, Callable[[], str]]]]:
    """Whether the claim is true, and the simple claims whose values are enough to make it so."""
    match claim:
        case Not(part):
            true, deciding = _decide(decider, part)
            return not true, deciding
        case Implies(premise, conclusion):
            return _decide(decider, Or((Not(premise), conclusion)))
        case And(parts) | Or(parts):
            # One false part decides an `and`, and one true part an `or`. Otherwise all are needed.
            decisive, needed = isinstance(claim, Or), []
            for part in parts:
                true, deciding = _decide(decider, part)
                if true == decisive:
                    return true, deciding
                needed += deciding
            return not decisive, needed
    true, why = decider.decide(claim)
    return true, [(claim, true, why)]
