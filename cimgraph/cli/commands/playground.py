"""The command that writes the playground."""

from __future__ import annotations

import os
from typing import Annotated

import typer

from cimgraph.cli.arguments import load_model, refuse_same_file
from cimgraph.cli.framework import Answer, command, model_format_option


@command("playground", example="cimgraph playground feedback-loop -o playground.html")
def playground(
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="An .html file.")],
    model: Annotated[
        str | None,
        typer.Argument(
            metavar="[MODEL]",
            help="What the page opens with: a model file, - for standard input, an example or an "
            "exercise.",
        ),
    ] = None,
    offline: Annotated[
        bool,
        typer.Option(
            "--offline", help="Put the whole engine into the page. This needs npm the first time."
        ),
    ] = False,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's name.")] = None,
) -> Answer:
    """Write a page on which students edit a model, as one file."""
    from cimgraph.web.playground import DEFAULT_TITLE, html_playground
    from cimgraph.web.reading import noting

    refuse_same_file(model, output)
    text = None if model is None else _text_of(model)
    with noting():  # the reader's warnings were given above
        page = html_playground(text, output, title=title or DEFAULT_TITLE, offline=offline)
    size = len(page.encode())
    needs = "It needs no network." if offline else "It loads Pyodide and Graphviz from their CDN."
    data = {"file": output, "bytes": size, "offline": offline}
    return Answer(f"Wrote {output} ({size / 1e6:.1f} MB). {needs}", data)


def _text_of(model: str) -> str:
    """The text itself, since a model that has been read has lost its comments."""
    from cimgraph.examples import example_names, example_text
    from cimgraph.examples.exercises import exercise_names, exercise_text
    from cimgraph.files import read_bytes, source_name
    from cimgraph.formats.model_files import parse
    from cimgraph.language.writer import dumps
    from cimgraph.web.reading import model_text, noting

    if model != "-" and not os.path.isfile(model):
        if model in example_names():
            return example_text(model)
        if model in exercise_names():
            return exercise_text(model)
        return dumps(load_model(model, warn_of_premises=False))  # several files, or an error
    data, source, format = read_bytes(model), source_name(model), model_format_option.get()
    parse(data, source=source, format=format)  # its errors and warnings name the file
    with noting():
        return model_text(data, source, format)
