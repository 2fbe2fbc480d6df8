"""Local processes for shards to run in, and how work travels to a worker."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from cimgraph.errors import QueryError, WorkerError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_MOST_WORKERS_ON_WINDOWS = 61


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
    if sys.platform == "win32":
        workers = min(workers, _MOST_WORKERS_ON_WINDOWS)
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


@dataclass(frozen=True)
class Shipped:
    """A function that travels as bytes and is loaded at its call, where a failure can be told."""

    function: Callable[[Any], Any] | bytes

    def __call__(self, argument: Any) -> Any:
        if not isinstance(self.function, bytes):
            return self.function(argument)
        try:
            function = pickle.loads(self.function)
        except Exception as error:
            raise WorkerError(
                f"a worker cannot load the job ({type(error).__name__}: {error}). Every worker "
                "must be able to import the function's module, and all that this imports"
            ) from None
        return function(argument)

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.function, bytes):
            return Shipped, (self.function,)
        # Dask's pickler also sends lambdas, and the functions of a script or a notebook.
        pickler = sys.modules.get("distributed.protocol.pickle", pickle)
        return Shipped, (pickler.dumps(self.function),)
