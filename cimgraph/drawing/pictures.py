"""`draw`: a picture of a model, a path or an algorithm's output, and the files that it makes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cimgraph.discovery.comparison import Comparison
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing.dot import to_dot
from cimgraph.drawing.endings import ending_of
from cimgraph.drawing.graphviz import render, require_graphviz
from cimgraph.drawing.pages import counterexample_page, model_page, output_page
from cimgraph.drawing.scene import Scene
from cimgraph.drawing.svg import to_svg
from cimgraph.drawing.tikz import to_tex, to_tikz
from cimgraph.drawing.view_panels import (
    Query,
)
from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.files import FilePath, write_file
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variables, several
from cimgraph.separation.path_list import BlockedPath
from cimgraph.separation.paths import OpenPath
from cimgraph.separation.queries import check_graph
from cimgraph.separation.splits import Split
from cimgraph.verify.counterexamples import Counterexample

Drawable = (
    Mixture
    | OpenPath
    | BlockedPath
    | Split
    | MixedGraph
    | DiscoveryResult
    | Comparison
    | Counterexample
)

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
    """What `draw` returns. A notebook shows it.

    Attributes:
        captions: The sentences under its panels.

    Examples:
        >>> draw(Mixture([[("A", "B")]])).svg[:4]
        '<svg'
    """

    _scene: Scene
    _description: str
    captions: tuple[str, ...]

    @property
    def svg(self) -> str:
        """The picture as SVG text."""
        return to_svg(self._scene, self._description)

    def save(self, path: FilePath) -> None:
        """Write the picture in the format that the path's ending names.

        Args:
            path: A .svg, .png, .pdf, .dot, .gv, .tex or .tikz file.

        Raises:
            FileError: The ending is none of these, or the file cannot be written.

        Examples:
            >>> from tempfile import TemporaryDirectory
            >>> with TemporaryDirectory() as folder:
            ...     draw(Mixture([[("A", "B")]])).save(f"{folder}/model.pdf")
        """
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
    graph: str | None = None,
    around: Variables = (),
    do: Variables = (),
) -> Picture:
    """Draw a model, a path, a split, an algorithm's output or a counterexample.

    Args:
        thing: What to draw.
        path: A file to save it in: .svg, .png, .pdf, .dot, .tex or .tikz.
        view: For a model, one or several of "dags" (the default), "mixture", "fused", "moral",
            "summary", "ancestral" and the algorithms' names.
        query: `(a, b)` or `(a, b, given)`. Its open path is lit, or its split is shaded.
        model: For an algorithm's output, the mixture that lends its places and shapes.
        audit: Whether to light the marks that are false in F.
        graph: The kind of separation for `query`, as in `d_separated`. By default M's views
            answer in M, and F in F.
        around: Show only these variables and their neighbours.
        do: For a model, intervene on these variables first, and say so in the picture.

    Returns:
        The picture, which a notebook shows.

    Raises:
        MissingExtraError: Graphviz is not installed.
        QueryError: An option does not fit `thing`, or the other options.
        NotFoundError: A view or a variable is unknown.
        LimitError: The graph is too large to draw.
        FileError: The file cannot be written.

    Examples:
        >>> from cimgraph.examples import example
        >>> draw(example("mixture-vs-fused"), view="fused", query=("X1", "X3")).captions
        ('X1 and X3 are d-connected in F given {}:', 'X1 -> X2 -> X3')
    """
    if path is not None:
        check_ending(path)
    require_graphviz()
    around, do = list(several(around)), list(several(do))
    if not isinstance(thing, Mixture):
        _refuse(thing, do=do or None)
    if isinstance(thing, Mixture):
        _refuse(thing, model=model)
        page = model_page(thing, view, _read_query(thing, query, graph), audit, around, do)
    elif isinstance(thing, OpenPath | BlockedPath | Split):
        _refuse(thing, model=model, query=query, graph=graph)
        page = model_page(thing.mixture, view, Query.of(thing), audit, around)
    elif isinstance(thing, MixedGraph | DiscoveryResult | Comparison):
        _refuse(thing, view=view, query=query, graph=graph)
        page = output_page(thing, model, audit, around)
    elif isinstance(thing, Counterexample):
        _refuse(thing, view=view, query=query, model=model, graph=graph, around=around or None)
        page = counterexample_page(thing)
    elif thing is None:
        raise ArgumentTypeError("None has no picture: there was no open path or no counterexample")
    else:
        raise ArgumentTypeError(
            "draw takes a mixture, a path, one split, a mixed graph, a discovery result, a "
            f"comparison or a counterexample, not {type(thing).__name__}"
        )
    picture = Picture(*page)
    if path is not None:
        picture.save(path)
    return picture


def _refuse(thing: object, **options: Any) -> None:
    for name, value in options.items():
        if value is not None:
            raise QueryError(f"{name}= does not apply to this {type(thing).__name__}")


def _read_query(m: Mixture, query: Sequence[Variables] | None, graph: str | None) -> Query | None:
    if query is None:
        if graph is not None:
            raise QueryError("graph= says how to answer a query, and there is no query=")
        return None
    if not isinstance(query, tuple | list) or len(query) not in (2, 3):
        raise ArgumentTypeError(f"query is (a, b) or (a, b, given), not {query!r}")
    a, b, given, *_ = map(m.structure.names.resolve_all, (*query, ()))
    if graph is not None:
        check_graph(graph)
    return Query(a, b, given, graph=graph or "mixture")
