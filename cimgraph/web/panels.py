"""The pictures that a reader clicks in: one for each DAG, and one of F, free to wrap on a phone."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from cimgraph.drawing import captions, graphs
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import Box, Node, Scene
from cimgraph.drawing.svg import to_svg
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, listed
from cimgraph.web.markup import Html, attributes, button, joined, tag

_GROUP = re.compile(r'<g class="(edge|node)\b[^>]*>')
_LEAST_SIZE = 130 + 80j
_LEGEND = (
    "In a picture, a third variable that you pick is given. Heavy edges are an open path, and "
    "dashed ones open its colliders. Green and amber are the two sides of a split."
)


@dataclass(frozen=True)
class _Cropped(Scene):
    """A scene with a page that is not its own, so that several have one scale."""

    area: Box = Box(0j, 0j)  # noqa: RUF009

    @property
    def page(self) -> Box:
        return self.area


def picture(scene: Scene, description: str, *, every_mark: bool = False) -> Html:
    """A scene that shrinks to fit its place."""
    return sized(to_svg(scene, description, every_mark=every_mark), scene.page.size.real)


def sized(svg: str, width: float) -> Html:
    """An SVG picture, with its natural width for the style sheet."""
    return tag("div.picture", Html(svg), style=f"--width: {width:.0f}px")


def panels(figures: Iterable[Html], width: float) -> Html:
    """Figures in as many columns as leave their names legible."""
    return tag("div.panels", figures, style=f"--width: {width:.0f}px")


def figure(key: str, title: object, content: Html, tools: Html | None = None) -> Html:
    """One panel. `key` is the number of its DAG, or "F", or "M" for F with the paths of M."""
    caption = tag("figcaption", tag("span", title), tools)
    return tag("figure", caption, content, data_panel=key, data_graph="F" if key == "F" else "M")


def dag_title(m: Mixture, dag: int) -> Html:
    """What a DAG's panel is called."""
    if len(m.dags) == 1:
        return joined("One DAG, so ", tag("b", "M"), " is ", tag("b", "F"))
    return joined(tag("b", "M"), f" {m.dag_name(dag)}")


FUSED_TITLE = joined(tag("b", "F"), " the fused graph")


class ModelPanels:
    """A model in one layout. Edges are routed once, in F, and run the same way in each DAG."""

    def __init__(self, m: Mixture, layout: Layout) -> None:
        self.m, self.layout = m, layout
        self.fused = graphs.fused_scene(m, layout)
        box = self.fused.box.grown(10)
        size = complex(max(box.size.real, _LEAST_SIZE.real), max(box.size.imag, _LEAST_SIZE.imag))
        self.area = Box.at(box.centre, size)
        several = len(set(m.waves.values())) > 1
        self.waves = m.waves if several and not layout.columns else {}
        self._svg = cache(self._draw)  # a new query redraws nothing

    def html(self, dags: Sequence[int] | None, *, editable: bool = False) -> Html:
        """These DAGs and F. With None, F stands in for the DAGs too, and says so."""
        m, everything = self.m, range(len(self.m.edges))
        held = list(m.structure.edge_dags.values())
        figures = []
        for dag in dags or ():
            own = tuple(i for i in everything if held[i] >> dag & 1)
            remove = button("×", "remove", data_remove=dag, aria_label=f"Remove DAG {dag}")
            tools = remove if editable and len(m.dags) > 1 else None
            figures.append(figure(str(dag), dag_title(m, dag), self._svg(str(dag), own), tools))
        if dags is None:
            title = joined(tag("b", "F"), f" standing in for the {len(m.dags):,} DAGs")
            figures.append(figure("M", title, self._svg("M", everything)))
        if len(m.dags) > 1:
            figures.append(figure("F", FUSED_TITLE, self._svg("F", everything)))
        key = tag("p.key", " ".join(self._key(dags is None)))
        return joined(panels(figures, self.area.size.real), key)

    def _key(self, standing_in: bool) -> list[str]:
        m, parts = self.m, []
        if standing_in:
            parts.append(captions.too_many_dags(m))
        elif len(m.dags) > 1:
            shared = f", which share {listed(m.mixing)}" if m.mixing else ""
            parts.append(
                f"The mixture graph M is all the DAGs{shared}. F lays them over each other."
            )
        parts += captions.shape_key(self.fused, replace(self.layout, waves={}))
        return parts + ["A small number is a wave."] * bool(self.waves)

    def _draw(self, key: str, edges: Sequence[int]) -> Html:
        fused, is_dag = self.fused, key.isdigit()
        labels = tuple(label for label in fused.labels if not (is_dag and label.backed))
        links = tuple(fused.links[i] for i in edges)
        scene = _Cropped(fused.nodes, links, labels, fused.frames, self.area)
        spelled = ", ".join("{} to {}".format(*self.m.edges[i]) for i in edges) or "no edge"
        svg = to_svg(scene, f"{f'DAG {key}' if is_dag else 'F'}: {spelled}")
        numbers, nodes = iter(edges), zip(self.m.variables, fused.nodes, strict=True)

        def addressed(found: re.Match[str]) -> str:
            if found[1] == "edge":
                return f'{found[0][:-1]} data-edge="{next(numbers)}">'
            v, node = next(nodes)
            own = node_attributes(key, v, first=node is fused.nodes[0])
            return f"{found[0][:-1]}{own}>{_halo(node)}{_wave(node, v, self.waves)}"

        svg = _GROUP.sub(addressed, svg).replace('role="img"', 'role="group"', 1)
        return sized(svg, self.area.size.real)


def node_attributes(panel: str, v: Variable, *, first: bool) -> str:
    """What makes a variable in a picture a button."""
    return attributes(
        data_name=v, data_key=f"{panel} {v}", role="button", aria_label=v, tabindex=first - 1
    )


@lru_cache(maxsize=256)
def _halo(node: Node) -> Html:
    """It shows the variable's side of a split, and is what a finger has to hit."""
    box = node.box.grown(3 if node.mixing else 6)
    numbers = box.low.real, box.low.imag, box.size.real, box.size.imag
    return tag(
        "rect.halo",
        **dict(zip(("x", "y", "width", "height"), map(round, numbers), strict=True)),
        rx=20,
    )


def _wave(node: Node, v: Variable, waves: Mapping[Variable, float]) -> Html:
    if v not in waves:
        return Html()
    x, y = round(node.box.high.real + 3), round(node.box.low.imag + 2)
    return tag("text.wave", f"{waves[v]:.15g}", x=x, y=y)


def chips(m: Mixture) -> Html:
    """Two rows of buttons that choose a query without the pictures."""

    def row(key: str, title: str) -> Html:
        own = (button(v, data_name=v, data_key=f"{key} {v}") for v in m.variables)
        return tag("div.chips", tag("span", title), own, id=key, role="group", aria_label=title)

    return joined(row("ends", "Between"), row("given", "Given"), tag("p.key", _LEGEND))
