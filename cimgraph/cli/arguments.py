"""Arguments that several commands take, and how they are read."""

from __future__ import annotations

import csv
import os
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph import progress
from cimgraph.cli.framework import model_format_option, warn
from cimgraph.errors import MissingFileError, QueryError

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture

Model = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        help="A model file or another tool's DAG, - for standard input, or an example. "
        "Several files with commas, one DAG each, make a mixture.",
    ),
]
SideA = Annotated[str, typer.Argument(metavar="A", help="A variable, or several with commas.")]
SideB = Annotated[str, typer.Argument(metavar="B", help="A variable, or several with commas.")]
Given = Annotated[
    list[str] | None,
    typer.Option("--given", "-g", metavar="C,D", help="The variables to condition on."),
]
Waves = Annotated[
    str | None,
    typer.Option(metavar="A,B;C,D", help='The waves, earliest first; "" for none.'),
]
NonAncestors = Annotated[
    list[str] | None,
    typer.Option(
        "--non-ancestor",
        metavar="A,B",
        help="Prior knowledge: A is not an ancestor of B. May be repeated.",
    ),
]
MaxGiven = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Condition on at most N variables.")
]
Explain = Annotated[
    bool, typer.Option("--explain", help="Add the trace: each step, with its reason.")
]


def load_model(model: str, *, warn_of_premises: bool = True) -> Mixture:
    """The model that a MODEL argument names. A file wins over an example of the same name."""
    from cimgraph.examples import example, example_names
    from cimgraph.formats.model_files import load, model_format
    from cimgraph.model.names import suggestion

    format, paths = model_format(model_format_option.get()), _files_in(model)
    if model in example_names() and not os.path.isfile(model):
        m = example(model)
    elif len(paths) > 1:
        m = load(paths, format=format)
    else:
        try:
            m = load(model, format=format)
        except MissingFileError:
            hint = suggestion(model, example_names())
            hint = hint if hint.startswith("did") else "`cimgraph examples` lists the examples"
            raise MissingFileError(f"there is no file or example {model}; {hint}") from None
    progress.report("working")
    if warn_of_premises:
        warn_of_broken_premises(m)
    return m


def _files_in(argument: str) -> list[str]:
    """The files of `a.dot,b.dot`. A file whose own name has a comma stands alone."""
    parts = [] if os.path.exists(argument) else split_names(argument)
    return parts if any(map(os.path.isfile, parts)) else [argument]


def warn_of_broken_premises(m: Mixture) -> None:
    """One warning for each, with its reason."""
    from cimgraph.model.premises import check_premises

    for violation in check_premises(m):
        warn(str(violation))


def refuse_same_file(*paths: str | None) -> None:
    """Refuse a command whose inputs and outputs name one file twice, since one would be lost."""
    seen: set[str] = set()
    for argument in paths:
        if argument is not None and argument != "-" and "\0" not in argument:
            own = {os.path.normcase(os.path.realpath(path)): path for path in _files_in(argument)}
            for path in (own[real] for real in own if real in seen):
                raise QueryError(f"{path} is named twice, and would be overwritten; choose another")
            seen.update(own)


def split_names(texts: str | Iterable[str] | None, known: Container[str] = ()) -> list[str]:
    """The names in `A,B`. One that holds a comma stands alone, or goes in double quotes."""
    names: list[str] = []
    for text in [texts] if isinstance(texts, str) else texts or ():
        if text.strip() and text in known:
            names.append(text)
        else:
            # Sets are printed in braces, so they may come back in them.
            if text[:1] + text[-1:] == "{}" and _split(text)[0] not in known:
                text = text[1:-1]
            names += [p if p in known else p.strip() for p in _split(text) if p.strip()]
    return names


def read_waves(text: str | None, known: Container[str] = ()) -> list[list[str]] | None:
    """The groups of `--waves "a,b;c,d"`."""
    if text is None:
        return None
    # A semicolon between double quotes is part of a name.
    groups = [""]
    for piece in text.split(";"):
        groups[-1] += piece
        groups[-1:] = [groups[-1] + ";"] if groups[-1].count('"') % 2 else [groups[-1], ""]
    return [split_names(group, known) for group in groups if group.strip()]


def read_pairs(texts: list[str] | None, known: Container[str] = ()) -> list[tuple[str, str]]:
    """The pairs of `--non-ancestor A,B`."""
    pairs = []
    for text in texts or ():
        names = split_names(text, known)
        if len(names) != 2:
            raise QueryError(f"--non-ancestor takes two variables, as in A,B, not '{text}'")
        pairs.append((names[0], names[1]))
    return pairs


def _split(text: str) -> list[str]:
    try:
        return next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error:
        raise QueryError(f"cannot read {text!r} as a list of variables") from None
