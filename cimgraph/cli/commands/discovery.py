"""Commands that run discovery algorithms on a model's oracle."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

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
    warn_of_broken_premises,
)
from cimgraph.cli.discovery_options import Format, MaxPdsSize, WaveWindow, in_format
from cimgraph.cli.framework import Answer, command, warn

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture


@command("cim", example="cimgraph cim feedback-loop --explain")
def cim(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    max_given: MaxGiven = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run CIM on the oracle, and audit its marks."""
    return _discover("cim", **locals())


@command("cim-plus", example="cimgraph cim-plus missed-tail --explain")
def cim_plus(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    max_given: MaxGiven = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run CIM with the tails of Lemma 1's closure."""
    return _discover("cim_plus", **locals())


@command("pc", example="cimgraph pc fci-failure --explain")
def pc(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    wave_window: WaveWindow = False,
    max_given: MaxGiven = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run PC on the oracle, and audit its marks."""
    return _discover("pc", **locals())


@command("fci", example="cimgraph fci fci-failure --explain")
def fci(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    wave_window: WaveWindow = False,
    max_given: MaxGiven = None,
    max_pds_size: MaxPdsSize = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run FCI on the oracle, and audit its marks."""
    return _discover("fci", **locals())


@command("rfci", example="cimgraph rfci fci-failure --format tetrad")
def rfci(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    wave_window: WaveWindow = False,
    max_given: MaxGiven = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run RFCI on the oracle, and audit its marks."""
    return _discover("rfci", **locals())


@command("cci", example="cimgraph cci fci-failure --explain")
def cci(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    wave_window: WaveWindow = False,
    max_given: MaxGiven = None,
    max_pds_size: MaxPdsSize = None,
    explain: Explain = False,
    format: Format = None,
) -> Answer:
    """Run CCI on the oracle, and audit its marks."""
    return _discover("cci", **locals())


@command("compare", example="cimgraph compare fci-failure")
def compare(
    model: Model,
    waves: Waves = None,
    non_ancestors: NonAncestors = None,
    wave_window: WaveWindow = False,
    max_given: MaxGiven = None,
    max_pds_size: MaxPdsSize = None,
    cim_plus: Annotated[
        bool, typer.Option("--cim-plus", help="Add a column for cim-plus.")
    ] = False,
) -> Answer:
    """Set CIM and the baselines beside F*; flag false marks."""
    from cimgraph.discovery.comparison import compare

    m, knowledge = _load(model, waves, non_ancestors)
    comparison = compare(
        m,
        **knowledge,
        wave_window=wave_window,
        max_given=max_given,
        max_pds_size=max_pds_size,
        cim_plus=cim_plus,
    )
    totals = comparison.totals
    data = {
        "variables": printing.texts(comparison.summary.variables),
        "summary": printing.edges_json(comparison.summary),
        "algorithms": {
            name: {
                "edges": printing.edges_json(result.graph),
                "false_marks": list(map(printing.false_mark_json, comparison.false_marks[name])),
                "totals": totals[name]._asdict(),
            }
            for name, result in comparison.results.items()
        },
        "notes": list(comparison.notes),
    }
    return Answer(str(comparison), data)


@command("ancestral-graph", example="cimgraph ancestral-graph waves-and-selection")
def ancestral_graph(model: Model, format: Format = None) -> Answer:
    """Give the MAG of one DAG with latents and selection."""
    from cimgraph.separation.mag import ancestral_graph

    graph = ancestral_graph(load_model(model))
    data = {"variables": printing.texts(graph.variables), "edges": printing.edges_json(graph)}
    return in_format(Answer(str(graph), data), graph, format)


def _load(
    model: str, waves: str | None, non_ancestors: list[str] | None
) -> tuple[Mixture, dict[str, Any]]:
    """The model, and what the algorithms are told. Premises are checked with the waves in force."""
    m = load_model(model, warn_of_premises=False)
    known = m.structure.names.index
    groups = read_waves(waves, known)
    warn_of_broken_premises(m if groups is None else m.with_waves(groups))
    return m, {"waves": groups, "non_ancestors": read_pairs(non_ancestors, known)}


def _discover(
    algorithm: str,
    model: str,
    waves: str | None,
    non_ancestors: list[str] | None,
    explain: bool,
    format: str | None,
    **options: Any,
) -> Answer:
    from cimgraph.discovery.algorithms.catalogue import ALL_ALGORITHMS
    from cimgraph.discovery.audit import audit
    from cimgraph.discovery.comparison import caveats

    m, knowledge = _load(model, waves, non_ancestors)
    result = ALL_ALGORITHMS[algorithm](m, **knowledge, **options)
    false_marks = audit(m, result)
    notes = (
        () if algorithm in ("cim", "cim_plus") else caveats(m, result.waves, bool(non_ancestors))
    )
    lines = printing.graph_lines(result.graph, selection=bool(m.selection))
    if explain:
        lines += ["", *printing.trace_lines(result)]
    elif conflicts := sum(event.action == "conflict" for event in result.trace):
        lines += ["", f"The rules met {printing.counted(conflicts, 'conflict')}; see --explain."]
    lines += ["", *printing.audit_lines(false_marks), *notes]
    data = printing.result_json(result, explain=explain)
    data["false_marks"] = [printing.false_mark_json(false) for false in false_marks]
    data["notes"] = list(notes)
    for false in false_marks if format else ():
        warn(str(false))
    if explain and format:
        warn("with --format, the trace is in the output of --json only")
    return in_format(Answer("\n".join(lines), data), result, format)
