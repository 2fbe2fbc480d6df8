"""Whether a source's own search for separators may be used in place of asking it.

The search is right only if it speaks for the answers that the source's `independent` gives. It
stops doing so when a subclass replaces `independent` and inherits the search, or when a wrapper
replaces it and forwards everything else to the source inside.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def speaks_for(source: Any, owner: object, answers: Callable[..., Any] | None = None) -> bool:
    """Whether `source.independent` is still a method of `owner`, and the function `answers`."""
    method = source.independent
    same_owner = getattr(method, "__self__", source) is owner
    return same_owner and (answers is None or getattr(method, "__func__", None) is answers)


def trusted_method(source: Any, name: str) -> Any:
    """The optional method `name` of a source, or None if it has none that speaks for it."""
    method = getattr(source, name, None)
    return method if speaks_for(source, getattr(method, "__self__", source)) else None
