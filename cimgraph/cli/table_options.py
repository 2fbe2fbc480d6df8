"""Options of the commands that read a table and test on it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cimgraph.cli.arguments import read_waves, split_names

if TYPE_CHECKING:
    from cimgraph.data.tables.table import Table

Id = Annotated[
    str | None, typer.Option("--id", metavar="COLUMN", help="The column that names the subject.")
]
Wave = Annotated[
    str | None, typer.Option("--wave", metavar="COLUMN", help="The wave column of a long table.")
]
Columns = Annotated[
    list[str] | None, typer.Option("--columns", metavar="A,B", help="Use only these columns.")
]
Ignore = Annotated[
    list[str] | None, typer.Option("--ignore", metavar="A,B", help="Leave these columns out.")
]
Categorical = Annotated[
    list[str] | None,
    typer.Option("--categorical", metavar="A,B", help="Read these columns as unordered labels."),
]
Missing = Annotated[
    list[str] | None,
    typer.Option("--missing", metavar="CODE", help="A code for a missing value. May be repeated."),
]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="MARK", help="The decimal mark, . or ,")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="A code page, such as cp1250.")
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")
]
Test = Annotated[str, typer.Option("--test", metavar="NAME", help="The test: gcm or fisher-z.")]
Alpha = Annotated[float, typer.Option("--alpha", metavar="P", help="The level of each test.")]
Seed = Annotated[int, typer.Option("--seed", min=0, metavar="N", help="Fixes all that is random.")]

TABLE_OPTIONS = (
    "waves",
    "id",
    "wave",
    "columns",
    "ignore",
    "categorical",
    "missing",
    "decimal",
    "encoding",
    "sheet",
)


def load_table(file: str, arguments: dict[str, Any]) -> Table:
    """The table in `file`, read with the `TABLE_OPTIONS` among a command's arguments."""
    from cimgraph.data.tables.table import read_table

    options = {name: arguments[name] for name in TABLE_OPTIONS}
    options["waves"] = read_waves(options["waves"])
    options["missing"] = options["missing"] or ()
    options |= {name: split_names(options[name]) for name in ("columns", "ignore", "categorical")}
    return read_table(file, **options)
