"""Figure 5: on a mixture, FCI and CCI find a collider that is false in F. CIM does not."""

from __future__ import annotations

from cimgraph import Mark, cci, check_premises, cim, example, fci
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.graphs import ancestors, fused_graph


def fci_and_cci_fail() -> Finding:
    """O1 and O3 are separated by the empty set, so both put arrowheads at O2."""
    m = example("fci-failure")
    facts = {
        "the premises hold": not check_premises(m),
        "O2 is an ancestor of O3 in F": "O2" in ancestors(fused_graph(m), ["O3"]),
        "CIM leaves circles at O2": {cim(m).graph.mark(end, "O2") for end in ("O1", "O3")}
        == {Mark.CIRCLE},
    }
    for name, graph in (("FCI", fci(m).graph), ("CCI", cci(m).graph)):
        collider = graph.mark("O1", "O2") is graph.mark("O3", "O2") is Mark.ARROW
        facts[f"{name} returns O1 *-> O2 <-* O3"] = collider
    return shown("fci-failure", facts)
