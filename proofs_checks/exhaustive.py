"""Lemma 1, Theorem 2 and Proposition 1 on every small mixture, as a command that can resume."""

from __future__ import annotations

from typing import Annotated

import typer

from cimgraph.cli.framework import Answer, execute, run_alone
from cimgraph.cli.searching import Shapes, read_shape, report_json
from cimgraph.cli.sharding import Checkpoint, Scheduler, Workers
from cimgraph.model.names import Names
from cimgraph.spaces.enumeration import Shape
from cimgraph.verify.claims import as_claim
from cimgraph.verify.search import Report, search_all
from proofs_checks.lemma_1 import lemma_1
from proofs_checks.proposition_1 import proposition_1
from proofs_checks.theorem_2 import theorem_2

CLAIMS = {
    "lemma_1": as_claim(lemma_1),
    "theorem_2": theorem_2,
    "proposition_1": as_claim(proposition_1),
}


def command(
    statements: Annotated[
        list[str] | None,
        typer.Argument(metavar="[STATEMENT]...", help=f"Some of {', '.join(CLAIMS)}; else all."),
    ] = None,
    shapes: Shapes = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Check Lemma 1, Theorem 2 and Proposition 1 on every mixture of a shape.

    The usual one is variables=4,dags=2, which takes some minutes.
    """

    def job() -> Answer:
        names = Names(CLAIMS, "statement").resolve_all(statements or CLAIMS)
        claims = [claim for name, claim in CLAIMS.items() if name in names]
        chosen = [read_shape(text) for text in shapes] if shapes else [Shape(4, (2,))]
        reports = search_all(
            claims, chosen, 0, 0, workers=workers, scheduler=scheduler, checkpoint=checkpoint
        )
        return Answer(
            "\n".join(_lines(reports)),
            {"reports": [report_json(report) for report in reports]},
            ok=not any(report.counterexample for report in reports),
        )

    raise typer.Exit(execute(job, as_json))


def _lines(reports: list[Report]) -> list[str]:
    row = "{:<15}{:<19}{:>15}{:>15}{:>15}".format
    lines = [row("statement", "verdict", "models", "non-vacuous", "cases")]
    for report in reports:
        verdict = "REFUTED" if report.counterexample else "no counterexample"
        counts = (f"{n:,}" for n in (report.models, report.informative, report.cases))
        lines.append(row(report.claim, verdict, *counts))
    lines += ["", "A bounded search, not a proof. It covered, with all roles and waves:"]
    lines += [f"  every model of {shape}" for shape in reports[0].shapes]
    return lines + [f"\n{report.counterexample}" for report in reports if report.counterexample]


def main(arguments: list[str] | None = None) -> None:
    """Run the command, and exit."""
    run_alone(command, "python -m proofs_checks.exhaustive", arguments)


if __name__ == "__main__":
    main()
