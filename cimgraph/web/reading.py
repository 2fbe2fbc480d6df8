"""The text in the playground's box: its model, its problems with their lines, and its heading."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import takewhile
from typing import Any

from cimgraph.claims.cautions import cautions
from cimgraph.errors import CimgraphError, CimgraphWarning
from cimgraph.files import decode
from cimgraph.formats.model_files import MATRIX_FORMATS, model_format, parse
from cimgraph.formats.recognition import format_of
from cimgraph.language.writer import dumps
from cimgraph.model.mixture import Mixture
from cimgraph.web.markup import Html, joined, tag

Problem = dict[str, Any]


def problem(cause: object, kind: str) -> Problem:
    """An error or a warning, with its line if it has one."""
    named = re.match(r"line (\d+)", str(cause))
    line = getattr(cause, "line", None) or (named and int(named[1]))
    text = str(cause) if not line or f"line {line}" in str(cause) else f"line {line}: {cause}"
    return {"line": line, "text": text, "kind": kind}


@contextmanager
def noting() -> Iterator[list[Problem]]:
    """Gather the warnings given inside the block. The list is filled when it ends."""
    problems: list[Problem] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CimgraphWarning)
        yield problems
    problems += [
        problem(w.message, "warning") for w in caught if isinstance(w.message, CimgraphWarning)
    ]


@lru_cache(maxsize=8)
def read(text: str) -> tuple[Mixture, list[Problem]]:
    """The model, in any format, and the warnings that reading it gave."""
    with noting() as problems:
        m = parse(text)
    problems += [problem(f"line {line}: {sentence}", "warning") for line, sentence in cautions(m)]
    return m, problems


def model_text(data: bytes | str, source: str | None = None, format: str | None = None) -> str:
    """The text of a model file as it is, even with mistakes, or another format as a model file."""
    try:
        text = decode(data, source)
        # In the box the text has no file name to tell its format by.
        endings = "", os.path.splitext(source or "")[1].lower()
        formats = {model_format(format) or "dag", *(format_of(text, own) for own in endings)}
    except CimgraphError:
        formats = set()  # `parse` says what is wrong
    return text if formats == {"dag"} else dumps(parse(data, source=source, format=format))


def matrix_formats(data: bytes, source: str) -> tuple[str, ...]:
    """The conventions that the file may follow if it is a matrix, and else none."""
    with suppress(CimgraphError), noting():
        if format_of(decode(data, source), os.path.splitext(source)[1].lower()) in MATRIX_FORMATS:
            return MATRIX_FORMATS
    return ()


def heading(text: str, m: Mixture) -> Html:
    """The comment that opens the text, which is where a teacher says what the task is."""
    lines = takewhile(lambda line: line.startswith(("#", "//")), text.lstrip().split("\n"))
    title, *rest = [line.lstrip("#/ ") for line in lines] or [str(m).partition("\n")[0]]
    return joined(tag("h2", title), tag("p", " ".join(rest)) if rest else None)
