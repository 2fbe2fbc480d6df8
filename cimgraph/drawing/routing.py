"""How edges run between variables that have their places.

An edge is straight if it can be, and else the gentlest arc that keeps clear of the variables and
of the edges before it. Graphviz's own router hugs each obstacle, so edges that skirt the same
variable merge; it is asked only where no arc is clear.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cimgraph import progress
from cimgraph.drawing.graphviz import lay_out, read_point, write_point, write_size
from cimgraph.drawing.scene import Box, Link, Node, Scene, sample, unit
from cimgraph.model.mixed_graph import Mark

_STEPS = (10, 18, 27, 38, 52, 70, 95, 130)
# How far the two control points lie to one side: none, even arcs, then lopsided ones.
_BENDS = [
    (0.0, 0.0),
    *((side * step, side * step) for step in _STEPS for side in (1, -1)),
    *(
        (side * step * first, side * step * last)
        for step in _STEPS[2::2]
        for first, last in ((1, 0), (0, 1), (1, -1))
        for side in (1, -1)
    ),
]
_LOOP_BEND = 11
_MARK_ROOM = 11  # between the tips of two edges at one variable
_BLOCKED = 1000.0
_MOST_CELLS = 1500
# The points of a curve, each once, from coarse to fine.
_PARTS = slice(4, None, 8), slice(0, None, 8), slice(2, None, 4), slice(1, None, 2)


class _Map:
    """A coarse grid of what is drawn so far, so that trying a curve costs only its length."""

    def __init__(self, nodes: Sequence[Node], obstacles: Iterable[Box]) -> None:
        self.area = Box.around(corner for node in nodes for corner in node.box).grown(160)
        size = self.area.size
        self.cell = max(3, max(size.real, size.imag) / _MOST_CELLS)
        self.columns, self.rows = int(size.real / self.cell) + 2, int(size.imag / self.cell) + 2
        self.number = {node: i for i, node in enumerate(nodes, 1)}
        self.owner = array("i", [0]) * (self.columns * self.rows)
        self.ink = bytearray(self.columns * self.rows)
        self.tips: dict[Node, list[complex]] = {node: [] for node in nodes}
        for box in obstacles:
            self._fill(box.grown(2), -1)
        for node, i in self.number.items():
            self._fill(node.box.grown(4), i)

    def _cells(self, points: Iterable[complex]) -> list[int]:
        """The cell of each point, numbered column by column. The outermost ones stay free."""
        low, cell, rows = self.area.low, self.cell, self.rows
        right, bottom = self.columns - 2, rows - 2
        cells = []
        for point in points:
            at = (point - low) / cell
            x, y = int(at.real), int(at.imag)
            if not (0 < x <= right and 0 < y <= bottom):
                x, y = min(max(x, 1), right), min(max(y, 1), bottom)
            cells.append(x * rows + y)
        return cells

    def _fill(self, box: Box, owner: int) -> None:
        (left, top), (right, bottom) = (divmod(cell, self.rows) for cell in self._cells(box))
        column = array("i", [owner]) * (bottom + 1 - top)
        for start in range(left * self.rows + top, (right + 1) * self.rows, self.rows):
            self.owner[start : start + len(column)] = column

    def _count(self, link: Link) -> int:
        """How many points of an edge leave no cell out."""
        return int(1.3 * abs(link.target.at - link.source.at) / self.cell)

    def cost(self, link: Link, enough: float) -> float:
        """What is wrong with this course: variables hit, edges met, and marks crowded.

        The count stops once it is over `enough`, which for most courses is at the first few points.
        """
        first, last = link.ends()
        crowding = sum(
            max(_MARK_ROOM - abs(end.tip - tip), 0)
            for node, end in ((link.source, first), (link.target, last))
            if not (node.mixing and end.mark is Mark.TAIL)  # these may fan out from one point
            for tip in self.tips[node]
        )
        owner, ink, own = self.owner, self.ink, (self.number[link.source], self.number[link.target])
        curve, count = link.curve(first.tip, last.tip), self._count(link)
        cost, hits, met = 8 * crowding, 0, 0
        for part in _PARTS:
            if cost > enough:
                break
            cells = [c for c in self._cells(sample(curve, count, part)) if owner[c] not in own]
            hits += sum(map(bool, map(owner.__getitem__, cells)))
            met += sum(map(ink.__getitem__, cells))
            cost = _BLOCKED * (hits > 0) + 20 * hits + 0.7 * self.cell * met + 8 * crowding
        return cost

    def add(self, link: Link) -> None:
        """Record an edge."""
        for cell in set(self._cells(link.trace(self._count(link)))):
            for middle in (cell - self.rows, cell, cell + self.rows):
                self.ink[middle - 1 : middle + 2] = b"\1\1\1"
        for node, end in zip((link.source, link.target), link.ends(), strict=True):
            self.tips[node].append(end.tip)


def route(scene: Scene, links: Sequence[Link]) -> tuple[Link, ...]:
    """`links` with their curves, which keep clear of the nodes, labels and edges of `scene`."""
    if not links:
        return ()
    nodes = scene.nodes
    grid = _Map(nodes, (label.box for label in scene.labels))
    for link in scene.links:
        grid.add(link)
    pairs = {(link.source, link.target) for link in links}
    routed, blocked = list(links), []
    by_length = sorted(enumerate(links), key=lambda e: round(abs(e[1].target.at - e[1].source.at)))
    for done, (i, link) in enumerate(by_length):
        progress.report("routing edges", done, len(links))
        # The two edges of a loop part to opposite sides.
        aside = _LOOP_BEND if (link.target, link.source) in pairs else 0
        least = float("inf")
        start, end = link.source.border(link.target.at), link.target.border(link.source.at)
        for first, last in _BENDS:
            effort = 0.4 * (abs(first) + abs(last) + abs(first - last)) + 6 * bool(first or last)
            if effort < least:
                bent = _bent(link, start, end, first + aside, last + aside)
                if (cost := effort + grid.cost(bent, least - effort + 1e-6)) < least:
                    least, routed[i] = cost, bent
        if least >= _BLOCKED:
            blocked.append(i)
        else:
            grid.add(routed[i])
    for i, link in zip(blocked, _threaded(nodes, [routed[i] for i in blocked]), strict=True):
        routed[i] = link
    return tuple(routed)


def _bent(link: Link, start: complex, end: complex, first: float, last: float) -> Link:
    if not (first or last):
        return link
    side = 1j * unit(end - start)
    third = (end - start) / 3
    return replace(link, via=(start + third + first * side, end - third + last * side))


def _threaded(nodes: Sequence[Node], links: Sequence[Link]) -> list[Link]:
    """The edges as Graphviz threads them between the nodes."""
    if not links:
        return []
    number = {node: i for i, node in enumerate(nodes)}
    lines = [
        'digraph { splines=true; esep="+3.5"; notranslate=true; edge [dir=none]',
        'node [shape=box, fixedsize=true, label=""]',
        *(f'{i} [pos="{write_point(n.at)}", {write_size(n.size)}]' for n, i in number.items()),
        *(f"{number[link.source]} -> {number[link.target]}" for link in links),
        "}",
    ]
    graph = lay_out("\n".join(lines), "nop")
    threaded = []
    for link in links:
        points = graph.edges[str(number[link.source]), str(number[link.target])]["pos"].split()
        threaded.append(replace(link, via=tuple(map(read_point, points[1:-1]))))
    return threaded
