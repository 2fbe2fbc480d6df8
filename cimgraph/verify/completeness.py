"""Completeness of a discovery algorithm: it leaves no circle that the oracle and waves settle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from cimgraph.errors import LimitError
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge
from cimgraph.spaces.scope import Scope, as_scope
from cimgraph.verify.claims import Claim, Verdict, name_of
from cimgraph.verify.counterexamples import Counterexample
from cimgraph.verify.plans import DEFAULT_VERTICES, plan_for
from cimgraph.verify.proved_marks import unproved_marks
from cimgraph.verify.reports import Report, warn_of_gaps
from cimgraph.verify.search import DEFAULT_TIMEOUT, run_plan
from cimgraph.verify.sharing import Once
from cimgraph.verify.soundness import Algorithm, AlgorithmRun
from cimgraph.verify.tabled_oracle import TabledOracle
from cimgraph.verify.tallies import NO_SOLVER, UNDECIDED

# Each may cost a call of `identify`.
DEFAULT_EXAMPLES = 100
_CONFLICTS = 50_000


def check_completeness(
    algorithm: Algorithm,
    *,
    scope: Scope | str | None = None,
    convention: str | None = None,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Counterexample | None:
    """Seek a model on which an algorithm leaves a circle that `identify` settles.

    Circles where a mark is proved are sought first. Only if there is none is the solver asked for
    a mark that holds throughout the scope, which is no proof; the reason then says so. Adjacencies
    and the truth of the algorithm's marks are a matter for `check_soundness`.

    Args:
        algorithm: As for `check_soundness`.
        scope: Which models are tried, and which count when a mark is settled.
        convention: How a matrix is coded, as for `to_mixed_graph`.
        max_examples: How many random models follow the listed ones.
        seed: Their seed.
        exhaustive: List the models of up to so many variables, mixing ones included.
        timeout: The seconds that one run of the algorithm may take, or None for no limit.

    Returns:
        A shrunk model, with the algorithm's `graph` and the `reason`; or None if none was found.

    Raises:
        UserCodeError: As for `check_soundness`.
        QueryError: If an option is unknown or out of range.

    Examples:
        >>> from cimgraph import cim
        >>> len(check_completeness(cim, scope="observed-mixing=no").mixture.observed)
        4
    """
    planning = {
        "scope": as_scope(scope),
        "max_examples": max_examples,
        "seed": seed,
        "exhaustive": exhaustive,
    }
    run = AlgorithmRun(algorithm, convention)
    report = search_completeness(run, name_of(algorithm), planning, timeout=timeout, workers=1)
    warn_of_gaps(report)
    return report.counterexample


def search_completeness(
    run: AlgorithmRun, name: str, planning: dict[str, Any], **running: Any
) -> Report:
    """The report of `check_completeness`, with the options of `plan_for` and of `run_plan`."""
    scope = planning["scope"]
    claim = Claim(
        _Circles(run, scope, proved_only=True),
        f"the completeness of {name}",
        oracle_only=True,
        asserts=False,
        shares=True,
        not_judged=("adjacencies, and whether the marks are true; check_soundness looks at those",),
    )
    plan = plan_for(claim, **{"max_examples": DEFAULT_EXAMPLES, **planning})
    # The first pass is the quick one, and a checkpoint holds one pass.
    (report,) = run_plan([claim], plan, **{**running, "checkpoint": None})
    if report.counterexample is None:
        every_circle = replace(claim, check=_Circles(run, scope, proved_only=False))
        (report,) = run_plan([every_circle], plan, **running)
    return report


@dataclass(frozen=True, eq=False)
class _Circles:
    """Each circle between two inseparable variables is a case."""

    run: AlgorithmRun
    scope: Scope
    proved_only: bool

    def __call__(self, m: Mixture, once: Once) -> Verdict:
        return once(self._verdict, m)

    def _verdict(self, m: Mixture) -> Verdict:
        from cimgraph.solver.identify import identify

        graph = self.run(m)
        circles = list(_circles(m, graph))
        verdict = Verdict(True, len(circles), graph=graph)
        if self.proved_only:
            marks = [(u, v, mark) for u, v in circles for mark in (Mark.TAIL, Mark.ARROW)]
            proved = set(marks).difference(unproved_marks(m, marks, self.scope))
            circles = [end for end in circles if any(mark[:2] == end for mark in proved)]
        if not circles:
            return verdict
        try:
            found = identify(m, scope=self.scope, conflicts=_CONFLICTS)
        except LimitError:
            return replace(verdict, cases=0, notes=(UNDECIDED,))
        except ImportError:
            return replace(verdict, cases=0, notes=(NO_SOLVER,))
        lines = [
            f"{graph.spell(u, v)}: the circle at {v} could be the {found.reason(u, v)}"
            for u, v in circles
            if found.graph.mark(u, v) is not Mark.CIRCLE
        ]
        if lines:
            return replace(verdict, holds=False, reason="\n".join(lines))
        return verdict if found.complete else replace(verdict, notes=(UNDECIDED,))


def _circles(m: Mixture, graph: MixedGraph) -> Iterator[Edge]:
    oracle = TabledOracle(m)
    for u, v, mark in graph.ends():
        if mark is Mark.CIRCLE and not oracle.minimal_separators(m.variable(u), m.variable(v)):
            yield m.variable(u), m.variable(v)
