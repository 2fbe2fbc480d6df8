"""Text that belongs to an edge: its gate, or the cross at a false mark."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from cimgraph.drawing.scene import SMALL_SIZE, Box, End, Label, Link, Points, Scene

_FAR = 1e9


def _others(traces: Sequence[Points], i: int) -> Points:
    return np.concatenate([np.array([_FAR + 0j]), *traces[:i], *traces[i + 1 :]])


def label_edges(scene: Scene, texts: Mapping[int, str]) -> tuple[Label, ...]:
    """Put `texts[i]` on edge i, where it covers no name, no mark and the fewest other edges."""
    links = scene.links
    traces = [link.trace(60) for link in links]
    taken = [*(node.box for node in scene.nodes), *(label.box for label in scene.labels)]
    taken += [Box.around((e.tip, e.base)).grown(3) for link in links for e in link.ends()]
    labels: list[Label] = []
    for i, text in texts.items():
        others = _others(traces, i)
        choices = []
        # On the edge and near its middle if that is free; else beside it.
        half = Label(text, 0j, SMALL_SIZE).box.size / 2
        reach = Box.around(traces[i].tolist()).grown(2 * half.real + 20)
        near = list(filter(reach.meets, taken))
        shares = sorted(np.linspace(0.14, 0.86, 19), key=lambda share: abs(share - 0.5))
        for aside, share in product((0, half.real, -half.real, 9j, -9j), shares):
            at = complex(traces[i][int(share * len(traces[i]))]) + aside
            label = Label(text, at, SMALL_SIZE, links[i].tone, backed=True)
            box, away = label.box.grown(2), others - at
            under = (abs(away.real) < box.size.real / 2) & (abs(away.imag) < box.size.imag / 2)
            fault = 100 * sum(map(box.meets, near)) + np.count_nonzero(under) + 20 * bool(aside)
            choices.append((fault, label))
        labels.append(min(choices, key=lambda choice: choice[0])[1])
        taken.append(labels[-1].box)
    return tuple(labels)


def cross_out(links: Sequence[Link], ends: Iterable[tuple[int, End]]) -> tuple[Label, ...]:
    """A cross beside each of these ends of edge i, nearer to it than to other edges and crosses."""
    traces = [link.trace(60) for link in links]
    spots: list[complex] = []
    for i, end in ends:
        others = np.concatenate([_others(traces, i), np.array(spots, dtype=complex)])
        places = [end.base + end.way * complex(*step) for step in product((5, 11, 17), (8, -8))]
        choices = [(min(abs(others - at).min(), 16) - abs(at - end.tip) / 5, at) for at in places]
        spots.append(max(choices, key=lambda choice: choice[0])[1])
    return tuple(Label("×", at, 18, "false") for at in spots)
