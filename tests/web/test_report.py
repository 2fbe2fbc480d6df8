"""The HTML report, clicked through in a real browser and held against the library."""

import os
import random
import shutil
from collections import Counter
from itertools import combinations

import pytest

import cimgraph as cg
from cimgraph.discovery.comparison import compare
from cimgraph.drawing.graphs import variable_of
from cimgraph.model.names import braced
from tests.drawing_support import AWKWARD, GATED, awkward_model, read_svg

pytest.importorskip("pygraphviz")

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Click through many queries in one call, and note what the page shows after each.
ASK = """queries => queries.map(([ends, given]) => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  document.getElementById("clear").click();
  all("#given [aria-pressed=true]").forEach((button) => button.click());
  ends.forEach((i) => all("#ends button")[i].click());
  given.forEach((i) => all("#given button")[i].click());
  return Object.fromEntries(["mixture", "fused"].map((id) => [id, {
    verdict: all(`#${id} .verdict`)[0].textContent,
    reason: all(`#${id} .reasons li`)[0].textContent,
    lit: all(`#${id} .edge`).flatMap((edge, i) => (edge.classList.contains("lit") ? [i] : [])),
    given: all(`#${id} .node.given`).map((node) => node.textContent),
  }]));
})"""
SHOWN_MARKS = """edges => edges.map((edge) => getComputedStyle(edge).display === "none" ||
  edge.classList.contains("removed") ? null : [...edge.querySelectorAll(".mark")]
    .filter((mark) => getComputedStyle(mark).display !== "none")
    .map((mark) => mark.classList[2]))"""


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    names = [os.environ["CIMGRAPH_CHROMIUM"]] if "CIMGRAPH_CHROMIUM" in os.environ else BROWSERS
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("no Chromium was found on PATH or in CIMGRAPH_CHROMIUM")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Open a model's report. It must log nothing, and ask for nothing but its own file."""
    page = browser.new_page(offline=True)
    file, faults = tmp_path / "report.html", []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda r: r.url == file.as_uri() or faults.append(r.url))

    def show(m, **options):
        cg.html_report(m, file, **options)
        page.goto(file.as_uri())
        return page

    yield show
    page.close()
    assert faults == []


def edges_in(page, section):
    svg = page.locator(f"{section} svg").evaluate("e => new XMLSerializer().serializeToString(e)")
    return read_svg(svg)[1]


def assert_answers(page, m, queries):
    """Return how often each pair of verdicts, in M and in F, came up."""
    names, met = m.variables, Counter()
    edges = {graph: edges_in(page, f"#{graph}") for graph in ("mixture", "fused")}
    for (ends, held), shown in zip(queries, page.evaluate(ASK, queries), strict=True):
        (a, b), given = (names[i] for i in sorted(ends)), [names[i] for i in held]
        paths = {graph: cg.open_path(m, a, b, given, graph=graph) for graph in edges}
        for graph, path in paths.items():
            word = "separated" if cg.d_separated(m, a, b, given, graph=graph) else "connected"
            verdict = f"{a} and {b} are d-{word} in {graph[0].upper()} given {braced(given)}."
            assert shown[graph]["verdict"] == verdict
            assert set(shown[graph]["given"]) == set(map(str, given))
            lit = {edges[graph][i].names for i in shown[graph]["lit"]}
            on_path = path.edges if path else ()
            assert lit == {tuple(str(variable_of(v)) for v in edge) for edge in on_path}
            assert path is None or shown[graph]["reason"] == path.spell()
        met[tuple(path is None for path in paths.values())] += 1
    return met


def every_query(count):
    return [
        [ends[::-1], given[::-1]]
        for ends in combinations(range(count), 2)
        for size in range(count - 1)
        for given in combinations(sorted(set(range(count)) - set(ends)), size)
    ]


def test_every_query_of_the_examples_gets_the_librarys_answer(show):
    met = Counter()
    for name in ("mixture-vs-fused", "feedback-loop", "emergent-loop", "waves-and-selection"):
        m = cg.example(name)
        met += assert_answers(show(m), m, every_query(len(m.variables)))
    assert met[True, True] and met[False, False] and met[True, False]


