"""CIM's trace as moves on a picture of the complete graph, and the other algorithms beside it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from cimgraph.discovery.algorithms.catalogue import heading
from cimgraph.discovery.audit import FalseMark
from cimgraph.discovery.comparison import Comparison
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.drawing import captions
from cimgraph.drawing.graphs import mixed_scene
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.routing import route
from cimgraph.drawing.scene import Link, Scene
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.web.markup import Html, button, joined, prose, tag
from cimgraph.web.panels import panels, picture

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


def watch_html(comparison: Comparison, layout: Layout, *, selection: bool) -> Html:
    """The replay, and beside it F* and what each algorithm returns."""
    cards = [_output("The truth, F*", comparison.summary, layout, None)]
    makers: dict[str, list[str]] = {}
    for name, result in comparison.results.items():
        cards.append(_output(heading(name), result.graph, layout, comparison.false_marks[name]))
        for false in comparison.false_marks[name]:
            makers.setdefault(str(false), []).append(heading(name))
    reasons = (tag("li", tag("b", ", ".join(own)), " ", prose(why)) for why, own in makers.items())
    key = [*captions.mark_key(Mark, selection=selection), "A cross stands by each false mark."]
    width = Scene(tuple(layout.nodes[v] for v in comparison.summary.variables)).page.size.real
    others = [
        tag("h3", "Every algorithm on the same oracle"),
        panels(cards, width),
        tag("p.key", " ".join(key)),
        tag("ul", reasons, id="false-marks"),
        (tag("p.notice", note) for note in comparison.notes),
    ]
    replay = tag("div", _replay(comparison.results["cim"], layout), id="cim")
    return tag("div.watch", replay, tag("div", others, id="compare"))


def _replay(result: DiscoveryResult, layout: Layout) -> Html:
    scene = complete_scene(result, layout)
    own = moves(result, scene)
    names = {"first": "Start", "back": "Back", "next": "Next", "last": "End"}
    controls = [
        (button(name, "primary" * (key == "next"), id=key) for key, name in names.items()),
        tag("input", type="range", id="slider", max=len(own) - 1, value=0, aria_label="Move"),
        tag("span", id="count"),
    ]
    steps = (tag("li", prose(purpose), data_step=step) for step, purpose in STEPS.items())
    trace = (
        tag("li", move.text, **{f"data_{k}": v for k, v in move._asdict().items() if k != "text"})
        for move in own
    )
    return joined(
        tag("h3", "CIM, step by step"),
        tag("div.controls", controls),
        tag("p", id="move", role="status"),
        tag("figure", picture(scene, "CIM's graph so far", every_mark=True)),
        tag("ol", steps, id="steps"),
        tag("details", tag("summary", "The whole trace"), tag("ol", trace, id="trace", start=0)),
    )


def _output(
    title: str, graph: MixedGraph, layout: Layout, false: Sequence[FalseMark] | None
) -> Html:
    description = f"{title}: {'; '.join(str(graph).splitlines())}"
    drawn = picture(mixed_scene(graph, layout, false or ()), description)
    if false is None:
        return tag("figure", tag("figcaption", tag("b", title)), drawn, data_graph="F")
    count = f"{len(false) or 'no'} false mark{'s' * (len(false) > 1)}"
    badge = tag(f"span.badge.{'bad' if false else 'good'}", count)
    caption = tag("figcaption", tag("b", title), " ", badge)
    return tag("figure", caption, drawn, data_algorithm=title.lower())
