"""The options of every command that runs in shards. They are the arguments of `run_shards`."""

from __future__ import annotations

from typing import Annotated

import typer

Workers = Annotated[
    int | None,
    typer.Option(
        "--workers", min=1, metavar="N", help="Local processes; by default one for each processor."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's cluster."),
]
Checkpoint = Annotated[
    str | None,
    typer.Option(
        "--checkpoint", metavar="FILE", help="Keep finished work in FILE, and resume from it."
    ),
]
