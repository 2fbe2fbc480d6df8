"""One graph as a scene: a DAG, M, F or a mixed graph, with a path or false marks lit."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from cimgraph.discovery.audit import FalseMark
from cimgraph.drawing.edge_labels import cross_out, label_edges
from cimgraph.drawing.layout import (
    MAX_DRAWN_EDGES,
    MAX_DRAWN_VARIABLES,
    Layout,
    check_size,
    model_layout,
)
from cimgraph.drawing.routing import route
from cimgraph.drawing.scene import (
    SMALL_SIZE,
    TITLE_SIZE,
    Box,
    Fill,
    Frame,
    Label,
    Link,
    Node,
    Scene,
    Tone,
)
from cimgraph.model.bits import members
from cimgraph.model.contexts import describe
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.separation.paths import OpenPath

MAX_DAGS_SHOWN = 8
_PANELS_IN_A_ROW = 4
_PANEL_GAP = 14
_LONGEST_LIST = 24  # characters in a list of DAG numbers


@dataclass(frozen=True)
class Lighting:
    """What a query lights up. `path` is None where there is no open path."""

    ends: Collection[Variable] = ()
    given: Collection[Variable] = ()
    path: OpenPath | None = None

    def fill(self, v: Variable) -> Fill | None:
        """The fill of every copy of `v`."""
        return "end" if v in self.ends else "given" if v in self.given else None

    def tones(self, vertex: Callable[[Vertex], Vertex]) -> dict[tuple[Vertex, Vertex], Tone]:
        """The path's edges, and those that open its colliders, as edges between `vertex(v)`."""
        if self.path is None:
            return {}
        tones: dict[tuple[Vertex, Vertex], Tone] = {}
        for collider in self.path.colliders:
            place = collider.vertex
            copies = [(v, place[1]) if isinstance(place, tuple) else v for v in collider.route]
            tones.update(dict.fromkeys(pairwise(map(vertex, copies)), "opener"))
        tones.update(dict.fromkeys(((vertex(u), vertex(v)) for u, v in self.path.edges), "lit"))
        return tones


DARK = Lighting()


def variable_of(vertex: Vertex) -> Variable:
    """The variable that a vertex of M or F stands for."""
    return vertex[0] if isinstance(vertex, tuple) else vertex


def has_too_many_dags(m: Mixture) -> bool:
    """Whether F with labelled edges must stand in for the DAGs."""
    count = len(m.dags)
    full = count * len(m.variables) > MAX_DRAWN_VARIABLES or count * len(m.edges) > MAX_DRAWN_EDGES
    return count > MAX_DAGS_SHOWN or (count > 1 and full)


def layout_of(m: Mixture) -> Layout:
    """The layout of a model, with room for labels on its edges if they will be needed."""
    longest = max((len(text) for text in gate_labels(m).values()), default=0)
    return model_layout(m, label_room=min(6 * longest, 130))


def gate_labels(m: Mixture) -> dict[Edge, str]:
    """Where there are too many DAGs to show, when each edge holds that does not always."""
    if not has_too_many_dags(m):
        return {}
    check_size(len(m.variables), len(m.edges))
    gates: dict[Edge, list[str]] = {}
    for u, v, tests in m.gates or ():
        gates.setdefault((u, v), []).append(describe(tests))
    held = zip(m.edges, m.structure.edge_dags.values(), strict=True)
    return {
        edge: " or ".join(dict.fromkeys(gates[edge])) if gates else _numbered(dags, len(m.dags))
        for edge, dags in held
        if dags != m.structure.every
    }


def _numbered(dags: int, total: int) -> str:
    """`DAGs 0–2, 5`, or a count where that would be long."""
    runs = [
        [dag for _, dag in run]
        for _, run in groupby(enumerate(members(dags)), key=lambda pair: pair[1] - pair[0])
    ]
    text = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    if len(text) > _LONGEST_LIST:
        return f"{dags.bit_count():,} of {total:,} DAGs"
    return f"DAG{'s' * (dags.bit_count() > 1)} {text}"


def fused_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """F. A path of M shows as the edges that it uses."""
    nodes = _copies(layout, m.variables, lighting)
    scene = _directed(layout, nodes, m.edges, lighting.tones(variable_of))
    gates = gate_labels(m)
    texts = {i: gates[edge] for i, edge in enumerate(m.edges) if edge in gates}
    return scene + Scene(labels=label_edges(scene, texts))


def dags_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """The DAGs side by side, each with its own copy of the mixing variables."""
    panels = _dag_panels(m, layout, m.variables, lighting)
    if len(panels) == 1:
        return panels[0]
    return sum(_framed(m, panels, aisle=0), Scene())


