"""What a search found, what it covered, and what it did not judge."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from cimgraph.display import Displayable
from cimgraph.errors import CimgraphWarning
from cimgraph.spaces.enumeration import Shape, shapes_up_to
from cimgraph.spaces.families import FAMILIES
from cimgraph.spaces.scope import EVERY_MIXTURE, Scope
from cimgraph.verify.claims import Claim
from cimgraph.verify.counterexamples import Counterexample
from cimgraph.verify.plans import DEFAULT_VERTICES, Plan
from cimgraph.verify.tallies import MISSING, NO_SOLVER, UNDECIDED, UNPROVED, Tally

_LEFT_OPEN = {
    UNPROVED: "whether a larger model refutes the marks that have no proof; the solver found none "
    "within its bounds",
    UNDECIDED: "some marks on which the solver reached its limit",
    NO_SOLVER: "marks that only the solver can settle, since clingo is not installed",
    MISSING: "the observed variables that were missing from the algorithm's graph",
}


@dataclass(frozen=True)
class Report(Displayable):
    """What a search for a counterexample found. Printed, it says what was covered and what not.

    A search stops at a counterexample. Without one, it has covered all of `bound`.

    Attributes:
        claim: The name of the claim.
        counterexample: A shrunk model that refutes it, or None.
        models: How many models were tried. One that came under several namings counts once.
        informative: In how many of those the claim had something to say.
        cases: In how many places it could have failed.
        shapes: The sets of models that were to be listed.
        examples: How many random models were to follow.
        seed: Their seed.
        assignments: Which of "roles" and "waves" were varied on the listed models.
        scope: Which models counted.
        not_judged: What a pass says nothing about, each in words.
        missing_variables: Whether an algorithm's graph ever lacked an observed variable.

    Examples:
        >>> from cimgraph import search
        >>> report = search(lambda m: True, shapes=[Shape(2, ())], max_examples=0)
        >>> report.counterexample, report.models
        (None, 5)
    """

    claim: str
    counterexample: Counterexample | None
    models: int
    informative: int
    cases: int
    shapes: tuple[Shape, ...]
    examples: int
    seed: int
    assignments: str
    scope: Scope = EVERY_MIXTURE
    not_judged: tuple[str, ...] = field(default=(), compare=False)
    missing_variables: bool = False
    _plan: Plan | None = field(default=None, compare=False, repr=False)

    @property
    def bound(self) -> str:
        """What the search was to cover, in words."""
        return "; ".join(self._covered()) or "nothing"

    def _covered(self) -> Iterator[str]:
        plan = self._plan or Plan(self.shapes, self.examples, self.seed, self.scope)
        if self.scope != EVERY_MIXTURE:
            yield f"only models in the scope ({self.scope})"
        if plan.listed:
            yield from (f"every model of {part}" for part in _shapes_in_words(plan))
            if self.assignments:
                yield f"each with every assignment of {self.assignments} within those bounds"
            yield _namings_in_words(plan)
        yield from (FAMILIES[number].words for number in plan.families)
        if self.examples:
            yield f"{self.examples:,} random models (seed {self.seed})"
        if plan.lucky and not self.counterexample and self.informative:
            yield "for each mark that has no proof, other models with the same oracle and waves"

    def __str__(self) -> str:
        if self.counterexample is not None:
            tried = f"{self.models:,} model{'s' * (self.models != 1)}"
            return f"{self.counterexample}\nIt was found in {tried}, and shrunk."
        lines = [
            f"No counterexample to {self.claim} in {self.models:,} models; "
            f"it had something to say in {self.informative:,}.",
            "This is a bounded search, not a proof. Under the premises, it covered:",
            *(f"  {part}" for part in [*self._covered()] or ["nothing"]),
        ]
        if self.not_judged:
            lines += ["It did not judge:", *(f"  {part}" for part in self.not_judged)]
        return "\n".join(lines)


def _shapes_in_words(plan: Plan) -> list[str]:
    def starts_with_all(vertices: int) -> bool:
        return plan.shapes[: len(shapes_up_to(vertices))] == tuple(shapes_up_to(vertices))

    count = max(filter(starts_with_all, range(1, DEFAULT_VERTICES + 1)))
    dags = " in one DAG" if plan.scope.single_dag else ", mixing included, in one DAG or two"
    rest = [str(shape) for shape in plan.shapes[len(shapes_up_to(count)) :] if shape in plan.listed]
    return [f"at most {count} variables{dags}"] * (count > 1) + rest


def _namings_in_words(plan: Plan) -> str:
    renamed = [shape for shape in plan.listed if plan.renames(shape)]
    if not renamed:
        return "each under one naming of its variables, which stands for all"
    if renamed == plan.listed and not plan.families:
        return "each under every naming of its variables"
    return (
        f"under every naming up to {max(shape.vertices for shape in renamed)} variables and two "
        "DAGs; beyond that, one naming stands for all"
    )


def report_of(claim: Claim, plan: Plan, tally: Tally, found: Counterexample | None) -> Report:
    """The report on a search that ran under `plan`."""
    roles = claim.roles and any(shape.roles for shape in plan.shapes)
    not_judged = [*claim.not_judged, *(_LEFT_OPEN[n] for n in _LEFT_OPEN if n in tally.notes)]
    some_waves = any(FAMILIES[number].all_waves is False for number in plan.families)
    if some_waves and claim.waves and plan.scope.max_waves != 1:
        not_judged.append(
            "the DAGs of 6 variables in other waves; --all-waves, or all_waves=True, tries those"
        )
    if claim.lucky and not plan.lucky:
        not_judged.append("lucky marks, which the plan of this run's checkpoint does not look at")
    return Report(
        claim.name,
        found,
        *tally[:3],
        plan.shapes,
        plan.examples,
        plan.seed,
        " and ".join(["roles"] * roles + ["waves"] * claim.waves),
        plan.scope,
        tuple(not_judged),
        MISSING in tally.notes,
        plan,
    )


def warn_of_gaps(report: Report) -> None:
    """Warn of a pass that says less than it seems to."""
    if report.counterexample is not None:
        return
    gaps = []
    if not report.informative:
        why = "the claim returned None, or the algorithm put only circles, in every model"
        why = why if report.models else "the bounds hold no model"
        gaps.append(f"this pass says little: {why}")
    if report.missing_variables:
        gaps.append(
            "some observed variables were missing from the algorithm's graph, so no mark at them "
            "was judged; start the graph from all of oracle.variables"
        )
    for note in (NO_SOLVER, UNDECIDED, UNPROVED):
        if _LEFT_OPEN[note] in report.not_judged and (
            note != UNPROVED or report.scope == EVERY_MIXTURE
        ):
            gaps.append(f"this pass did not judge {_LEFT_OPEN[note]}")
    for gap in gaps:
        warnings.warn(gap, CimgraphWarning, stacklevel=3)
