"""One graph as a scene: a DAG, M, F or a mixed graph, with a path, a split or false marks lit."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cimgraph.discovery.audit import FalseMark
from cimgraph.drawing.around import Neighbourhood
from cimgraph.drawing.edge_labels import cross_out, label_edges
from cimgraph.drawing.frames import framed, with_wave_bands
from cimgraph.drawing.gates import gate_labels
from cimgraph.drawing.layout import (
    MAX_DRAWN_EDGES,
    MAX_DRAWN_VARIABLES,
    Layout,
    check_size,
    model_layout,
)
from cimgraph.drawing.routing import route
from cimgraph.drawing.scene import Box, Fill, Frame, Link, Node, Scene, Tone
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.separation.moral_graph import MoralGraph
from cimgraph.separation.path_list import BlockedPath
from cimgraph.separation.paths import OpenPath
from cimgraph.separation.splits import Split

MAX_DAGS_SHOWN = 8

Tones = Mapping[tuple[Vertex, Vertex], Tone]


@dataclass(frozen=True)
class Lighting:
    """What a query lights up: a path, or else the splits of its contexts."""

    ends: Collection[Variable] = ()
    given: Collection[Variable] = ()
    path: OpenPath | BlockedPath | None = None
    splits: Sequence[Split] = ()

    def fill(self, v: Variable) -> Fill | None:
        """The fill of every copy of `v`."""
        return "end" if v in self.ends else "given" if v in self.given else None

    def tones(self, vertex: Callable[[Vertex], Vertex]) -> dict[tuple[Vertex, Vertex], Tone]:
        """The path's edges, and those that open its colliders, as edges between `vertex(v)`."""
        if self.path is None:
            return {}
        edges = [(vertex(u), vertex(v)) for u, v in self.path.edges]
        if isinstance(self.path, BlockedPath):
            return dict.fromkeys(edges, "blocked")
        tones: dict[tuple[Vertex, Vertex], Tone] = {}
        for collider in self.path.colliders:
            place = collider.vertex
            copies = [(v, place[1]) if isinstance(place, tuple) else v for v in collider.route]
            tones.update(dict.fromkeys(pairwise(map(vertex, copies)), "opener"))
        tones.update(dict.fromkeys(edges, "lit"))
        return tones

    def side(self, v: Variable, dag: int | None) -> Fill | None:
        """The side of `v` in one DAG's split, or with None the side on which all splits agree."""
        sides: set[Fill | None] = {
            "first" if v in split.first else "second" if v in split.second else None
            for split in self.splits
            if dag is None or split.serves(dag)
        }
        return sides.pop() if len(sides) == 1 else None


DARK = Lighting()


def variable_of(vertex: Vertex) -> Variable:
    """The variable that a vertex of M or F stands for."""
    return vertex[0] if isinstance(vertex, tuple) else vertex


def has_too_many_dags(m: Mixture) -> bool:
    """Whether F with labelled edges must stand in for the DAGs."""
    count = len(m.dags)
    full = count * len(m.variables) > MAX_DRAWN_VARIABLES or count * len(m.edges) > MAX_DRAWN_EDGES
    return count > MAX_DAGS_SHOWN or (count > 1 and full)


def layout_of(m: Mixture, part: Neighbourhood | None = None) -> Layout:
    """The layout of a model or of a part, with room for labels on its edges if it will have any."""
    shown = set(part.edges if part else ())
    edges = [(u, v) for u, v in m.edges if not part or (str(u), str(v)) in shown]
    check_size(len(part.variables if part else m.variables), len(edges))
    longest = max(map(len, _gates(m, edges).values()), default=0)
    return model_layout(m, label_room=min(6 * longest, 130), part=part)


def _gates(m: Mixture, edges: Iterable[Edge]) -> dict[Edge, str]:
    return gate_labels(m, edges) if has_too_many_dags(m) else {}


def fused_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """F. A path of M shows as the edges that it uses."""
    scene = _Pen(layout, lighting, lighting.tones(variable_of)).panel(m.variables, m.edges)
    edges = [(variable_of(e.source.vertex), variable_of(e.target.vertex)) for e in scene.links]
    gates = _gates(m, edges)
    texts = {i: gates[edge] for i, edge in enumerate(edges) if edge in gates}
    return scene + Scene(labels=label_edges(scene, texts))


