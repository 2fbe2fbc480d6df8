"""`draw`: a picture of a model, a path or an algorithm's output, and the files that it makes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cimgraph.discovery.algorithms.catalogue import ALGORITHMS
from cimgraph.discovery.audit import audit as false_marks_of
from cimgraph.discovery.comparison import Comparison
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing import captions
from cimgraph.drawing.dot import to_dot
from cimgraph.drawing.endings import ending_of
from cimgraph.drawing.graphs import layout_of
from cimgraph.drawing.graphviz import render, require_graphviz
from cimgraph.drawing.layout import Layout, graph_layout
from cimgraph.drawing.panels import Panel, arrange
from cimgraph.drawing.scene import Scene
from cimgraph.drawing.svg import to_svg
from cimgraph.drawing.tikz import to_tex, to_tikz
from cimgraph.drawing.view_panels import (
    DIRECTED_VIEWS,
    VIEWS,
    Query,
    directed_panel,
    mixed_panel,
    model_panel,
)
from cimgraph.errors import ArgumentTypeError, NotFoundError, QueryError
from cimgraph.files import FilePath, write_file
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variables, several, suggestion
from cimgraph.separation.paths import OpenPath
from cimgraph.verify.counterexamples import Counterexample

Drawable = Mixture | OpenPath | MixedGraph | DiscoveryResult | Comparison | Counterexample

_WRITERS: dict[str, Callable[[Picture], str | bytes]] = {
    ".svg": lambda picture: picture.svg,
    ".png": lambda picture: render(to_dot(picture._scene, bitmap=True), "png"),
    ".pdf": lambda picture: render(to_dot(picture._scene), "pdf"),
    ".dot": lambda picture: to_dot(picture._scene),
    ".gv": lambda picture: to_dot(picture._scene),
    ".tex": lambda picture: to_tex(picture._scene),
    ".tikz": lambda picture: to_tikz(picture._scene),
}


@dataclass(frozen=True, repr=False)
class Picture:
    """What `draw` returns. A notebook shows it. `captions` are the sentences under its panels."""

    _scene: Scene
    _description: str
    captions: tuple[str, ...]

    @property
    def svg(self) -> str:
        """The picture as SVG text."""
        return to_svg(self._scene, self._description)

    def save(self, path: FilePath) -> None:
        """Write the picture in the format that the path's ending names."""
        write_file(path, _WRITERS[check_ending(path)](self))

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture: {self._description}>"


def check_ending(path: FilePath) -> str:
    """The path's ending, if it is that of a picture. Call it before long work."""
    return ending_of(path, _WRITERS)


def draw(
    thing: Drawable,
    path: FilePath | None = None,
    *,
    view: str | Iterable[str] | None = None,
    query: Sequence[Variables] | None = None,
    model: Mixture | None = None,
    audit: bool = False,
) -> Picture:
    """Draw `thing`, and save the picture if there is a `path`: .svg, .png, .pdf, .dot or .tex.

    For a mixture, `view` is one or several of "dags" (the default), "mixture", "fused", "summary"
    and the algorithms' names, and `query=(a, b, given)` lights an open path. For an algorithm's
    output, `model` lends its places and shapes. `audit` lights the marks that are false in F.

    >>> from cimgraph.examples import example
    >>> draw(example("mixture-vs-fused"), view="fused", query=("X1", "X3")).captions
    ('X1 and X3 are d-connected in F given {}:', 'X1 -> X2 -> X3')
    """
    if path is not None:
        check_ending(path)
    require_graphviz()
    if isinstance(thing, Mixture | OpenPath):
        _refuse(thing, model=model)
        picture = _draw_model(thing, view, query, audit)
    elif isinstance(thing, MixedGraph | DiscoveryResult | Comparison):
        _refuse(thing, view=view, query=query)
        picture = _draw_output(thing, model, audit)
    elif isinstance(thing, Counterexample):
        _refuse(thing, view=view, query=query, model=model)
        picture = _draw_counterexample(thing)
    elif thing is None:
        raise ArgumentTypeError("None has no picture: there was no open path or no counterexample")
    else:
        raise ArgumentTypeError(
            "draw takes a mixture, an open path, a mixed graph, a discovery result, a comparison "
            f"or a counterexample, not {type(thing).__name__}"
        )
    if path is not None:
        picture.save(path)
    return picture


