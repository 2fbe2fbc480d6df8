"""Names that break careless writers, and a reader of SVG that shares nothing with its writer."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import cimgraph as cg

AWKWARD = [
    "<b>a&b</b>",
    "50% $x_1",
    "</script>",
    'say "hi" it\'s',
    "back\\N\\",
    "Größe",
    "&amp; {#~^} a--b",
    "<!-- {{ x }}",
]
GATED = """mixture {
  T1 [mixing]  T2 [mixing]  T3 [mixing]  T4 [mixing, observed]
  when T1=0 { A -> B }  when T1=1 { B -> A }
  when T2=1, T3=0 { B -> C }
  when T3=1 { C -> D }  when T4=1 { C -> D }
  A -> E -> D
}"""
SVG = "{http://www.w3.org/2000/svg}"


def awkward_model():
    a, b, c, d, e, f, g, h = AWKWARD
    return cg.Mixture(
        [[(a, b), (c, b), (h, b), (h, c), (d, e), (e, f), (f, g)], [(b, c), (d, e)]],
        mixing=[h],
        contexts=[{h: "<i>"}, {h: "100%"}],
        latent=e,
        selection=g,
    )


class Drawn(NamedTuple):
    name: str
    at: complex
    element: ElementTree.Element


class Edge(NamedTuple):
    source: Drawn
    target: Drawn
    marks: tuple
    tone: str

    @property
    def names(self):
        return self.source.name, self.target.name


def texts_in(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(SVG + "text")]


def read_svg(svg):
    """The nodes, and the edges with the nodes that their lines lead to."""
    groups = [(g.get("class").split(), g) for g in ElementTree.fromstring(svg).iter(SVG + "g")]
    nodes = []
    for text, g in ((g.find(SVG + "text"), g) for kind, g in groups if kind[0] == "node"):
        nodes.append(Drawn(text.text, complex(float(text.get("x")), float(text.get("y")) - 4.8), g))

    def nearest(point):
        def gap(node):
            half = float(node.element.find(SVG + "text").get("textLength")) / 2
            away = point - node.at
            return abs(complex(max(abs(away.real) - half, 0), away.imag))

        return min(nodes, key=gap)

    edges = []
    for kind, (line, *marks) in (group for group in groups if group[0][0] == "edge"):
        numbers = [float(n) for n in re.findall(r"-?[\d.]+", line.get("d"))]
        source, target = nearest(complex(*numbers[:2])), nearest(complex(*numbers[-2:]))
        words = tuple(mark.get("class").split()[-1] for mark in marks)
        edges.append(Edge(source, target, words, kind[1]))
    return nodes, edges
