"""Where each variable goes. One layout serves every panel and every view of a model.

Positions from the model file come first. Without any, several waves make columns, and otherwise
Graphviz is free.
"""

from __future__ import annotations

from cmath import rect
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, count
from math import tau
from statistics import median

from cimgraph.drawing.around import Neighbourhood, in_a_ring
from cimgraph.drawing.graphviz import POINTS_PER_INCH, lay_out, read_point, write_point, write_size
from cimgraph.drawing.scene import Box, Node, Role, unit
from cimgraph.errors import LimitError
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.model.waves import wave_groups

MAX_DRAWN_VARIABLES = 300
MAX_DRAWN_EDGES = 1000

_CLEARANCE = 38  # between two variables: room for an edge with a mark at each end
_EDGE_LENGTH = 94
_MOST_STRETCH = 6  # how far positions may be magnified to part two that nearly coincide
_FEW = 8
_TAGS = ("exposure", "outcome")
_DENSE = 3  # edges a variable; past it dot is slow, and draws one long row

Places = dict[Variable, complex]
Nodes = Mapping[Variable, Node]


@dataclass(frozen=True)
class Layout:
    """Each variable as a node in its place, its wave, and the x of each wave that is a column.

    With a `centre`, the nodes are only those around these variables, and scenes leave out the rest.
    """

    nodes: Nodes
    waves: Mapping[Variable, float]
    columns: Mapping[float, float] = field(default_factory=dict)
    centre: frozenset[str] = frozenset()

    def shows(self, u: Variable, v: Variable) -> bool:
        """Whether an edge between `u` and `v` belongs in the picture."""
        return not self.centre or str(u) in self.centre or str(v) in self.centre


def check_size(variables: int, edges: int) -> None:
    """Refuse a graph that would take minutes to draw, and that nobody could read."""
    if variables > MAX_DRAWN_VARIABLES or edges > MAX_DRAWN_EDGES:
        raise LimitError(
            f"the graph has {variables:,} variables and {edges:,} edges; a picture holds at most "
            f"{MAX_DRAWN_VARIABLES:,} variables and {MAX_DRAWN_EDGES:,} edges"
        )


def model_layout(m: Mixture, *, label_room: float = 0, part: Neighbourhood | None = None) -> Layout:
    """The layout of a model. `label_room` lengthens the edges, for labels on them."""
    roles: dict[Variable, Role] = dict.fromkeys(m.latent, "latent")
    roles.update(dict.fromkeys(m.selection, "selected"))
    tags = {v: ", ".join(filter(own.__contains__, _TAGS)) for v, own in m.notes.variables.items()}
    nodes = {
        v: Node(v, str(v), roles.get(v, "observed"), v in m.mixing, tag=tags.get(v, ""))
        for v in m.variables
    }
    hints = {v: float(own["wave"]) for v, own in m.notes.variables.items() if "wave" in own}
    pinned = {v: complex(*position) for v, position in m.positions.items()}
    return _layout(nodes, m.edges, m.waves, hints, pinned, label_room, part)


def graph_layout(
    graph: MixedGraph, waves: Mapping[Variable, float], part: Neighbourhood | None = None
) -> Layout:
    """The layout of a mixed graph whose model is not known."""
    edges = [graph.reading_order(u, v) for u, v in graph.edges()]
    return _layout({v: Node(v, str(v)) for v in graph.variables}, edges, waves, {}, {}, 0, part)


def _layout(
    nodes: Nodes,
    edges: Sequence[Edge],
    waves: Mapping[Variable, float],
    hints: Mapping[Variable, float],
    pinned: Places,
    room: float,
    part: Neighbourhood | None,
) -> Layout:
    centre = part.centre if part else frozenset()
    if part:
        spelled = {node.name: v for v, node in nodes.items() if node.name in part.variables}
        nodes = {
            v: replace(nodes[v], fill="centre" if name in centre else None)
            for name, v in spelled.items()
        }
        edges = [(spelled[u], spelled[v]) for u, v in part.edges]
        waves, hints = ({v: own[v] for v in nodes if v in own} for own in (waves, hints))
        pinned = {v: pinned[v] for v in nodes if v in pinned}
    check_size(len(nodes), len(edges))
    if len(centre) == 1 and not pinned:
        ring = in_a_ring(nodes, spelled[min(centre)], set(edges), waves, room)
        return Layout(ring, waves, centre=centre)
    room += min(max(30 * len(edges) / max(len(nodes), 1) - 50, 0), 100)  # dense graphs need air
    columns: dict[float, float] = {}
    if pinned:
        places = _around_pinned(nodes, edges, _magnified(nodes, edges, pinned, room), room)
    elif len(set(waves.values())) > 1:
        known = {**hints, **waves}
        places = _in_columns(nodes, edges, _column_numbers(nodes, edges, known), room)
        columns = {wave: places[own[0]].real for wave, own in wave_groups(known).items()}
    elif len(nodes) <= _FEW and edges:
        places = _in_general_position(nodes, edges, room)
    elif len(edges) > _DENSE * len(nodes):
        sprung = _run("neato", nodes, edges, "start=1; pack=true")
        places = _around_pinned(nodes, edges, _magnified(nodes, edges, sprung, room), room)
    else:
        places = _run("dot", nodes, edges, _dot_options(room))
    placed = {v: replace(node, at=places[v]) for v, node in nodes.items()}
    return Layout(placed, waves, columns, centre)