def _refuse(thing: object, **options: Any) -> None:
    for name, value in options.items():
        if value is not None:
            raise QueryError(f"{name}= does not apply to this {type(thing).__name__}")


def _draw_model(
    thing: Mixture | OpenPath,
    view: str | Iterable[str] | None,
    query: Sequence[Variables] | None,
    audit: bool,
) -> Picture:
    asked: Query | None
    if isinstance(thing, OpenPath):
        _refuse(thing, query=query)
        m, asked = thing.mixture, Query.of(thing)
        usual = "fused" if thing.graph == "fused" else "mixture"
    else:
        m, asked = thing, None if query is None else _read_query(thing, query)
        usual = "mixture" if asked else "dags"
    views = [str(name).lower() for name in several(view)] or [usual]
    for name in views:
        if name not in VIEWS:
            raise NotFoundError(f"unknown view '{name}'; {suggestion(name, VIEWS)}")
    if asked and not set(views) & set(DIRECTED_VIEWS):
        raise QueryError(f"an open path shows only in the views {', '.join(DIRECTED_VIEWS)}")
    if audit and not set(views) & set(ALGORITHMS):
        raise QueryError(f"an audit needs the view of an algorithm: {', '.join(ALGORITHMS)}")
    layout = layout_of(m)
    panels = [model_panel(m, layout, name, asked, audit) for name in views]
    mixed = [p for p, name in zip(panels, views, strict=True) if name not in DIRECTED_VIEWS]
    return _picture(panels, layout, mixed, selection=bool(m.selection))


def _read_query(m: Mixture, query: Sequence[Variables]) -> Query:
    if not isinstance(query, tuple | list) or len(query) not in (2, 3):
        raise ArgumentTypeError(f"query is (a, b) or (a, b, given), not {query!r}")
    a, b, given, *_ = map(m.structure.names.resolve_all, (*query, ()))
    return Query(a, b, given)


def _draw_output(
    output: MixedGraph | DiscoveryResult | Comparison, model: Mixture | None, audit: bool
) -> Picture:
    first = output.results["cim"] if isinstance(output, Comparison) else output
    graph, waves = (first, {}) if isinstance(first, MixedGraph) else (first.graph, first.waves)
    if model is not None:
        structure_of(model).names.positions(graph.variables)
    layout = graph_layout(graph, waves) if model is None else layout_of(model)
    if isinstance(output, Comparison):
        panels = [mixed_panel(output.summary, layout, title="Summary graph F*")]
        panels += [mixed_panel(r, layout, output.false_marks[n]) for n, r in output.results.items()]
    elif not audit:
        panels = [mixed_panel(output, layout)]
    elif model is None:
        raise QueryError("an audit needs the truth: pass the mixture as model=")
    else:
        panels = [mixed_panel(output, layout, false_marks_of(model, output))]
    return _picture(panels, layout, panels, selection=model is None or bool(model.selection))


def _draw_counterexample(found: Counterexample) -> Picture:
    m, layout = found.mixture, layout_of(found.mixture)
    dags = directed_panel(m, layout, "dags")
    mixed = []
    if found.graph is not None:
        mixed = [mixed_panel(found.graph, layout, found.false_marks, "What it returned")]
    why = [] if found.false_marks else found.reason.splitlines()
    dags = Panel(dags.scene, f"A counterexample to {found.claim}", [*dags.captions, *why])
    return _picture([dags, *mixed], layout, mixed, selection=bool(m.selection))


def _picture(
    panels: Sequence[Panel], layout: Layout, mixed: Sequence[Panel], *, selection: bool
) -> Picture:
    marks = [end.mark for panel in mixed for link in panel.scene.links for end in link.ends()]
    key = captions.shape_key(sum((panel.scene for panel in panels), Scene()), layout)
    key += captions.mark_key(marks, selection=selection)
    usual = "A mixed graph" if mixed else "The DAGs of a mixture"
    description = ", ".join(panel.title or usual for panel in panels)
    said = tuple(caption for panel in panels for caption in panel.captions)
    return Picture(arrange(panels, key), description, said)
