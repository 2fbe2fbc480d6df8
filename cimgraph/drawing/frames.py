"""What stands behind the variables: a frame around each DAG, and a band for each wave."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import SMALL_SIZE, TITLE_SIZE, Box, Frame, Label, Node, Scene
from cimgraph.model.mixture import Mixture

_PANELS_IN_A_ROW = 4
_PANEL_GAP = 14


def framed(m: Mixture, panels: Sequence[Scene], *, aisle: float) -> list[Scene]:
    """The panels in frames of one size, in one row or in two with an `aisle` between them."""
    titles = [Label(m.dag_name(dag), 0j, TITLE_SIZE) for dag in range(len(panels))]
    inner = sum(panels, Scene()).box
    width = max(inner.size.real, *(title.box.size.real for title in titles))
    in_a_row = len(panels) if len(panels) <= _PANELS_IN_A_ROW else (len(panels) + 1) // 2
    placed = []
    for dag, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        row, column = divmod(dag, in_a_row)
        # A title keeps to the side that no edge from the aisle crosses.
        side = 1j if row and aisle else -1j
        box = Box.at(inner.centre + 13 * side, complex(width, inner.size.imag + 26)).grown(10)
        title = replace(title, at=inner.centre + (inner.size.imag / 2 + 19) * side)
        corner = complex(
            column * (box.size.real + max(aisle / 4, _PANEL_GAP)),
            row * (box.size.imag + (aisle or _PANEL_GAP)),
        )
        placed.append((Scene(labels=(title,), frames=(Frame(box),)) + panel).moved(corner))
    return placed


def with_wave_bands(layout: Layout, nodes: Collection[Node]) -> Scene:
    """The nodes, and behind each wave's column a band with its number."""
    boxes = [node.box for node in nodes]
    whole = Box.around(corner for box in boxes for corner in box)
    bands = Scene(tuple(nodes))
    for wave, x in layout.columns.items():
        if widths := [box.size.real for box in boxes if abs(box.centre.real - x) < 1]:
            label = Label(f"wave {wave:.15g}", complex(x, whole.low.imag - 14), SMALL_SIZE, "faint")
            size = complex(max(label.box.size.real, *widths) + 12, whole.size.imag + 32)
            band = Frame(Box.at(complex(x, whole.centre.imag - 10), size), "wave")
            bands += Scene(labels=(label,), frames=(band,))
    return bands
