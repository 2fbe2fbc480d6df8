"""The queries that the page can answer, each asked of the library in advance."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate, combinations
from math import comb
from typing import Any

from cimgraph import progress
from cimgraph.drawing.captions import path_lines
from cimgraph.drawing.graphs import Lighting, has_too_many_dags, variable_of
from cimgraph.drawing.scene import Scene
from cimgraph.model.graphs import Vertex
from cimgraph.model.mixture import Mixture
from cimgraph.separation.paths import OpenPath, open_path

MAX_QUERIES = 30_000
_SEPARATED, _NOT_A_QUERY = -1, -2


def largest_given(variables: int) -> int:
    """The size of the largest conditioning sets that a page holds: at least 1, where there are any.

    >>> [largest_given(n) for n in (2, 11, 12, 16, 24, 40)]
    [0, 9, 4, 2, 1, 1]
    """
    others = max(variables - 2, 0)
    totals = accumulate(comb(variables, 2) * comb(others, size) for size in range(others + 1))
    return max(sum(total <= MAX_QUERIES for total in totals) - 1, min(others, 1))


def answer_tables(m: Mixture, scenes: dict[str, Scene]) -> dict[str, Any]:
    """For each graph, the answer to every query, and what each open path lights in its scene.

    A variable is its number in name order. `answers["i,j"][k]` is for the set `sets[k]`: the
    number of a path, or -1 for none.
    """
    numbers = range(len(m.variables))
    most = largest_given(len(numbers))
    sets = [given for size in range(most + 1) for given in combinations(numbers, size)]
    return {
        "most": most,
        "sets": [",".join(map(str, given)) for given in sets],
        "graphs": {graph: _table(m, graph, scene, sets) for graph, scene in scenes.items()},
    }


def _table(m: Mixture, graph: str, scene: Scene, sets: list[tuple[int, ...]]) -> dict[str, Any]:
    variables = m.variables
    known: dict[object, tuple[int, OpenPath]] = {}

    def answer(i: int, j: int, given: tuple[int, ...]) -> int:
        if i in given or j in given:
            return _NOT_A_QUERY
        path = open_path(m, variables[i], variables[j], [variables[k] for k in given], graph=graph)
        if path is None:
            return _SEPARATED
        return known.setdefault((path.vertices, path.arrows, path.colliders), (len(known), path))[0]

    answers = {}
    pairs = list(combinations(range(len(variables)), 2))
    for done, (i, j) in enumerate(pairs):
        progress.report(f"answering queries in the {graph} graph", done, len(pairs))
        answers[f"{i},{j}"] = [answer(i, j, given) for given in sets]

    drawn: Callable[[Vertex], Vertex] = variable_of if has_too_many_dags(m) else lambda v: v
    edge = {(link.source.vertex, link.target.vertex): i for i, link in enumerate(scene.links)}
    paths = [
        {
            "lines": path_lines(path),
            "edges": {edge[ends]: tone for ends, tone in Lighting(path=path).tones(drawn).items()},
        }
        for _, path in known.values()
    ]
    nodes = [m.structure.names.position(node.name) for node in scene.nodes]
    return {"answers": answers, "paths": paths, "nodes": nodes}
