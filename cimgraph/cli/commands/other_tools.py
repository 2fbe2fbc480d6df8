"""Commands that exchange graphs with other tools: `audit` and `export`."""

from __future__ import annotations

from typing import Annotated

import typer

from cimgraph.cli import printing
from cimgraph.cli.arguments import Model, load_model, split_names
from cimgraph.cli.discovery_options import FORMAT_NAMES, known_format
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.errors import QueryError


@command("audit", example="cimgraph audit fci-failure pag.csv --format pcalg")
def audit(
    model: Model,
    graph: Annotated[
        str, typer.Argument(metavar="GRAPH", help="A graph file, or - for standard input.")
    ],
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", callback=known_format, help=f"{FORMAT_NAMES}. A matrix needs it."
        ),
    ] = None,
    cpdag: Annotated[
        bool, typer.Option("--cpdag", help="Read --- as unoriented, as in the output of PC.")
    ] = False,
    variables: Annotated[
        str | None,
        typer.Option(metavar="A,B,C", help="Name the graph's variables, in the file's order."),
    ] = None,
) -> Answer:
    """Find the false marks in another tool's graph.

    The exit code is 1 if there is one. Adjacencies are not judged.
    """
    from cimgraph.discovery.audit import audit
    from cimgraph.discovery.coverage import check_coverage
    from cimgraph.formats.graph_files import load_graph

    if model == graph == "-":
        raise QueryError("standard input can hold the model or the graph, but not both")
    m = load_model(model)
    names = None if variables is None else split_names(variables, m.structure.names.index)
    found = load_graph(graph, format, cpdag=cpdag, variables=names)
    check_coverage(m, found)
    false_marks = audit(m, found)
    connectors = {found.connector(u, v) for u, v in found.edges()}
    if "---" in {found.connector(f.u, f.v) for f in false_marks} and "o" not in "".join(connectors):
        warn("--- was read as two tails; if this graph is a CPDAG, add --cpdag")
    data = {
        "variables": printing.texts(found.variables),
        "edges": printing.edges_json(found),
        "false_marks": [printing.false_mark_json(false) for false in false_marks],
    }
    lines = [str(found), "", *printing.audit_lines(false_marks)]
    return Answer("\n".join(lines), data, ok=not false_marks)


@command("export", example="cimgraph export feedback-loop --graph mixture")
def export(
    model: Model,
    graph: Annotated[str, typer.Option(metavar="NAME", help="fused (F) or mixture (M).")] = "fused",
) -> Answer:
    """Print F or M as dagitty text."""
    from cimgraph.formats.dagitty import to_dagitty

    text = to_dagitty(load_model(model), graph=graph)
    return Answer(text.removesuffix("\n"), {"graph": graph, "text": text})
