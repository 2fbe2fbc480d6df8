"""Commands that make rows."""

from __future__ import annotations

import os
import shlex
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli import printing
from cimgraph.cli.arguments import Model, load_model, refuse_same_file
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.table_options import Seed
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    import pandas as pd

    from cimgraph.model.mixture import Mixture

Rows = Annotated[int, typer.Option("--rows", "-n", min=1, metavar="N", help="How many rows.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="The CSV file to write, or - to print it. Without this, a pipe gets all the rows "
        "and a terminal only the first few.",
    ),
]

_SCREENFUL = 1500  # characters


@command("simulate", example="cimgraph simulate feedback-loop -n 2000 -o rows.csv")
def simulate(
    model: Model,
    n: Rows = 2000,
    output: Output = None,
    seed: Seed = 0,
    latent: Annotated[bool, typer.Option("--latent", help="Add the latent variables.")] = False,
) -> Answer:
    """Draw rows from a model, as CSV."""
    from cimgraph.data.simulation import simulate

    refuse_same_file(model, output)
    m = load_model(model)
    return _rows_answer(m, simulate(m, n, seed=seed, latent=latent), output)


@command("generate", example="cimgraph generate model.dag -o rows.csv --seed 3")
def generate(
    model: Annotated[str, typer.Argument(metavar="FILE", help="The model file to write.")],
    n: Rows = 2000,
    output: Output = None,
    seed: Seed = 0,
) -> Answer:
    """Make a random mixture as the paper does, with rows."""
    from cimgraph.data.generator import generate
    from cimgraph.files import read_bytes, write_file
    from cimgraph.language.writer import dumps

    refuse_same_file(model, output)
    m, rows = generate(n, seed=seed)
    if os.path.isfile(model) and read_bytes(model) != dumps(m).encode():
        raise QueryError(f"{model} holds something else; delete it, or choose another name")
    write_file(model, dumps(m))
    return _rows_answer(m, rows, output, f"Wrote the model to {model}.")


def _rows_answer(m: Mixture, rows: pd.DataFrame, output: str | None, *done: str) -> Answer:
    from cimgraph.files import write_file
    from cimgraph.formats.delimited import guarded
    from cimgraph.model.waves import wave_groups

    if output and output.lower().endswith((".xlsx", ".xls")):
        raise QueryError(f"rows are written as CSV, so {output} should end in .csv")
    cells = rows.copy()
    for column in rows.select_dtypes(exclude="number"):
        cells[column] = rows[column].map(guarded)
    header = [guarded(str(column)) for column in rows.columns]
    text = cells.to_csv(index=False, header=header, lineterminator="\n")
    data = {
        "rows": len(rows),
        "variables": printing.texts(rows.columns),
        "waves": {str(v): wave for v, wave in m.waves.items()},
    }
    if output in (None, "-"):
        floods = output is None and len(text) > _SCREENFUL and sys.stdout and sys.stdout.isatty()
        shown = "\n".join([*done, _preview(rows)]) if floods else text
        return Answer(shown, {**data, "file": None, "csv": text})
    write_file(str(output), text)
    lines = [f"Wrote {printing.counted(len(rows), 'row')} to {output}."]
    if len(groups := wave_groups(m.waves)) > 1:
        waves = ";".join(",".join(map(_quoted, printing.texts(own))) for own in groups.values())
        lines.append(f"Its waves: --waves {shlex.quote(waves)}")
    return Answer("\n".join(lines), {**data, "file": output, "csv": None})


def _preview(rows: pd.DataFrame) -> str:
    start = rows.head().to_string(index=False, max_cols=8, float_format="{:.3f}".format)
    size = f"{printing.counted(len(rows), 'row')} of {printing.counted(rows.shape[1], 'variable')}"
    return (
        f"{start}\nThis is the start of {size}, which were not saved.\n"
        "Add -o rows.csv to save them, or -o - to print them all."
    )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if set(name) & set(',;"') else name