def dags_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """The DAGs side by side, each with its own copy of the mixing variables."""
    pen = _Pen(layout, lighting, lighting.tones(lambda vertex: vertex))
    vertices, edges = _written_out(m)
    panels = [pen.panel(_of_dag(vertices, dag, m.mixing), edges, dag) for dag in range(len(m.dags))]
    return panels[0] if len(panels) == 1 else sum(framed(m, panels, aisle=0), Scene())


def mixture_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """M: the DAGs side by side, and beneath them the mixing variables that they share."""
    if len({node.mixing for node in layout.nodes.values()}) < 2:
        return dags_scene(m, layout, lighting)
    pen = _Pen(layout, lighting, lighting.tones(lambda vertex: vertex))
    return pen.shared_mixing(m, *_written_out(m))


def moral_scene(m: Mixture, layout: Layout, moral: MoralGraph, lighting: Lighting) -> Scene:
    """A moral graph of M or F, with its added edges dashed and its path lit."""
    check_size(len(moral.vertices), len(moral.edges))
    steps = set(map(frozenset, pairwise(moral.path or ())))
    tones: dict[tuple[Vertex, Vertex], Tone] = {}
    for edge, added in moral.edges.items():
        lit = frozenset(edge) in steps
        tones[edge] = ("opener" if added else "lit") if lit else "added" if added else "plain"
    pen = _Pen(layout, lighting, tones, Mark.TAIL)
    if any(isinstance(vertex, tuple) for vertex in moral.vertices):
        return pen.shared_mixing(m, moral.vertices, list(moral.edges))
    return pen.panel(moral.vertices, moral.edges)


def mixed_scene(graph: MixedGraph, layout: Layout, false_marks: Iterable[FalseMark] = ()) -> Scene:
    """A mixed graph. Each false mark gets a spot behind it and a cross beside it."""
    spelled = {node.name: node for node in layout.nodes.values()}
    nodes = {v: spelled[str(v)] for v in graph.variables if str(v) in spelled}
    false = {(str(mark.u), str(mark.v)) for mark in false_marks}
    links = [
        Link(nodes[u], nodes[v], at_u, at_v)
        for u, v in graph.edges()
        if layout.shows(u, v) and (at_u := graph.mark(v, u)) and (at_v := graph.mark(u, v))
    ]
    if layout.centre:
        kept = layout.centre.union(*((link.source.name, link.target.name) for link in links))
        nodes = {v: node for v, node in nodes.items() if node.name in kept}
    check_size(len(nodes), len(links))
    scene = with_wave_bands(layout, nodes.values())
    links = list(route(scene, links))
    false_ends = []
    for i, link in enumerate(links):
        names = link.source.name, link.target.name
        for end, pair in zip(link.ends(), (names[::-1], names), strict=True):
            if pair in false:
                links[i] = replace(link, tone="false")
                false_ends.append((i, end))
    spots = [Frame(Box.at((end.tip + end.base) / 2, 19 + 19j), "false") for _, end in false_ends]
    return scene + Scene((), tuple(links), cross_out(links, false_ends), tuple(spots))


def _written_out(m: Mixture) -> tuple[list[Vertex], list[tuple[Vertex, Vertex]]]:
    """The vertices and edges of M, with the edges of the mixing variables in F's order."""
    mixing, dags = m.mixing_values, range(len(m.dags))
    vertices: list[Vertex] = []
    for v in m.variables:
        vertices += [v] if v in mixing else [(v, dag) for dag in dags]
    held = zip(m.edges, m.structure.edge_dags.values(), strict=True)
    return vertices, [
        (u if u in mixing else (u, dag), (v, dag))
        for (u, v), holds in held
        for dag in dags
        if holds >> dag & 1
    ]


def _of_dag(vertices: Iterable[Vertex], dag: int, shared: Collection[Variable]) -> list[Vertex]:
    return [v for v in vertices if (v[1] == dag if isinstance(v, tuple) else v in shared)]


