"""Text that belongs to an edge: its gate, or the cross at a false mark."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from cimgraph.drawing.scene import SMALL_SIZE, Box, End, Label, Link, Points, Scene

# Where on an edge a label may stand, nearest the middle first.
_SHARES = sorted((0.14 + 0.04 * i for i in range(19)), key=lambda share: abs(share - 0.5))


def _others(traces: Sequence[Points], i: int) -> Points:
    return [point for k, trace in enumerate(traces) if k != i for point in trace]


def _inside(box: Box, points: Points) -> Points:
    left, top, right, bottom = box.low.real, box.low.imag, box.high.real, box.high.imag
    return [p for p in points if left < p.real < right and top < p.imag < bottom]


def label_edges(scene: Scene, texts: Mapping[int, str]) -> tuple[Label, ...]:
    """Put `texts[i]` on edge i, where it covers no name, no mark and the fewest other edges."""
    links = scene.links
    traces = [link.trace(60) for link in links]
    taken = [*(node.box for node in scene.nodes), *(label.box for label in scene.labels)]
    taken += [Box.around((e.tip, e.base)).grown(3) for link in links for e in link.ends()]
    labels: list[Label] = []
    for i, text in texts.items():
        choices = []
        # On the edge and near its middle if that is free; else beside it.
        half = Label(text, 0j, SMALL_SIZE).box.size / 2
        reach = Box.around(traces[i]).grown(2 * half.real + 20)
        near = list(filter(reach.meets, taken))
        others = _inside(reach, _others(traces, i))
        for aside, share in product((0, half.real, -half.real, 9j, -9j), _SHARES):
            at = traces[i][int(share * len(traces[i]))] + aside
            label = Label(text, at, SMALL_SIZE, links[i].tone, backed=True)
            box = label.box.grown(2)
            fault = 100 * sum(map(box.meets, near)) + len(_inside(box, others)) + 20 * bool(aside)
            choices.append((fault, label))
            if not fault:
                break
        labels.append(min(choices, key=lambda choice: choice[0])[1])
        taken.append(labels[-1].box)
    return tuple(labels)


def cross_out(links: Sequence[Link], ends: Iterable[tuple[int, End]]) -> tuple[Label, ...]:
    """A cross beside each of these ends of edge i, nearer to it than to other edges and crosses."""
    traces = [link.trace(60) for link in links]
    spots: list[complex] = []
    for i, end in ends:
        others = _inside(Box(end.base, end.base).grown(40), _others(traces, i) + spots)
        places = [end.base + end.way * complex(*step) for step in product((5, 11, 17), (8, -8))]
        choices = [
            (min([16, *(abs(p - at) for p in others)]) - abs(at - end.tip) / 5, at) for at in places
        ]
        spots.append(max(choices, key=lambda choice: choice[0])[1])
    return tuple(Label("×", at, 18, "false") for at in spots)
