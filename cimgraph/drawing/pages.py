"""The panels that each kind of thing is shown in, set on a page with their key."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cimgraph.discovery.algorithms.catalogue import ALL_ALGORITHMS
from cimgraph.discovery.audit import audit
from cimgraph.discovery.comparison import Comparison
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing import captions
from cimgraph.drawing.around import neighbourhood
from cimgraph.drawing.graphs import layout_of, variable_of
from cimgraph.drawing.layout import Layout, graph_layout
from cimgraph.drawing.panels import Panel, arrange
from cimgraph.drawing.scene import Scene
from cimgraph.drawing.view_panels import (
    ALL_VIEWS,
    DIRECTED_VIEWS,
    QUERY_VIEWS,
    Query,
    directed_panel,
    lies_in_f,
    mixed_output,
    mixed_panel,
    moral_panel,
    output_panel,
)
from cimgraph.errors import NotFoundError, QueryError
from cimgraph.model.intervention import intervene, intervention_line
from cimgraph.model.mixed_graph import MixedGraph, as_mixed_graph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable, Variables, listed, several, suggestion
from cimgraph.verify.counterexamples import Counterexample


class Page(NamedTuple):
    """A whole picture, what it is of, and the sentences on it."""

    scene: Scene
    description: str
    captions: tuple[str, ...]


def model_page(
    m: Mixture,
    view: str | Iterable[str] | None,
    query: Query | None,
    audited: bool,
    around: Variables,
    do: Variables = (),
) -> Page:
    """Some views of a model, after an intervention on `do`."""
    targets = m.structure.names.resolve_all(do)
    m = intervene(m, targets) if targets else m
    views = _read_views(view, query, audited)
    centre = m.structure.names.resolve_all(around)
    if centre and "moral" in views:
        raise QueryError("a moral graph answers its query only as a whole; leave out around")
    if not centre:
        layout = layout_of(m)  # refuses a large model before any algorithm runs
    outputs = {name: mixed_output(m, name) for name in views if name not in QUERY_VIEWS}
    if centre:
        directed = [name for name in views if name in DIRECTED_VIEWS]
        if not directed and (hidden := set(centre) - set(m.observed)):
            raise QueryError(f"{listed(hidden)} is not observed, so these views do not show it")
        graphs: list[MixedGraph | Sequence[Edge]] = [m.edges] if directed else []
        graphs += map(as_mixed_graph, outputs.values())
        lit = [v for name in directed for v in _lit(m, query, name)] if query else []
        layout = layout_of(m, neighbourhood(centre, graphs, lit))

    def panel(name: str) -> Panel:
        if name in outputs:
            return output_panel(m, layout, name, outputs[name], audited)
        if name == "moral" and query:
            return moral_panel(m, layout, query)
        return directed_panel(m, layout, name, query)

    panels = list(map(panel, views))
    mixed = [own for own, name in zip(panels, views, strict=True) if name in outputs]
    total = len(m.observed if len(mixed) == len(panels) else m.variables)
    remarks = [intervention_line(targets)] * bool(targets) + captions.around_lines(layout, total)
    sigma = query is not None and query.graph == "sigma"
    return _page(panels, layout, mixed, remarks, selection=bool(m.selection), sigma=sigma)


def _read_views(view: str | Iterable[str] | None, query: Query | None, audited: bool) -> list[str]:
    usual = "dags" if query is None else "fused" if lies_in_f(query.graph) else "mixture"
    views = [str(name).lower().replace("-", "_") for name in several(view)] or [usual]
    for name in views:
        if name not in ALL_VIEWS:
            raise NotFoundError(f"unknown view '{name}'; {suggestion(name, ALL_VIEWS)}")
    answering = [name for name in views if name in QUERY_VIEWS]
    if query is None and "moral" in views:
        raise QueryError("a moral graph belongs to a query: add --between A B, or query=")
    if query and not answering:
        raise QueryError(f"a query shows only in the views {', '.join(QUERY_VIEWS)}")
    if (
        query
        and not query.evidence
        and query.graph not in ("mixture", *map(query.graph_in, answering))
    ):
        *others, last = (name for name in QUERY_VIEWS if query.graph_in(name) == query.graph)
        raise QueryError(f"the graph '{query.graph}' needs the view {', '.join(others)} or {last}")
    if audited and not set(views) & set(ALL_ALGORITHMS):
        raise QueryError(f"an audit needs the view of an algorithm: {', '.join(ALL_ALGORITHMS)}")
    return views


def _lit(m: Mixture, query: Query, view: str) -> Iterator[Variable]:
    """The variables that the answer to a query points at."""
    lighting, _ = query.answer(m, view)
    yield from (*lighting.ends, *lighting.given)
    for edge in lighting.tones(variable_of):
        yield from map(variable_of, edge)


def output_page(
    output: MixedGraph | DiscoveryResult | Comparison,
    model: Mixture | None,
    audited: bool,
    around: Variables,
) -> Page:
    """A mixed graph, a result, or all the results of a comparison."""
    shown = (
        [*output.results.values(), output.summary] if isinstance(output, Comparison) else [output]
    )
    graphs = list(map(as_mixed_graph, shown))
    graph, waves = graphs[0], shown[0].waves if isinstance(shown[0], DiscoveryResult) else {}
    if model is not None:
        structure_of(model).names.positions(graph.variables)
    part = neighbourhood(graph.names.resolve_all(around), graphs)
    layout = graph_layout(graph, waves, part) if model is None else layout_of(model, part)
    if isinstance(output, Comparison):
        panels = [mixed_panel(output.summary, layout, title="Summary graph F*")]
        panels += [mixed_panel(r, layout, output.false_marks[n]) for n, r in output.results.items()]
    elif not audited:
        panels = [mixed_panel(output, layout)]
    elif model is None:
        raise QueryError("an audit needs the truth: pass the mixture as model=")
    else:
        panels = [mixed_panel(output, layout, audit(model, output))]
    selection = model is None or bool(model.selection)
    remarks = captions.around_lines(layout, len(graph.variables))
    return _page(panels, layout, panels, remarks, selection=selection)


def counterexample_page(found: Counterexample) -> Page:
    """The DAGs, the reason, and what an algorithm returned."""
    m, layout = found.mixture, layout_of(found.mixture)
    dags = directed_panel(m, layout, "dags")
    mixed = []
    if found.graph is not None:
        mixed = [mixed_panel(found.graph, layout, found.false_marks, "What it returned")]
    why = [] if found.false_marks else found.reason.splitlines()
    dags = Panel(dags.scene, f"A counterexample to {found.claim}", [*dags.captions, *why])
    return _page([dags, *mixed], layout, mixed, [], selection=bool(m.selection))


def _page(
    panels: Sequence[Panel],
    layout: Layout,
    mixed: Sequence[Panel],
    remarks: list[str],
    *,
    selection: bool,
    sigma: bool = False,
) -> Page:
    marks = [end.mark for panel in mixed for link in panel.scene.links for end in link.ends()]
    whole = sum((panel.scene for panel in panels), Scene())
    key = remarks + captions.shape_key(whole, layout, sigma=sigma)
    key += captions.mark_key(marks, selection=selection)
    usual = "A mixed graph" if mixed else "The DAGs of a mixture"
    description = ", ".join(panel.title or usual for panel in panels)
    said = (*remarks, *(caption for panel in panels for caption in panel.captions))
    return Page(arrange(panels, key), description, said)
