"""The `cimgraph` command: argument handling and printing.

Each module of `commands` registers its commands with `command`. They import the library inside
their bodies, so that `--help` and small jobs start quickly.
"""

from __future__ import annotations

import pkgutil
from importlib import import_module
from typing import Annotated

import typer

from cimgraph import __version__
from cimgraph.cli import commands
from cimgraph.cli.framework import REGISTERED
from cimgraph.cli.groups import GroupedCommands
from cimgraph.cli.terminal import prepare_streams

_HELP = """Causal discovery with a mixture of DAGs: exact queries, CIM, and checks by machine.

MODEL is a model file, another tool's DAG, - for standard input, or the name of an example. Several
files with commas between them, one DAG each, make a mixture. Every command takes --json.
The exit code is 0 for an answer, 1 when a check fails and 2 for bad input.

Example: cimgraph cim feedback-loop
"""


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"cimgraph {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    """The command line with all its commands."""
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}")
    app = typer.Typer(
        cls=GroupedCommands,
        help=_HELP,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in sorted(REGISTERED):
        app.command(name)(REGISTERED[name])
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit."""
    prepare_streams()
    build_app()(arguments, prog_name="cimgraph")
