"""CIM's trace as moves on a picture of the complete graph."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing.graphs import mixed_scene
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.routing import route
from cimgraph.drawing.scene import Link, Scene

# What each step of the trace is for.
STEPS = {
    "step 1": "Find the skeleton: remove an edge when some set of neighbours, from the waves "
    "between its two ends, makes them independent.",
    "step 2": "Use time: a variable is no ancestor of one in an earlier wave, so it gets an "
    "arrowhead.",
    "step 3": "For i *-> j *-* k with i and k not adjacent, and j outside their separator, look "
    "for another minimal separator that holds j.",
    "step 4": "For i *-> j o-* k with i and k not adjacent: if j is in a minimal separator of i "
    "and k, it gets a tail towards k.",
    "step 5": "Follow chains of tails: an ancestor of an ancestor is an ancestor.",
}


class Move(NamedTuple):
    """One line of the replay. It may remove an edge, or put `mark` at its `side`."""

    step: str
    text: str
    edge: int | None = None
    removes: bool = False
    side: str | None = None
    mark: str | None = None


def complete_scene(result: DiscoveryResult, layout: Layout) -> Scene:
    """An edge for every pair. Those that stay run as they do in the picture of the result."""
    scene = mixed_scene(result.graph, layout)
    pairs = combinations(scene.nodes, 2)
    removed = [Link(u, v) for u, v in pairs if not result.graph.adjacent(u.name, v.name)]
    return scene + Scene(links=route(scene, removed))


def moves(result: DiscoveryResult, scene: Scene) -> list[Move]:
    """The start, each event, and a line for each step that had nothing to do."""
    edge = {frozenset((e.source.name, e.target.name)): i for i, e in enumerate(scene.links)}
    found = [Move("start", "start: every pair is joined, and every mark is a circle")]
    for step in STEPS:
        events = [event for event in result.trace if event.step == step]
        found += [] if events else [Move(step, f"{step}: nothing to do")]
        for event in events:
            i = edge[frozenset((str(event.u), str(event.v)))]
            if event.action == "record":
                found.append(Move(step, str(event)))
            elif event.mark is None:
                found.append(Move(step, str(event), i, removes=True))
            else:
                side = "target" if scene.links[i].target.name == str(event.v) else "source"
                found.append(Move(step, str(event), i, side=side, mark=event.mark.word))
    return found