def test_clicking_in_the_pictures_asks_a_query(show):
    page = show(cg.example("mixture-vs-fused"))
    page.locator("#fused .node", has_text="X1").click()
    page.locator("#mixture .node", has_text="X3").last.click()
    assert page.inner_text("#mixture .verdict") == "X1 and X3 are d-separated in M given {}."
    assert page.inner_text("#fused .reasons") == "X1 -> X2 -> X3"
    assert "M says more than F" in page.inner_text("#hint")
    widths = page.locator("#fused .edge").evaluate_all(
        "edges => edges.map((edge) => getComputedStyle(edge).strokeWidth)"
    )
    assert widths.count("2.6px") == 2
    page.locator("#fused .node", has_text="X2").click()
    assert page.inner_text("#mixture .verdict") == "X1 and X3 are d-connected in M given {X2}."
    assert "the collider X2 in DAG 0 is open" in page.inner_text("#mixture .reasons")
    page.locator("#fused .node", has_text="X1").click()
    assert page.inner_text("#hint") == "Pick one more variable."
    assert page.locator("#ask .lit").count() == 0


def test_the_keyboard_alone_asks_and_steps(show):
    page = show(cg.example("fci-failure"))

    def reach(selector, key):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return page.keyboard.press(key)
        raise AssertionError(f"Tab never reached {selector}")

    reach("#ends button:nth-of-type(1)", "Enter")
    reach("#ends button:nth-of-type(3)", "Space")
    reach("#given button:nth-of-type(1)", "Space")
    assert "cannot be given" in page.inner_text("#hint")
    reach("#given button:nth-of-type(2)", "Space")
    assert page.inner_text("#fused .verdict") == "O1 and O3 are d-connected in F given {O2}."
    reach("#next", "Enter")
    assert page.inner_text("#move").startswith("step 1: remove O1 - O3")
    reach("#slider", "ArrowRight")
    assert page.inner_text("#move") == "step 2: nothing to do"


def test_the_replay_follows_the_trace_forwards_and_back(show):
    met = Counter()
    chain = cg.parse("mixture { wave 1 {A} wave 2 {B C D E} A -> B -> C -> D  C -> E }")
    for m in (chain, cg.example("first-separator"), cg.example("feedback-loop")):
        page, result = show(m), cg.cim(m)
        pairs = [edge.names for edge in edges_in(page, "#cim")]
        graph = cg.MixedGraph(m.observed)
        for u, v in combinations(m.observed, 2):
            graph.add_edge(u, v)

        def expected(graph=graph, pairs=pairs):
            return [
                [graph.mark(v, u).word, graph.mark(u, v).word] if graph.adjacent(u, v) else None
                for u, v in pairs
            ]

        def shown(page=page):
            return page.locator("#cim .edge").evaluate_all(SHOWN_MARKS)

        start = shown()
        assert start == expected() and len(pairs) == len(graph.edges())
        for event in result.trace:
            page.dispatch_event("#next", "click")
            while page.inner_text("#move").endswith("nothing to do"):
                page.dispatch_event("#next", "click")
            assert page.inner_text("#move") == str(event)
            assert page.get_attribute("#steps [aria-current]", "data-step") == event.step
            if event.action == "remove":
                graph.remove_edge(event.u, event.v)
            elif event.action == "mark":
                graph.set_mark(event.u, event.v, event.mark)
            assert shown() == expected()
            met[event.action, event.mark] += 1
        page.click("#last")
        assert graph == result.graph and shown() == expected()
        page.click("#first")
        assert shown() == start
    assert met["remove", None] and met["mark", cg.Mark.TAIL] and met["mark", cg.Mark.ARROW]


