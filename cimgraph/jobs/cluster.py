"""A Dask cluster as an executor, whose faults are reported in one line."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager
from typing import Any

from cimgraph import extras
from cimgraph.errors import QueryError, WorkerError

_CONNECT_SECONDS = 10
# These log a traceback when the scheduler is lost.
_LOGGERS = ("distributed.client", "distributed.batched")


class LostScheduler(BrokenExecutor):
    """The connection to a cluster broke."""


@contextmanager
def dask_cluster(scheduler: str) -> Iterator[Executor]:
    """The cluster of the scheduler at this address. Its workers need cimgraph installed."""
    distributed = extras.require("distributed", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QueryError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with ExitStack() as stack:
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(setattr, logger, "disabled", logger.disabled)
            logger.disabled = True
        try:
            yield stack.enter_context(_ClientExecutor(stack.enter_context(client)))
        except distributed.KilledWorker as error:
            raise BrokenExecutor(str(error)) from error
        except Exception as error:
            # A lost scheduler shows as one of several errors, according to the moment.
            cut_off = (CancelledError, distributed.comm.CommClosedError)
            if isinstance(error, cut_off) or client.status != "running":
                raise LostScheduler(f"the Dask scheduler at {scheduler} was lost") from error
            if isinstance(error, RuntimeError) and "deserialization" in str(error):
                raise WorkerError(
                    f"the Dask cluster at {scheduler} cannot load the job; install this version "
                    "of cimgraph on its scheduler and its workers"
                ) from error
            raise


class _ClientExecutor(Executor):
    """Dask's own executor leaves a future pending for ever if its result is lost on the way."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._fetching, self._over = threading.Lock(), False

    def submit(self, function: Any, /, *arguments: Any, **named: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()  # closing the client is what cancels it

        def hand_over(theirs: Any) -> None:
            with self._fetching:
                try:
                    if not self._over:
                        future.set_result(theirs.result())
                except BaseException as error:
                    future.set_exception(error)

        self._client.submit(function, *arguments, **named, pure=False).add_done_callback(hand_over)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Fetch no more results. One that is on its way when the client closes logs a traceback."""
        self._over = True
        if self._fetching.acquire(timeout=_CONNECT_SECONDS):
            self._fetching.release()
