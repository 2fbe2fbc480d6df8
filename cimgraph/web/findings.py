"""The verdict on a query as a page shows it: a word, the reason, and what to light."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from cimgraph.drawing.captions import path_lines
from cimgraph.drawing.graphs import variable_of
from cimgraph.errors import QueryError
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.separation.explanation import explain_separation
from cimgraph.separation.path_list import BlockedPath, paths
from cimgraph.separation.paths import OpenPath, open_path
from cimgraph.separation.splits import Split, splits
from cimgraph.web.markup import Html, button, joined, prose, tag

PATHS_LISTED = 30
WHERE = {"mixture": "in M", "fused": "in F", "contextual": "contextually"}

#: What to light in one panel. `scripts/types.d.ts` has the keys.
Light = dict[str, Any]


class Finding(NamedTuple):
    """A verdict in one graph. `brief` is its reason on one line, and `lines` the whole of it."""

    graph: str
    word: str
    brief: str
    lines: Sequence[str]
    light: Sequence[Light]


class Question(NamedTuple):
    """A query on a model."""

    m: Mixture
    a: Variable
    b: Variable
    given: Sequence[Variable]


def tiles(graphs: Iterable[str]) -> Html:
    """The places of the verdicts, which a script fills in."""
    question = tag("p", "Pick two variables in a picture.", id="question")
    own = (
        button(
            [tag("b.word", "…"), " ", tag("span.where", WHERE[graph]), " ", tag("span.brief")],
            "tile",
            data_graph=graph,
        )
        for graph in graphs
    )
    return joined(tag("div.asked", question, button("Clear", id="clear")), tag("div.tiles", own))


def find(question: Question, graph: str, dags: Sequence[int] | None) -> Finding:
    """The finding, for a page that draws these DAGs, or with None has F stand in for them."""
    panel = panel_of(question.m, graph)
    try:
        path = open_path(*question, graph=graph)
    except QueryError as error:  # the model leaves its contexts open
        return Finding(graph, "not asked", "no contexts", [str(error)], [{"panel": panel}])
    if path is not None:
        return connected(path, dags)
    why = explain_separation(*question, graph=graph)
    lines = str(why).split("\n")
    if not why.splits:
        return Finding(graph, "d-separated", "with no split", lines, [{"panel": panel}])
    if not why.splits[0].context:
        light = [shading(why.splits[0], panel)]
        return Finding(graph, "d-separated", str(why.splits[0]), lines, light)
    every = splits(*question) or ()
    light = [shading(next(s for s in every if s.serves(dag)), str(dag)) for dag in dags or ()]
    return Finding(
        graph, "d-separated", "a split in each context", lines, [*light, {"panel": panel}]
    )


def connected(path: OpenPath, dags: Sequence[int] | None) -> Finding:
    """The finding that an open path gives."""
    return Finding(path.graph, "d-connected", path.spell(), path_lines(path), lit(path, dags))


def shading(split: Split, panel: str) -> Light:
    """The two sides of a split."""
    return {"panel": panel, "first": _names(split.first), "second": _names(split.second)}


def lit(path: OpenPath | BlockedPath, dags: Sequence[int] | None) -> list[Light]:
    """The path's edges in each panel that it runs through, and what opens or blocks it."""
    m, whole = path.mixture, panel_of(path.mixture, path.graph)
    number = {edge: i for i, edge in enumerate(m.edges)}
    lights: dict[str, Light] = {}

    def of(dag: int | None) -> Light:
        panel = whole if dag is None or dags is None else str(dag)
        return lights.setdefault(panel, {"panel": panel, "edges": {}, "blockers": []})

    if isinstance(path, OpenPath):
        for collider in path.colliders:
            for edge in pairwise(collider.route):
                of(dag_of(collider.vertex))["edges"][number[edge]] = "opener"
    for u, v in path.edges:
        tone = "lit" if isinstance(path, OpenPath) else "blocked"
        of(dag_of(v))["edges"][number[variable_of(u), variable_of(v)]] = tone
    for blocker in path.blockers if isinstance(path, BlockedPath) else ():
        shared = blocker.dag is None
        for own in list(lights.values()) if shared else [of(blocker.dag)]:
            own["blockers"].append(str(blocker.variable))
    return [*lights.values(), *[{"panel": whole}] * (whole not in lights)]


def dag_of(vertex: Vertex) -> int | None:
    """The DAG of a vertex of M. A mixing variable, or a vertex of F, has none."""
    return vertex[1] if isinstance(vertex, tuple) else None


def path_list(question: Question, graph: str) -> Mapping[str, Any]:
    """The first paths of a query, each as a button that lights it."""
    found = paths(*question, graph=graph, limit=PATHS_LISTED)
    items = []
    for i, path in enumerate(found):
        first, *rest = path_lines(path)
        state = (
            tag("span.badge.open", "open")
            if isinstance(path, OpenPath)
            else tag("span.badge", "blocked")
        )
        notes = "; ".join(rest)
        content = [state, " ", tag("code", prose(first)), " ", tag("span.key", prose(notes))]
        items.append(tag("li", button(content, data_path=i, aria_pressed="false")))
    ending = {
        None: "" if items else "There is no path between them.",
        "limit": f"These are the {PATHS_LISTED} shortest. cimgraph paths lists more.",
        "effort": "The search for a further path took too long, so there may be more.",
    }[found.cut]
    title = f"Paths {WHERE[graph]}: {len(found.open)} open, {len(found.blocked)} blocked"
    return {
        "html": joined(
            tag("h3", title), tag("ul", items), tag("p.key", ending) if ending else None
        ),
        "lights": [lit(path, ()) for path in found],
    }


def panel_of(m: Mixture, graph: str) -> str:
    """Where a graph is drawn. A single DAG has one panel for all."""
    return "F" if graph == "fused" and len(m.dags) > 1 else "M"


def _names(variables: Iterable[Variable]) -> list[str]:
    return sorted(map(str, variables))
