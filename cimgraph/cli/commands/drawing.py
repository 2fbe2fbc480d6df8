"""Commands that make something to look at: `draw` and `report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cimgraph.cli.arguments import Given, Model, load_model, split_names
from cimgraph.cli.framework import Answer, command
from cimgraph.errors import QueryError


@command("draw", example="cimgraph draw fci-failure -o fci.svg --view fused,cim,fci --audit")
def draw(
    model: Model,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .svg, .png, .pdf, .dot or .tex file."
        ),
    ],
    view: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="dags (the default), mixture (M), fused (F), summary (F*), cim, pc, fci, rfci or "
            "cci. Several, with commas, go side by side.",
        ),
    ] = None,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="A B", help="Light an open path between A and B."),
    ] = None,
    given: Given = None,
    audit: Annotated[
        bool, typer.Option("--audit", help="Light the algorithms' false marks.")
    ] = False,
) -> Answer:
    """Draw the DAGs, M, F, F* or an algorithm's output."""
    from cimgraph.drawing import pictures

    if given and not between:
        raise QueryError("--given needs a query: add --between A B")
    ending = pictures.check_ending(output)
    m = load_model(model)
    known = m.structure.names.index
    query = [split_names(part, known) for part in (*between, given)] if between else None
    picture = pictures.draw(m, output, view=split_names(view), query=query, audit=audit)
    data = {"file": output, "format": ending[1:], "captions": list(picture.captions)}
    return Answer("\n".join([*picture.captions, f"Wrote {output}"]), data)


@command("report", example="cimgraph report feedback-loop -o feedback-loop.html")
def report(
    model: Model,
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="An .html file.")],
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The heading; by default the model's name.")
    ] = None,
) -> Answer:
    """Write a page that students can click, as one file."""
    from cimgraph.web.answers import largest_given
    from cimgraph.web.report import DEFAULT_TITLE, html_report

    m = load_model(model)
    html_report(m, output, title=title or (DEFAULT_TITLE if model == "-" else Path(model).stem))
    most = largest_given(len(m.variables))
    limited = most < len(m.variables) - 2
    lines = [f"The page holds conditioning sets of at most {most}."] * limited + [f"Wrote {output}"]
    return Answer("\n".join(lines), {"file": output, "max_given": most if limited else None})
