"""Options of the commands that run discovery algorithms, and how `--format` shapes an answer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli.framework import Answer
from cimgraph.errors import CimgraphError

if TYPE_CHECKING:
    from cimgraph.model.mixed_graph import MixedGraph, Result

FORMAT_NAMES = "tetrad, dagitty, pcalg or causal-learn; for a CPDAG, add -cpdag or choose adjacency"


def known_format(name: str | None) -> str | None:
    """Refuse an unknown format before the work starts."""
    if name is None:
        return None
    from cimgraph.formats.graph_files import check_format

    try:
        check_format(name.lower())
    except CimgraphError as error:
        raise typer.BadParameter(str(error)) from None
    return name.lower()


Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        callback=known_format,
        help=f"Print only the graph, for another tool: {FORMAT_NAMES}.",
    ),
]
WaveWindow = Annotated[
    bool,
    typer.Option(
        "--wave-window", help="Condition a pair only on the waves between them, as CIM does."
    ),
]
MaxPdsSize = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Try subsets of Possible-D-SEP of at most N variables."),
]


def in_format(answer: Answer, graph: MixedGraph | Result, format: str | None) -> Answer:
    """The answer as it is, or with the graph in `format` as its text and as the key `formatted`."""
    if format is None:
        return answer
    from cimgraph.formats.graph_files import dumps_graph

    text = dumps_graph(graph, format)
    return Answer(text.removesuffix("\n"), {**answer.data, "formatted": text}, answer.ok)
