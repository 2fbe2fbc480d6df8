"""Trying a claim on one model, and adding up the outcomes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cimgraph.discovery.algorithms.rules import End
from cimgraph.errors import LimitError
from cimgraph.jobs.watchdog import Overdue
from cimgraph.language.writer import dumps
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.scope import Scope
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.counterexamples import attempt, exception_text
from cimgraph.verify.plans import Plan
from cimgraph.verify.proved_marks import marks_in, unproved_marks
from cimgraph.verify.sharing import Once, unshared

# What a tally can note besides its counts.
MISSING = "missing variables"  # from an algorithm's graph
UNPROVED = "unproved"  # a mark
UNDECIDED = "undecided"  # the solver gave up
NO_SOLVER = "no solver"
OVERDUE = "overdue"  # the failure is a call that did not return


class Tally(NamedTuple):
    """The models tried, those in which the claim had something to say, and its cases in them.

    `failure` is the file of a model on which the claim went wrong, and `error` what it raised
    there, if anything. Counting stops at the first.
    """

    models: int = 0
    informative: int = 0
    cases: int = 0
    failure: str | None = None
    error: str | None = None
    notes: Sequence[str] = ()


def added(tallies: Iterable[Tally]) -> Tally:
    """The sum of `tallies`, up to the first failure."""
    models = informative = cases = 0
    notes: set[str] = set()
    tally = Tally()
    for tally in tallies:
        models += tally.models
        informative += tally.informative
        cases += tally.cases
        if tally.notes:
            notes.update(tally.notes)
        if tally.failure is not None:
            break
    return Tally(models, informative, cases, tally.failure, tally.error, sorted(notes))


def tally_of(claim: Claim, m: Mixture, plan: Plan, refute: bool, once: Once = unshared) -> Tally:
    """The tally of one model. With `refute`, a model against an unproved mark is its failure."""
    outcome = attempt(claim, m, once)
    if not isinstance(outcome, Verdict):
        overdue = [OVERDUE] * isinstance(outcome, Overdue)
        return Tally(1, 1, 1, dumps(m), exception_text(outcome), overdue)
    if not outcome.holds:
        return Tally(1, 1, 1, dumps(m))
    notes, graph = list(outcome.notes), outcome.graph
    if graph is not None and any(v not in graph.names for v in m.observed):
        notes.append(MISSING)
    if graph is not None and plan.lucky:
        found = once(_doubt, m, plan.scope, refute, graph=graph)
        if isinstance(found, Mixture):
            return Tally(1, 1, 1, dumps(found))
        if found is not None:
            notes.append(found)
    return Tally(1, int(outcome.cases > 0), int(outcome.cases), notes=notes)


def _doubt(m: Mixture, scope: Scope, refute: bool, graph: MixedGraph) -> Mixture | str | None:
    """None if each mark of `graph` is proved. Otherwise a model against one, or a note."""
    if marks := unproved_marks(m, marks_in(graph, m), scope):
        return _model_against(m, marks, scope) if refute else UNPROVED
    return None


def _model_against(m: Mixture, marks: tuple[End, ...], scope: Scope) -> Mixture | str:
    """A model with the same oracle and waves in which one of `marks` is false, or else a note."""
    from cimgraph.solver.equivalents import refute_marks
    from cimgraph.solver.program import OutOfBudget

    try:
        return refute_marks(m, marks, scope=scope) or UNPROVED
    except (OutOfBudget, LimitError):
        return UNDECIDED
    except ImportError:  # a twin needs no clingo, and has been tried
        return NO_SOLVER
