"""The calls to Graphviz: running a layout, rendering, and measuring text.

All go through one function, so that another Graphviz, such as a browser's, can stand in.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, lru_cache
from typing import NamedTuple

from cimgraph import extras

FONT = "Times"
POINTS_PER_INCH = 72

Graphviz = Callable[[str, str, str], bytes]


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


def _pygraphviz(source: str, engine: str, output: str) -> bytes:
    _load_fonts()
    graph = extras.require("pygraphviz", "draw").AGraph(string=source)
    return bytes(graph.draw(format=output, prog=engine))


_run: Graphviz = _pygraphviz


def use_graphviz(run: Graphviz) -> None:
    """Have `run(dot_text, engine, output_format)` do all that pygraphviz does."""
    global _run
    _run = run
    text_width.cache_clear()


def require_graphviz() -> None:
    """Say what to install before any work is done, if there is no Graphviz."""
    if _run is _pygraphviz:
        extras.require("pygraphviz", "draw")


def render(source: str, ending: str) -> bytes:
    """A PNG or PDF file of DOT text in which everything has its place already."""
    return _run(source, "nop2", ending)


class Placed(NamedTuple):
    """The attributes that a layout gave each node and each edge, by the nodes' names."""

    nodes: dict[str, dict[str, str]]
    edges: dict[tuple[str, str], dict[str, str]]


def lay_out(source: str, engine: str) -> Placed:
    """What `engine` makes of DOT text."""
    graph = json.loads(_run(source, engine, "json0"), strict=False)
    objects = graph.get("objects", [])
    return Placed(
        {node["name"]: node for node in objects},
        {
            (objects[e["tail"]]["name"], objects[e["head"]]["name"]): e
            for e in graph.get("edges", [])
        },
    )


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
    return float(graph.nodes["n"]["width"]) * POINTS_PER_INCH / size