def test_the_five_algorithms_show_their_marks_and_which_are_false(show):
    m = cg.example("emergent-loop")
    page, comparison = show(m), compare(m)
    assert page.locator("[data-algorithm]").count() == 5
    for name, result in comparison.results.items():
        card, false = f"[data-algorithm={name}]", comparison.false_marks[name]
        assert page.locator(f"{card} li").all_text_contents() == list(map(str, false))
        assert page.locator(f"{card} text", has_text="×").count() == len(false)
        assert {edge.names: edge.marks for edge in edges_in(page, card)} == {
            (u, v): (result.graph.mark(v, u).word, result.graph.mark(u, v).word)
            for u, v in result.graph.edges()
        }
    assert comparison.false_marks["fci"] and not comparison.false_marks["cim"]


def test_premises_and_expectations_come_with_their_reasons(show):
    page = show(
        cg.parse(
            "mixture { T [mixing] U [mixing] T -> B  dag { } dag { A -> {B C} } }\n"
            "expect {\n A _||_ B\n B _||_ C | A\n A _||_ B | T in contextual\n }"
        )
    )
    assert page.locator("#premises > li > span").all_inner_texts() == ["broken", "holds", "holds"]
    assert "no mixing variable points at it" in page.inner_text("#premises")
    assert "need not be independent" in page.inner_text("#ask")
    verdicts = page.locator("#expectations > li > span").all_inner_texts()
    assert verdicts == ["fails", "holds", "not checked"]
    assert "this path is open in M: A -> B" in page.inner_text("#expectations")


def test_names_stay_text_and_a_narrow_screen_needs_no_sideways_scrolling(show):
    m, title = awkward_model(), "</title><script>console.log(1)</script>"
    page = show(m, title=title)
    assert page.title() == page.inner_text("h1") == title
    assert page.locator("#ends button").all_text_contents() == sorted(AWKWARD)
    assert sorted(page.locator("#fused .node").all_text_contents()) == sorted(AWKWARD)
    assert page.locator("b, i").count() == 0 and page.locator("script").count() == 2
    assert cg.parse(page.text_content("#checks > details pre")) == m
    assert_answers(page, m, random.Random(1).sample(every_query(8), 60))
    page.set_viewport_size({"width": 320, "height": 600})
    page.locator("details").evaluate_all("all => all.forEach((one) => (one.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_with_too_many_dags_paths_of_m_are_lit_in_f(show):
    m = cg.parse(GATED)
    page = show(m)
    assert "16 DAGs are too many to show" in page.inner_text("#mixture")
    assert page.locator("#limit").count() == 0
    assert_answers(page, m, random.Random(2).sample(every_query(9), 60))


def test_a_large_model_limits_the_conditioning_sets_and_says_so(show):
    m = cg.Mixture([[(i, i + 1) for i in range(15)]])
    page = show(m)
    assert "conditioning sets of at most 2" in " ".join(page.inner_text("#limit").split())
    assert_answers(page, m, [[[0, 15], [3, 4]], [[0, 1], [14, 15]], [[2, 9], []]])
    for i in (3, 4, 5):
        page.locator("#given button").nth(i).dispatch_event("click")
    assert page.locator("#given [aria-pressed=true]").count() == 2
    assert "at most 2" in page.inner_text("#hint")


@pytest.mark.parametrize("text", ["dag { A }", "dag { L [latent] S [selected] L -> S }"])
def test_a_model_with_next_to_nothing_in_it_has_a_working_page(show, text):
    page = show(cg.parse(text))
    page.locator("#ends button").first.click()
    page.click("#last")
    assert page.inner_text("#move") == "step 5: nothing to do"


def test_the_command_writes_the_page(cli, tmp_path):
    file = tmp_path / "page.html"
    ran = cli("report", "thyroid", "-o", file, "--json")
    assert ran.json == {"file": str(file), "max_given": None, "warnings": []}
    assert file.read_text("utf-8") == cg.html_report(cg.example("thyroid"), title="thyroid")


def test_a_model_past_the_limit_is_refused():
    with pytest.raises(cg.LimitError, match="41 variables; a report holds at most 40"):
        cg.html_report(cg.Mixture([[(i, i + 1) for i in range(40)]]))
