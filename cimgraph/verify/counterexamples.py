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
from cimgraph.jobs.watchdog import Overdue
from cimgraph.language.writer import dumps
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import in_name_order
from cimgraph.model.notes import Expectation
from cimgraph.separation.ancestry import ancestors
from cimgraph.separation.separators import minimal_separators
from cimgraph.spaces.scope import Scope
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.sharing import Once, unshared
from cimgraph.verify.shrinking import shrink

_OURS = (Path(__file__).parent, Path(__file__).parents[1] / "jobs")


@dataclass(frozen=True, repr=False)
class Counterexample(Displayable):
    """A model that refutes a claim, and why.

    Attributes:
        claim: The name of the claim.
        mixture: The model. Its `expect` lines hold the facts.
        reason: What goes wrong there, in words.
        graph: For an algorithm, what it returned.
        false_marks: For an algorithm, the marks of `graph` that are false.

    Examples:
        >>> from cimgraph import check_soundness, fci
        >>> print(check_soundness(fci).reason)
        C o-> A: the arrowhead at A is false: A is an ancestor of C in F: A -> C
    """

    claim: str
    mixture: Mixture
    reason: str
    graph: MixedGraph | None = None
    false_marks: tuple[FalseMark, ...] = ()

    def model_file(self) -> str:
        """The counterexample as a model file.

        Returns:
            The text of a `.dag` file, with the reason in comments.

        Examples:
            >>> found = Counterexample("my claim", Mixture([[("A", "B")]]), "it has an edge")
            >>> found.model_file().splitlines()[:2]
            ['# A counterexample to my claim', '# it has an edge']
        """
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
    except (Exception, SystemExit, Overdue) as error:
        return error


def explain(
    claim: Claim, m: Mixture, scope: Scope, raised: str | None, timeout: float | None
) -> Counterexample:
    """Shrink a model on which the claim went wrong. If it crashed, raise `UserCodeError`.

    `raised` is the text of the exception that the search met there, if it met one.
    """
    outcome = attempt(claim, m)
    if isinstance(outcome, Overdue):  # the claim meets a model built against a mark only now
        raise overdue(claim.name, m, exception_text(outcome), timeout)
    if isinstance(outcome, Verdict) and outcome.holds:
        raise _passing_failure(claim, m, raised)

    def fails_alike(smaller: Mixture) -> bool:
        nonlocal outcome
        new = attempt(claim, smaller)
        if type(new) is not type(outcome) or (isinstance(new, Verdict) and new.holds):
            return False
        outcome = new
        return True

    m = shrink(m, fails_alike, scope)
    if not isinstance(outcome, Verdict):
        what = f"checking {claim.name} raised {type(outcome).__name__}, which refutes nothing."
        raise _error(what, m, exception_text(outcome)) from outcome
    return counterexample_of(claim, m, outcome)


def counterexample_of(claim: Claim, m: Mixture, verdict: Verdict) -> Counterexample:
    """`m` as it stands, with the facts and the reason of the verdict against the claim."""
    return Counterexample(
        claim.name,
        m.expecting(verdict.expectations or [*oracle_facts(m), *_ancestry_facts(m)]),
        verdict.reason or "it does not hold here",
        verdict.graph,
        verdict.false_marks,
    )


def exception_text(error: BaseException) -> str:
    """The end of the traceback, without the search's own frames."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if Path(frame.filename).parent not in _OURS]
    last = [] if isinstance(error, Overdue) else traceback.format_exception_only(error)
    return "".join([*traceback.format_list(theirs[-10:]), *last])


def overdue(name: str, m: Mixture, where: str, seconds: float | None) -> UserCodeError:
    """The error for a call that did not return."""
    what = (
        f"checking {name} was stopped: one call did not return within {seconds:g} s. "
        "If it is only slow, raise the timeout."
    )
    return _error(what, m, where, "Where it was")


def _passing_failure(claim: Claim, m: Mixture, raised: str | None) -> UserCodeError:
    if raised is None:
        what = (
            f"{claim.name} went wrong on a model once, but not when it was tried again; it must "
            "give the same answer every time, and on every worker."
        )
    else:
        what = (
            f"checking {claim.name} raised an exception once, but not when the model was tried "
            "again in this process. A worker may lack memory, a module or a file. No checkpoint "
            "keeps this failure, so the next run tries that model again."
        )
    return _error(what, m, raised)


def _error(what: str, m: Mixture, story: str | None, title: str = "The exception") -> UserCodeError:
    lines = [f"{what} The model:", _indented(dumps(m))]
    error = UserCodeError("\n".join(lines + ([f"{title}:", _indented(story)] if story else [])))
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
