"""`html_report`: one page about a model, with every answer worked out in advance."""

from __future__ import annotations

from cimgraph.discovery.comparison import compare
from cimgraph.drawing import graphs
from cimgraph.drawing.endings import ending_of
from cimgraph.drawing.graphviz import require_graphviz
from cimgraph.errors import LimitError
from cimgraph.files import FilePath, write_file
from cimgraph.language.writer import dumps
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.web.answers import GRAPHS, answer_tables, largest_given
from cimgraph.web.checks import checks_html, claim_checks, premise_checks, tone
from cimgraph.web.findings import tiles
from cimgraph.web.markup import tag
from cimgraph.web.page import page
from cimgraph.web.panels import ModelPanels, chips
from cimgraph.web.places import steady_layout
from cimgraph.web.watch import watch_html

MAX_REPORT_VARIABLES = 40
DEFAULT_TITLE = "A mixture of DAGs"


def html_report(m: Mixture, path: FilePath | None = None, *, title: str = DEFAULT_TITLE) -> str:
    """A page about one model that needs no server and no network.

    On it, readers ask d-separation queries in M and F, step through CIM, compare the five
    algorithms, and see the premises and the expectations. `html_playground` lets them edit too.

    Args:
        m: The model.
        path: An `.html` file to save the page in.
        title: The page's heading.

    Returns:
        The page's text.

    Raises:
        LimitError: The model has more than 40 variables.
        MissingExtraError: The extra `draw` is not installed.
        FileError: The file cannot be written.

    Examples:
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
    layout, comparison, premises = steady_layout(m, {}), compare(m), premise_checks(m)
    dags = None if graphs.has_too_many_dags(m) else range(len(m.dags))
    notices = _limits(m)
    if tone(premises[:2]) != "good":
        notices.append(
            "This model may not meet the premises, so variables that M separates need not be "
            "independent."
        )
    text = page(
        "report",
        answer_tables(m, dags, comparison.results.values()),
        title=title,
        headline=str(m).partition("\n")[0],
        notices=[tag("p.notice", notice) for notice in notices],
        tiles=tiles(GRAPHS),
        pictures=ModelPanels(m, layout).html(dags),
        chips=chips(m),
        watch=watch_html(comparison, layout, selection=bool(m.selection)),
        checks=checks_html(claim_checks(m), premises),
        source=dumps(m),
    )
    if path is not None:
        write_file(path, text)
    return text


def _limits(m: Mixture) -> list[str]:
    count, observed = len(m.variables), len(m.observed)
    if largest_given(count) >= count - 2:
        return []
    oracle = "every query of the oracle"
    if largest_given(observed) < observed - 2:
        besides = " besides the selection variables" * bool(m.selection)
        oracle = (
            f"the oracle's queries with at most {largest_given(observed)} given{besides}, and "
            "every separator that an algorithm found"
        )
    return [
        f"With {count} variables, this page holds conditioning sets of at most "
        f"{largest_given(count)}. It also holds {oracle}."
    ]
