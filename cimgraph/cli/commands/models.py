"""Commands that look at a model: `examples`, `show` and `check`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli.arguments import Model, load_model
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.printing import Json, counted, indented, texts, violation_json

if TYPE_CHECKING:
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
    strict: Annotated[bool, typer.Option("--strict", help="Fail on a broken premise too.")] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the evidence for lines that hold too.")
    ] = False,
) -> Answer:
    """Check the premises and every line of the expect block."""
    from cimgraph.claims.expectations import check_expectations
    from cimgraph.language.reader import naming
    from cimgraph.model.premises import check_premises

    lines, reports = [], []
    for model in models:
        m = load_model(model, warn_of_premises=False)
        with naming(model):
            violations, outcomes = check_premises(m), check_expectations(m)
        failed = sum(not outcome.holds for outcome in outcomes)
        ok = not failed and not (strict and violations)
        tally = f"{len(outcomes) - failed} of {counted(len(outcomes), 'expectation')} met"
        premises = "premises in doubt" if violations else "premises hold"
        if not all(violation.undecided for violation in violations):
            premises = "premises broken"
        summary = f"{tally if outcomes else 'no expectations'}; {premises}"
        lines.append(f"{model}: {'ok' if ok else 'FAILED'} ({summary})")
        lines += indented(f"{'FAILS' if strict else 'warning'}: {v}" for v in violations)
        for outcome in outcomes:
            verdict = "ok" if outcome.holds else "FAILS"
            lines.append(f"  {verdict}: line {outcome.expectation.line}: {outcome.claim}")
            if explain or not outcome.holds:
                lines += indented([outcome.evidence], 4)
        reports.append(
            {
                "model": model,
                "ok": ok,
                "premises": [violation_json(violation) for violation in violations],
                "expectations": [
                    {
                        "line": o.expectation.line,
                        "claim": o.claim,
                        "holds": o.holds,
                        "evidence": o.evidence,
                    }
                    for o in outcomes
                ],
            }
        )
    ok = all(report["ok"] for report in reports)
    return Answer("\n".join(lines), {"ok": ok, "models": reports}, ok)
