"""From a model on which a claim went wrong to a small one, with the reason."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations
from pathlib import Path

from cimgraph.discovery.audit import FalseMark
from cimgraph.display import Displayable
from cimgraph.errors import UserCodeError
from cimgraph.language.writer import dumps
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import in_name_order
from cimgraph.model.notes import Expectation
from cimgraph.separation.ancestry import ancestors
from cimgraph.separation.separators import minimal_separators
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.sharing import Once, unshared
from cimgraph.verify.shrinking import shrink

_HERE = Path(__file__).parent


@dataclass(frozen=True, repr=False)
class Counterexample(Displayable):
    """A `mixture` that refutes the `claim` so named, and why. Its `expect` lines hold the facts.

    For an algorithm, `graph` is what it returned, and `false_marks` what is false in that.
    """

    claim: str
    mixture: Mixture
    reason: str
    graph: MixedGraph | None = None
    false_marks: tuple[FalseMark, ...] = ()

    def model_file(self) -> str:
        """The text of a `.dag` file, with the reason in comments."""
        heading = f"A counterexample to {self.claim}\n{self.reason}"
        lines = ("".join(filter(str.isprintable, line)) for line in heading.splitlines())
        return "".join(f"# {line}\n" for line in lines) + dumps(self.mixture)

    def __str__(self) -> str:
        parts = {f"A counterexample to {self.claim}:": str(self.mixture)}
        if self.graph is not None:
            parts["The algorithm returned:"] = str(self.graph)
        parts["Why:"] = self.reason
        return "\n".join(f"{title}\n{_indented(body)}" for title, body in parts.items())

    __repr__ = __str__


def _indented(text: str) -> str:
    return "\n".join(f"  {line}" for line in text.splitlines())


def attempt(claim: Claim, m: Mixture, once: Once = unshared) -> Verdict | BaseException:
    """The claim's verdict on `m`, or what it raised."""
    try:
        return claim(m, once)
    except (Exception, SystemExit) as error:
        return error


def explain(claim: Claim, m: Mixture) -> Counterexample:
    """Shrink a model on which the claim went wrong. If it crashed, raise `UserCodeError`."""
    outcome = attempt(claim, m)
    if isinstance(outcome, Verdict) and outcome.holds:
        error = UserCodeError(
            f"{claim.name} went wrong on this model once, but not when it was tried again; it "
            f"must give the same answer every time, and on every worker\n{_indented(dumps(m))}"
        )
        error.mixture = m
        raise error

    def fails_alike(smaller: Mixture) -> bool:
        nonlocal outcome
        new = attempt(claim, smaller)
        if type(new) is not type(outcome) or (isinstance(new, Verdict) and new.holds):
            return False
        outcome = new
        return True

    m = shrink(m, fails_alike)
    if not isinstance(outcome, Verdict):
        raise _crash(claim, m, outcome) from outcome
    return Counterexample(
        claim.name,
        m.expecting(outcome.expectations or [*oracle_facts(m), *_ancestry_facts(m)]),
        outcome.reason or "it does not hold here",
        outcome.graph,
        outcome.false_marks,
    )


def _crash(claim: Claim, m: Mixture, cause: BaseException) -> UserCodeError:
    frames = traceback.extract_tb(cause.__traceback__)
    theirs = [frame for frame in frames if Path(frame.filename).parent != _HERE]
    story = [*traceback.format_list(theirs[-10:]), *traceback.format_exception_only(cause)]
    error = UserCodeError(
        f"checking {claim.name} raised {type(cause).__name__}, which refutes nothing. The model:\n"
        f"{_indented(dumps(m))}\nThe exception:\n{_indented(''.join(story))}"
    )
    error.mixture = m
    return error


def oracle_facts(m: Mixture) -> Iterator[Expectation]:
    """The first minimal separator of each observed pair that has one, with the selection."""
    for a, b in combinations(m.observed, 2):
        if (separator := next(minimal_separators(m, a, b), None)) is not None:
            yield Expectation("independent", (a,), (b,), in_name_order({*separator, *m.selection}))


def _ancestry_facts(m: Mixture) -> Iterator[Expectation]:
    for a, b in permutations(m.observed, 2):
        yield Expectation("ancestor", (a,), (b,), negated=a not in ancestors(m, b))
