"""Commands that look at a model: `examples`, `show` and `check`."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli.arguments import Model, load_model
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.cli.printing import Json, counted, indented, texts, violation_json
from cimgraph.errors import ReadingWarning

if TYPE_CHECKING:
    from cimgraph.claims.expectations import Outcome
    from cimgraph.model.mixture import Mixture

_CYCLES_SHOWN = 20
_DAGS_IN_JSON = 1024


@command("examples", example="cimgraph examples thyroid > my-model.dag")
def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this example's model file.")
    ] = None,
) -> Answer:
    """List the shipped models, or print one."""
    from cimgraph.examples import example_names, example_summary, example_text

    if name is not None:
        return Answer(example_text(name), {"name": name, "text": example_text(name)})
    summaries = {name: example_summary(name) for name in example_names()}
    width = max(map(len, summaries))
    return Answer(
        "\n".join(f"{name:{width}}  {summary}" for name, summary in summaries.items()),
        {"examples": [{"name": name, "summary": summary} for name, summary in summaries.items()]},
    )


@command("show", example="cimgraph show feedback-loop")
def show(model: Model) -> Answer:
    """Print the DAGs, F, cycles, emergent edges and premises."""
    from cimgraph.model.graphs import fused_cycles
    from cimgraph.model.names import chain
    from cimgraph.model.premises import check_premises
    from cimgraph.separation.separators import emergent_edges

    m = load_model(model, warn_of_premises=False)
    cycles = fused_cycles(m, limit=_CYCLES_SHOWN + 1)
    cut, cycles = len(cycles) > _CYCLES_SHOWN, cycles[:_CYCLES_SHOWN]
    emergent = emergent_edges(m)
    violations = check_premises(m)
    loops = [chain([*cycle, cycle[0]]) for cycle in cycles]
    sections = {
        "Fused graph F": [", ".join(map(chain, m.edges))] if m.edges else [],
        "Cycles of F": [*loops, f"and more: only {_CYCLES_SHOWN} are listed"] if cut else loops,
        "Emergent edges (adjacent in no DAG, yet inseparable)": [f"{u} - {v}" for u, v in emergent],
    }
    lines = [str(m), ""]
    for title, entries in sections.items():
        lines += [f"{title}:", *indented(entries)] if entries else [f"{title}: none"]
    lines += ["Premises:", *indented(violations)] if violations else ["Premises: all hold"]
    data = {
        **_model_json(m),
        "cycles": [texts(cycle) for cycle in cycles],
        "cycles_cut": cut,
        "emergent_edges": [texts(edge) for edge in emergent],
        "premises": [violation_json(violation) for violation in violations],
    }
    return Answer("\n".join(lines), data)


def _model_json(m: Mixture) -> Json:
    def dag_json(dag: int) -> Json:
        context = None if m.contexts is None else {str(t): v for t, v in m.contexts[dag].items()}
        return {"context": context, "edges": [texts(edge) for edge in m.dags[dag]]}

    count = len(m.dags)
    return {
        "variables": texts(m.variables),
        "observed": texts(m.observed),
        "latent": texts(m.latent),
        "selection": texts(m.selection),
        "mixing": {str(t): list(values) for t, values in m.mixing_values.items()},
        "waves": {str(v): wave for v, wave in m.waves.items()},
        "dag_count": count,
        "dags": None
        if m.gates is not None and count > _DAGS_IN_JSON
        else [*map(dag_json, range(count))],
        "gates": None
        if m.gates is None
        else [
            {"edge": texts((u, v)), "when": {str(t): value for t, value in tests.items()}}
            for u, v, tests in m.gates
        ],
        "fused": [texts(edge) for edge in m.edges],
    }


@command("check", example="cimgraph check mixture-vs-fused fci-failure")
def check(
    models: Annotated[
        list[str],
        typer.Argument(metavar="MODEL...", help="Model files, - for standard input, or examples."),
    ],
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail on a broken premise or a doubtful reading too.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the evidence for lines that hold too.")
    ] = False,
) -> Answer:
    """Check the premises and every line of the expect block."""
    checked = [_check(model, strict, explain) for model in models]
    ok = all(answer.ok for answer in checked)
    data = {"ok": ok, "models": [answer.data for answer in checked]}
    return Answer("\n".join(answer.text for answer in checked), data, ok)


def _check(model: str, strict: bool, explain: bool) -> Answer:
    from cimgraph.claims.cautions import cautions, lines_about_no_dag
    from cimgraph.claims.expectations import check_expectations
    from cimgraph.language.reader import naming
    from cimgraph.model.premises import check_premises

    m, doubts = _load_with_doubts(model)
    with naming(model):
        violations, outcomes = check_premises(m), check_expectations(m)
    cautioned = cautions(m)
    for line, reason in cautioned:
        warn(f"{model}, line {line}: {reason}")
    failed = sum(not outcome.holds for outcome in outcomes)
    astray = [f"line {line} names a DAG that the model lacks" for line in lines_about_no_dag(m)]
    ok = not failed and not (strict and (violations or doubts or astray))

    verdict = "ok" if ok else "FAILED"
    if doubts or cautioned:
        verdict += f", with {counted(len(doubts) + len(cautioned), 'warning')}"
    tally = f"{len(outcomes) - failed} of {counted(len(outcomes), 'expectation')} met"
    premises = "premises in doubt" if violations else "premises hold"
    if not all(violation.undecided for violation in violations):
        premises = "premises broken"
    lines = [f"{model}: {verdict} ({tally if outcomes else 'no expectations'}; {premises})"]
    places = [f"line {doubt.line}" if doubt.line else "the file" for doubt in doubts]
    faults = [
        *(f"{place} may not be read as it was meant" for place in places),
        *astray,
        *violations,
    ]
    lines += indented(f"{'FAILS' if strict else 'warning'}: {fault}" for fault in faults)
    for o in outcomes:
        lines.append(f"  {'ok' if o.holds else 'FAILS'}: line {o.expectation.line}: {o.claim}")
        if explain or not o.holds:
            lines += indented([o.evidence], 4)
    data = {
        "model": model,
        "ok": ok,
        "doubts": [{"line": d.line, "column": d.column, "reason": d.reason} for d in doubts],
        "cautions": [{"line": line, "reason": reason} for line, reason in cautioned],
        "premises": [violation_json(violation) for violation in violations],
        "expectations": [
            {
                "line": o.expectation.line,
                **_outcome_json(o),
                "parts": [*map(_outcome_json, o.parts)],
            }
            for o in outcomes
        ],
    }
    return Answer("\n".join(lines), data, ok)


def _outcome_json(outcome: Outcome) -> Json:
    return {"claim": outcome.claim, "holds": outcome.holds, "evidence": outcome.evidence}


def _load_with_doubts(model: str) -> tuple[Mixture, list[ReadingWarning]]:
    """The model, and the warnings about how it was read. All are shown as usual too."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            m = load_model(model, warn_of_premises=False)
    finally:
        for warning in caught:
            warnings.warn(warning.message, stacklevel=2)
    return m, [w.message for w in caught if isinstance(w.message, ReadingWarning)]
