"""What every command shares: `--json`, warnings, errors, progress and exit codes."""

from __future__ import annotations

import inspect
import json
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar, get_args

import typer

from cimgraph.cli.terminal import complain, prepare_streams, progress_display, say
from cimgraph.errors import CimgraphError, CimgraphWarning

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

REGISTERED: dict[str, Callable[..., None]] = {}

_JSON = inspect.Parameter(
    "as_json",
    inspect.Parameter.KEYWORD_ONLY,
    default=False,
    annotation=Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")],
)
_MODEL_FORMAT = inspect.Parameter(
    "model_format",
    inspect.Parameter.KEYWORD_ONLY,
    default=None,
    annotation=Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="MODEL's format, if its content should not decide: dag, dot, edgelist, adjlist, "
            "adjacency, adjacency-transposed, pcalg, pcalg-cpdag, causal-learn, tetrad, bnlearn, "
            "gml, graphml, bif, dagitty-old, formulas or lavaan.",
        ),
    ],
)
#: The running command's `--model-format`, which every command with a MODEL argument takes.
model_format_option: ContextVar[str | None] = ContextVar("model_format", default=None)


@dataclass(frozen=True)
class Answer:
    """What a command found, as text and as JSON. `ok` is False when a check failed."""

    text: str
    data: dict[str, Any]
    ok: bool = True


Command = TypeVar("Command", bound=Callable[..., Answer])


def command(name: str, *, example: str) -> Callable[[Command], Command]:
    """Register a function that returns an `Answer`. Its docstring and `example` are its help."""

    def register(function: Command) -> Command:
        def run(*, as_json: bool, model_format: str | None = None, **arguments: Any) -> None:
            earlier = model_format_option.set(model_format)
            try:
                raise typer.Exit(execute(lambda: function(**arguments), as_json))
            finally:
                model_format_option.reset(earlier)

        own = inspect.signature(function, eval_str=True).parameters.values()
        parameters = [*own, *([_MODEL_FORMAT] if any(map(_is_model, own)) else []), _JSON]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        # \b keeps the help formatter from wrapping the example.
        run.__doc__ = f"{inspect.getdoc(function)}\n\n\b\nExample:\n  {example}"
        REGISTERED[name] = run
        return function

    return register


def _is_model(parameter: inspect.Parameter) -> bool:
    metavars = (getattr(part, "metavar", None) for part in get_args(parameter.annotation))
    return any("MODEL" in metavar for metavar in metavars if metavar)


def run_alone(function: Callable[..., None], program: str, arguments: list[str] | None) -> None:
    """Run one typer command as a program of its own, and exit."""
    prepare_streams()
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(function)
    app(arguments, prog_name=program)


def warn(message: str) -> None:
    """Tell the user of something that does not stop the command."""
    warnings.warn(message, CimgraphWarning, stacklevel=2)


def execute(job: Callable[[], Answer], as_json: bool) -> int:
    """Run a command's job, print its answer or its error, and return the exit code."""
    warned: list[str] = []
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, CimgraphWarning):
            show_other(message, category, *place, **more)
        elif str(message) not in warned:
            warned.append(str(message))
            complain(f"warning: {message}")

    try:
        with warnings.catch_warnings(), progress_display():
            warnings.simplefilter("always", CimgraphWarning)
            warnings.showwarning = show
            answer = job()
        say(json.dumps({**answer.data, "warnings": warned}, indent=2) if as_json else answer.text)
    except CimgraphError as error:
        complain(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        complain("error: out of memory; the input is too large for this machine")
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    return 0 if answer.ok else CHECK_FAILED
