"""`html_playground`: one page on which the library itself runs, so that a model can be edited."""

from __future__ import annotations

import gzip
from base64 import b64encode
from typing import Any

from cimgraph.drawing.endings import ending_of
from cimgraph.drawing.layout import check_size
from cimgraph.errors import LimitError, MissingExtraError
from cimgraph.examples import example_names, example_text
from cimgraph.examples.exercises import exercise_names, exercise_text
from cimgraph.files import FilePath, write_file
from cimgraph.formats.model_files import parse
from cimgraph.language.writer import dumps
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.web import runtime
from cimgraph.web.findings import WHERE, tiles
from cimgraph.web.markup import Html, tag
from cimgraph.web.page import linked, page
from cimgraph.web.panels import chips
from cimgraph.web.plain_panels import plain_panels
from cimgraph.web.reading import heading, model_text
from cimgraph.web.requests import Request, show

DEFAULT_EXAMPLE = "mixture-vs-fused"
DEFAULT_TITLE = "cimgraph playground"


def html_playground(
    model: Mixture | str | None = None,
    path: FilePath | None = None,
    *,
    title: str = DEFAULT_TITLE,
    offline: bool = False,
) -> str:
    """A page on which readers edit a model, ask about it, watch CIM and solve exercises.

    Args:
        model: The model that the page opens with, or its text, whose comments then stay. By
            default it is the example `mixture-vs-fused`.
        path: An `.html` file to save the page in.
        title: The page's name.
        offline: Whether to put Pyodide and Graphviz into the page, which then needs no network.
            They are fetched once through npm. By default the page loads them from a CDN.

    Returns:
        The page's text.

    Raises:
        ParseError: The text is no model.
        MissingExtraError: `offline` needs npm, and there is none.
        FileError: npm failed, or the file cannot be written.

    Examples:
        >>> html_playground("dag { A -> B }").splitlines()[0]
        '<!DOCTYPE html>'
    """
    if path is not None:
        ending_of(path, (".html", ".htm"))
    if isinstance(model, str):
        text = model_text(model)
    elif model is None:
        text = example_text(DEFAULT_EXAMPLE)
    else:
        structure_of(model)
        text = dumps(model)
    m = parse(text)
    embedded = {"library.zip": runtime.library_archive()}
    if offline:
        embedded |= {file.name: content for file, content in runtime.pinned_files().items()}
    files: list[dict[str, Any]] = [{"name": n, "size": len(own)} for n, own in embedded.items()]
    files += [
        {"name": file.name, "size": file.size, "url": file.url, "integrity": file.integrity}
        for file in runtime.PINNED
        if not offline
    ]
    exercises = {name: exercise_text(name) for name in exercise_names()}
    examples = {name: example_text(name) for name in example_names()}
    html = page(
        "playground",
        {
            "text": text,
            "selection": list(map(str, m.selection)),
            "examples": {"blank": "dag {\n  A\n  B\n}\n", **exercises, **examples},
            "files": files,
            "worker": linked("worker"),
        },
        scripts="data: 'wasm-unsafe-eval'",
        policy="worker-src data:" + f"; connect-src {runtime.CDN}" * (not offline),
        title=title,
        text=text,
        exercises=[
            tag("option", own.partition("\n")[0].lstrip("# "), value=name)
            for name, own in exercises.items()
        ],
        examples=[tag("option", name) for name in examples],
        heading=heading(text, m),
        tiles=tiles(WHERE),
        pictures=_first_picture(text, m),
        chips=chips(m),
        files=[
            tag(
                "script",
                Html(b64encode(gzip.compress(own, 6, mtime=0)).decode()),
                type="text/plain",
                id=name,
            )
            for name, own in embedded.items()
        ],
    )
    if path is not None:
        write_file(path, html)
    return html


def _first_picture(text: str, m: Mixture) -> Html:
    try:
        check_size(len(m.variables), len(m.edges))
        return Html(show(Request(text))["pictures"])
    except LimitError:
        return Html()
    except MissingExtraError:
        return plain_panels(m)
