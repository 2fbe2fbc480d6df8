"""What pictures and the report say in words."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from cimgraph.discovery.audit import FalseMark
from cimgraph.drawing.layout import Layout
from cimgraph.drawing.scene import Scene
from cimgraph.model.contexts import describe
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, listed
from cimgraph.model.waves import wave_groups
from cimgraph.separation import explanation
from cimgraph.separation.paths import GraphPath, OpenPath
from cimgraph.separation.splits import Split

_REASONS_SHOWN = 4
_SHAPES = {
    ("latent", False): "Dashed ellipse: latent.",
    ("selected", False): "Double box: selection.",
    ("latent", True): "Dashed diamond: latent mixing variable.",
    ("observed", True): "Diamond: observed mixing variable.",
    ("selected", True): "Double diamond: selected mixing variable.",
}
_DASHES = {
    ("opener", Mark.ARROW): "Dashed blue edge: opens a collider.",
    ("blocked", Mark.ARROW): "Dashed red edges: a blocked path.",
    (
        "cut",
        Mark.ARROW,
    ): "Dashed grey edge: out of a given variable, or into no ancestor of the query.",
    ("added", Mark.TAIL): "Dashed line: added to join {}.",
    ("opener", Mark.TAIL): "Dashed line: added to join {}.",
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
    given: Collection[Variable],
    graph: str,
    path: OpenPath | None,
) -> list[str]:
    """The answer to a query, and the open path if there is one."""
    answer = explanation.verdict(a, b, given, graph, path is None)
    return [f"{answer}."] if path is None else [f"{answer}:", *path_lines(path)]


def path_lines(path: GraphPath) -> list[str]:
    """The path, the DAGs that it runs through, and why it is open or blocked."""
    first, *rest = (line.strip() for line in str(path).split("\n"))
    return [first, *(line.removesuffix(f": {first}") for line in rest)]


def split_lines(splits: Sequence[Split], count: int) -> list[str]:
    """The sides of these splits, which are the first of `count`."""
    lines = [
        f"The sides{f' where {describe(split.context)}' * bool(split.context)} are "
        f"{explanation.two_sides(split)}."
        for split in splits
    ]
    return lines + [f"All {count:,} combinations of values have such sides."] * (
        count > len(splits)
    )


def reason_lines(reason: explanation.Explanation, shaded: Sequence[Split]) -> list[str]:
    """The sides that are shaded, and the factorisation or what stands in its way."""
    caveat = [line.strip() for line in reason.caveat()]
    last = caveat or [f"So {explanation.factorisation(reason.splits[0])}."]
    return split_lines(shaded, reason.count) + last


def moral_lines(
    a: Sequence[Variable],
    b: Sequence[Variable],
    given: Sequence[Variable],
    graph: str,
    path: Sequence[Variable],
) -> list[str]:
    """How a moral graph is made, and the verdict that its `path`, or the lack of one, gives."""
    joined = "each cycle and its parents" if graph == "sigma" else "the parents of each"
    answer = explanation.verdict(a, b, given, graph, not path)
    found = "No path between them avoids the given variables"
    if path:
        found = f"The path {' - '.join(map(str, path))} avoids the given variables"
    made = f"The ancestors of {listed((*a, *b, *given))}, with {joined} joined."
    return [f"{answer}.", made, f"{found}."]


def around_lines(layout: Layout, total: int) -> list[str]:
    """How much of the graph is left out, if the picture has a centre."""
    share = f"{len(layout.nodes):,} of the {total:,} variables"
    line = f"Only the edges at {listed(layout.centre)} are shown, with {share}."
    return [line] if layout.centre else []


def audit_lines(false_marks: Sequence[FalseMark], elsewhere: int = 0) -> list[str]:
    """The first few false marks, each with its reason, and how many lie outside the picture."""
    lines = [f"× {false}" for false in false_marks[:_REASONS_SHOWN]]
    if more := len(false_marks[_REASONS_SHOWN:]):
        lines.append(f"and {more:,} more, each with a cross")
    if elsewhere:
        lines.append(f"False marks outside this neighbourhood: {elsewhere:,}.")
    return lines or ["No false mark."]


def shape_key(scene: Scene, layout: Layout, *, sigma: bool = False) -> list[str]:
    """What the shapes and fills of this scene mean, and the waves where they are not columns."""
    kinds = {(node.role, node.mixing) for node in scene.nodes}
    parts = [text for kind, text in _SHAPES.items() if kind in kinds]
    if any(node.fill == "given" for node in scene.nodes):
        parts.append("Grey: given.")
    if any(node.fill == "centre" for node in scene.nodes):
        parts.append("Violet: the centre of the neighbourhood.")
    if any(frame.fill in ("first", "second") for frame in scene.frames):
        parts.append("Green patch: the first side. Yellow patch with a border: the second side.")
    dashed = {(link.tone, link.at_target) for link in scene.links}
    joined = "a cycle and its parents, or the parents of a variable" if sigma else "parents"
    parts += dict.fromkeys(text.format(joined) for kind, text in _DASHES.items() if kind in dashed)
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
