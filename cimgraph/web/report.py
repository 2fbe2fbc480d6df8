"""`html_report`: one page about a model, filled in from `report.html` and its style and script."""

from __future__ import annotations

from importlib.resources import files
from typing import Any, NamedTuple

from cimgraph import extras
from cimgraph.claims.expectations import check_expectations
from cimgraph.discovery.comparison import compare
from cimgraph.drawing import captions, graphs
from cimgraph.drawing.endings import ending_of
from cimgraph.drawing.graphviz import require_graphviz
from cimgraph.drawing.scene import Scene
from cimgraph.drawing.svg import to_svg
from cimgraph.drawing.view_panels import directed_panel
from cimgraph.errors import LimitError, QueryError
from cimgraph.files import FilePath, write_file
from cimgraph.language.writer import dumps, spell_expectation
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.notes import Expectation
from cimgraph.model.premises import check_premises
from cimgraph.web import replay
from cimgraph.web.answers import answer_tables

MAX_REPORT_VARIABLES = 40
DEFAULT_TITLE = "A mixture of DAGs"
_PREMISES = {
    1: "A variable's parents depend only on the values of its own mixing parents.",
    2: "Every combination of mixing values has a DAG.",
    3: "No variable is an ancestor in F of one in an earlier wave.",
}


class _Figure(NamedTuple):
    svg: str
    width: int

    @classmethod
    def of(cls, scene: Scene, description: str, *, every_mark: bool = False) -> _Figure:
        return cls(to_svg(scene, description, every_mark=every_mark), int(scene.page.size.real))


def html_report(m: Mixture, path: FilePath | None = None, *, title: str = DEFAULT_TITLE) -> str:
    """A page that needs no server and no network, as text. It is saved too if there is a `path`.

    On it, readers ask d-separation queries in M and F, step through CIM, compare the five
    algorithms, and see the premises and the expectations.

    >>> from cimgraph.examples import example
    >>> html_report(example("thyroid")).splitlines()[0]
    '<!DOCTYPE html>'
    """
    structure_of(m)
    if path is not None:
        ending_of(path, (".html", ".htm"))
    if len(m.variables) > MAX_REPORT_VARIABLES:
        raise LimitError(
            f"the model has {len(m.variables):,} variables; a report holds at most "
            f"{MAX_REPORT_VARIABLES}"
        )
    require_graphviz()
    jinja = extras.require("jinja2", "draw")
    environment = jinja.Environment(
        autoescape=True, undefined=jinja.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    template, style, script = (
        files(__package__).joinpath(f"report.{ending}").read_text(encoding="utf-8")
        for ending in ("html", "css", "js")
    )
    content = _content(m)
    page = str(
        environment.from_string(template).render(content, title=title, style=style, script=script)
    )
    if path is not None:
        write_file(path, page)
    return page


def _outcome(m: Mixture, expectation: Expectation) -> tuple[str, str, str]:
    """The claim, the verdict and the evidence. A line that cannot be checked says so."""
    try:
        (outcome,) = check_expectations(m.expecting([expectation]))
    except (LimitError, QueryError) as error:
        return spell_expectation(expectation), "not checked", str(error)
    return outcome.claim, "holds" if outcome.holds else "fails", outcome.evidence


def _content(m: Mixture) -> dict[str, Any]:
    layout = graphs.layout_of(m)
    panels = {graph: directed_panel(m, layout, graph) for graph in ("mixture", "fused")}
    comparison = compare(m)
    complete = replay.complete_scene(comparison.results["cim"], layout)
    moves = replay.moves(comparison.results["cim"], complete)
    tables = answer_tables(m, {graph: panel.scene for graph, panel in panels.items()})
    violations = check_premises(m)
    outputs = [
        {
            "name": name,
            "figure": _Figure.of(
                graphs.mixed_scene(result.graph, layout, comparison.false_marks[name]),
                f"{name.upper()}: {'; '.join(str(result).splitlines())}",
            ),
            "false_marks": comparison.false_marks[name],
        }
        for name, result in comparison.results.items()
    ]
    summary = f"F*: {'; '.join(str(comparison.summary).splitlines())}"
    return {
        "headline": str(m).partition("\n")[0],
        "source": dumps(m),
        "names": m.variables,
        "figures": {graph: _Figure.of(p.scene, p.title) for graph, p in panels.items()},
        "stand_in": panels["mixture"].captions,
        "shape_key": captions.shape_key(panels["fused"].scene, layout),
        "mark_key": captions.mark_key(Mark, selection=bool(m.selection)),
        "limited": tables["most"] < len(m.variables) - 2,
        "markov": all(violation.premise == 3 for violation in violations),
        "replay": _Figure.of(complete, "CIM's graph so far", every_mark=True),
        "steps": replay.STEPS,
        "summary": _Figure.of(graphs.mixed_scene(comparison.summary, layout), summary),
        "outputs": outputs,
        "caveats": comparison.notes,
        "premises": [
            (number, text, [v for v in violations if v.premise == number])
            for number, text in _PREMISES.items()
        ],
        "outcomes": [_outcome(m, expectation) for expectation in m.expectations],
        "data": {
            "names": [str(v) for v in m.variables],
            "selection": sorted(m.structure.names.positions(m.selection)),
            "moves": [move._asdict() for move in moves],
            **tables,
        },
    }
