"""The command that searches for a counterexample to a user's algorithm or claim."""

from __future__ import annotations

import os
from itertools import count
from typing import Annotated

import typer

from cimgraph.cli.arguments import refuse_same_file
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.cli.searching import Shapes, read_shape, report_json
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
    exhaustive: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="First list the models of up to N variables (5)."),
    ] = None,
    shapes: Shapes = None,
    max_examples: Annotated[
        int, typer.Option(min=0, metavar="N", help="Then try N random models.")
    ] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random models.")] = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
) -> Answer:
    """Seek a model that refutes an algorithm or a claim.

    An algorithm gets an oracle and returns a result or a MixedGraph; a false mark refutes it. A
    claim gets a mixture and returns True, False, or None if it has nothing to say.
    """
    from cimgraph.files import write_file
    from cimgraph.verify.search import DEFAULT_VERTICES, default_shapes, search_all, warn_if_vacuous
    from cimgraph.verify.user_code import UserFunction

    if shapes and exhaustive is not None:
        raise QueryError("give --exhaustive or --shape, not both")
    if output is not None and (output == "-" or output.lower().endswith(".py")):
        raise QueryError(f"--output names the model file to write, such as x.dag, not {output}")
    function = UserFunction.load(target)
    refuse_same_file(function.path, output, checkpoint)
    kind = kind or function.kind()
    claim = function.as_claim(kind)
    chosen = [read_shape(text) for text in shapes or ()] or default_shapes(
        claim, DEFAULT_VERTICES if exhaustive is None else exhaustive
    )
    (report,) = search_all(
        [claim],
        chosen,
        max_examples,
        seed,
        bounds={"code": function.digest},
        workers=workers,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    lines, path = [str(report)], None
    if report.counterexample is not None:
        text = report.counterexample.model_file()
        try:
            write_file(wanted := output or _free_path(function.name, text), text)
            path = wanted
            lines.append(f"Wrote {path}; `cimgraph check` confirms its expect lines.")
        except FileError as error:  # the search may have taken hours
            warn(str(error))
            lines += ["As a model file:", text]
    warn_if_vacuous(report)
    data = {**report_json(report), "kind": kind, "file": path}
    return Answer("\n".join(lines), data, ok=report.counterexample is None)


def _free_path(stem: str, text: str) -> str:
    """STEM.dag, or STEM-2.dag and so on, so that no other file is lost."""
    from cimgraph.files import read_bytes

    def free(path: str) -> bool:
        same_size = os.path.isfile(path) and os.path.getsize(path) == len(text.encode())
        return not os.path.lexists(path) or (same_size and read_bytes(path) == text.encode())

    return next(filter(free, (f"{stem}-{n}.dag" if n > 1 else f"{stem}.dag" for n in count(1))))