@dataclass(frozen=True)
class _Pen:
    """Draws vertices and edges of M or F, but none that the layout leaves out."""

    layout: Layout
    lighting: Lighting
    tones: Tones
    head: Mark = Mark.ARROW

    def panel(
        self,
        vertices: Iterable[Vertex],
        edges: Collection[tuple[Vertex, Vertex]],
        dag: int | None = None,
    ) -> Scene:
        """The vertices in their places, with those of the edges that join two of them."""
        nodes = self._nodes(self._in_neighbourhood(vertices, edges, dag))
        scene = with_wave_bands(self.layout, nodes) + self._shading(nodes, dag)
        return scene + Scene(links=route(scene, self._links(nodes, edges, dag)))

    def shared_mixing(
        self, m: Mixture, vertices: Sequence[Vertex], edges: Sequence[tuple[Vertex, Vertex]]
    ) -> Scene:
        """A panel for each DAG, and the mixing variables beneath the first row."""
        if len(m.dags) == 1:
            return self.panel(vertices, edges, 0)
        mixing = (v for v in vertices if not isinstance(v, tuple))
        shared = self._nodes(self._in_neighbourhood(mixing, edges, None))
        depth = 44 + 9 * min(len(shared), 8)
        own = [self.panel(_of_dag(vertices, dag, ()), edges, dag) for dag in range(len(m.dags))]
        panels = framed(m, own, aisle=2 * depth if shared else 0)
        scene = sum(panels, Scene())
        step = max((node.size.real for node in shared), default=0) + 30
        centre = complex(scene.box.centre.real, panels[0].box.high.imag + depth)
        shared = [
            replace(node, at=centre + (i - (len(shared) - 1) / 2) * step)
            for i, node in enumerate(sorted(shared, key=lambda node: node.at.real))
        ]
        scene += Scene(tuple(shared)) + self._shading(shared, None)
        outer = [edge for edge in edges if not all(isinstance(end, tuple) for end in edge)]
        return Scene(links=route(scene, self._links(scene.nodes, outer, None))) + scene

    def _shows(self, u: Vertex, v: Vertex) -> bool:
        return (u, v) in self.tones or self.layout.shows(variable_of(u), variable_of(v))

    def _in_neighbourhood(
        self, vertices: Iterable[Vertex], edges: Iterable[tuple[Vertex, Vertex]], dag: int | None
    ) -> Iterable[Vertex]:
        """With a centre, leave out what only another panel has a reason to show."""
        if not self.layout.centre:
            return vertices
        own = (e for e in edges if dag is None or not isinstance(e[1], tuple) or e[1][1] == dag)
        kept = {variable_of(end) for edge in own if self._shows(*edge) for end in edge}
        kept.update(self.lighting.ends, self.lighting.given)
        kept.update(v for v, node in self.layout.nodes.items() if node.name in self.layout.centre)
        return (vertex for vertex in vertices if variable_of(vertex) in kept)

    def _nodes(self, vertices: Iterable[Vertex]) -> list[Node]:
        return [
            replace(node, vertex=vertex, fill=self.lighting.fill(variable_of(vertex)) or node.fill)
            for vertex in vertices
            if (node := self.layout.nodes.get(variable_of(vertex)))
        ]

    def _shading(self, nodes: Iterable[Node], dag: int | None) -> Scene:
        sides = ((node, self.lighting.side(variable_of(node.vertex), dag)) for node in nodes)
        return Scene(frames=tuple(Frame(node.box.grown(5), side) for node, side in sides if side))

    def _links(
        self, nodes: Iterable[Node], edges: Iterable[tuple[Vertex, Vertex]], dag: int | None
    ) -> list[Link]:
        node = {own.vertex: own for own in nodes}
        links = []
        for u, v in edges:
            if self._shows(u, v) and u in node and v in node:
                tone: Tone = "faint" if node[u].mixing else "plain"
                where = v[1] if isinstance(v, tuple) else dag
                sides = {self.lighting.side(variable_of(end), where) for end in (u, v)}
                tone = self.tones.get((u, v), "cut" if sides == {"first", "second"} else tone)
                links.append(Link(node[u], node[v], at_target=self.head, tone=tone))
        return links
