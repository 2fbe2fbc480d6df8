"""The library's results as lines of text and as JSON. In JSON, every name is a string."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cimgraph.discovery.algorithms.closure import ForcedTail
    from cimgraph.discovery.audit import FalseMark
    from cimgraph.discovery.result import DiscoveryResult, Event
    from cimgraph.model.mixed_graph import MixedGraph
    from cimgraph.model.premises import Violation
    from cimgraph.separation.explanation import Explanation
    from cimgraph.separation.path_list import BlockedPath
    from cimgraph.separation.paths import OpenPath

Json = dict[str, Any]


def texts(variables: Iterable[object]) -> list[str]:
    """Names as strings, in the order given."""
    return [str(variable) for variable in variables]


def indented(things: Iterable[object], depth: int = 2) -> list[str]:
    """Every line of every thing, indented."""
    return [" " * depth + line for thing in things for line in str(thing).split("\n")]


def counted(count: int, noun: str) -> str:
    """`1 edge`, `2 edges`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def violation_json(violation: Violation) -> Json:
    """A broken premise."""
    return {
        "premise": violation.premise,
        "reason": violation.reason,
        "variables": texts(violation.variables),
        "undecided": violation.undecided,
    }


def _course_json(path: OpenPath | BlockedPath) -> Json:
    return {
        "vertices": [
            {"variable": str(name), "dag": vertex[1] if isinstance(vertex, tuple) else None}
            for name, vertex in zip(path.variables, path.vertices, strict=True)
        ],
        "arrows": list(path.arrows),
        "context": {str(t): value for t, value in path.context.items()},
        "text": str(path),
    }


def path_json(path: OpenPath | None) -> Json | None:
    """An open path. `dag` is null for a mixing variable and in F."""
    if path is None:
        return None
    colliders = [
        {"variable": str(c.route[0]), "route": texts(c.route), "reason": str(c)}
        for c in path.colliders
    ]
    return {**_course_json(path), "colliders": colliders}


def listed_path_json(path: OpenPath | BlockedPath) -> Json:
    """A path of a listing, with what blocks it."""
    from cimgraph.separation.path_list import BlockedPath

    blockers = [
        {"variable": str(b.variable), "dag": b.dag, "collider": b.collider, "reason": b.reason}
        for b in (path.blockers if isinstance(path, BlockedPath) else ())
    ]
    return {**_course_json(path), "open": not blockers, "blockers": blockers}


def explanation_json(explanation: Explanation | None) -> Json | None:
    """The reason for a separation. `splits` holds the first few of `count`."""
    if explanation is None:
        return None
    return {
        "splits": [
            {
                "context": {str(t): value for t, value in split.context.items()},
                "first": sorted(texts(split.first)),
                "second": sorted(texts(split.second)),
            }
            for split in explanation.splits
        ],
        "count": explanation.count,
        "violations": [violation_json(violation) for violation in explanation.violations],
        "text": str(explanation),
    }


def edges_json(graph: MixedGraph) -> list[Json]:
    """The edges of a mixed graph."""
    return [
        {
            "u": str(u),
            "v": str(v),
            "at_u": str(graph.mark(v, u)),
            "at_v": str(graph.mark(u, v)),
            "text": graph.spell(u, v),
        }
        for u, v in (graph.reading_order(*edge) for edge in graph.edges())
    ]


def false_mark_json(false: FalseMark) -> Json:
    """A false mark, which lies at `v`."""
    return {
        "u": str(false.u),
        "v": str(false.v),
        "mark": false.mark.value,
        "edge": false.edge,
        "reason": false.reason,
        "path": None if false.path is None else texts(false.path),
    }


def event_json(event: Event) -> Json:
    """One entry of a trace."""
    return {
        "step": event.step,
        "action": event.action,
        "u": str(event.u),
        "v": str(event.v),
        "mark": None if event.mark is None else event.mark.value,
        "separator": None if event.separator is None else sorted(texts(event.separator)),
        "reason": event.reason,
    }


def forced_tail_json(tail: ForcedTail) -> Json:
    """A tail of the closure, with its chain of separators."""
    return {
        "at": str(tail.at),
        "towards": str(tail.towards),
        "removals": [
            {"variable": str(z), "a": str(a), "b": str(b), "separator": sorted(texts(separator))}
            for z, a, b, separator, _ in tail.removals
        ],
        "text": str(tail),
    }


def result_json(result: DiscoveryResult, *, explain: bool) -> Json:
    """A discovery result, with its trace if `explain`."""
    data = {
        "algorithm": result.algorithm,
        "variables": texts(result.graph.variables),
        "waves": {str(v): wave for v, wave in result.waves.items()},
        "edges": edges_json(result.graph),
        "separators": [
            {"u": str(u), "v": str(v), "given": sorted(texts(separator))}
            for (u, v), separator in result.separators.items()
        ],
    }
    if result.algorithm == "cim_plus":
        data["forced_tails"] = [forced_tail_json(tail) for tail in result.forced_tails.values()]
    return {**data, "trace": [event_json(e) for e in result.trace]} if explain else data


def graph_lines(graph: MixedGraph, *, selection: bool) -> list[str]:
    """One edge a line, and then what each mark means."""
    from cimgraph.discovery.audit import meaning
    from cimgraph.model.mixed_graph import Mark

    edges = [graph.reading_order(*edge) for edge in graph.edges()]
    claims = [
        f"{mark.word} at {b} on {a} - {b}: {meaning(a, b, mark, selection=selection)}"
        for u, v in edges
        for a, b in ((v, u), (u, v))
        if (mark := graph.mark(a, b)) and mark is not Mark.CIRCLE
    ]
    if any(mark is Mark.CIRCLE for _, _, mark in graph.ends()):
        claims.append("a circle (o) leaves open whether its variable is an ancestor of the other")
    return [str(graph), *(["", "What the marks say about F:", *indented(claims)] if claims else [])]


def audit_lines(false_marks: list[FalseMark]) -> list[str]:
    """The audit's verdict."""
    if not false_marks:
        return ["Audit: no false mark; every tail and arrowhead is true in F."]
    return [f"Audit: {counted(len(false_marks), 'false mark')}.", *indented(false_marks)]


def trace_lines(result: DiscoveryResult) -> list[str]:
    """The steps of a run."""
    return ["Trace:", *indented(result.trace or ["no edge was removed and no mark was set"])]
