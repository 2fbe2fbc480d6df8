"""`python -m proofs_checks`: check the statements, and print a table."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from cimgraph import progress
from cimgraph.cli.framework import Answer, execute, run_alone, warn
from cimgraph.cli.printing import indented
from cimgraph.errors import FileError, NotFoundError, QueryError
from cimgraph.model.names import suggestion
from proofs_checks.evidence import Effort, Finding
from proofs_checks.proof_rows import ByProof
from proofs_checks.statements import PROFILES, STATEMENTS, Statement

NOTES = {
    "no counterexample": (
        '"No counterexample" is a bounded search, not a proof. Its cases are the places where the '
        "statement could have failed, and --explain gives its bounds."
    ),
    "shown": '"Shown" rests on an example. Its cases are facts, which --explain lists.',
    "proved": (
        '"Proved" holds at every size. Its cases are the goals that Z3 checked, and docs/proofs.md '
        "says what is trusted."
    ),
    "skipped": "\"Skipped\" was not checked. The proofs need Z3: pip install '.[proofs]'",
}


def command(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME]...", help="Statements, or families such as trap and proof. All if none."
        ),
    ] = None,
    profile: Annotated[
        str, typer.Option(metavar="NAME", help="How far to search: quick, default or thorough.")
    ] = "default",
    seed: Annotated[int, typer.Option(metavar="N", help="Pick other random models.")] = 0,
    workers: Annotated[int, typer.Option(min=1, metavar="N", help="Local processes.")] = 1,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add the facts shown and the bounds in full.")
    ] = False,
    smtlib: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Check nothing, but write the proofs' goals as SMT-LIB."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Check the paper's statements, their premises, and the steps and habits that fail."""

    def job() -> Answer:
        if profile not in PROFILES:
            raise NotFoundError(f"unknown profile '{profile}'; {suggestion(profile, PROFILES)}")
        if smtlib is not None:
            return _export(_chosen(names or []), smtlib)
        effort = replace(PROFILES[profile], seed=seed, workers=workers)
        found = _check(_chosen(names or []), effort)
        if skipped := [s.name for s, f in found.items() if f.verdict == "skipped"]:
            warn(f"Z3 is not installed, so these were not checked: {', '.join(skipped)}")
        ok = all(finding.ok for finding in found.values())
        rows = [{"name": s.name, "statement": s.says, **asdict(f)} for s, f in found.items()]
        data = {"ok": ok, "profile": profile, "seed": seed, "statements": rows}
        return Answer("\n".join(_lines(found, explain)), data, ok)

    raise typer.Exit(execute(job, as_json))


def _chosen(names: list[str]) -> list[Statement]:
    def answers_to(statement: Statement, name: str) -> bool:
        if name == "proof":
            return isinstance(statement.check, ByProof)
        return f"{statement.name}-".startswith(f"{name}-")

    for name in names:
        if not any(answers_to(statement, name) for statement in STATEMENTS):
            hint = suggestion(name, (statement.name for statement in STATEMENTS))
            raise NotFoundError(f"unknown statement '{name}'; {hint}")
    return [s for s in STATEMENTS if not names or any(answers_to(s, name) for name in names)]


def _check(statements: list[Statement], effort: Effort) -> dict[Statement, Finding]:
    found = {}
    for done, statement in enumerate(statements):
        progress.report(statement.name, done, len(statements))
        found[statement] = statement.check(effort)
    return found


def _export(statements: list[Statement], folder: Path) -> Answer:
    proofs = {s.name: s.check for s in statements if isinstance(s.check, ByProof)}
    if not proofs:
        raise QueryError("none of these rows is a proof; the names of proofs end in -proof")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None
    goals = {name: proof.export(folder, name) for name, proof in proofs.items()}
    text = f"Wrote {sum(goals.values())} goals to {folder}. Each is proved if a solver says unsat."
    return Answer(text, {"ok": True, "folder": str(folder), "goals": goals})


def _lines(found: dict[Statement, Finding], explain: bool) -> list[str]:
    rows = [("statement", "verdict", "models", "cases", "bound or model")]
    rows += [
        (
            f"{s.name}: {s.says}",
            f.verdict,
            f"{f.models:,}" if f.models else "",
            f"{f.cases:,}",
            f.bound,
        )
        for s, f in found.items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(map(format, row, map("{}{}".format, "<<>><", widths))).rstrip() for row in rows
    ]
    verdicts = {finding.verdict for finding in found.values()}
    lines += ["", *(note for verdict, note in NOTES.items() if verdict in verdicts)]
    for statement, finding in found.items():
        if explain or not finding.ok:
            lines += ["", f"{statement.name}: {statement.says}", *indented([finding.details])]
    return lines


def main(arguments: list[str] | None = None) -> None:
    """Run the command, and exit."""
    run_alone(command, "python -m proofs_checks", arguments)


if __name__ == "__main__":
    main()
