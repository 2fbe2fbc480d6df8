"""Stopping a user's function that does not return.

The function runs in the caller's own thread, and another thread watches it. In the main thread of
a Unix process a signal stops it, even in a `sleep`. Elsewhere it is stopped at its next line of
Python. Where there are no threads, as in a browser, nothing watches.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from cimgraph.errors import QueryError

Result = TypeVar("Result")

_current = threading.local()


class Overdue(BaseException):
    """A call took too long. Like Ctrl-C, it passes a user's `except Exception`."""


class _Watch:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.thread = threading.get_ident()
        in_main_thread = threading.current_thread() is threading.main_thread()
        self.by_signal = in_main_thread and hasattr(signal, "pthread_kill")
        self.running = False
        # Added up tick by tick, so that a machine that slept blames no call.
        self.waited = 0.0
        self.over = threading.Event()

    def patrol(self) -> None:
        tick = min(self.seconds / 4, 0.5)
        while not self.over.wait(tick):
            self.waited += tick
            if self.running and self.waited > self.seconds:
                self._interrupt()

    def on_signal(self, *_: object) -> None:
        if self.running:
            raise Overdue

    def _interrupt(self) -> None:
        if self.by_signal:
            signal.pthread_kill(self.thread, signal.SIGURG)
        else:
            from ctypes import c_ulong, py_object, pythonapi

            pythonapi.PyThreadState_SetAsyncExc(c_ulong(self.thread), py_object(Overdue))


@contextmanager
def watching(seconds: float | None) -> Iterator[None]:
    """Inside the block, a call through `timed` raises `Overdue` after so many seconds."""
    if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
        raise QueryError(f"a timeout is a number of seconds above 0, or None, not {seconds!r}")
    with ExitStack() as stack:
        stack.callback(setattr, _current, "watch", getattr(_current, "watch", None))
        _current.watch = watch = None if seconds is None else _Watch(seconds)
        if watch is not None:
            with suppress(RuntimeError):  # no thread can start
                threading.Thread(target=watch.patrol, daemon=True).start()
                if watch.by_signal:
                    before = signal.signal(signal.SIGURG, watch.on_signal)
                    stack.callback(signal.signal, signal.SIGURG, before or signal.SIG_DFL)
            stack.callback(watch.over.set)
        yield


def timed(function: Callable[[Any], Result], argument: object) -> Result:
    """`function(argument)`, under the limit of the `watching` block around it."""
    watch = getattr(_current, "watch", None)
    if watch is None:
        return function(argument)
    watch.waited, watch.running = 0.0, True
    try:
        return function(argument)
    finally:
        watch.running = False
