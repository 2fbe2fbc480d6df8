"""The third kind of evidence: a proof for every size, as a row of the table or as SMT-LIB files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cimgraph.errors import MissingExtraError
from cimgraph.files import write_file
from proofs_checks.evidence import Effort, Finding
from proofs_checks.proofs.kernel import Proof
from proofs_checks.proofs.solver import Outcome, decide


@dataclass(frozen=True)
class ByProof:
    """A check that is the same in every profile. `rest` says what is left to a written argument."""

    build: Callable[[], Proof]
    rest: str = ""

    def __call__(self, effort: Effort) -> Finding:
        proof = self.build()
        scripts = list(proof.scripts())
        try:
            for goal, script in scripts:
                if (outcome := decide(script)) is not Outcome.PROVED:
                    details = f"the step '{goal}' {outcome.value}"
                    return Finding(False, "NOT PROVED", 0, 0, "", details)
        except MissingExtraError as error:
            return Finding(True, "skipped", 0, 0, "needs pip install '.[proofs]'", str(error))
        lines = [f"assumed: {name}" for name in proof.hypotheses]
        for step in proof.steps:
            lines.append(
                f"{'proved' if step.fact in proof.conclusions else 'step'}: {step.fact.name}"
            )
        lines += [f"in writing, in docs/proofs.md: {self.rest}"] * bool(self.rest)
        bound = "every size" + "; last step in writing" * bool(self.rest)
        return Finding(True, "proved", 0, len(scripts), bound, "\n".join(lines))

    def export(self, folder: Path, name: str) -> int:
        """Write a file for each goal, and return their number. A solver should answer unsat."""
        scripts = list(self.build().scripts())
        for number, (goal, script) in enumerate(scripts, 1):
            write_file(folder / f"{name}-{number:02}.smt2", f"; {name}: {goal}\n{script}")
        return len(scripts)
