"""Searching for a counterexample: the smallest models one and all, then larger ones.

Random models alone miss wrong rules whose counterexamples are small but rare. A search that finds
nothing is a bounded search, not a proof, and its report says what the bounds were.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any
from uuid import uuid4

from cimgraph.errors import QueryError
from cimgraph.files import FilePath
from cimgraph.jobs.checkpoints import stored_bounds
from cimgraph.jobs.shards import Job, run_shards
from cimgraph.jobs.watchdog import watching
from cimgraph.language.reader import parse
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.enumeration import Block, Shape
from cimgraph.spaces.scope import EVERY_MIXTURE, Scope, as_scope
from cimgraph.verify.claims import Claim, as_claim
from cimgraph.verify.counterexamples import Counterexample, explain, overdue
from cimgraph.verify.plans import (
    DEFAULT_EXAMPLES,
    DEFAULT_NAMINGS,
    DEFAULT_VERTICES,
    Plan,
    SecondLook,
    plan_for,
)
from cimgraph.verify.reports import Report, report_of, warn_of_gaps
from cimgraph.verify.search_work import SearchWork
from cimgraph.verify.tallies import OVERDUE, UNPROVED, Tally, added

__all__ = ["Report", "check_claim", "run_plan", "search", "search_all"]

DEFAULT_TIMEOUT = 30.0


def check_claim(
    claim: Callable[[Mixture], Any],
    *,
    scope: Scope | str | None = None,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Counterexample | None:
    """Seek a model that refutes a claim. `search` has more options, and says what it covered.

    Args:
        claim: A function of a mixture; see `claim`.
        scope: Which models count. By default, all that meet the premises.
        max_examples: How many random models follow the listed ones.
        seed: Their seed.
        exhaustive: List the models of one DAG or two on up to so many variables, mixing ones
            included. Those of up to four come with all roles, waves and namings. Those of five
            come under one naming, with every ordinary variable observed.
        timeout: The seconds that one call of the claim may take, or None for no limit.

    Returns:
        A shrunk counterexample, or None if none was found.

    Raises:
        UserCodeError: If the claim raises an exception, does not return, or gives two answers for
            one model. That model is the error's `mixture`.
        QueryError: If a bound is out of range.

    Examples:
        >>> from cimgraph import fused_cycles
        >>> check_claim(lambda m: not fused_cycles(m)).mixture.dags
        [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
    """
    report = search(
        claim,
        scope=scope,
        max_examples=max_examples,
        seed=seed,
        exhaustive=exhaustive,
        timeout=timeout,
    )
    warn_of_gaps(report)
    return report.counterexample


def search(
    claim: Callable[[Mixture], Any],
    *,
    scope: Scope | str | None = None,
    shapes: Iterable[Shape] | None = None,
    exhaustive: int = DEFAULT_VERTICES,
    namings: int = DEFAULT_NAMINGS,
    larger: bool | None = None,
    all_waves: bool = False,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    timeout: float | None = DEFAULT_TIMEOUT,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Report:
    """Try a claim on listed models, on larger ones and on random ones, and report on it.

    The report is the same wherever the search runs, and however often it is resumed.

    Args:
        claim: A function of a mixture, or `soundness(algorithm)`.
        scope: Which models count, among those tried and when one is shrunk.
        shapes: The sets of models to list, in order. They do not bound the random ones.
        exhaustive: Without `shapes`, list those of one DAG or two on up to so many variables.
        namings: Listed models of up to so many variables, in one DAG or two, come under every
            naming. With 0, one naming stands for all.
        larger: Whether to try every DAG of six variables, and larger regular graphs. By default
            they are tried for an algorithm, unless `shapes` or `exhaustive` narrows the search.
        all_waves: Try the larger models, and every DAG of six variables with every assignment of
            waves. Otherwise only the sparse ones have them all.
        max_examples: How many random models come last.
        seed: Their seed.
        timeout: The seconds that one call of the function may take, or None for no limit.
        workers: Run in so many local processes. By default the search stays in this one.
        scheduler: Run on the Dask cluster at this address.
        executor: Run on this executor.
        checkpoint: Keep finished work in this file, and resume from it.

    Returns:
        The counterexample if there is one, the counts, and what was covered.

    Raises:
        UserCodeError: As for `check_claim`.
        WorkerError: If the workers die, cannot load the claim, or are cut off.
        FileError: If the checkpoint belongs to another run.
        QueryError: If a bound is out of range.

    Examples:
        >>> search(lambda m: len(m.dags) == 1, scope="dag", exhaustive=3, max_examples=10).models
        56
    """
    own = as_claim(claim)
    if checkpoint is not None and "<lambda>" in own.name:
        raise QueryError("a checkpoint knows its claim by name, so use def in place of lambda")
    if workers is None and scheduler is None and executor is None:
        workers = 1
    plan = plan_for(
        own,
        scope=as_scope(scope),
        shapes=shapes,
        max_examples=max_examples,
        seed=seed,
        exhaustive=exhaustive,
        namings=namings,
        larger=larger,
        all_waves=all_waves,
    )
    (report,) = run_plan(
        [own],
        plan,
        timeout=timeout,
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        checkpoint=checkpoint,
    )
    return report


def search_all(
    claims: Sequence[Claim], shapes: Iterable[Shape], examples: int, seed: int, **running: Any
) -> list[Report]:
    """Try several claims in one pass, under one naming. `running` goes to `run_plan`."""
    return run_plan(claims, Plan(tuple(shapes), examples, seed), **running)


def run_plan(
    claims: Sequence[Claim],
    plan: Plan,
    *,
    bounds: Mapping[str, Any] | None = None,
    timeout: float | None = None,
    checkpoint: FilePath | None = None,
    **running: Any,
) -> list[Report]:
    """A report on each claim. `bounds` holds whatever else a checkpoint must match."""
    if plan.scope == EVERY_MIXTURE and stored_bounds(checkpoint).get("plan") == 1:
        plan = plan.as_first_released()
    needs = [{"roles": claim.roles, "waves": claim.waves} for claim in claims]
    job = Job(
        ", ".join(claim.name for claim in claims),
        {**(bounds or {}), **plan.stored(), "needs": needs},
        SearchWork(tuple(claims), plan, timeout, uuid4().hex),
        plan.shards(),
        # A failure may be a passing one, and a true one is soon found again.
        keep=lambda found: not any(tally["failure"] for tally in found),
    )
    run = partial(run_shards, job, until=_all_failed, checkpoint=checkpoint, **running)
    results = _with_second_looks(run, job) if plan.lucky else run()
    reports = []
    for place, claim in enumerate(claims):
        tally = added(Tally(**result[place]) for result in results)
        reports.append(report_of(claim, plan, tally, _found(claim, tally, plan.scope, timeout)))
    return reports


def _all_failed(tallies: list[dict[str, Any]]) -> bool:
    return all(tally["failure"] for tally in tallies)


def _with_second_looks(run: Callable[..., list[Any]], job: Job) -> list[Any]:
    """Run the blocks, and then the rest. Only a shape with unproved marks gets a second look."""
    blocks = [shard for shard in job.shards if isinstance(shard, Block)]
    results = run(only=range(len(blocks)))
    if results and _all_failed(results[-1]):
        return results
    doubted = set()
    for block, tallies in zip(blocks, results, strict=True):
        for tally in tallies:
            if UNPROVED in tally["notes"]:
                doubted.add(block.shape)
    rest = [
        number
        for number, shard in enumerate(job.shards)
        if number >= len(blocks) and (not isinstance(shard, SecondLook) or shard.shape in doubted)
    ]
    # The second look has the last word on those marks.
    settled = [[{**t, "notes": {*t["notes"]} - {UNPROVED}} for t in own] for own in results]
    return settled + run(only=rest)


def _found(
    claim: Claim, tally: Tally, scope: Scope, timeout: float | None
) -> Counterexample | None:
    if tally.failure is None:
        return None
    m = parse(tally.failure)
    if OVERDUE in tally.notes:  # to shrink it, each step would have to wait as long
        raise overdue(claim.name, m, tally.error or "", timeout)
    with watching(timeout):
        return explain(claim, m, scope, tally.error, timeout)