def _run(
    engine: str, nodes: Nodes, edges: Iterable[Edge], options: str, statements: Iterable[str] = ()
) -> Places:
    """The places that Graphviz gives. It knows a variable by its number in name order."""
    number = {v: i for i, v in enumerate(nodes)}
    lines = [
        f'digraph {{ splines=none; {options}; node [shape=box, fixedsize=true, label=""]',
        *(f"{number[v]} [{write_size(node.size)}]" for v, node in nodes.items()),
        *(f"{number[u]} -> {number[v]}" for u, v in edges),
        *statements,
        "}",
    ]
    graph = lay_out("\n".join(lines), engine)
    return {v: read_point(graph.nodes[str(i)]["pos"]) for v, i in number.items()}


def _dot_options(room: float) -> str:
    across, along = (_CLEARANCE + room / 3) / POINTS_PER_INCH, (56 + room) / POINTS_PER_INCH
    return f"rankdir=LR; nodesep={across:.2f}; ranksep={along:.2f}; nslimit=4; mclimit=0.5"


def _in_general_position(nodes: Nodes, edges: Sequence[Edge], room: float) -> Places:
    """Springs suit a small graph: ranks would line its variables up, and bend its edges."""
    pairs = dict.fromkeys(edge for edge in edges if edge[::-1] not in edges or _ordered(edge))
    tries = (
        _run("neato", nodes, pairs, f"start={seed}; epsilon=0.0000001; maxiter=3000; pack=true")
        for seed in range(1, 7)
    )
    places = min(tries, key=lambda places: _tangle(places, pairs))

    length = median(abs(places[v] - places[u]) for u, v in pairs)

    def fault(turned: Places) -> float:
        """Prefer a low picture, level and upright edges, and flow to the right or down."""
        ways = [turned[v] - turned[u] for u, v in edges]
        askew = sum(min(abs(way.real), abs(way.imag)) for way in ways)
        flow = sum(way.real + way.imag / 2 for way in ways)
        first, *_, last = turned.values()  # in name order
        height = Box.around(turned.values()).size.imag
        return height + (askew - flow / 2) / len(ways) + (first - last).real / 20

    ways = [unit(places[v] - places[u]) for u, v in pairs]
    turns = [{v: at / way * 1j**k for v, at in places.items()} for way in ways for k in range(4)]
    places = min([*turns, *({v: at.conjugate() for v, at in t.items()} for t in turns)], key=fault)
    xs = _lined_up([at.real for at in places.values()], length / 6)
    ys = _lined_up([at.imag for at in places.values()], length / 6)
    turned = {v: complex(x, y) for v, x, y in zip(places, xs, ys, strict=True)}
    return _around_pinned(nodes, edges, _magnified(nodes, edges, turned, room), room)


