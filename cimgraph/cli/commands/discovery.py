"""Commands that run a discovery algorithm on a model's oracle."""

from __future__ import annotations

from cimgraph.cli import printing
from cimgraph.cli.arguments import (
    Explain,
    MaxGiven,
    Model,
    NonAncestors,
    Waves,
    load_model,
    read_pairs,
    read_waves,
)
from cimgraph.cli.framework import Answer, command


@command("cim", example="cimgraph cim feedback-loop --explain")
def cim(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    max_given: MaxGiven = None,
    explain: Explain = False,
) -> Answer:
    """Run CIM on the oracle, and audit its marks."""
    from cimgraph.discovery.cim import cim
    from cimgraph.discovery.truth import audit

    m = load_model(model)
    known = m.structure.names.index
    result = cim(
        m,
        waves=read_waves(waves, known),
        non_ancestors=read_pairs(non_ancestors, known),
        max_given=max_given,
    )
    false_marks = audit(m, result)
    lines = printing.graph_lines(result.graph, selection=bool(m.selection))
    if explain:
        lines += ["", *printing.trace_lines(result)]
    lines += ["", *printing.audit_lines(false_marks)]
    data = printing.result_json(result, explain=explain)
    data["false_marks"] = [printing.false_mark_json(false) for false in false_marks]
    return Answer("\n".join(lines), data)
