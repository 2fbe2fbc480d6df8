"""The edits that a page can ask for by name, and what each does to the places in the picture."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cimgraph.drawing.graphviz import POINTS_PER_INCH
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import Box
from cimgraph.errors import CimgraphError, QueryError
from cimgraph.web.editing import dags, edges, variables
from cimgraph.web.editing.chains import written_names
from cimgraph.web.editing.source import Source
from cimgraph.web.places import places_of

_EDITS: dict[str, Callable[..., Source]] = {
    edit.__name__: edit
    for edit in (
        edges.toggle_edge,
        dags.add_dag,
        dags.remove_dag,
        variables.add_variable,
        variables.remove_variable,
        variables.rename_variable,
        variables.set_role,
        variables.set_wave,
    )
}


class Edited(NamedTuple):
    """The new text, the places that stay, and the variable that was added or renamed."""

    text: str
    places: dict[str, complex]
    variable: str | None = None


def edited(text: str, layout: Layout, action: str, values: Sequence[Any]) -> Edited:
    """Make an edit, or raise an error if it would leave no model."""
    source, places = Source(text), places_of(layout.nodes)
    if action == "move":
        return _moved(source, layout, values[0], complex(*values[1:]))
    changed = _EDITS[action](source, *values)
    try:
        new = [str(v) for v in changed.model.variables if str(v) not in places]
    except CimgraphError as error:
        raise QueryError(f"Not changed: {getattr(error, 'reason', error)}") from None
    if action == "rename_variable" and new:
        return Edited(changed.text, {}, new[0])  # a longer name needs more room
    if not source.model.positions and (action == "set_wave" or (new and layout.columns)):
        places = {}  # the waves become columns
    return Edited(changed.text, places, new[0] if action == "add_variable" else None)


def _moved(source: Source, layout: Layout, name: str, by: complex) -> Edited:
    """Every written variable gets its `pos`, since one position alone says nothing."""
    places, node = places_of(layout.nodes), layout.nodes[name]
    places[name] += by
    for other in layout.nodes.values():
        if other is not node and Box.at(places[name], node.size).meets(other.box):
            raise QueryError(f"Not moved: {name} would cover {other.name}")
    inches = {v: places[v] / POINTS_PER_INCH for v in (*written_names(source), name)}
    return Edited(variables.set_positions(source, inches).text, places)
