"""The option `--do`, which the query and drawing commands share."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli.arguments import load_model, split_names, warn_of_broken_premises
from cimgraph.cli.framework import Answer
from cimgraph.cli.printing import texts
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture
    from cimgraph.model.names import Variable

Do = Annotated[
    list[str] | None,
    typer.Option("--do", metavar="X,Y", help="Intervene first: cut every edge into these."),
]


def read_targets(m: Mixture, do: list[str] | None) -> tuple[Variable, ...]:
    """The variables that `--do` names."""
    names = m.structure.names
    written = split_names(do, names.index)
    for text in written:
        if text not in names.index and (name := text.partition("=")[0].strip()) in names.index:
            raise QueryError(f"--do takes no value, since any cuts the same edges: --do {name}")
    return names.resolve_all(written)


def load_intervened(model: str, do: list[str] | None) -> Mixture:
    """The model after the intervention, if there is one. It is that model's premises that count."""
    from cimgraph.model.intervention import intervene

    m = load_model(model, warn_of_premises=False)
    if targets := read_targets(m, do):
        m = intervene(m, targets)
    warn_of_broken_premises(m)
    return m


def after(m: Mixture, do: list[str] | None, answer: Answer, prefix: str = "") -> Answer:
    """`answer`, headed by the intervention that it assumes."""
    from cimgraph.model.intervention import intervention_line

    if not (targets := read_targets(m, do)):
        return answer
    text = f"{prefix}{intervention_line(targets)}\n{answer.text}"
    return replace(answer, text=text, data={**answer.data, "do": texts(targets)})
