"""Model files that ship with cimgraph. Each opens with a comment that says what it shows."""

from __future__ import annotations

from importlib.resources import files

from cimgraph.errors import NotFoundError
from cimgraph.language.reader import parse
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion


def example_names() -> list[str]:
    """The names of the shipped examples.

    Returns:
        Each name that `example` takes, in alphabetical order.

    Examples:
        >>> "thyroid" in example_names()
        True
    """
    names = (entry.name for entry in files(__name__).iterdir())
    return sorted(name.removesuffix(".dag") for name in names if name.endswith(".dag"))


def example_text(name: str) -> str:
    """The model file of an example."""
    if name not in example_names():
        raise NotFoundError(f"unknown example '{name}'; {suggestion(str(name), example_names())}")
    return files(__name__).joinpath(f"{name}.dag").read_text(encoding="utf-8")


def example_summary(name: str) -> str:
    """One line on what an example shows."""
    return example_text(name).partition("\n")[0].lstrip("# ")


def example(name: str) -> Mixture:
    """A shipped model, with its expectations.

    Args:
        name: One of `example_names()`.

    Returns:
        The model, read from its file.

    Raises:
        NotFoundError: No example has this name.

    Examples:
        >>> example("thyroid").observed
        ('X1', 'X2')
    """
    return parse(example_text(name), source=name)
