"""Searching for a counterexample: the smallest models one and all, then larger random ones.

Random models alone miss wrong rules whose counterexamples are small but rare. A search that finds
nothing is a bounded search, not a proof, and its report says what the bounds were.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from typing import Any
from uuid import uuid4

from cimgraph.display import Displayable
from cimgraph.errors import ArgumentTypeError, CimgraphWarning, LimitError, QueryError
from cimgraph.files import FilePath
from cimgraph.jobs.shards import Job, run_shards
from cimgraph.language.reader import parse
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.enumeration import Block, Shape, blocks, shapes_up_to
from cimgraph.spaces.scope import check_at_least
from cimgraph.verify.claims import Claim, as_claim
from cimgraph.verify.counterexamples import Counterexample, explain
from cimgraph.verify.tallies import Batch, SearchWork, Tally, added

DEFAULT_VERTICES = 5
DEFAULT_EXAMPLES = 1000
MAX_EXAMPLES = 10_000_000

_BATCH = 100
# Goes into checkpoints. Raise it if a shard's number ever comes to mean other models.
_PLAN = 1


@dataclass(frozen=True)
class Report(Displayable):
    """What a search for a counterexample to the `claim` so named found.

    Of the `models` tried, the claim had something to say in `informative`, in so many `cases` in
    all. The search stops at a counterexample; without one, it has covered `shapes` and `examples`.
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

    @property
    def bound(self) -> str:
        """What the search was to cover, in words."""
        return "; ".join(self._bounds()) or "nothing"

    def _bounds(self) -> list[str]:
        count = max(n for n in range(1, DEFAULT_VERTICES + 1) if self._starts_with_all(n))
        parts = [f"at most {count} variables, mixing included, in one DAG or two"] * (count > 1)
        parts += map(str, self.shapes[len(shapes_up_to(count)) :])
        parts = [f"every model of {part}" for part in parts]
        if parts and self.assignments:
            parts.append(f"each with every assignment of {self.assignments} within those bounds")
        return parts + [f"{self.examples:,} random models (seed {self.seed})"] * bool(self.examples)

    def _starts_with_all(self, vertices: int) -> bool:
        shapes = tuple(shapes_up_to(vertices))
        return self.shapes[: len(shapes)] == shapes

    def __str__(self) -> str:
        if self.counterexample is not None:
            tried = f"{self.models:,} model{'s' * (self.models != 1)}"
            return f"{self.counterexample}\nIt was found in {tried}, and shrunk."
        return "\n".join(
            [
                f"No counterexample to {self.claim} in {self.models:,} models; "
                f"it had something to say in {self.informative:,}.",
                "This is a bounded search, not a proof. Under the premises, it covered:",
                *(f"  {part}" for part in self._bounds() or ["nothing"]),
            ]
        )


def default_shapes(claim: Claim, vertices: int = DEFAULT_VERTICES) -> list[Shape]:
    """One DAG or two on up to so many variables, with as many roles and waves as time allows."""
    shapes = shapes_up_to(vertices)
    if vertices < 5 or not claim.roles or (claim.oracle_only and not claim.waves):
        return shapes
    # With all their roles and waves, the models of five variables number over five million.
    if not claim.oracle_only:
        largest = [Shape(4, (2,), roles=False), Shape(5, (), roles=False)]
    else:
        largest = [
            Shape(4, (2,), max_waves_if_all_observed=2),
            Shape(5, (), max_waves_if_all_observed=3),
        ]
    return [*shapes_up_to(4), *largest]


def check_claim(
    claim: Callable[[Mixture], Any],
    *,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
) -> Counterexample | None:
    """A shrunk model that refutes `claim`, a function of a mixture, or None if none was found.

    Every model of one DAG or two on up to `exhaustive` variables comes first, and then
    `max_examples` random ones. An exception in the claim is raised as `UserCodeError`, with the
    model as its `mixture`. `search` has more options, and says what it covered.

    >>> from cimgraph import fused_cycles
    >>> check_claim(lambda m: not list(fused_cycles(m))).mixture.dags
    [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
    """
    shapes = default_shapes(as_claim(claim), exhaustive)
    report = search(claim, shapes=shapes, max_examples=max_examples, seed=seed)
    warn_if_vacuous(report)
    return report.counterexample


def warn_if_vacuous(report: Report) -> None:
    """Warn of a pass that tested nothing."""
    if report.counterexample is None and not report.informative:
        why = "the claim returned None, or the algorithm put only circles, in every model"
        message = f"this pass says little: {why if report.models else 'the bounds hold no model'}"
        warnings.warn(message, CimgraphWarning, stacklevel=3)


def search(
    claim: Callable[[Mixture], Any],
    *,
    shapes: Iterable[Shape] | None = None,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Report:
    """Try `claim` on every model of `shapes`, in order, and then on `max_examples` random ones.

    It runs in this process unless `workers`, a Dask `scheduler` or an `executor` is given. The
    report is the same wherever it runs, and however often it is resumed from `checkpoint`.
    """
    own = as_claim(claim)
    if checkpoint is not None and "<lambda>" in own.name:
        raise QueryError("a checkpoint knows its claim by name, so use def in place of lambda")
    if workers is None and scheduler is None and executor is None:
        workers = 1
    (report,) = search_all(
        [own],
        default_shapes(own) if shapes is None else shapes,
        max_examples,
        seed,
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        checkpoint=checkpoint,
    )
    return report


def search_all(
    claims: Sequence[Claim],
    shapes: Iterable[Shape],
    examples: int,
    seed: int,
    *,
    bounds: Mapping[str, Any] | None = None,
    **running: Any,
) -> list[Report]:
    """`search` for several claims in one pass. `running` goes to `run_shards`.

    `bounds` holds whatever else a checkpoint must match.
    """
    shapes = tuple([shapes] if isinstance(shapes, Shape) else shapes)
    _check_bounds(shapes, examples, seed)
    shards: list[Block | Batch] = [block for shape in shapes for block in blocks(shape)]
    shards += [Batch(seed, range(n, min(n + _BATCH, examples))) for n in range(0, examples, _BATCH)]
    all_bounds = {
        **(bounds or {}),
        "plan": _PLAN,
        "needs": [{"roles": c.roles, "waves": c.waves} for c in claims],
        "shapes": [asdict(shape) for shape in shapes],
        "max_examples": examples,
        "seed": seed,
    }
    name = ", ".join(claim.name for claim in claims)
    job = Job(name, all_bounds, SearchWork(tuple(claims), uuid4().hex), shards)
    results = run_shards(job, until=lambda found: all(t["failure"] for t in found), **running)
    reports = []
    for place, claim in enumerate(claims):
        tally = added(Tally(**result[place]) for result in results)
        found = None if tally.failure is None else explain(claim, parse(tally.failure))
        roles = claim.roles and any(shape.roles for shape in shapes)
        needs = " and ".join(["roles"] * roles + ["waves"] * claim.waves)
        reports.append(Report(claim.name, found, *tally[:3], shapes, examples, seed, needs))
    return reports


def _check_bounds(shapes: Sequence[Shape], examples: int, seed: int) -> None:
    if not all(isinstance(shape, Shape) for shape in shapes):
        raise ArgumentTypeError(f"shapes is a list such as [Shape(3, (2,))], not {shapes!r}")
    if not isinstance(seed, int):
        raise ArgumentTypeError(f"the seed is a whole number, not {seed!r}")
    check_at_least(0, examples, "the number of random models")
    if examples > MAX_EXAMPLES:
        raise LimitError(f"a search takes at most {MAX_EXAMPLES:,} random models, not {examples:,}")
