"""The command that searches for a counterexample to a user's algorithm or claim."""

from __future__ import annotations

import os
from itertools import count
from typing import Annotated, Any

import typer

from cimgraph.cli.arguments import refuse_same_file
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.cli.searching import ScopeText, Shapes, read_shape, report_json
from cimgraph.cli.sharding import Checkpoint, Scheduler, Workers
from cimgraph.errors import FileError, QueryError


@command("falsify", example="cimgraph falsify rules.py:my_algorithm")
def falsify(
    target: Annotated[
        str,
        typer.Argument(
            metavar="FILE.py:NAME", help="A function of an oracle, or a function of a mixture."
        ),
    ],
    kind: Annotated[
        str | None,
        typer.Option(metavar="algorithm|claim", help="What NAME is, if the guess is wrong."),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="For the counterexample; else a new NAME.dag."
        ),
    ] = None,
    scope: ScopeText = None,
    adjacencies: Annotated[
        str | None,
        typer.Option(metavar="inseparable|list-1", help="Judge the algorithm's skeleton too."),
    ] = None,
    completeness: Annotated[
        bool,
        typer.Option(
            "--completeness", help="Seek a circle that could be a mark, not a false mark."
        ),
    ] = False,
    convention: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="How the algorithm's matrix is coded, such as pcalg."),
    ] = None,
    exhaustive: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="First list the models of up to N variables (5)."),
    ] = None,
    shapes: Shapes = None,
    all_waves: Annotated[
        bool,
        typer.Option(
            "--all-waves", help="Try every DAG of 6 variables in all its waves. Takes minutes."
        ),
    ] = False,
    max_examples: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="Then try N random models (1000; 100 for completeness)."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random models.")] = 0,
    timeout: Annotated[
        float,
        typer.Option(min=0, metavar="SECONDS", help="For one call of NAME; 0 for no limit."),
    ] = 30,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
) -> Answer:
    """Seek a model that refutes an algorithm or a claim.

    An algorithm gets an oracle and returns a result or a graph; a false mark refutes it. A
    claim gets a mixture and returns True, False, or None if it has nothing to say.
    """
    from cimgraph.spaces.scope import as_scope
    from cimgraph.verify.completeness import search_completeness
    from cimgraph.verify.plans import plan_for
    from cimgraph.verify.reports import warn_of_gaps
    from cimgraph.verify.search import run_plan
    from cimgraph.verify.soundness import AlgorithmRun
    from cimgraph.verify.user_code import UserFunction

    if shapes and exhaustive is not None:
        raise QueryError("give --exhaustive or --shape, not both")
    if output is not None and (output == "-" or output.lower().endswith(".py")):
        raise QueryError(f"--output names the model file to write, such as x.dag, not {output}")
    if completeness and adjacencies:
        raise QueryError("--completeness judges circles only, so leave out --adjacencies")
    if completeness or adjacencies or convention:
        if kind not in (None, "algorithm"):
            raise QueryError("--adjacencies, --completeness and --convention are for algorithms")
        kind = "algorithm"
    given = {
        "scope": as_scope(scope),
        "shapes": [read_shape(text) for text in shapes] if shapes else None,
        "exhaustive": exhaustive,
        "all_waves": all_waves,
        "max_examples": max_examples,
        "seed": seed,
    }
    planning: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    function = UserFunction.load(target)
    refuse_same_file(function.path, output, checkpoint)
    kind = kind or function.kind(timeout or None)
    claim = function.as_claim(kind, adjacencies=adjacencies, convention=convention)
    running: dict[str, Any] = {
        "bounds": {"code": function.digest, "convention": convention},
        "timeout": timeout or None,
        "workers": workers,
        "scheduler": scheduler,
        "checkpoint": checkpoint,
    }
    if completeness:
        run = AlgorithmRun(function, convention)
        report = search_completeness(run, function.name, planning, **running)
    else:
        (report,) = run_plan([claim], plan_for(claim, **planning), **running)
    lines, path = [str(report)], None
    if (found := report.counterexample) is not None:
        if shapes and len(found.mixture.dags) > (most := max(s.dags for s in report.shapes)):
            lines.append(_beyond_the_shape(most))
        path, said = _save(found.model_file(), output, function.name)
        lines.append(said)
    warn_of_gaps(report)
    data = {**report_json(report), "kind": kind, "file": path}
    return Answer("\n".join(lines), data, ok=found is None)


def _beyond_the_shape(dags: int) -> str:
    """Why a counterexample has more DAGs than `--shape` names, and what to type to forbid that."""
    why = "This model has more DAGs than your --shape, which bounds only the listed models."
    one = "dag, latent-dag or selection-dag for one DAG only"
    return f"{why}\n--scope bounds them all: give it {one if dags == 1 else f'dags={dags}'}."


def _save(text: str, output: str | None, stem: str) -> tuple[str | None, str]:
    """The file that now holds the counterexample, and what to say of it."""
    from cimgraph.files import write_file

    try:
        write_file(path := output or _free_path(stem, text), text)
    except FileError as error:  # the search may have taken hours
        warn(str(error))
        return None, f"As a model file:\n{text}"
    return path, f"Wrote {path}; `cimgraph check` confirms its expect lines."


def _free_path(stem: str, text: str) -> str:
    """STEM.dag, or STEM-2.dag and so on, so that no other file is lost."""
    from cimgraph.files import read_bytes

    def free(path: str) -> bool:
        same_size = os.path.isfile(path) and os.path.getsize(path) == len(text.encode())
        return not os.path.lexists(path) or (same_size and read_bytes(path) == text.encode())

    return next(filter(free, (f"{stem}-{n}.dag" if n > 1 else f"{stem}.dag" for n in count(1))))
