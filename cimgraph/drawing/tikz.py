"""A scene as TikZ, with named nodes and styles so that it can be edited."""

from __future__ import annotations

from cimgraph.drawing.scene import (
    BORDER,
    DASHED,
    FILL,
    INK,
    NAME_SIZE,
    TAG_SIZE,
    WEIGHT,
    Frame,
    Label,
    Link,
    Node,
    Scene,
)
from cimgraph.drawing.tex_text import tex_text
from cimgraph.model.mixed_graph import Mark

_UNIT = 0.75  # TeX points for one of the scene's
_LONGEST = 4000  # TeX points; TikZ overflows on its way to TeX's own limit
_FONT_SHARE = 0.88  # TeX's fonts are wider than the one that was measured

_PREAMBLE = (
    r"\usepackage[T1]{fontenc}",
    r"\usepackage{tikz}",
    r"\usetikzlibrary{arrows.meta, shapes.geometric}",
)
_TIPS = {Mark.TAIL: "", Mark.ARROW: "arrowhead", Mark.CIRCLE: "ring"}


def to_tikz(scene: Scene) -> str:
    """A `tikzpicture` to `\\input` into a document."""
    needs = ["% The preamble needs:", *(f"%   {line}" for line in _PREAMBLE)]
    return "\n".join([*needs, *_Picture(scene).lines(), ""])


def to_tex(scene: Scene) -> str:
    """A whole document, one page the size of the picture."""
    picture = _Picture(scene)
    # A little slack, and room for one line of text, keep it on one page.
    size = picture.size * picture.unit + (1 + 1j)
    width, height = f"{size.real:.1f}pt", f"{max(size.imag, 24):.1f}pt"
    lines = [
        r"\documentclass{article}",
        r"\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}",
        *_PREAMBLE,
        rf"\usepackage[paperwidth={width}, paperheight={height}, margin=0pt]{{geometry}}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent",
        *picture.lines(),
        r"\end{document}",
    ]
    return "\n".join([*lines, ""])


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _point(point: complex) -> str:
    return f"({point.real:.1f},{0 - point.imag:.1f})"


class _Picture:
    def __init__(self, scene: Scene) -> None:
        self.size = scene.page.size
        self.scene = scene.moved(-scene.page.centre)
        self.unit = round(min(_UNIT, _LONGEST / max(self.size.real, self.size.imag)), 4)
        self.number = {node: i for i, node in enumerate(self.scene.nodes)}

    def length(self, points: float) -> str:
        return f"{points * self.unit:.2f}pt"

    def lines(self) -> list[str]:
        scene, length = self.scene, self.length
        points = length(NAME_SIZE * _FONT_SHARE)
        font = rf"font=\fontsize{{{points}}}{{{points}}}\selectfont"
        styles = [
            f"x={self.unit:.4f}pt, y={self.unit:.4f}pt",
            f"every node/.style={{inner sep=0pt, outer sep={length(2)}, {font}}}",
            f"arrowhead/.tip={{Triangle[length={length(9)}, width={length(7.5)}]}}",
            f"ring/.tip={{Circle[open, fill=white, length={length(9)}]}}",
            f"bare/.style={{rounded corners={length(12)}}}",
            "outlined/.style={draw, fill=white}",
            "observed/.style={}, latent/.style={densely dashed}",
            "selected/.style={double, double distance=1.4pt}",
            *(
                f"{tone} edge/.style={{color={_colour(ink)}, line width={length(WEIGHT[tone])}"
                + (", dashed}" if tone in DASHED else "}")
                for tone, ink in INK.items()
            ),
            *(f"{tone} text/.style={{text={_colour(ink)}}}" for tone, ink in INK.items()),
            *(f"{fill} fill/.style={{fill={_colour(code)}}}" for fill, code in FILL.items()),
            *(f"{f or 'plain'} border/.style={{draw={_colour(ink)}}}" for f, ink in BORDER.items()),
        ]
        commands = [
            rf"\useasboundingbox {_point(-self.size / 2)} rectangle {_point(self.size / 2)}",
            *map(self.frame, scene.frames),
            *map(self.node, scene.nodes),
            *map(self.link, scene.links),
            *map(self.label, scene.labels),
        ]
        return [
            r"\begin{tikzpicture}[",
            *(f"    {style}," for style in styles),
            "  ]",
            *(f"  {command};" for command in commands),
            r"\end{tikzpicture}",
        ]

    def frame(self, frame: Frame) -> str:
        paints = [f"{frame.fill} fill"] * bool(frame.fill)
        paint = ", ".join(paints + [f"{frame.fill or 'plain'} border"] * (frame.fill in BORDER))
        corners = " rectangle ".join(map(_point, frame.box))
        return rf"\path[{paint}, rounded corners={self.length(9)}] {corners}"

    def node(self, node: Node) -> str:
        width, height = node.size.real, node.size.imag
        shape = {
            "bare": "bare",
            "box": "outlined",
            "ellipse": "outlined, ellipse",
            "diamond": f"outlined, diamond, aspect={width / height:.2f}",
        }[node.shape]
        options = [shape, node.role, *([f"{node.fill} fill"] if node.fill else [])]
        options += [f"minimum width={self.length(width)}", f"minimum height={self.length(height)}"]
        text, subscript = map(tex_text, node.parts)
        text += rf"\textsubscript{{{subscript}}}" if subscript else ""
        if node.tag:
            options.append("align=center")
            text = rf"{{{text}}}\\\scalebox{{{TAG_SIZE / NAME_SIZE:.2f}}}{{{node.tag}}}"
        place = f"(v{self.number[node]}) at {_point(node.at)}"
        return rf"\node[{', '.join(options)}] {place} {{{text}}}"

    def link(self, link: Link) -> str:
        tips = f"{{{_TIPS[link.at_source]}}}-{{{_TIPS[link.at_target]}}}".replace("{}", "")
        points = [*map(_point, link.via), f"(v{self.number[link.target]})"]
        course = f"-- {points[0]}"
        if link.via:
            pieces = (points[i : i + 3] for i in range(0, len(points), 3))
            course = " ".join(f".. controls {a} and {b} .. {end}" for a, b, end in pieces)
        return rf"\draw[{link.tone} edge, {tips}] (v{self.number[link.source]}) {course}"

    def label(self, label: Label) -> str:
        # Scaled, since TeX's small sizes are wider in proportion and would overrun the page.
        options = f"{label.tone} text, scale={label.font_size / NAME_SIZE:.2f}"
        options += ", fill=white, inner sep=1pt" if label.backed else ""
        return rf"\node[{options}] at {_point(label.at)} {{{tex_text(label.text)}}}"
