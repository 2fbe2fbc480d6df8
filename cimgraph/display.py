"""How results show themselves in a notebook."""

from __future__ import annotations


class Displayable:
    """A result that a notebook shows as its text."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {"text/plain": str(self)}
