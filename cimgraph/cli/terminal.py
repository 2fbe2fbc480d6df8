"""Writing to the console, whatever it can show and whoever has stopped reading."""

from __future__ import annotations

import io
import os
import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cimgraph import progress
from cimgraph.errors import FileError

_QUIET_SECONDS = 1.0
# Users' text must not steer the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes. A console gets `\\xf6` for a character that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str) -> None:
    """Print an answer. A reader that has gone, such as `head`, is no error."""
    try:
        if text:
            print(_printable(text.removesuffix("\n")), flush=True)
    except OSError as error:
        # Python would otherwise try the same write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise FileError(f"cannot write the answer: {error.strerror}") from None


def complain(text: str) -> None:
    """Print a warning or an error."""
    with suppress(OSError):
        print(_printable(text), file=sys.stderr, flush=True)


@contextmanager
def progress_display() -> Iterator[None]:
    """On a terminal, show how far the work inside is once it has taken a second."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    display = _Display()
    display.start()
    try:
        with progress.listening(display.hear):
            yield
    finally:
        display.finished.set()
        display.join()


class _Display(threading.Thread):
    """Draws from its own thread, so that one long step still shows the time passing."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.finished = threading.Event()
        self._latest: tuple[str, int, int | None] | None = None

    def hear(self, task: str, done: int, total: int | None) -> None:
        self._latest = task, done, total

    def run(self) -> None:
        started = time.monotonic()
        self.finished.wait(_QUIET_SECONDS)
        # Until the first report, the command may be waiting for typed input.
        while self._latest is None and not self.finished.wait(0.1):
            pass
        if self.finished.is_set():
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        words = TextColumn("{task.description}", markup=False)
        console = Console(stderr=True)
        with Progress(words, BarColumn(), console=console, transient=True) as bar:
            line = bar.add_task("", total=None)
            while self._latest is not None:
                task, done, total = self._latest
                count = f": {done:,} of {total:,}" if total else f": {done:,}" if done else ""
                text = _printable(f"{task}{count} ({time.monotonic() - started:.0f} s)")
                bar.tasks[line].total = total
                bar.update(line, description=text, completed=done)
                if self.finished.wait(0.1):
                    break
