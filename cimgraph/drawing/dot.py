"""A scene as DOT text in which everything has its place. PNG and PDF are rendered from it."""

from __future__ import annotations

from html import escape

from cimgraph.drawing.graphviz import FONT, POINTS_PER_INCH, quoted, write_point, write_size
from cimgraph.drawing.scene import (
    BORDER,
    DASHED,
    FILL,
    INK,
    NAME_SIZE,
    SUBSCRIPT_DROP,
    TAG_SIZE,
    WEIGHT,
    Box,
    Frame,
    Label,
    Link,
    Node,
    Scene,
)
from cimgraph.model.mixed_graph import Mark

MAX_PIXELS = 8000  # along the longer side of a PNG
_DOTS_PER_INCH = 144
_ARROWS = {Mark.TAIL: "none", Mark.ARROW: "normal", Mark.CIRCLE: "odot"}


def to_dot(scene: Scene, *, bitmap: bool = False) -> str:
    """The DOT file. `bitmap` adds the resolution for a PNG."""
    page = scene.page
    scene, size = scene.moved(-complex(page.low.real, page.high.imag)), page.size
    options = "layout=nop2, pad=0.12"
    if bitmap:
        fitting = MAX_PIXELS * POINTS_PER_INCH / max(size.real, size.imag)
        options += f", dpi={min(_DOTS_PER_INCH, fitting):.2f}"
    number = {node: i for i, node in enumerate(scene.nodes)}
    # Graphviz paints in this order, but each node comes just before the first edge that meets it.
    statements = [
        f"graph [{options}]",
        f'node [fontname={FONT}, fontsize={NAME_SIZE}, fixedsize=shape, color="{INK["plain"]}"]',
        "edge [dir=both, arrowsize=0.8]",
        *(f"frame{i} [{_frame(frame)}]" for i, frame in enumerate(scene.frames)),
        *(f"v{i} [{_node(node)}]" for node, i in number.items()),
        *(f"v{number[e.source]} -> v{number[e.target]} [{_link(e)}]" for e in scene.links),
        *(f"text{i} [{_label(label)}]" for i, label in enumerate(scene.labels)),
    ]
    return "digraph cimgraph {\n" + "".join(f"  {line};\n" for line in statements) + "}\n"


def _place(box: Box) -> str:
    return f'pos="{write_point(box.centre)}", {write_size(box.size)}'


def _frame(frame: Frame) -> str:
    fill = FILL[frame.fill] if frame.fill else "transparent"
    paint = f'style="rounded,filled", fillcolor="{fill}", color="{BORDER.get(frame.fill, fill)}"'
    return f'label="", shape=box, {paint}, {_place(frame.box)}'


def _node(node: Node) -> str:
    bare = node.shape == "bare"
    styles = ["rounded"] * bare + ["dashed"] * (node.role == "latent") + ["filled"]
    fill = FILL[node.fill] if node.fill else "transparent" if bare else "white"
    box, outline = node.box, ", penwidth=0" if bare else ""
    if node.role == "selected":  # the second outline goes around the first
        box, outline = box.grown(-5 if node.mixing else -3.5), ", peripheries=2"
    return (
        f"label={_name(node)}, shape={'box' if bare else node.shape}, "
        f'style="{",".join(styles)}", fillcolor="{fill}"{outline}, {_place(box)}'
    )


def _name(node: Node) -> str:
    if not (node.tag or node.parts[1]):
        return quoted(node.name)
    # Graphviz expands \N in its HTML labels too.
    text, subscript = (escape(part).replace("\\", "\\\\") for part in node.parts)
    text += f"<sub>{subscript}</sub>" if subscript else ""
    if node.tag:
        text += f'<br/><font point-size="{SUBSCRIPT_DROP}"> </font>' * bool(subscript)
        text += f'<br/><font point-size="{TAG_SIZE}">{node.tag}</font>'
    return f"<{text}>"


def _link(link: Link) -> str:
    ends = link.ends()
    tips = [
        f"{side},{write_point(end.tip)}"
        for side, end in zip("se", ends, strict=True)
        if end.mark is not Mark.TAIL
    ]
    curve = link.curve(*(end.tip if end.mark is Mark.TAIL else end.base for end in ends))
    dashes = ", style=dashed" if link.tone in DASHED else ""
    return (
        f"arrowtail={_ARROWS[link.at_source]}, arrowhead={_ARROWS[link.at_target]}, "
        f'color="{INK[link.tone]}", penwidth={WEIGHT[link.tone]}{dashes}, '
        f'pos="{" ".join([*tips, *map(write_point, curve)])}"'
    )


def _label(label: Label) -> str:
    backing = "shape=box, style=filled, color=white" if label.backed else "shape=none"
    return (
        f'label={quoted(label.text)}, fontsize={label.font_size}, fontcolor="{INK[label.tone]}", '
        f"{backing}, {_place(label.box)}"
    )
