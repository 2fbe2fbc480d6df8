"""Scenes with their titles and captions, set side by side on a page."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cimgraph.drawing.scene import CAPTION_SIZE, SMALL_SIZE, Label, Scene, Tone

_LEAST_WIDTH = 270
_ROW_WIDTH = 1100
_GAP = 32
_LETTER_WIDTH = 0.45  # of the font size, on average


@dataclass(frozen=True)
class Panel:
    """One view, with what is said above and below it."""

    scene: Scene
    title: str = ""
    captions: Sequence[str] = ()


def arrange(panels: Sequence[Panel], key: Sequence[str]) -> Scene:
    """The panels in rows, with the `key` beneath them all."""
    rows: list[list[Panel]] = [[]]
    for panel in panels:
        if rows[-1] and sum(_width(p) + _GAP for p in (*rows[-1], panel)) > _ROW_WIDTH:
            rows.append([])
        rows[-1].append(panel)
    page = Scene()
    top = 0.0
    for row in map(_row, rows):
        box = row.box
        page += row.moved(complex(-box.centre.real, top - box.low.imag))
        top += box.size.imag + _GAP
    width = max(page.box.size.real, _LEAST_WIDTH)
    return page + _paragraphs(key, complex(0, top - _GAP + 16), width, SMALL_SIZE, "faint")


def _width(panel: Panel) -> float:
    title = Label(panel.title, 0j, 16).box.size.real
    return max(panel.scene.box.size.real, title, _LEAST_WIDTH if panel.captions else 0)


def _row(panels: Sequence[Panel]) -> Scene:
    """Panels move only sideways, so that a variable is at one height in all of them."""
    top = min(panel.scene.box.low.imag for panel in panels)
    row, left = Scene(), 0.0
    for panel in panels:
        scene = panel.scene.moved(complex(-panel.scene.box.centre.real, -top))
        bottom = scene.box.high.imag
        if panel.title:
            scene += Scene(labels=(Label(panel.title, -20j, 16),))
        scene += _paragraphs(panel.captions, (bottom + 18) * 1j, _width(panel), CAPTION_SIZE)
        box = scene.box
        row += scene.moved(left - box.low.real)
        left += box.size.real + _GAP
    return row


def _paragraphs(
    texts: Iterable[str], at: complex, width: float, font_size: float, tone: Tone = "plain"
) -> Scene:
    """The texts, wrapped to `width` and centred, downwards from `at`."""
    labels = []
    letters = int(width / (_LETTER_WIDTH * font_size))
    for text in texts:
        for line in textwrap.wrap(text, letters, break_long_words=False, break_on_hyphens=False):
            labels.append(Label(line, at, font_size, tone))
            at += 1.25j * font_size
        at += 3j
    return Scene(labels=tuple(labels))