def _tangle(places: Places, edges: Collection[Edge]) -> float:
    """How bad straight edges would look: crossings, variables in their way, and uneven gaps."""
    lines = [(places[u], places[v]) for u, v in edges]
    length = median(abs(end - start) for start, end in lines)
    grazed = sum(
        _distance(at, *line) < length / 4
        for line in lines
        for at in places.values()
        if at not in line
    )

    def parts(line: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
        first, second = (((at - line[0]) / (line[1] - line[0])).imag for at in other)
        return first * second < -1e-9

    crossings = sum(parts(a, b) and parts(b, a) for a, b in combinations(lines, 2))
    closest = min(abs(a - b) for a, b in combinations(places.values(), 2))
    return 3 * grazed + crossings + round(2 * length / max(closest, 1), 1)


def _lined_up(values: Sequence[float], tolerance: float) -> list[float]:
    """The values, with those that nearly agree made equal."""
    lines: list[float] = []
    for value in sorted(values):
        if not lines or value - lines[-1] > tolerance:
            lines.append(value)
    return [max(line for line in lines if line <= value) for value in values]


def _ordered(edge: Edge) -> bool:
    return str(edge[0]) < str(edge[1])


def _column_numbers(
    nodes: Nodes, edges: Sequence[Edge], waves: Mapping[Variable, float]
) -> dict[Variable, int]:
    """Waves get the odd numbers. A variable with no wave goes between them, near its edges."""
    order = sorted(set(waves.values()))
    column = {v: 2 * order.index(wave) + 1 for v, wave in waves.items()}
    while True:
        found = {}
        for v in (v for v in nodes if v not in column):
            parents = [column[a] for a, b in edges if b == v and a in column]
            children = [column[b] for a, b in edges if a == v and b in column]
            if parents or children:
                near = max(parents) + 1 if parents else int(median(children))
                near = min(near, max(children, default=near) + 1)
                found[v] = near - near % 2
        if not found:
            return {v: column.get(v, 0) for v in nodes}
        column |= found


def _in_columns(
    nodes: Nodes, edges: Sequence[Edge], column: Mapping[Variable, int], room: float
) -> Places:
    used = sorted(set(column.values()))
    ranks = [
        f"{{ rank=same; c{c} [width=0, height=0]; "
        + "; ".join(str(i) for i, v in enumerate(nodes) if column[v] == c)
        + " }"
        for c in used
    ]
    chain = " -> ".join(f"c{c}" for c in used) + " [weight=0]"
    rightwards = dict.fromkeys((u, v) if column[u] <= column[v] else (v, u) for u, v in edges)
    places = _run("dot", nodes, rightwards, _dot_options(room), [*ranks, chain])
    # dot leaves gaps for its own long edges, which make a picture several times as tall.
    members = [
        sorted((v for v in nodes if column[v] == c), key=lambda v: places[v].imag) for c in used
    ]
    tallest = max(map(len, members))
    step = _CLEARANCE + 34 + room / 2
    left = 0.0
    for c, own in zip(used, members, strict=True):
        width = max(nodes[v].size.real for v in own)
        spread = min(step * tallest / len(own), 1.5 * step)
        # Between waves of one variable each, keep off the line that joins them.
        aside = 0.0 if c % 2 or tallest > 1 else step * (1 if nodes[own[0]].mixing else -1)
        for i, v in enumerate(own):
            places[v] = complex(left + width / 2, aside + (i - (len(own) - 1) / 2) * spread)
        left += width + 44 + 6 * min(tallest, 12) + room
    return places


def _magnified(nodes: Nodes, edges: Sequence[Edge], pinned: Places, room: float) -> Places:
    """The positions on a scale at which variables stand clear. Those that coincide are left out."""
    largest = max(max(abs(at.real), abs(at.imag)) for at in pinned.values()) or 1
    pinned = {v: at / largest for v, at in pinned.items()}  # no overflow, whatever the unit
    nearest = [
        min((d for other in pinned.values() if (d := abs(other - at)) > 1e-9), default=1)
        for at in pinned.values()
    ]
    extent = abs(Box.around(pinned.values()).size)
    usual = (_EDGE_LENGTH + room) / max(median(nearest), extent / (2 * len(nodes)))
    joined = set(edges)
    scale, kept = usual, dict(pinned)
    for u, v in combinations(pinned, 2):
        gap = _CLEARANCE + room * ((u, v) in joined or (v, u) in joined)
        apart, reach = pinned[u] - pinned[v], (nodes[u].size + nodes[v].size) / 2
        share = max(abs(apart.real) / (reach.real + gap), abs(apart.imag) / (reach.imag + gap))
        if share * usual * max(_MOST_STRETCH, reach.real / 20) >= 1:
            scale = max(scale, 1 / share)
        elif u in kept:
            kept.pop(v, None)
    return {v: at * scale for v, at in kept.items()}


def _around_pinned(nodes: Nodes, edges: Sequence[Edge], pinned: Places, room: float) -> Places:
    """Let springs place the other variables, then move each to the nearest free spot."""
    if len(pinned) == len(nodes):
        return pinned
    pins = [f'{i} [pos="{write_point(pinned[v])}!"]' for i, v in enumerate(nodes) if v in pinned]
    length = (_EDGE_LENGTH + room) / POINTS_PER_INCH
    sprung = _run("neato", nodes, edges, f"inputscale=72; start=1; edge [len={length:.2f}]", pins)
    anchor = next(iter(pinned))
    places = dict(pinned)
    for v in (v for v in nodes if v not in pinned):
        wanted = sprung[v] + pinned[anchor] - sprung[anchor]
        joined = {u for edge in edges if v in edge for u in edge}
        taken = [Box.at(at, nodes[u].size).grown(room * (u in joined)) for u, at in places.items()]
        lines = [(places[a], places[b]) for a, b in edges if a in places and b in places]
        rings = ((r, wanted + rect(12 * r, tau * k / 12)) for r in count() for k in range(12))
        places[v] = next(
            spot
            for ring, spot in rings
            if not any(map(Box.at(spot, nodes[v].size).grown(_CLEARANCE * 0.7).meets, taken))
            and (ring > 5 or all(_distance(spot, *line) > 24 for line in lines))
        )
    return places


def _distance(point: complex, start: complex, end: complex) -> float:
    share = min(max(((point - start) / (end - start)).real, 0), 1)
    return abs(point - start - share * (end - start))
