"""The views of a model or of a result, each as a panel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cimgraph.discovery.algorithms.catalogue import ALGORITHMS, run_algorithm
from cimgraph.discovery.audit import FalseMark, audit
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.summary import summary_graph
from cimgraph.drawing import captions, graphs
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.panels import Panel
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.paths import OpenPath, open_path

DIRECTED_VIEWS = ("dags", "mixture", "fused")
VIEWS = (*DIRECTED_VIEWS, "summary", *ALGORITHMS)


@dataclass(frozen=True)
class Query:
    """A query to light up. `path` is its answer in one graph, where that is known already."""

    a: Sequence[Variable]
    b: Sequence[Variable]
    given: Sequence[Variable]
    path: OpenPath | None = None

    @classmethod
    def of(cls, path: OpenPath) -> Query:
        """The query that `path` answers."""
        return cls(path.variables[:1], path.variables[-1:], path.given, path)

    def answer(self, m: Mixture, view: str) -> tuple[graphs.Lighting, list[str]]:
        """What to light in a view, and the verdict."""
        graph = "fused" if view == "fused" else "mixture"
        if self.path and (self.path.graph == "fused") == (view == "fused"):
            graph, path = self.path.graph, self.path
            lighting = graphs.Lighting((*self.a, *self.b), self.given, path)
        else:
            found = open_path(m, self.a, self.b, self.given, graph=graph)
            lighting = graphs.Lighting((*self.a, *self.b), self.given, found)
        return lighting, captions.verdict(self.a, self.b, self.given, graph, lighting.path)


def directed_panel(m: Mixture, layout: Layout, view: str, query: Query | None = None) -> Panel:
    """The DAGs, M or F."""
    lighting, said = query.answer(m, view) if query else (graphs.DARK, [])
    if view == "fused":
        return Panel(graphs.fused_scene(m, layout, lighting), "Fused graph F", said)
    if graphs.has_too_many_dags(m):
        scene = graphs.fused_scene(m, layout, lighting)
        return Panel(scene, "Fused graph F", [captions.too_many_dags(m), *said])
    if view == "mixture":
        return Panel(graphs.mixture_scene(m, layout, lighting), "Mixture graph M", said)
    return Panel(graphs.dags_scene(m, layout, lighting), "", said)


def mixed_panel(
    output: MixedGraph | DiscoveryResult,
    layout: Layout,
    false_marks: Sequence[FalseMark] | None = None,
    title: str = "",
) -> Panel:
    """A mixed graph, with the findings of its audit if it had one."""
    if isinstance(output, DiscoveryResult):
        title, output = output.algorithm.upper(), output.graph
    said = [] if false_marks is None else captions.audit_lines(false_marks)
    return Panel(graphs.mixed_scene(output, layout, false_marks or ()), title, said)


def model_panel(m: Mixture, layout: Layout, view: str, query: Query | None, audited: bool) -> Panel:
    """Any of the `VIEWS`."""
    if view in DIRECTED_VIEWS:
        return directed_panel(m, layout, view, query)
    if view == "summary":
        return mixed_panel(summary_graph(m), layout, title="Summary graph F*")
    result = run_algorithm(view, m)
    return mixed_panel(result, layout, audit(m, result) if audited else None)
