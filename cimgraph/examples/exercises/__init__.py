"""Exercises: model files whose `expect` lines do not hold yet. A file's number is its place."""

from __future__ import annotations

from importlib.resources import files

from cimgraph.errors import NotFoundError
from cimgraph.model.names import suggestion


def _files() -> dict[str, str]:
    names = sorted(entry.name for entry in files(__name__).iterdir() if entry.name.endswith(".dag"))
    return {name.partition("-")[2].removesuffix(".dag"): name for name in names}


def exercise_names() -> list[str]:
    """The names of the shipped exercises, easiest first."""
    return list(_files())


def exercise_text(name: str) -> str:
    """The model file that an exercise starts from. Its opening comment sets the task."""
    known = _files()
    if name not in known:
        raise NotFoundError(f"unknown exercise '{name}'; {suggestion(str(name), known)}")
    return files(__name__).joinpath(known[name]).read_text(encoding="utf-8")
