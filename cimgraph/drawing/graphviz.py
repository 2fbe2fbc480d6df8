"""The calls to Graphviz: running a layout, rendering, and measuring text."""

from __future__ import annotations

import os
from contextlib import ExitStack, suppress
from functools import cache, lru_cache
from typing import Any

from cimgraph import extras

FONT = "Times"
POINTS_PER_INCH = 72


def quoted(text: str) -> str:
    """A DOT label that shows `text` as it is. Graphviz would expand `\\N` and `&lt;`."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


@cache
def _load_fonts() -> None:
    """Have Graphviz find its fonts, in silence.

    The wheel's own fontconfig writes a warning for each setting of the system's that is newer.
    """
    graph = extras.require("pygraphviz", "draw").AGraph(string="graph { a }")
    with ExitStack() as stack:
        with suppress(OSError):  # there may be no standard error
            saved = os.dup(2)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 2)
            os.dup2(stack.enter_context(open(os.devnull, "wb")).fileno(), 2)
        graph.layout(prog="dot")


def _graph(source: str) -> Any:
    _load_fonts()
    return extras.require("pygraphviz", "draw").AGraph(string=source)


def render(source: str, ending: str) -> bytes:
    """A PNG or PDF file of DOT text in which everything has its place already."""
    return bytes(_graph(source).draw(format=ending, prog="nop2"))


def lay_out(source: str, engine: str) -> Any:
    """The graph of DOT text, with the `pos` attributes that `engine` gives it.

    Keep it in a variable while reading it: its nodes point into memory that is freed with it.
    """
    graph = _graph(source)
    graph.layout(prog=engine)
    return graph


def read_point(text: str) -> complex:
    """The point `x,y` of Graphviz, whose y grows upwards."""
    x, y = text.split(",")
    return complex(float(x), -float(y))


def write_point(point: complex) -> str:
    """The text that `read_point` reads back."""
    return f"{point.real:.1f},{0 - point.imag:.1f}"


def write_size(size: complex) -> str:
    """The attributes of a node of this width and height."""
    return f"width={size.real / POINTS_PER_INCH:.3f}, height={size.imag / POINTS_PER_INCH:.3f}"


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """The width of one line of text, in units of its font size."""
    size = 100  # large, because widths are rounded to pixels
    node = f"n [shape=plain, fontname={FONT}, fontsize={size}, label={quoted(text)}]"
    graph = lay_out(f"graph {{ {node} }}", "dot")
    return float(graph.get_node("n").attr["width"]) * POINTS_PER_INCH / size
