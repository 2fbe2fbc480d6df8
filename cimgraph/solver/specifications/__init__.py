"""Specifications that ship with cimgraph. Each opens with a comment that says what it asks for."""

from __future__ import annotations

from importlib.resources import files

from cimgraph.errors import NotFoundError
from cimgraph.language.reader import parse
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion


def specification_names() -> list[str]:
    """List the shipped specifications.

    Returns:
        Their names, in order.

    Examples:
        >>> "fci-errs" in specification_names()
        True
    """
    stems = (entry.name.rpartition(".dag") for entry in files(__name__).iterdir())
    return sorted(stem for stem, ending, rest in stems if ending and not rest)


def specification_text(name: str) -> str:
    """The file of a shipped specification."""
    known = specification_names()
    if name not in known:
        raise NotFoundError(f"unknown specification '{name}'; {suggestion(str(name), known)}")
    return (files(__name__) / f"{name}.dag").read_text(encoding="utf-8")


def specification(name: str) -> Mixture:
    """Load a shipped specification: a model whose `expect` lines are for `find_model` to meet.

    Args:
        name: One of `specification_names()`.

    Returns:
        The specification.

    Raises:
        NotFoundError: If there is none of that name.

    Examples:
        >>> specification("fci-errs").edges
        ()
    """
    return parse(specification_text(name), source=name)
