"""The command that repeats the paper's experiments."""

from __future__ import annotations

from math import isfinite
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cimgraph.cli import printing
from cimgraph.cli import table_options as table
from cimgraph.cli.arguments import MaxGiven, Waves, refuse_same_file
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.sharding import Checkpoint, Scheduler, Workers
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    from cimgraph.data.summaries import Experiment

# For each experiment, the arguments that it needs and those that it may also have.
_ARGUMENTS = {
    "synthetic": ((), ("rows",)),
    "framingham": (("file",), ("missing", "decimal", "encoding", "sheet")),
    "table": (("file", "causes"), table.TABLE_OPTIONS),
}
_SHARED = ("repeats", "alpha", "max_given", "seed", "workers", "scheduler", "checkpoint")


@command(
    "experiment", example="cimgraph experiment synthetic --checkpoint run.json --chart run.svg"
)
def experiment(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="synthetic, framingham or table.")],
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="The table, unless KIND is synthetic.")
    ] = None,
    causes: Annotated[
        str | None, typer.Option(metavar="FILE", help="A table with the columns cause and effect.")
    ] = None,
    repeats: Annotated[
        int, typer.Option(min=2, metavar="N", help="How many models or bootstrap samples.")
    ] = 50,
    rows: Annotated[
        int | None,
        typer.Option("--rows", "-n", metavar="N", help="Rows of each synthetic model; 2000."),
    ] = None,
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
    max_given: MaxGiven = None,
    seed: table.Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    chart: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the bar chart: .svg, .png or .pdf.")
    ] = None,
) -> Answer:
    """Score the five algorithms as the paper does."""
    arguments = dict(locals())
    from cimgraph.data import experiments
    from cimgraph.drawing.scores import check_chart, draw_scores

    _check_arguments(kind := kind.lower(), arguments)
    refuse_same_file(file, checkpoint, chart)
    if chart is not None:
        check_chart(chart)
    options = {"test": test.lower(), **{name: arguments[name] for name in _SHARED}}
    if rows is not None:
        options["n"] = rows
    if file is None:
        found = experiments.synthetic_experiment(**options)
    elif causes is None:
        layout = {**arguments, **experiments.FRAMINGHAM_LAYOUT}
        found = experiments.framingham_experiment(table.load_table(file, layout), **options)
    else:
        found = experiments.table_experiment(table.load_table(file, arguments), causes, **options)
    if chart is not None:
        draw_scores(found, chart)
    return Answer(str(found), {"experiment": kind, **_experiment_json(found)})


def _check_arguments(kind: str, arguments: dict[str, Any]) -> None:
    if kind not in _ARGUMENTS:
        raise QueryError(f"unknown experiment '{kind}'; choose synthetic, framingham or table")
    needed, allowed = _ARGUMENTS[kind]
    for name in ("file", "causes", "rows", *table.TABLE_OPTIONS):
        spelt = "a FILE" if name == "file" else f"--{name}"
        if name in needed and arguments[name] is None:
            raise QueryError(f"the {kind} experiment needs {spelt}")
        if name not in (*needed, *allowed) and arguments[name] not in (None, []):
            raise QueryError(f"the {kind} experiment does not take {spelt}")


def _experiment_json(found: Experiment) -> printing.Json:
    from cimgraph.data.summaries import METRICS

    def entry(source: str, algorithm: str, metric: str) -> printing.Json:
        t, p = found.t_test(algorithm, metric, source)
        estimate = found.estimate(algorithm, metric, source)._asdict()
        return {**estimate, "t": t if isfinite(t) else None, "p": p}

    return {
        "description": found.description,
        "settings": dict(found.settings),
        "scores": {
            source: {
                algorithm: {
                    **{metric: entry(source, algorithm, metric) for metric in METRICS},
                    "repeats": [score._asdict() for score in scores],
                }
                for algorithm, scores in algorithms.items()
            }
            for source, algorithms in found.scores.items()
        },
    }
