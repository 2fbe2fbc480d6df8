"""The HTML report, clicked through in a real browser and held against the library."""

import random
from collections import Counter
from itertools import combinations

import pytest

import cimgraph as cg
from cimgraph.discovery.comparison import compare
from cimgraph.web import answers
from tests.drawing_support import AWKWARD, GATED, awkward_model
from tests.web.pages import assert_answers, edges_in, node

pytest.importorskip("pygraphviz")

SHOWN_MARKS = """edges => edges.map((edge) => getComputedStyle(edge).display === "none" ||
  edge.classList.contains("removed") ? null : [...edge.querySelectorAll(".mark")]
    .filter((mark) => getComputedStyle(mark).display !== "none")
    .map((mark) => mark.classList[2]))"""


@pytest.fixture
def show(browser, tmp_path):
    """Open a model's report. It must log nothing, and ask for nothing but its own file."""
    page = browser.new_page(offline=True)
    file, faults = tmp_path / "report.html", []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda r: r.url.partition("#")[0] == file.as_uri() or faults.append(r.url))

    def show(m, **options):
        cg.html_report(m, file, **options)
        page.goto(file.as_uri())
        return page

    yield show
    page.close()
    assert faults == []


def every_query(m):
    names = list(map(str, m.variables))
    return [
        [ends, given[::-1]]
        for ends in combinations(names, 2)
        for size in range(len(names) - 1)
        for given in combinations([v for v in names if v not in ends], size)
    ]


def test_every_query_of_the_examples_gets_the_librarys_answer(show):
    met = Counter()
    for name in ("mixture-vs-fused", "feedback-loop", "emergent-loop", "waves-and-selection"):
        m = cg.example(name)
        met.update(assert_answers(show(m), m, every_query(m)))
    assert met[True, True] and met[False, False] and met[True, False]


def test_clicking_in_the_pictures_asks_a_query(show):
    page = show(cg.example("mixture-vs-fused"))
    node(page, "F", "X1").click()
    node(page, "1", "X3").click()
    assert page.inner_text("#why h3") == "X1 and X3 are d-separated in M given {}."
    assert page.inner_text("[data-graph=fused] .brief") == "X1 -> X2 -> X3"
    widths = page.locator("[data-panel=F] .edge").evaluate_all(
        "edges => edges.map((edge) => getComputedStyle(edge).strokeWidth)"
    )
    assert widths.count("2.6px") == 2
    node(page, "F", "X2").click()
    assert page.inner_text("#why h3") == "X1 and X3 are d-connected in M given {X2}."
    assert "the collider X2 in DAG 0 is open" in page.inner_text("#why")
    node(page, "F", "X1").click()
    assert "pick one more" in page.inner_text("#question")
    assert page.locator("#ask [data-tone=lit]").count() == 0


def test_a_reload_or_a_link_restores_the_query(show):
    page = show(cg.example("mixture-vs-fused"))
    for name in ("X1", "X3", "T1"):
        node(page, "F", name).click()
    page.click(".tile[data-graph=fused]")
    page.get_by_role("button", name="Five algorithms").click()
    page.reload()
    assert page.inner_text("#why h3") == "X1 and X3 are d-connected in F given {T1}."
    link = "between=X2&between=X1&given=X1&given=<b>&graph=contextual"
    page.evaluate("link => { location.hash = link }", link)
    page.wait_for_selector(".tile[data-graph=mixture][aria-pressed=true]")
    assert page.inner_text("#why h3") == "X1 and X2 are d-connected in M given {}."


