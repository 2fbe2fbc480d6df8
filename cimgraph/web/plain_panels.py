"""A first picture made without Graphviz. The engine draws the real one as soon as it runs."""

from __future__ import annotations

from cmath import rect
from collections.abc import Iterable
from math import pi, tau

from cimgraph.drawing.graphs import MAX_DAGS_SHOWN
from cimgraph.drawing.scene import INK, NAME_SIZE, Box, unit
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.web.markup import Html, tag
from cimgraph.web.panels import FUSED_TITLE, dag_title, figure, node_attributes, panels, sized

_STEP = 90  # points between two variables


def plain_panels(m: Mixture) -> Html:
    """The DAGs and F with straight edges: at the model's own positions, or else in a ring."""
    count = len(m.variables)
    places = {v: complex(*at) for v, at in m.positions.items()}
    extent = abs(Box.around(places.values()).size)
    if len(set(places.values())) == count > 1 and 0 < extent < 1e9:
        places = {v: at / extent * 1.4 * _STEP * count**0.5 for v, at in places.items()}
    else:
        radius = max(_STEP * count / tau, _STEP / 2)
        places = {v: rect(radius, pi + tau * i / count) for i, v in enumerate(m.variables)}
    longest = max((len(str(v)) for v in places), default=0)
    area = Box.around(places.values()).grown(26 + 3 * longest)

    def drawn(key: str, title: Html, edges: Iterable[Edge]) -> Html:
        svg = tag(
            "svg",
            (_edge(places[u], places[v]) for u, v in edges),
            (_node(key, v, at, v == m.variables[0]) for v, at in places.items()),
            viewBox=_numbers(area.low, area.size),
            font_family="Times, serif",
            text_anchor="middle",
            role="group",
        )
        return figure(key, title, sized(svg, area.size.real))

    shown = range(min(len(m.dags), MAX_DAGS_SHOWN))
    figures = [drawn(str(dag), dag_title(m, dag), m.dags[dag]) for dag in shown]
    figures += [drawn("F", FUSED_TITLE, m.edges)] * (len(m.dags) > 1)
    return panels(figures, area.size.real)


def _numbers(*points: complex) -> str:
    return " ".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)


def _edge(start: complex, end: complex) -> Html:
    way = unit(end - start)
    tip = end - 17 * way
    head = _numbers(tip, tip - way * (9 + 3.4j), tip - way * (9 - 3.4j))
    line = _numbers(start + 17 * way, tip)
    return tag("path.edge", d=f"M{line}M{head}Z", stroke=INK["plain"], fill=INK["plain"])


def _node(panel: str, v: Variable, at: complex, first: bool) -> Html:
    x, y = round(at.real), round(at.imag)
    shape = tag("ellipse.shape", cx=x, cy=y, rx=10 + 3 * len(str(v)), ry=13, fill="white")
    name = tag("text", v, x=x, y=y + 5, font_size=NAME_SIZE)
    return Html(f'<g class="node"{node_attributes(panel, v, first=first)}>{shape}{name}</g>')
