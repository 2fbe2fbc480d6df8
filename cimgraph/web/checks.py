"""The premises and the `expect` lines of a model, each with its verdict and its evidence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cimgraph import progress
from cimgraph.claims.expectations import check_expectations
from cimgraph.errors import LimitError, QueryError
from cimgraph.language.writer import spell_expectation
from cimgraph.model.claims import Expectation, Formula, atoms
from cimgraph.model.mixture import Mixture
from cimgraph.model.premises import check_premises
from cimgraph.web.markup import Html, button, joined, prose, tag

_PREMISES = {
    1: "A variable's parents depend only on the values of its own mixing parents.",
    2: "Every combination of mixing values has a DAG.",
    3: "No variable is an ancestor in F of one in an earlier wave.",
}
_TONES = {"holds": "good", "fails": "bad", "broken": "bad"}


class Check(NamedTuple):
    """A claim or a premise, with a one-word verdict. Only a claim has a `line`."""

    statement: str
    verdict: str
    evidence: str
    line: int | None = None


def claim_checks(m: Mixture, *, instead: str | None = None) -> list[Check]:
    """Each `expect` line. `instead` is the command to show for one that needs a distribution."""
    checks = []
    for done, claim in enumerate(m.expectations):
        progress.report(f"checking line {claim.line}", done, len(m.expectations))
        checks.append(Check(spell_expectation(claim), *_decided(m, claim, instead), claim.line))
    return checks


def _decided(m: Mixture, claim: Formula, instead: str | None) -> tuple[str, str]:
    if instead and any(
        isinstance(a, Expectation) and a.where == "distribution" for a in atoms(claim)
    ):
        return "not checked", f"This needs sympy. Save the model, and run {instead}"
    try:
        (outcome,) = check_expectations(m.expecting([claim]))
    except (LimitError, QueryError) as error:
        return "not checked", str(error)
    return "holds" if outcome.holds else "fails", outcome.evidence


def premise_checks(m: Mixture) -> list[Check]:
    """Each of the three premises."""
    checks, violations = [], check_premises(m)
    for number, text in _PREMISES.items():
        own = [violation for violation in violations if violation.premise == number]
        verdict = "holds" if not own else "undecided" if all(v.undecided for v in own) else "broken"
        checks.append(Check(f"Premise {number}. {text}", verdict, "\n".join(v.reason for v in own)))
    return checks


def summary(checks: Sequence[Check]) -> str:
    """`all hold`, or how many do not."""
    counts = Counter(check.verdict for check in checks)
    wrong = counts["fails"] + counts["broken"]
    unknown = len(checks) - wrong - counts["holds"]
    if wrong:
        return f"{wrong} fail{'s' * (wrong == 1)}"
    held = f"{counts['holds']} hold{'s' * (counts['holds'] == 1)}"
    return f"{held}, {unknown} not checked" if unknown else "all hold"


def tone(checks: Sequence[Check]) -> str:
    """`good` if all hold, `bad` if one is known not to, and else nothing."""
    tones = {_TONES.get(check.verdict, "") for check in checks}
    return "bad" if "bad" in tones else min(tones)


def checks_html(
    claims: Sequence[Check], premises: Sequence[Check], *, linked: bool = False
) -> Html:
    """The two lists. If `linked`, a claim is a button that leads to its line."""

    def claim(check: Check) -> Html:
        code = tag("code", prose(check.statement))
        return button(code, "plain", data_line=check.line, data_key=check.line) if linked else code

    own = tag("ul.checks", (_item(check, claim(check)) for check in claims), id="expectations")
    lists = [
        own if claims else tag("p.key", "There is no ", tag("code", "expect { … }"), " block."),
        tag("ul.checks", (_item(c, tag("span", c.statement)) for c in premises), id="premises"),
    ]
    # A broken premise goes first, since it changes what the claims mean.
    return joined(lists[:: 1 if tone(premises) == "good" else -1])


def _item(check: Check, statement: Html) -> Html:
    lines = check.evidence.split("\n")
    shown = 1 if check.verdict == "holds" else 4
    if len(lines) > shown:
        head = tag("summary", prose("\n".join(lines[:shown])))
        evidence = tag("details.evidence", head, prose("\n".join(lines[shown:])))
    else:
        evidence = tag("p.evidence", prose(check.evidence)) if check.evidence else Html()
    verdict = tag(f"span.badge.{tone([check])}", check.verdict)
    return tag("li", verdict, " ", statement, evidence)
