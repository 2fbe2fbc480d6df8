"""What pictures and the report say in words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cimgraph.claims.expectations import GRAPH_WORDS
from cimgraph.discovery.audit import FalseMark
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import Scene
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, braced, listed
from cimgraph.model.waves import wave_groups
from cimgraph.separation.paths import OpenPath

_REASONS_SHOWN = 4
_SHAPES = {
    ("latent", False): "Dashed ellipse: latent.",
    ("selected", False): "Double box: selection.",
    ("latent", True): "Dashed diamond: latent mixing variable.",
    ("observed", True): "Diamond: observed mixing variable.",
    ("selected", True): "Double diamond: selected mixing variable.",
}
_MARKS = {
    Mark.TAIL: "Tail: an ancestor of the other end{}.",
    Mark.ARROW: "Arrowhead: not an ancestor of the other end.",
    Mark.CIRCLE: "Circle: undecided.",
}


def too_many_dags(m: Mixture) -> str:
    """Why F stands where the DAGs should."""
    return (
        f"The {len(m.dags):,} DAGs are too many to show, so this is F. "
        "A label says when its edge holds; an edge without one always does."
    )


def verdict(
    a: Sequence[Variable],
    b: Sequence[Variable],
    given: Iterable[Variable],
    graph: str,
    path: OpenPath | None,
) -> list[str]:
    """The answer to a query, and the open path if there is one."""
    sides = " and ".join(braced(side) if len(side) > 1 else listed(side) for side in (a, b))
    setting = f"{GRAPH_WORDS[graph]} given {braced(given)}"
    if path is None:
        return [f"{sides} are d-separated {setting}."]
    return [f"{sides} are d-connected {setting}:", *path_lines(path)]


def path_lines(path: OpenPath) -> list[str]:
    """The path, the DAGs that it runs through, and why its colliders are open."""
    first, *rest = (line.strip() for line in str(path).split("\n"))
    return [first, *(line.removesuffix(f": {first}") for line in rest)]


def audit_lines(false_marks: Sequence[FalseMark]) -> list[str]:
    """The first few false marks, each with its reason."""
    lines = [f"× {false}" for false in false_marks[:_REASONS_SHOWN]]
    if more := len(false_marks[_REASONS_SHOWN:]):
        lines.append(f"and {more:,} more, each with a cross")
    return lines or ["No false mark."]


def shape_key(scene: Scene, layout: Layout) -> list[str]:
    """What the shapes and fills of this scene mean, and the waves where they are not columns."""
    kinds = {(node.role, node.mixing) for node in scene.nodes}
    parts = [text for kind, text in _SHAPES.items() if kind in kinds]
    if any(node.fill == "given" for node in scene.nodes):
        parts.append("Grey: given.")
    if any(link.tone == "opener" for link in scene.links):
        parts.append("Dashed edge: opens a collider.")
    groups = wave_groups(layout.waves)
    if len(groups) > 1 and not layout.columns:
        parts += [f"Wave {wave:.15g}: {listed(own)}." for wave, own in groups.items()]
    return [" ".join(parts)] if parts else []


def mark_key(marks: Iterable[Mark], *, selection: bool) -> list[str]:
    """What these marks say about the variable that they touch."""
    present = set(marks)
    tail_end = " or of a selection variable" if selection else ""
    parts = [text.format(tail_end) for mark, text in _MARKS.items() if mark in present]
    return [" ".join(parts)] if parts else []
