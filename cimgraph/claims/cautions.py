"""Claims that can be decided, but may not ask what their author meant."""

from __future__ import annotations

from collections.abc import Iterator

from cimgraph.model.claims import Atom, Expectation, HasEdge, atoms
from cimgraph.model.mixture import Mixture
from cimgraph.separation.conditioning import left_out


def cautions(m: Mixture) -> list[tuple[int | None, str]]:
    """The line and a sentence for each such claim among the model's expectations."""
    found = (
        (claim.line, sentence)
        for claim in m.expectations
        for atom in atoms(claim)
        for sentence in _sentences(m, atom)
    )
    return list(dict.fromkeys(found))


def lines_about_no_dag(m: Mixture) -> list[int | None]:
    """The lines that name a DAG which the model lacks. Denied, such a claim could not fail."""
    return [
        claim.line
        for claim in m.expectations
        if any(isinstance(atom, HasEdge) and _lacks_dag(m, atom) for atom in atoms(claim))
    ]


def _lacks_dag(m: Mixture, claim: HasEdge) -> bool:
    return (claim.dag or 0) >= m.structure.dag_count


def _sentences(m: Mixture, claim: Atom) -> Iterator[str]:
    if isinstance(claim, Expectation) and claim.kind == "independent":
        implied = m.selection if claim.where == "oracle" else ()
        yield from left_out(m, claim.a, claim.b, claim.given, implied)
    elif isinstance(claim, HasEdge) and _lacks_dag(m, claim):
        last = m.structure.dag_count - 1
        yield f"there is no DAG {claim.dag}, so it has no edge; they are numbered 0 to {last}"
