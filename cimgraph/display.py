"""How results show themselves in a notebook."""

from __future__ import annotations

from cimgraph.errors import LimitError, MissingExtraError


class Displayable:
    """A result that a notebook shows as a picture, or as its text where there can be none."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from cimgraph.drawing.notebook import notebook_svg

        try:
            svg = notebook_svg(self)
        except (MissingExtraError, LimitError):
            svg = None
        return {"text/plain": str(self), **({"image/svg+xml": svg} if svg else {})}
