"""The `twin` command: the construction of Proposition 2."""

from __future__ import annotations

from typing import Annotated

import typer

from cimgraph.cli.arguments import Model, load_model
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.cli.printing import texts


@command("twin", example="cimgraph twin fci-failure O2 O1 > twin.dag")
def twin(
    model: Model,
    a: Annotated[str, typer.Argument(metavar="A", help="The variable to make an ancestor.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The variable to make its descendant.")],
    selected: Annotated[
        bool, typer.Option("--selected", help="Make the new mixing variable selected, not latent.")
    ] = False,
) -> Answer:
    """Make A an ancestor of B, with the same independencies."""
    from cimgraph.language.writer import spell_expectation
    from cimgraph.verify.twin import twin_model

    found = twin_model(load_model(model), a, b, selected=selected)
    difference = found.difference and spell_expectation(found.difference)
    if difference:
        warn(f"the twin's oracle differs ({difference}); with --selected it does not")
    data = {
        "path": texts(found.path),
        "queries": found.queries,
        "complete": found.complete,
        "difference": difference,
        "waves_dropped": found.waves_dropped,
        "text": str(found),
    }
    return Answer(str(found), data, ok=difference is None)
