"""The command that runs a discovery algorithm on a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli import printing
from cimgraph.cli import table_options as table
from cimgraph.cli.arguments import Explain, MaxGiven, NonAncestors, Waves, read_pairs
from cimgraph.cli.discovery_options import Format, MaxPdsSize, WaveWindow, in_format
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.errors import CimgraphError
from cimgraph.extras import require

if TYPE_CHECKING:
    from cimgraph.data.discover import Bootstrap


@command("discover", example="cimgraph discover study.csv --id RANDID --wave PERIOD")
def discover(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A text table, an .xlsx file, or - for standard input."
        ),
    ],
    algorithm: Annotated[
        str, typer.Option(metavar="NAME", help="One of cim, cim-plus, pc, fci, rfci and cci.")
    ] = "cim",
    waves: Waves = None,
    id: table.Id = None,
    wave: table.Wave = None,
    columns: table.Columns = None,
    ignore: table.Ignore = None,
    categorical: table.Categorical = None,
    missing: table.Missing = None,
    decimal: table.Decimal = None,
    encoding: table.Encoding = None,
    sheet: table.Sheet = None,
    test: table.Test = "gcm",
    alpha: table.Alpha = 0.01,
    non_ancestors: NonAncestors = None,
    max_given: MaxGiven = None,
    wave_window: WaveWindow = False,
    max_pds_size: MaxPdsSize = 2,
    bootstrap: Annotated[
        int, typer.Option(min=0, metavar="N", help="Count each mark in N bootstrap samples.")
    ] = 0,
    seed: table.Seed = 0,
    workers: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Fits at once; by default one for each processor."),
    ] = None,
    explain: Explain = False,
    format: Format = None,
    picture: Annotated[
        str | None,
        typer.Option(
            "--draw", metavar="FILE", help="Draw the graph: .svg, .png, .pdf, .dot, .tex."
        ),
    ] = None,
) -> Answer:
    """Find a graph from a table of samples."""
    arguments = dict(locals())
    from cimgraph.data.discover import discover

    if picture is not None:
        from cimgraph.drawing.pictures import check_ending, draw

        check_ending(picture)
        require("pygraphviz", "draw")
    drawn = True
    rows = table.load_table(file, arguments)
    result = discover(
        rows,
        algorithm.lower(),
        test=test.lower(),
        alpha=alpha,
        non_ancestors=read_pairs(non_ancestors, printing.texts(rows.variables)),
        max_given=max_given,
        wave_window=wave_window,
        max_pds_size=max_pds_size,
        bootstrap=bootstrap,
        seed=seed,
        workers=workers,
    )
    if picture is not None:
        try:
            draw(result, picture)
        except CimgraphError as error:  # the graph may have taken minutes, so it is still printed
            warn(f"there is no picture: {error}")
            drawn = False
    method = f"{result.algorithm} with {result.test} at alpha {alpha:g}"
    if result.algorithm in ("fci", "cci"):
        method += f", subsets of Possible-D-SEP up to size {max_pds_size}"
    lines = [str(rows), f"{method}: {printing.counted(result.tests, 'test')}", ""]
    lines += printing.graph_lines(result.graph, selection=True)
    if result.algorithm == "cim" and len(set(rows.waves.values())) == 1 and not non_ancestors:
        warn(
            "CIM orients nothing without waves or prior knowledge; give --waves, or --id and --wave"
        )
    if explain:
        lines += ["", *printing.trace_lines(result)]
    if result.bootstrap:
        lines += ["", str(result.bootstrap)]
    if format and rows.rows_dropped:
        warn(str(rows))
    if format and (explain or bootstrap):
        warn("with --format, the trace and the bootstrap are in the output of --json only")
    data = {
        **printing.result_json(result, explain=explain),
        "rows_used": rows.rows_used,
        "rows_dropped": rows.rows_dropped,
        "test": result.test,
        "alpha": alpha,
        "tests": result.tests,
        "bootstrap": result.bootstrap and _bootstrap_json(result.bootstrap),
    }
    return in_format(Answer("\n".join(lines), data, drawn), result, format)


def _bootstrap_json(bootstrap: Bootstrap) -> printing.Json:
    return {
        "samples": len(bootstrap.graphs),
        "edges": [
            {
                "u": str(u),
                "v": str(v),
                "frequency": bootstrap.frequency(u, v),
                "at_u": {mark: bootstrap.frequency(v, u, mark) for mark in "-o>"},
                "at_v": {mark: bootstrap.frequency(u, v, mark) for mark in "-o>"},
            }
            for u, v in bootstrap.edges()
        ],
    }
