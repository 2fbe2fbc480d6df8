"""Layouts that hold still while a reader edits in the picture."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from cimgraph.drawing.graphs import has_too_many_dags, layout_of
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import Node
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.model.waves import wave_groups

_LEAST_SHARE = 0.7
_GAP = 32  # points between two variables: room for an edge with two marks

#: Where each variable was drawn, in points, by its name.
Places = Mapping[str, complex]


def pinned(m: Mixture, places: Places) -> Mixture:
    """The model with these positions in place of its own."""
    options = dict(m.notes.variables)
    for v in m.variables:
        if (at := places.get(str(v))) is not None:
            options[v] = FrozenDict({**options.get(v, {}), "pos": f"{at.real},{at.imag}"})
    return m.with_notes(replace(m.notes, variables=FrozenDict(options)))


def steady_layout(m: Mixture, places: Places) -> Layout:
    """The model's layout, with each variable that has one of these places left there."""
    layout = layout_of(pinned(m, places))
    if not all(str(v) in places for v in layout.nodes):
        share = _tightest(m, layout)
        places = {name: at * share for name, at in places_of(layout.nodes).items()}
    nodes = {v: replace(node, at=places[str(v)]) for v, node in layout.nodes.items()}
    return replace(layout, nodes=nodes, columns=_columns(m, places))


def _tightest(m: Mixture, layout: Layout) -> float:
    """How far to draw the variables together, so that names stay large in a small panel."""
    if has_too_many_dags(m) or len(m.edges) > 2 * len(m.variables):
        return 1  # labels and dense graphs need the room
    shares = [_LEAST_SHARE]
    for u, v in combinations(layout.nodes.values(), 2):
        apart, reach = u.at - v.at, (u.size + v.size) / 2 + _GAP * (1 + 1j)
        shares.append(1 / max(abs(apart.real) / reach.real, abs(apart.imag) / reach.imag, 1))
    return max(shares)


def places_of(nodes: Mapping[Variable, Node]) -> dict[str, complex]:
    """The places in a layout."""
    return {str(v): node.at for v, node in nodes.items()}


def _columns(m: Mixture, places: Places) -> dict[float, float]:
    """The x of each wave, if there are several and each stands in a column of its own."""
    xs = {w: {round(places[str(v)].real) for v in own} for w, own in wave_groups(m.waves).items()}
    apart = len(xs) > 1 and len(set().union(*xs.values())) == sum(map(len, xs.values())) == len(xs)
    return {wave: x for wave, (x,) in xs.items()} if apart else {}
