"""A picture as data: what every format draws, and where.

A point is a complex number, in printer's points, with y growing downwards. A size is one too:
its width and its height.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from cimgraph.drawing.graphviz import text_width
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixed_graph import Mark

Points = list[complex]
Role = Literal["observed", "latent", "selected"]
Tone = Literal["plain", "faint", "lit", "opener", "false", "blocked", "cut", "added"]
Fill = Literal["end", "given", "centre", "wave", "false", "first", "second"]

NAME_SIZE, TITLE_SIZE, CAPTION_SIZE, SMALL_SIZE = 15, 14, 12, 11
TAG_SIZE = 10
SUBSCRIPT_SHARE = 0.7  # of the size of its name
SUBSCRIPT_DROP = 3.5
MARK_LENGTH = 9
_GAP = 2  # between an edge and its variable

# Blue and vermilion stay apart under colour blindness, and each also comes with a heavier line.
INK: dict[Tone, str] = {
    "plain": "#1a1a1a",
    "faint": "#707070",
    "lit": "#0062b8",
    "opener": "#0062b8",
    "false": "#c43c00",
    "blocked": "#c43c00",
    "cut": "#707070",
    "added": "#1a1a1a",
}
WEIGHT: dict[Tone, float] = {
    "plain": 1.1,
    "faint": 0.8,
    "lit": 2.6,
    "opener": 1.8,
    "false": 2.2,
    "blocked": 2.2,
    "cut": 1.1,
    "added": 1.1,
}
DASHED: set[Tone] = {"opener", "blocked", "cut", "added"}
FILL: dict[Fill, str] = {
    "end": "#cfe6fb",
    "given": "#c9c9c9",
    "centre": "#e6d9f5",
    "wave": "#f3f1ea",
    "false": "#ffd5c2",
    "first": "#c8e9c0",
    "second": "#fdebc2",
}
BORDER: dict[Fill | None, str] = {None: "#c4c4c4", "second": "#b07a00"}

# Not blood_pressure, and not vitamin_D: only a number or braces follow a whole word.
_SUBSCRIPTED = re.compile(r"([^\W_]+)_(?:(\d+)|\{([^{}]+)\})|([^\W\d_])_([^\W_]{1,2})")


class Box(NamedTuple):
    """An upright rectangle, by its top left and bottom right corners."""

    low: complex
    high: complex

    @classmethod
    def around(cls, points: Iterable[complex]) -> Box:
        """The smallest box that holds the points."""
        own = list(points) or [0j]
        xs, ys = [p.real for p in own], [p.imag for p in own]
        return cls(complex(min(xs), min(ys)), complex(max(xs), max(ys)))

    @classmethod
    def at(cls, centre: complex, size: complex) -> Box:
        """The box with this centre and size."""
        return cls(centre - size / 2, centre + size / 2)

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    def grown(self, margin: float) -> Box:
        """The box with a margin on every side."""
        return Box(self.low - margin * (1 + 1j), self.high + margin * (1 + 1j))

    def meets(self, other: Box) -> bool:
        """Whether the two overlap."""
        apart, reach = self.centre - other.centre, (self.size + other.size) / 2
        return abs(apart.real) < reach.real and abs(apart.imag) < reach.imag


@dataclass(frozen=True)
class Node:
    """A variable, or one copy of it. Its role gives the shape and the outline.

    `tag` is a word in small type under the name, such as "exposure". `least_size` makes room for
    the marks of many edges.
    """

    vertex: Vertex
    name: str
    role: Role = "observed"
    mixing: bool = False
    at: complex = 0j
    fill: Fill | None = None
    tag: str = ""
    least_size: float = 0

    @property
    def parts(self) -> tuple[str, str]:
        """The name's base and its subscript, which may be empty.

        >>> [Node(name, name).parts for name in ("X_1", "X_{t+1}", "heart_rate")]
        [('X', '1'), ('X', 't+1'), ('heart_rate', '')]
        """
        found = _SUBSCRIPTED.fullmatch(self.name)
        base, subscript = filter(None, found.groups()) if found else (self.name, "")
        return base, subscript

    @property
    def name_width(self) -> float:
        base, subscript = self.parts
        lowered = SUBSCRIPT_SHARE * text_width(subscript) if subscript else 0
        return (text_width(base) + lowered) * NAME_SIZE

    @property
    def tag_room(self) -> float:
        """The height that the tag adds. It stands clear of a subscript."""
        return TAG_SIZE + 1 + SUBSCRIPT_DROP * bool(self.parts[1]) if self.tag else 0

    @property
    def shape(self) -> Literal["bare", "ellipse", "box", "diamond"]:
        if self.mixing:
            return "diamond"
        return "bare" if self.role == "observed" else "ellipse" if self.role == "latent" else "box"

    @cached_property
    def size(self) -> complex:
        width, below = self.name_width, self.tag_room
        if self.tag:
            width = max(width, text_width(self.tag) * TAG_SIZE)
        if self.shape == "diamond":
            size = max(1.6 * width + 18, 40), 38.0 + 2 * below
        elif self.shape == "ellipse":
            size = max(1.3 * width + 12, 30), 28 + 1.3 * below
        else:
            size = max(width + 12, 26), 26 + below
        return complex(*(max(length, self.least_size) for length in size))

    @property
    def box(self) -> Box:
        return Box.at(self.at, self.size)

    @cached_property
    def _power(self) -> float:
        """Each outline is the unit ball of the norm with this power."""
        rounded = max(3, self.least_size / 9)  # a larger patch has corners of the same radius
        return {"diamond": 1, "ellipse": 2, "bare": rounded, "box": 30}[self.shape]

    def border(self, towards: complex) -> complex:
        """Where an edge that heads for `towards` leaves this node."""
        way, size, power = unit(towards - self.at), self.size, self._power
        x, y = abs(2 * way.real / size.real), abs(2 * way.imag / size.imag)
        gap = 2 * _GAP if self.mixing else _GAP  # edges meet a diamond's sides at a slant
        return self.at + way * (float((x**power + y**power) ** (-1 / power)) + gap)


@dataclass(frozen=True)
class Link:
    """An edge. `via` holds the inner points of a chain of cubic curves, or none if straight."""

    source: Node
    target: Node
    at_source: Mark = Mark.TAIL
    at_target: Mark = Mark.ARROW
    tone: Tone = "plain"
    via: tuple[complex, ...] = ()

    def ends(self) -> tuple[End, End]:
        """The end at the source and the end at the target."""
        first, *_, last = self.via or (self.target.at, self.source.at)
        return (
            End(self.source.border(first), unit(first - self.source.at), self.at_source),
            End(self.target.border(last), unit(last - self.target.at), self.at_target),
        )

    def curve(self, start: complex, end: complex) -> tuple[complex, ...]:
        """The points of the chain of cubic curves, when it runs from `start` to `end`."""
        return (start, *(self.via or ((2 * start + end) / 3, (start + 2 * end) / 3)), end)

    def trace(self, count: int = 24) -> Points:
        """About `count` points along the edge."""
        first, last = self.ends()
        return sample(self.curve(first.tip, last.tip), count)


class End(NamedTuple):
    """One end of an edge. `way` points from the tip back along the edge."""

    tip: complex
    way: complex
    mark: Mark

    @property
    def base(self) -> complex:
        """Where the mark stops and the line begins."""
        return self.tip + MARK_LENGTH * self.way


@dataclass(frozen=True)
class Label:
    """One line of text, by its centre. `backed` text hides the edge that it stands on."""

    text: str
    at: complex
    font_size: float = CAPTION_SIZE
    tone: Tone = "plain"
    backed: bool = False

    @property
    def box(self) -> Box:
        return Box.at(self.at, complex(text_width(self.text), 1.2) * self.font_size)


@dataclass(frozen=True)
class Frame:
    """A rounded rectangle behind everything else. `FILL` and `BORDER` have its paints."""

    box: Box
    fill: Fill | None = None


@dataclass(frozen=True)
class Scene:
    """Things to draw. Adding two scenes lays the second over the first."""

    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    labels: tuple[Label, ...] = ()
    frames: tuple[Frame, ...] = ()

    def __add__(self, other: Scene) -> Scene:
        return Scene(
            self.nodes + other.nodes,
            self.links + other.links,
            self.labels + other.labels,
            self.frames + other.frames,
        )

    @property
    def box(self) -> Box:
        """The smallest box that holds everything."""
        boxes = [
            *(node.box for node in self.nodes),
            *(label.box for label in self.labels),
            *(frame.box for frame in self.frames),
            *(Box.around(link.trace()) for link in self.links if link.via),
        ]
        return Box.around(corner for box in boxes for corner in box)

    @property
    def page(self) -> Box:
        """The box of the whole picture, with its margin."""
        return self.box.grown(8)

    def moved(self, by: complex) -> Scene:
        """The same scene somewhere else."""
        nodes = {node: replace(node, at=node.at + by) for node in self.nodes}
        links = (
            replace(
                link,
                source=nodes[link.source],
                target=nodes[link.target],
                via=tuple(point + by for point in link.via),
            )
            for link in self.links
        )
        return Scene(
            tuple(nodes.values()),
            tuple(links),
            tuple(replace(label, at=label.at + by) for label in self.labels),
            tuple(Frame(Box(f.box.low + by, f.box.high + by), f.fill) for f in self.frames),
        )


def unit(vector: complex) -> complex:
    """The direction of `vector`."""
    return vector / abs(vector) if vector else 1 + 0j


def sample(curve: tuple[complex, ...], count: int, part: slice = slice(None)) -> Points:
    """About `count` points along a chain of cubic curves, or that `part` of each curve's points."""
    pieces = [curve[i : i + 4] for i in range(0, len(curve) - 1, 3)]
    weights = _weights(8 * (count // (8 * len(pieces)) + 1))[part]
    return [a * p + b * q + c * r + d * s for a, b, c, d in pieces for p, q, r, s in weights]


@lru_cache(maxsize=256)
def _weights(count: int) -> list[tuple[float, float, float, float]]:
    shares = (i / (count - 1) for i in range(count))
    return [((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3) for t in shares]
