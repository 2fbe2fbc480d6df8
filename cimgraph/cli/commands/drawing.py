"""Commands that make something to look at: `draw` and `report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cimgraph.cli.arguments import Given, Model, split_names
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.intervening import Do, load_intervened, read_targets
from cimgraph.cli.printing import texts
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
            help="dags (the default), mixture (M), fused (F), summary (F*), moral, ancestral, "
            "cim, cim-plus, pc, fci, rfci or cci. Several, with commas, go side by side.",
        ),
    ] = None,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="A B", help="Light an open path between A and B, or shade a split."),
    ] = None,
    given: Given = None,
    audit: Annotated[
        bool, typer.Option("--audit", help="Light the algorithms' false marks.")
    ] = False,
    graph: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Answer --between with contextual or sigma separation."),
    ] = None,
    around: Annotated[
        list[str] | None, typer.Option(metavar="V", help="Show only V and its neighbours.")
    ] = None,
    do: Do = None,
) -> Answer:
    """Draw the DAGs, M, F, F* or an algorithm's output."""
    from cimgraph.drawing import pictures
    from cimgraph.separation.conditioning import warn_of_left_out

    if (given or graph) and not between:
        raise QueryError(f"--{'given' if given else 'graph'} needs a query: add --between A B")
    ending = pictures.check_ending(output)
    m = load_intervened(model, do)
    names = m.structure.names
    query = None
    if between:
        query = [names.resolve_all(split_names(part, names.index)) for part in (*between, given)]
        warn_of_left_out(m, *query)
    picture = pictures.draw(
        m,
        output,
        view=split_names(view),
        query=query,
        audit=audit,
        graph=graph,
        around=split_names(around, names.index),
        do=read_targets(m, do),
    )
    data = {"file": output, "format": ending[1:], "captions": list(picture.captions)}
    return Answer("\n".join([*picture.captions, f"Wrote {output}"]), data)


@command("report", example="cimgraph report feedback-loop -o feedback-loop.html")
def report(
    model: Model,
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="An .html file.")],
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The heading; by default the model's name.")
    ] = None,
    do: Do = None,
) -> Answer:
    """Write a page that students can click, as one file."""
    from cimgraph.web.answers import largest_given
    from cimgraph.web.report import DEFAULT_TITLE, html_report

    m = load_intervened(model, do)
    usual = DEFAULT_TITLE if model == "-" else Path(model).stem
    if targets := read_targets(m, do):
        usual += f", after intervening on {', '.join(texts(targets))}"
    html_report(m, output, title=title or usual)
    most = largest_given(len(m.variables))
    limited = most < len(m.variables) - 2
    lines = [f"The page holds conditioning sets of at most {most}."] * limited + [f"Wrote {output}"]
    return Answer("\n".join(lines), {"file": output, "max_given": most if limited else None})
