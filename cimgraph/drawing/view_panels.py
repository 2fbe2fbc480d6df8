"""The views of a model or of a result, each as a panel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cimgraph.discovery.algorithms.catalogue import ALL_ALGORITHMS, heading, run_algorithm
from cimgraph.discovery.audit import FalseMark, audit
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.summary import summary_graph
from cimgraph.drawing import captions, graphs
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.panels import Panel
from cimgraph.model.mixed_graph import MixedGraph, as_mixed_graph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.explanation import explain_separation
from cimgraph.separation.mag import ancestral_graph
from cimgraph.separation.moral_graph import moral_graph
from cimgraph.separation.path_list import BlockedPath
from cimgraph.separation.paths import OpenPath, open_path
from cimgraph.separation.splits import Split

DIRECTED_VIEWS = ("dags", "mixture", "fused")
#: The views that every model has. "moral" needs a query, and "ancestral" one DAG.
VIEWS = (*DIRECTED_VIEWS, "summary", *ALL_ALGORITHMS)
ALL_VIEWS = (*VIEWS, "moral", "ancestral")
QUERY_VIEWS = (*DIRECTED_VIEWS, "moral")

_TITLES = {"summary": "Summary graph F*", "ancestral": "Maximal ancestral graph"}


def lies_in_f(graph: str) -> bool:
    """Whether this kind of separation reads F, and not M."""
    return graph in ("fused", "sigma")


@dataclass(frozen=True)
class Query:
    """A query to light up. `graph` holds in the views that can show it, and so does `evidence`."""

    a: Sequence[Variable]
    b: Sequence[Variable]
    given: Sequence[Variable]
    evidence: OpenPath | BlockedPath | Split | None = None
    graph: str = "mixture"

    @classmethod
    def of(cls, shown: OpenPath | BlockedPath | Split) -> Query:
        """The query that a path or a split belongs to."""
        if isinstance(shown, Split):
            return cls(shown.a, shown.b, shown.given, shown, shown.graph)
        return cls(shown.variables[:1], shown.variables[-1:], shown.given, shown, shown.graph)

    def graph_in(self, view: str) -> str:
        """The kind of separation that a view answers with."""
        if view == "moral" or lies_in_f(self.graph) == (view == "fused"):
            return self.graph
        return "fused" if view == "fused" else "mixture"

    def answer(self, m: Mixture, view: str) -> tuple[graphs.Lighting, list[str]]:
        """What to light in one of the `DIRECTED_VIEWS`, and the verdict."""
        graph, query = self.graph_in(view), (self.a, self.b, self.given)
        lighting = graphs.Lighting((*self.a, *self.b), self.given)
        shown = self.evidence if graph == self.graph else None
        if isinstance(shown, Split):
            return replace(lighting, splits=[shown]), captions.split_lines([shown], 1)
        if isinstance(shown, BlockedPath):
            return replace(lighting, path=shown), ["A blocked path:", *captions.path_lines(shown)]
        path = shown or open_path(m, *query, graph=graph)
        said = captions.verdict(*query, graph, path)
        if path:
            return replace(lighting, path=path), said
        reason = explain_separation(m, *query, graph=graph)
        # F has one copy of each variable, and so room for one split.
        splits = reason.splits[:1] if graphs.has_too_many_dags(m) else reason.splits
        return replace(lighting, splits=splits), said + captions.reason_lines(reason, splits)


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


def moral_panel(m: Mixture, layout: Layout, query: Query) -> Panel:
    """The moral graph of a query: in M, unless it asks about F or the DAGs are too many."""
    graph, said = query.graph, []
    if graph == "mixture" and graphs.has_too_many_dags(m):
        graph, said = "fused", [f"The {len(m.dags):,} DAGs are too many to show, so this is for F."]
    sets = query.a, query.b, query.given
    moral = moral_graph(m, *sets, graph)
    scene = graphs.moral_scene(m, layout, moral, graphs.Lighting((*query.a, *query.b), query.given))
    path = moral.path and [graphs.variable_of(vertex) for vertex in moral.path]
    title = f"Moral graph in {'F' if lies_in_f(graph) else 'M'}"
    title += ", for σ-separation" * (graph == "sigma")
    return Panel(scene, title, said + captions.moral_lines(*sets, graph, path or ()))


def mixed_panel(
    output: MixedGraph | DiscoveryResult,
    layout: Layout,
    false_marks: Sequence[FalseMark] | None = None,
    title: str = "",
) -> Panel:
    """A mixed graph, with the findings of its audit if it had one."""
    if isinstance(output, DiscoveryResult):
        title = heading(output.algorithm)
    scene = graphs.mixed_scene(as_mixed_graph(output), layout, false_marks or ())
    if false_marks is None:
        return Panel(scene, title)
    shown = [false for false in false_marks if layout.shows(false.u, false.v)]
    return Panel(scene, title, captions.audit_lines(shown, len(false_marks) - len(shown)))


def mixed_output(m: Mixture, view: str) -> MixedGraph | DiscoveryResult:
    """What a view shows that is none of the `QUERY_VIEWS`."""
    if view == "summary":
        return summary_graph(m)
    return ancestral_graph(m) if view == "ancestral" else run_algorithm(view, m)


def output_panel(
    m: Mixture, layout: Layout, view: str, output: MixedGraph | DiscoveryResult, audited: bool
) -> Panel:
    """The panel of a `mixed_output`."""
    false_marks = audit(m, output) if audited and view in ALL_ALGORITHMS else None
    return mixed_panel(output, layout, false_marks, _TITLES.get(view, ""))
