"""Commands that ask the graphs: `dsep`, `paths`, `ancestors`, `separators` and `independencies`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from cimgraph.cli.arguments import Given, Model, SideA, SideB, split_names
from cimgraph.cli.framework import Answer, command
from cimgraph.cli.intervening import Do, after, load_intervened
from cimgraph.cli.printing import (
    counted,
    explanation_json,
    indented,
    listed_path_json,
    path_json,
    texts,
)
from cimgraph.errors import QueryError

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture
    from cimgraph.model.names import Variable

T = TypeVar("T")

_PATHS_SHOWN = 50

Limit = Annotated[
    int, typer.Option(min=0, max=10**9, metavar="N", help="List at most N; 0 for no limit.")
]
AnyOrder = Annotated[
    bool, typer.Option("--any-order", help="List in the quickest order, not smallest first.")
]
Graph = Annotated[
    str, typer.Option(metavar="NAME", help="mixture (M), fused (F), contextual or sigma.")
]


def _variables(m: Mixture, text: str | list[str] | None) -> tuple[Variable, ...]:
    names = m.structure.names
    return names.resolve_all(split_names(text, names.index))


@command("dsep", example="cimgraph dsep mixture-vs-fused X1 X3 --given X2")
def dsep(
    model: Model,
    a: SideA,
    b: SideB,
    given: Given = None,
    graph: Graph = "mixture",
    do: Do = None,
) -> Answer:
    """Are A and B d-separated? Show a split or an open path."""
    from cimgraph.separation.conditioning import warn_of_left_out
    from cimgraph.separation.explanation import explain_separation, verdict
    from cimgraph.separation.paths import open_path

    m = load_intervened(model, do)
    first, second, held = _variables(m, a), _variables(m, b), _variables(m, given)
    path = open_path(m, first, second, held, graph=graph)
    warn_of_left_out(m, first, second, held)
    answer = verdict(first, second, held, graph, path is None)
    reason = None
    if path is None:
        reason = explain_separation(m, first, second, held, graph=graph)
        lines = [f"{answer}: every path between them is blocked.", *indented([reason])]
    else:
        lines = [f"{answer}. An open path:", *indented([path])]
    data = {"a": texts(first), "b": texts(second), "given": texts(held), "graph": graph}
    evidence = {"path": path_json(path), "explanation": explanation_json(reason)}
    return after(m, do, Answer("\n".join(lines), {**data, "separated": path is None, **evidence}))


@command("paths", example="cimgraph paths feedback-loop X2 X4 --given X1")
def paths(
    model: Model,
    a: SideA,
    b: SideB,
    given: Given = None,
    graph: Graph = "mixture",
    only_open: Annotated[bool, typer.Option("--open", help="Leave out the blocked paths.")] = False,
    limit: Limit = 100,
    do: Do = None,
) -> Answer:
    """List the paths between A and B, and what blocks each."""
    from cimgraph.separation import path_list
    from cimgraph.separation.conditioning import warn_of_left_out
    from cimgraph.separation.explanation import verdict

    m = load_intervened(model, do)
    query = first, second, held = _variables(m, a), _variables(m, b), _variables(m, given)
    found = path_list.paths(m, *query, graph=graph, limit=limit or None, only_open=only_open)
    warn_of_left_out(m, *query)
    counts = counted(len(found.open), "open path") + f" and {len(found.blocked):,} blocked" * (
        not only_open
    )
    lines = [f"{verdict(*query, graph, found.separated)}."]
    lines += [f"Shortest first, {counts}:", *indented([found])] if found else [str(found)]
    if graph in ("mixture", "contextual") and len(m.dags) > 1 and found:
        lines.append("A path that other DAGs hold too, with the same blockers, is listed once.")
    if found.cut == "limit":
        lines.append("Raise --limit, or pass 0 for all.")
    if not (found.separated or found.open):
        lines.append("The open paths lie beyond this list; --open lists only those.")
    data = {"a": texts(first), "b": texts(second), "given": texts(held), "graph": graph}
    listed = {"paths": list(map(listed_path_json, found)), "limit": limit, "cut": bool(found.cut)}
    return after(m, do, Answer("\n".join(lines), {**data, "separated": found.separated, **listed}))


@command("ancestors", example="cimgraph ancestors feedback-loop X1")
def ancestors(
    model: Model,
    a: SideA,
    graph: Annotated[
        str, typer.Option(metavar="NAME", help="fused (F), or mixture for within one DAG.")
    ] = "fused",
    do: Do = None,
) -> Answer:
    """List the ancestors of A, each with a directed path."""
    from cimgraph.model.names import in_name_order, listed
    from cimgraph.separation import ancestry

    m = load_intervened(model, do)
    of = _variables(m, a)
    if not of:
        raise QueryError("A must name at least one variable")
    found = in_name_order(ancestry.ancestors(m, of, graph=graph))
    where = "within one DAG" if graph == "mixture" else "in F"
    lines = [f"Ancestors of {listed(of)} {where}: {listed(found)}"]
    paths = []
    explained = [v for v in found if v not in of][:_PATHS_SHOWN]
    for path in filter(None, (ancestry.directed_path(m, v, of, graph=graph) for v in explained)):
        holder = "no single DAG holds it" if path.dag is None else f"in {m.dag_name(path.dag)}"
        lines.append(f"  {path}: {holder}" if len(m.dags) > 1 else f"  {path}")
        paths.append({"vertices": texts(path.vertices), "dag": path.dag})
    if len(found) - len(of) > _PATHS_SHOWN:
        lines.append(f"Paths are shown for the first {_PATHS_SHOWN} only.")
    data = {"of": texts(of), "graph": graph, "ancestors": texts(found), "paths": paths}
    return after(m, do, Answer("\n".join(lines), data))


def _up_to(limit: int, items: Iterator[T]) -> tuple[list[T], bool]:
    taken = list(islice(items, limit + 1 if limit else None))
    return taken[: limit or None], 0 < limit < len(taken)


def _selection_words(m: Mixture) -> str:
    return f", always given the selected {', '.join(texts(m.selection))}" if m.selection else ""


def _listing(m: Mixture, title: str, entries: list[str], cut: bool, limit: int) -> str:
    lines = [f"{title}{_selection_words(m)}:", *indented(entries)]
    lines.append("Only minimal sets are listed. Larger ones may separate too: ask `cimgraph dsep`.")
    if cut:
        lines.append(
            f"The list was cut at the limit of {limit:,}. Raise --limit, or pass 0 for all."
        )
    return "\n".join(lines)


@command("separators", example="cimgraph separators separators-disagree A D")
def separators(
    model: Model,
    a: SideA,
    b: SideB,
    within: Annotated[
        list[str] | None, typer.Option(metavar="C,D", help="Draw only from these variables.")
    ] = None,
    limit: Limit = 100,
    any_order: AnyOrder = False,
    do: Do = None,
) -> Answer:
    """List the minimal separators of A and B in M."""
    from cimgraph.model.names import braced, listed
    from cimgraph.separation.separators import minimal_separators

    m = load_intervened(model, do)
    first, second = _variables(m, a), _variables(m, b)
    pool = None if within is None else _variables(m, within)
    found, cut = _up_to(
        limit, minimal_separators(m, first, second, within=pool, any_order=any_order)
    )
    pair = f"{listed(first)} and {listed(second)}"
    drawn_from = "the observed variables" if pool is None else braced(pool)
    entries = [braced(w) if w else "{} (the empty set separates them)" for w in found]
    text = _listing(m, f"Minimal separators of {pair} in M", entries, cut, limit)
    if not found:
        text = f"No separator exists: no subset of {drawn_from} separates {pair} in M"
        text += f"{_selection_words(m)}."
    data = {
        "a": texts(first),
        "b": texts(second),
        "selection": texts(m.selection),
        "separable": bool(found),
        "separators": [sorted(texts(w)) for w in found],
    }
    return after(m, do, Answer(text, {**data, "minimal_only": True, "limit": limit, "cut": cut}))


@command("independencies", example="cimgraph independencies feedback-loop")
def independencies(
    model: Model, limit: Limit = 1000, any_order: AnyOrder = False, do: Do = None
) -> Answer:
    """List each observed pair's minimal separators in M."""
    from cimgraph.separation import separators

    m = load_intervened(model, do)
    found, cut = _up_to(limit, separators.independencies(m, any_order=any_order))
    text = _listing(m, "Independencies that M implies", texts(found) or ["none"], cut, limit)
    data = {
        "selection": texts(m.selection),
        "independencies": [
            {"a": str(i.a), "b": str(i.b), "given": sorted(texts(i.given))} for i in found
        ],
    }
    return after(m, do, Answer(text, {**data, "minimal_only": True, "limit": limit, "cut": cut}))
