"""What the commands that search share: `--scope`, `--shape`, and reports as JSON."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli import printing
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    from cimgraph.spaces.enumeration import Shape
    from cimgraph.verify.reports import Report

ScopeText = Annotated[
    str | None,
    typer.Option(
        "--scope",
        metavar="SCOPE",
        help="Which models count: dag, latent-dag, selection-dag, or settings such as "
        "dags=1,selection=no. The bounds are variables, mixing, dags and waves; latent, "
        "selection, observed-mixing and cycles take yes or no.",
    ),
]
Shapes = Annotated[
    list[str] | None,
    typer.Option(
        "--shape",
        metavar="variables=N,dags=K[,edges=E]",
        help="List all these models in place of the usual ones. N leaves out the mixing "
        "variables; dags=2x2 means two binary ones. May be repeated.",
    ),
]

_NUMBER = "[0-9]{1,6}"
_FIELDS = {"variables": _NUMBER, "dags": f"{_NUMBER}(x{_NUMBER}){{0,20}}", "edges": _NUMBER}


def read_shape(text: str) -> Shape:
    """The shape that `variables=3,dags=2x2,edges=6` names."""
    from cimgraph.spaces.enumeration import Shape

    parts = [part.partition("=") for part in re.sub(r"\s", "", text).lower().split(",")]
    given = {key: value for key, _, value in parts}
    well_formed = all(key in _FIELDS and re.fullmatch(_FIELDS[key], given[key]) for key in given)
    if not well_formed or len(given) < len(parts) or not {"variables", "dags"} <= set(given):
        raise QueryError(
            f"cannot read the shape {text!r}; write it as variables=4,dags=2 or "
            "variables=3,dags=2x2,edges=6"
        )
    mixing = () if given["dags"] == "1" else tuple(map(int, given["dags"].split("x")))
    return Shape(int(given["variables"]), mixing, int(given["edges"]) if "edges" in given else None)


def report_json(report: Report) -> printing.Json:
    """What a search covered and found. `graph` is null unless an algorithm was tested."""
    found = report.counterexample
    return {
        "claim": report.claim,
        "refuted": found is not None,
        "models": report.models,
        "informative": report.informative,
        "cases": report.cases,
        "bound": report.bound,
        "scope": str(report.scope),
        "not_judged": list(report.not_judged),
        "counterexample": found
        and {
            "model": found.model_file(),
            "reason": found.reason,
            "graph": None if found.graph is None else printing.edges_json(found.graph),
            "false_marks": [printing.false_mark_json(false) for false in found.false_marks],
        },
    }
