"""The `exact` command: three graph criteria beside the truth."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli.arguments import Given, Model, SideA, SideB, split_names
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.intervening import Do, after, load_intervened
from cimgraph.cli.printing import Json, texts

if TYPE_CHECKING:
    from cimgraph.exact.network import Values
    from cimgraph.exact.witness import Witness

_HEADINGS = {"fused": "F", "mixture": "M", "contextual": "contextual"}


@command("exact", example="cimgraph exact unfaithful A B --given C,T1")
def exact(
    model: Model,
    a: SideA,
    b: SideB,
    given: Given = None,
    states: Annotated[
        int, typer.Option(metavar="N", help="The states of each variable that does not mix.")
    ] = 2,
    seed: Annotated[int, typer.Option(metavar="N", help="Pick other random points.")] = 0,
    latex: Annotated[bool, typer.Option("--latex", help="Write LaTeX, for amsmath.")] = False,
    do: Do = None,
) -> Answer:
    """Decide independence, with a proof or a witness."""
    from cimgraph.exact.independence import exact_independence
    from cimgraph.exact.notation import LATEX, TEXT
    from cimgraph.separation.conditioning import warn_of_left_out
    from cimgraph.separation.queries import d_separated

    m = load_intervened(model, do)
    query = [split_names(side, m.structure.names.index) for side in (a, b, given)]
    result = exact_independence(m, *query, states=states, seed=seed)
    warn_of_left_out(m, result.a, result.b, result.given)
    separated = {graph: d_separated(m, *query, graph=graph) for graph in _HEADINGS}
    verdicts = {_HEADINGS[g]: "separated" if yes else "connected" for g, yes in separated.items()}
    verdicts["exact"] = "independent" if result.independent else "dependent"
    table = (LATEX if latex else TEXT).table(verdicts)
    text = f"{table}\n\n{result.latex() if latex else result}"
    data = {
        "a": texts(result.a),
        "b": texts(result.b),
        "given": texts(result.given),
        "states": states,
        "separated": separated,
        "independent": result.independent,
        "basis": result.basis,
        "error_bound": float(result.error_bound),
        "witness": result.witness and _witness_json(result.witness),
        "notes": list(result.notes),
        "text": text,
    }
    return after(m, do, Answer(text, data), prefix="% " if latex else "")


def _witness_json(witness: Witness) -> Json:
    """Probabilities are exact, so they are strings such as "3/4"."""

    def values(setting: Values) -> Json:
        return {str(v): value for v, value in setting.items()}

    return {
        "tables": [
            {
                "variable": str(row.variable),
                "given": values(dict(row.given)),
                "probabilities": dict(zip(row.states, texts(probabilities), strict=True)),
            }
            for row, probabilities in witness.tables.items()
        ],
        "a": values(witness.a),
        "b": values(witness.b),
        "given": values(witness.given),
        "joint": str(witness.joint),
        "marginals": texts(witness.marginals),
        "product": str(witness.product),
    }