def test_the_keyboard_alone_asks_and_steps(show):
    page = show(cg.example("fci-failure"))

    def reach(selector, *keys):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return [page.keyboard.press(key) for key in keys]
        raise AssertionError(f"Tab never reached {selector}")

    reach("[data-panel=F] .node", "Enter", "ArrowRight", "ArrowRight", "Space")
    reach("#given button:nth-of-type(2)", "Space")
    assert page.inner_text("#why h3") == "O1 and O3 are d-connected in M given {O2}."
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
        said = [text.split(" ") for text in page.locator("#false-marks li").all_text_contents()]
        assert sum(name.upper() in " ".join(w[:5]).replace(",", "").split() for w in said) == len(
            false
        )
        assert all(str(mark) in page.text_content("#false-marks") for mark in false)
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
    assert page.locator("#premises > li > .badge").all_inner_texts() == ["broken", "holds", "holds"]
    assert "no mixing variable points at it" in page.inner_text("#premises")
    assert "need not be independent" in page.inner_text("#ask")
    verdicts = page.locator("#expectations > li > .badge").all_inner_texts()
    assert verdicts == ["fails", "holds", "not checked"]
    assert "this path is open in M: A -> B" in page.inner_text("#expectations")


def test_names_stay_text_and_a_narrow_screen_needs_no_sideways_scrolling(show):
    m, title = awkward_model(), "</title><script>console.log(1)</script>"
    page = show(m, title=title)
    assert page.title() == page.inner_text("h1") == title
    assert page.locator("#ends button").all_text_contents() == sorted(AWKWARD)
    assert sorted(page.locator("[data-panel=F] .node").all_text_contents()) == sorted(AWKWARD)
    assert page.locator("i, b:text-is('a&b')").count() == 0 and page.locator("script").count() == 2
    assert cg.parse(page.text_content("#checks > details pre")) == m
    assert_answers(page, m, random.Random(1).sample(every_query(m), 60))
    page.set_viewport_size({"width": 320, "height": 600})
    page.locator("details").evaluate_all("all => all.forEach((one) => (one.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_with_too_many_dags_paths_of_m_are_lit_in_f_and_no_panel_is_titled_m(show):
    m = cg.parse(GATED)
    page = show(m)
    titles = page.locator("#pictures figcaption").all_inner_texts()
    assert titles == ["F standing in for the 16 DAGs", "F the fused graph"]
    assert "at most" not in page.inner_text("#ask")
    assert_answers(page, m, random.Random(2).sample(every_query(m), 60))


def test_a_large_model_limits_the_conditioning_sets_and_says_so(show, monkeypatch):
    monkeypatch.setattr(answers, "MAX_QUERIES", 500)
    m = cg.Mixture([[(f"V{i}", f"V{i + 1}") for i in range(8)]])
    page = show(m)
    assert "conditioning sets of at most 1" in page.inner_text("#ask")
    assert_answers(page, m, [[["V0", "V8"], ["V3"]], [["V2", "V7"], []]])
    for name in ("V3", "V4"):
        page.click(f"#given [data-name={name}]")
    assert "does not hold that query" in page.inner_text("#notes")
    assert page.locator(".tile[data-word^=d]").count() == 0


def test_the_oracles_queries_can_be_asked_past_the_limit(show, monkeypatch):
    monkeypatch.setattr(answers, "MAX_QUERIES", 500)
    m = cg.parse("dag { {S R} [selected]; A -> {B C D E} -> F -> G -> {S R}; H -> S; I -> R }")
    page, separators = show(m), cg.cim(m).separators
    assert answers.largest_given(len(m.variables)) == 1 and len(separators["A", "F"]) == 4
    queries = [[pair, [*own, "R", "S"]] for pair, own in separators.items()]
    assert set(assert_answers(page, m, queries)) == {(True, True)}
    assert_answers(page, m, [[["H", "I"], ["R", "S"]], [["A", "F"], ["B", "R", "S"]]])


def test_a_phone_shows_every_dag_whole(show):
    page = show(cg.parse("mixture { T [mixing] U [mixing] A -> B if T=1; B -> C if U=1 }"))
    page.set_viewport_size({"width": 375, "height": 667})
    boxes = [svg.bounding_box() for svg in page.locator("#pictures svg").all()]
    assert len(boxes) == 5 and all(0 <= b["x"] < b["x"] + b["width"] <= 375 for b in boxes)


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
