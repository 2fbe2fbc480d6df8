"""A scene as SVG. Nodes and edges come in the scene's order, so that a page can address them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape

from cimgraph.drawing.scene import (
    BORDER,
    DASHED,
    FILL,
    INK,
    MARK_LENGTH,
    NAME_SIZE,
    SUBSCRIPT_DROP,
    SUBSCRIPT_SHARE,
    TAG_SIZE,
    WEIGHT,
    Box,
    End,
    Frame,
    Label,
    Link,
    Node,
    Scene,
)
from cimgraph.model.mixed_graph import Mark

_FONTS = "'Times New Roman', Times, 'Liberation Serif', 'Nimbus Roman', serif"
_NOT_XML = re.compile("[\ufffe\uffff]")


def to_svg(scene: Scene, description: str, *, every_mark: bool = False) -> str:
    """The `<svg>` element. With `every_mark`, each end has all three, for a page to choose from."""
    page = scene.page
    width, height = f"{page.size.real:.1f}", f"{page.size.imag:.1f}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{_points([page.low, page.size])}" font-family="{_FONTS}" text-anchor="middle" '
        f'role="img" aria-label="{escape(description)}">',
        _rectangle(page, 'fill="white"'),
        *map(_frame, scene.frames),
        *(_link(link, every_mark) for link in scene.links),
        *map(_node, scene.nodes),
        *map(_label, scene.labels),
        "</svg>\n",
    ]
    return _NOT_XML.sub("\ufffd", "\n".join(lines))


def _points(points: Iterable[complex]) -> str:
    return " ".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)


def _rectangle(box: Box, paint: str) -> str:
    return (
        f'<rect x="{box.low.real:.1f}" y="{box.low.imag:.1f}" '
        f'width="{box.size.real:.1f}" height="{box.size.imag:.1f}" {paint}/>'
    )


def _ellipse(box: Box, paint: str) -> str:
    return (
        f'<ellipse cx="{box.centre.real:.1f}" cy="{box.centre.imag:.1f}" '
        f'rx="{box.size.real / 2:.1f}" ry="{box.size.imag / 2:.1f}" {paint}/>'
    )


def _frame(frame: Frame) -> str:
    paint = f'fill="{FILL[frame.fill] if frame.fill else "none"}"'
    paint += f' stroke="{BORDER[frame.fill]}"' if frame.fill in BORDER else ""
    return _rectangle(frame.box, f'rx="10" {paint}')


@lru_cache(maxsize=256)  # the panels of a page share their edges and variables
def _link(link: Link, every_mark: bool) -> str:
    ends = link.ends()
    start, *rest = link.curve(ends[0].base, ends[1].base)
    dashes = ' stroke-dasharray="5 4"' if link.tone in DASHED else ""
    marks = [
        _mark(end._replace(mark=mark), side)
        for side, end in zip(("source", "target"), ends, strict=True)
        for mark in (Mark if every_mark else [end.mark])
    ]
    return (
        f'<g class="edge {link.tone}" color="{INK[link.tone]}" stroke="currentColor" '
        f'stroke-width="{WEIGHT[link.tone]}" stroke-linecap="round" fill="none">'
        f'<path class="line" d="M{_points([start])}C{_points(rest)}"{dashes}/>{"".join(marks)}</g>'
    )


def _mark(end: End, side: str) -> str:
    kind = f'class="mark {side} {end.mark.word}"'
    if end.mark is Mark.ARROW:
        wing = 3.4j * end.way
        corners = _points([end.tip + end.way, end.base + wing, end.base - wing])
        return f'<polygon {kind} points="{corners}" fill="currentColor" stroke-linejoin="round"/>'
    if end.mark is Mark.CIRCLE:
        box = Box.at(end.base - 3.8 * end.way, (MARK_LENGTH - 1.4) * (1 + 1j))
        return _ellipse(box, f'{kind} fill="white"')
    return f'<path {kind} d="M{_points([end.tip, end.base])}"/>'


def _outline(node: Node, box: Box, paint: str) -> str:
    if node.shape == "ellipse":
        return _ellipse(box, paint)
    if node.shape == "diamond":
        across, down = box.size.real / 2, box.size.imag / 2 * 1j
        corners = [node.at + step for step in (across, down, -across, -down)]
        return f'<polygon points="{_points(corners)}" {paint}/>'
    return _rectangle(box, f'rx="{12 if node.shape == "bare" else 0}" {paint}')


@lru_cache(maxsize=256)
def _node(node: Node) -> str:
    ink = "" if node.shape == "bare" else f' stroke="{INK["plain"]}"'
    ink += ' stroke-dasharray="4 2.5"' if node.role == "latent" else ""
    fill = FILL[node.fill] if node.fill else "none" if node.shape == "bare" else "white"
    parts = [_outline(node, node.box, f'class="shape" fill="{fill}"{ink}')]
    if node.role == "selected":
        parts.append(
            _outline(node, node.box.grown(-4 if node.mixing else -2.5), f'fill="none"{ink}')
        )
    base, subscript = node.parts
    name = escape(base)
    if subscript:
        size = f"{SUBSCRIPT_SHARE * NAME_SIZE:.1f}"
        lowered = f'class="subscript" dy="{SUBSCRIPT_DROP}" font-size="{size}"'
        name += f"<tspan {lowered}>{escape(subscript)}</tspan>"
        parts.append(f"<title>{escape(node.name)}</title>")
    at = node.at - 0.5j * node.tag_room
    parts.append(_text(Label(base, at, NAME_SIZE), name, node.name_width))
    if node.tag:
        parts.append(_label(Label(node.tag, at + 1j * (node.tag_room + 3), TAG_SIZE)))
    return f'<g class="node {node.role}">{"".join(parts)}</g>'


def _text(label: Label, markup: str, width: float) -> str:
    # textLength holds the text to its room where the viewer has a wider font.
    return (
        f'<text x="{label.at.real:.1f}" y="{label.at.imag + 0.32 * label.font_size:.1f}" '
        f'font-size="{label.font_size}" fill="{INK[label.tone]}" xml:space="preserve" '
        f'textLength="{width:.1f}" lengthAdjust="spacingAndGlyphs">{markup}</text>'
    )


def _label(label: Label) -> str:
    text = _text(label, escape(label.text), label.box.size.real)
    return _rectangle(label.box.grown(1), 'fill="white"') + text if label.backed else text