def mixture_scene(m: Mixture, layout: Layout, lighting: Lighting = DARK) -> Scene:
    """M: the DAGs side by side, and beneath them the mixing variables that they share."""
    ordinary = [v for v in m.variables if v not in m.mixing]
    if len(m.dags) == 1 or not m.mixing or not ordinary:
        return dags_scene(m, layout, lighting)
    shared = sorted(_copies(layout, m.mixing, lighting).values(), key=lambda n: n.at.real)
    depth = 44 + 9 * min(len(shared), 8)
    panels = _framed(m, _dag_panels(m, layout, ordinary, lighting), aisle=2 * depth)
    scene, first = sum(panels, Scene()), panels[0].box
    step = max(node.size.real for node in shared) + 30
    centre = complex(scene.box.centre.real, first.high.imag + depth)
    shared = [
        replace(node, at=centre + (i - (len(shared) - 1) / 2) * step)
        for i, node in enumerate(shared)
    ]
    nodes = {node.vertex: node for node in (*scene.nodes, *shared)}
    tones = lighting.tones(lambda vertex: vertex)
    links = [
        Link(nodes[t], nodes[v, dag], tone=tones.get((t, (v, dag)), "faint"))
        for t, v in m.edges
        if t in m.mixing
        for dag in range(len(m.dags))
    ]
    scene += Scene(tuple(shared))
    return Scene(links=route(scene, links)) + scene


def mixed_scene(graph: MixedGraph, layout: Layout, false_marks: Iterable[FalseMark] = ()) -> Scene:
    """A mixed graph. Each false mark gets a spot behind it and a cross beside it."""
    check_size(len(graph.variables), len(graph.edges()))
    spelled = {str(v): v for v in layout.nodes}
    nodes = {v: layout.nodes[spelled[str(v)]] for v in graph.variables}
    false = {(str(mark.u), str(mark.v)) for mark in false_marks}
    links = [
        Link(nodes[u], nodes[v], at_u, at_v)
        for u, v in graph.edges()
        if (at_u := graph.mark(v, u)) and (at_v := graph.mark(u, v))
    ]
    scene = _with_wave_bands(layout, nodes.values())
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


def _copies(
    layout: Layout, variables: Iterable[Variable], lighting: Lighting, dag: int | None = None
) -> dict[Variable, Node]:
    nodes = {v: replace(layout.nodes[v], fill=lighting.fill(v)) for v in variables}
    if dag is None:
        return nodes
    return {v: node if node.mixing else replace(node, vertex=(v, dag)) for v, node in nodes.items()}


def _directed(
    layout: Layout,
    nodes: Mapping[Variable, Node],
    edges: Iterable[Edge],
    tones: Mapping[tuple[Vertex, Vertex], Tone],
) -> Scene:
    ends = [(nodes[u], nodes[v]) for u, v in edges if u in nodes]
    links = [
        Link(u, v, tone=tones.get((u.vertex, v.vertex), "faint" if u.mixing else "plain"))
        for u, v in ends
    ]
    scene = _with_wave_bands(layout, nodes.values())
    return scene + Scene(links=route(scene, links))


def _dag_panels(
    m: Mixture, layout: Layout, variables: Sequence[Variable], lighting: Lighting
) -> list[Scene]:
    tones = lighting.tones(lambda vertex: vertex)
    return [
        _directed(layout, _copies(layout, variables, lighting, dag), edges, tones)
        for dag, edges in enumerate(m.dags)
    ]


def _framed(m: Mixture, panels: Sequence[Scene], *, aisle: float) -> list[Scene]:
    """The panels in frames of one size, in one row or in two with an `aisle` between them."""
    titles = [Label(m.dag_name(dag), 0j, TITLE_SIZE) for dag in range(len(panels))]
    inner = sum(panels, Scene()).box
    width = max(inner.size.real, *(title.box.size.real for title in titles))
    in_a_row = len(panels) if len(panels) <= _PANELS_IN_A_ROW else (len(panels) + 1) // 2
    framed = []
    for dag, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        row, column = divmod(dag, in_a_row)
        # A title keeps to the side that no edge from the aisle crosses.
        side = 1j if row and aisle else -1j
        box = Box.at(inner.centre + 13 * side, complex(width, inner.size.imag + 26)).grown(10)
        title = replace(title, at=inner.centre + (inner.size.imag / 2 + 19) * side)
        corner = complex(
            column * (box.size.real + max(aisle / 4, _PANEL_GAP)),
            row * (box.size.imag + (aisle or _PANEL_GAP)),
        )
        framed.append((Scene(labels=(title,), frames=(Frame(box),)) + panel).moved(corner))
    return framed


def _with_wave_bands(layout: Layout, nodes: Collection[Node]) -> Scene:
    """The nodes, and behind each wave's column a band with its number."""
    boxes = [node.box for node in nodes]
    whole = Box.around(corner for box in boxes for corner in box)
    bands = Scene(tuple(nodes))
    for wave, x in layout.columns.items():
        if widths := [box.size.real for box in boxes if abs(box.centre.real - x) < 1]:
            label = Label(f"wave {wave:.15g}", complex(x, whole.low.imag - 14), SMALL_SIZE, "faint")
            size = complex(max(label.box.size.real, *widths) + 12, whole.size.imag + 32)
            band = Frame(Box.at(complex(x, whole.centre.imag - 10), size), "wave")
            bands += Scene(labels=(label,), frames=(band,))
    return bands
