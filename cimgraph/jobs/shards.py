"""Long jobs as numbered shards, which can run anywhere, in any order, and be resumed.

A shard's result is a function of the shard alone, and is stored under the shard's number. So a
shard that runs twice, because its worker died, still counts once.
"""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from itertools import islice
from typing import Any

from cimgraph import progress
from cimgraph.errors import ArgumentTypeError, QueryError, WorkerError
from cimgraph.files import FilePath
from cimgraph.jobs.checkpoints import Checkpoint, as_stored
from cimgraph.jobs.cluster import LostScheduler, dask_cluster
from cimgraph.jobs.executors import Shipped, local_processes, processors

_SAVE_SECONDS = 1.0
_IN_FLIGHT = 1024
_FRUITLESS_STARTS = 3


@dataclass(frozen=True)
class Job:
    """`work(shard)` for each of `shards`. Each result is JSON data, and the same on every run.

    `name` and `bounds` go into the checkpoint, and must hold all that the results depend on. A
    result for which `keep` is false is neither written there nor read from there.
    """

    name: str
    bounds: Mapping[str, Any]
    work: Callable[[Any], Any]
    shards: Sequence[Any]
    keep: Callable[[Any], bool] = lambda result: True


def run_shards(
    job: Job,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    until: Callable[[Any], bool] | None = None,
    only: Sequence[int] | None = None,
) -> list[Any]:
    """The result of each shard, in order, up to the first one for which `until` is true.

    Shards run on `executor`, on the Dask cluster at `scheduler`, or in `workers` local processes:
    by default one for each processor, and with `workers=1` in this very process. With
    `checkpoint`, finished shards are kept in that file and are not run again. `only` has the
    numbers of the shards to run, if not all.

    >>> run_shards(Job("sums", {}, sum, [(1, 2), (3, 4)]), workers=1)
    [3, 7]
    """
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise QueryError(f"the number of workers must be 1 or more, not {workers!r}")
    if sum(choice is not None for choice in (workers, scheduler, executor)) > 1:
        raise QueryError("choose one place to run: local workers, a scheduler or an executor")
    ledger = _Ledger(job, range(len(job.shards)) if only is None else only, checkpoint, until)
    try:
        if ledger.complete:
            pass
        elif executor is not None:
            _run_on(lambda: nullcontext(executor), ledger)
        elif scheduler is not None:
            _run_on(lambda: dask_cluster(scheduler), ledger)
        elif (count := min(workers or processors(), len(ledger.numbers))) > 1:
            _check_sendable(job)
            _run_on(lambda: local_processes(count), ledger, local=True)
        else:
            for number in ledger.missing():
                ledger.record(number, _quietly(job.work, job.shards[number]))
    finally:
        ledger.save()
    return [ledger.results[number] for number in ledger.numbers if number < ledger.wanted]


class _Ledger:
    """Which shards are done, and which are still wanted."""

    def __init__(
        self,
        job: Job,
        numbers: Sequence[int],
        path: FilePath | None,
        until: Callable[[Any], bool] | None,
    ) -> None:
        self.job, self.numbers = job, numbers
        #: No shard from this number on is wanted.
        self.wanted = len(job.shards)
        self.file = None if path is None else Checkpoint(path, job.name, job.bounds, self.wanted)
        self.results = self._kept(self.file.load() if self.file else {})
        self._until = until
        self._missing = dict.fromkeys(n for n in numbers if n not in self.results)
        for number in self.results.keys() & numbers:
            self._take_stock(number)
        # A path that cannot be written should fail now, not after the work.
        self._unsaved = not self.results
        self.save()
        self._report()

    @property
    def complete(self) -> bool:
        return next(iter(self._missing), self.wanted) >= self.wanted

    def missing(self) -> Iterator[int]:
        return (n for n in list(self._missing) if n < self.wanted)

    def record(self, number: int, result: Any) -> None:
        self.results[number] = as_stored(result)
        self._unsaved = True
        del self._missing[number]
        self._take_stock(number)
        self._report()
        self.save_if_due()

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved_at >= _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        if self.file and self._unsaved:
            self.file.save(self._kept(self.results))
        self._unsaved, self._saved_at = False, time.monotonic()

    def _take_stock(self, number: int) -> None:
        if self._until and self._until(self.results[number]):
            self.wanted = min(self.wanted, number + 1)

    def _kept(self, results: Mapping[int, Any]) -> dict[int, Any]:
        return {number: result for number, result in results.items() if self.job.keep(result)}

    def _report(self) -> None:
        total = len(self.numbers)
        progress.report(f"{self.job.name}, shards", total - len(self._missing), total)


def _quietly(work: Callable[[Any], Any], shard: Any) -> Any:
    with progress.listening(None):
        return work(shard)


def _check_sendable(job: Job) -> None:
    try:
        pickle.dumps(job.work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise ArgumentTypeError(
            f"'{job.name}' cannot be sent to other processes ({error}); use workers=1, or define "
            "the function at the top level of a module"
        ) from None


def _run_on(
    start: Callable[[], AbstractContextManager[Executor]], ledger: _Ledger, *, local: bool = False
) -> None:
    """Run the missing shards. A local pool that dies is replaced; Dask replaces its own workers."""
    fruitless = 0
    while not ledger.complete:
        before = len(ledger.results)
        try:
            with start() as executor:
                _drain(executor, ledger, cancel=not local)
        except (BrokenExecutor, CancelledError) as error:
            fruitless = 1 if len(ledger.results) > before else fruitless + 1
            if not local or fruitless >= _FRUITLESS_STARTS:
                kept = f"; run again to resume from {ledger.file.path}" if ledger.file else ""
                what = error if isinstance(error, LostScheduler) else "the workers died"
                raise WorkerError(
                    f"{what} with {len(ledger.results):,} of "
                    f"{len(ledger.job.shards):,} shards of '{ledger.job.name}' done{kept}"
                ) from error


def _drain(executor: Executor, ledger: _Ledger, *, cancel: bool) -> None:
    job, waiting = ledger.job, ledger.missing()
    work = Shipped(job.work)
    running: dict[Future[Any], int] = {}
    try:
        while not ledger.complete:
            for number in islice(waiting, _IN_FLIGHT - len(running)):
                running[executor.submit(_quietly, work, job.shards[number])] = number
            done, _ = wait(running, _SAVE_SECONDS, FIRST_COMPLETED)
            # Results come before failures, so that none is lost.
            for future in sorted(done, key=lambda f: f.cancelled() or f.exception() is not None):
                if (number := running.pop(future)) < ledger.wanted:
                    ledger.record(number, future.result())
            ledger.save_if_due()
    finally:
        # A local pool drops its own. Before Python 3.12, it trips over a cancelled future when a
        # worker ends.
        for future in running if cancel else ():
            future.cancel()
