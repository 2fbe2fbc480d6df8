"""The picture that a notebook shows for a result, unasked."""

from __future__ import annotations

from cimgraph.discovery.comparison import Comparison
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing.pictures import Drawable, draw
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture

# Past this, text is quicker and easier to read. `draw` goes further.
MAX_SHOWN_SIZE = 200


def notebook_svg(thing: object) -> str | None:
    """The SVG of `thing`, or None if it has no picture or is too large for one at a glance."""
    if not isinstance(thing, Drawable) or _size(thing) > MAX_SHOWN_SIZE:
        return None
    return draw(thing).svg


def _size(thing: Drawable) -> int:
    """The number of variables and edges."""
    if isinstance(thing, Mixture):
        return len(thing.variables) + len(thing.edges)
    if isinstance(thing, MixedGraph):
        return len(thing.variables) + len(thing.edges())
    if isinstance(thing, DiscoveryResult):
        return _size(thing.graph)
    return _size(thing.summary if isinstance(thing, Comparison) else thing.mixture)
