"""A file's ending says what is written into it."""

from __future__ import annotations

import os
from collections.abc import Collection

from cimgraph.errors import ArgumentTypeError, FileError
from cimgraph.files import FilePath


def ending_of(path: FilePath, choices: Collection[str]) -> str:
    """The path's ending in lower case, which must be one of the `choices`."""
    if not isinstance(path, str | os.PathLike):
        raise ArgumentTypeError(f"expected the path of a file, not {type(path).__name__}")
    ending = os.path.splitext(path)[1]
    if ending.lower() not in choices:
        fault = f"the ending {ending} is unknown" if ending else "its name has no ending"
        raise FileError(f"cannot write {os.fspath(path)}: {fault}; use one of {', '.join(choices)}")
    return ending.lower()
