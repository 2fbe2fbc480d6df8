"""Where shards run: in local processes, or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import TYPE_CHECKING

from cimgraph import extras
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_CONNECT_SECONDS = 10


def has_processes() -> bool:
    """Whether this Python can start processes. One in a browser cannot."""
    try:
        import_module("_multiprocessing")
    except ImportError:
        return False
    return True


def processors() -> int:
    """How many processors this process may use."""
    if not has_processes():
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """A pool whose workers end with the block, even in mid-shard or if this process is killed."""
    if not has_processes():
        raise QueryError("this Python cannot start processes, so use one worker")
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # Forking is unsafe beside the thread that shows progress.
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _start_worker, (lifeline,))
    try:
        yield pool
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def _start_worker(lifeline: Connection) -> None:
    def leave_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def dask_cluster(scheduler: str) -> Iterator[Executor]:
    """The cluster of the scheduler at this address. Its workers need cimgraph installed."""
    distributed = extras.require("distributed", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QueryError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            raise BrokenExecutor(str(error)) from error
