"""The playground in a real browser with the network off, held against the native library.

The engine takes seconds to start, so the tests share one page. The CDN is never reached: its
requests are served from the npm packages.
"""

import random
import re
from collections import Counter
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings

import cimgraph as cg
from cimgraph.examples import example_text
from cimgraph.strategies import mixtures
from cimgraph.web import runtime
from cimgraph.web.playground import html_playground
from tests.drawing_support import AWKWARD, awkward_model
from tests.web.pages import assert_answers, node

expect = pytest.importorskip("playwright.sync_api").expect

WIDE, PHONE = {"width": 1280, "height": 720}, {"width": 375, "height": 667}
PATIENCE = 90_000  # milliseconds
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def cdn():
    try:
        return {file.url: content for file, content in runtime.pinned_files().items()}
    except cg.MissingExtraError:
        pytest.skip("npm is needed to fetch Pyodide and Graphviz")


class Visit:
    """A page that gets its own file and what `served` has. Anything else is a fault."""

    def __init__(self, browser, file, served):
        self.page = browser.new_page(offline=True, viewport=WIDE)
        self.address, self.served, self.faults, self.fetched = file.as_uri(), served, [], set()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("console", lambda message: self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.context.route("**/*", self.serve)

    def serve(self, route):
        url = route.request.url
        if url.partition("#")[0] == self.address:
            route.continue_()
        elif url in self.served:
            self.fetched.add(url)
            route.fulfill(body=self.served[url], headers={"Access-Control-Allow-Origin": "*"})
        else:
            self.faults.append(url)
            route.abort()


@pytest.fixture(scope="module")
def visit(browser, cdn, tmp_path_factory):
    file = tmp_path_factory.mktemp("playground") / "page.html"
    html_playground(None, file)
    visit = Visit(browser, file, cdn)
    visit.page.goto(visit.address)
    settle(visit.page)
    assert visit.fetched == set(cdn)
    return visit


@pytest.fixture
def page(visit, request):
    visit.page.set_viewport_size(WIDE)
    # With the test's name the address is new, so the page follows it.
    visit.page.evaluate("test => { location.hash = `model=dag{A}&${test}` }", request.node.name)
    expect(box(visit.page)).to_have_value("dag{A}")
    yield visit.page
    assert visit.faults == []


def settle(page):
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


def box(page):
    return page.get_by_role("textbox", name="Model")


def write(page, text):
    box(page).fill(text)
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def click(page, panel, *names):
    for name in names:
        node(page, panel, name).click()
    settle(page)


def test_random_models_get_the_native_librarys_answers(page):
    met, rng = Counter(), random.Random(0)

    def compare(m):
        write(page, cg.dumps(m))
        queries = []
        for _ in range(3):
            a, b, *rest = rng.sample(list(map(str, m.variables)), len(m.variables))
            queries.append([[a, b], [v for v in rest if rng.random() < 0.4]])
        met.update(assert_answers(page, m, queries))

    @settings(max_examples=10)
    @given(mixtures(min_variables=4, max_variables=6, min_mixing=1, max_dags=4))
    def check(m):
        compare(cg.parse(cg.dumps(m)))

    check()
    for name, query in {
        "mixture-vs-fused": [["X1", "X3"], []],
        "unfaithful": [["A", "B"], ["C", "T1"]],
    }.items():
        write(page, example_text(name))
        met.update(assert_answers(page, cg.example(name), [query]))
    assert len(met) == 4 and min(met[True, True, True], met[False, False, False]) >= 5, met


def test_an_exercise_is_solved_in_the_picture_and_undone(page):
    page.select_option("#examples", "close-a-loop")
    settle(page)
    checks, start = page.get_by_role("region", name="Checks"), box(page).input_value()
    assert "2 fail" in checks.inner_text()
    press(page, "Add DAG")
    click(page, "0", "sleep", "mood")
    click(page, "1", "mood", "sleep")
    solved = box(page).input_value()
    assert "all hold" in checks.inner_text() and "sleep -> mood" in checks.inner_text()
    assert solved.startswith(start.partition("dag {")[0]) and "dag { mood -> sleep }" in solved
    click(page, "0", "mood", "sleep")
    assert "cycle" in page.inner_text("#alert") and box(page).input_value() == solved
    for _ in range(3):
        page.keyboard.press("Control+z")
    assert box(page).input_value() == start
    for _ in range(3):
        press(page, "Redo")
    assert box(page).input_value() == solved


def test_a_variable_is_added_described_joined_and_dragged(page):
    write(page, "mixture { dag { A -> B } dag { } } # note")
    press(page, "Edit")
    press(page, "Add variable")
    page.get_by_label("Name").fill("my cause")
    page.keyboard.press("Tab")
    settle(page)
    page.get_by_label("Role").select_option("latent")
    settle(page)
    click(page, "F", "my cause", "A", "B")
    page.get_by_label("Wave", exact=True).fill("2")
    page.keyboard.press("Enter")
    settle(page)
    before = node(page, "0", "A").bounding_box()
    x, y = before["x"] + before["width"] / 2, before["y"] + before["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 150, steps=3)
    page.mouse.up()
    settle(page)
    m = cg.parse(text := box(page).input_value())
    assert m.latent == ("T", "my cause") and ("my cause", "A") in m.shared_edges
    assert m.waves == {"A": 1, "B": 2} and text.endswith("# note")
    assert max(m.positions, key=lambda v: m.positions[v][1]) == "A"


def test_an_error_stands_at_its_line_and_takes_the_verdict_away(page):
    write(page, "dag {\n  A -> B\n}")
    click(page, "0", "A", "B")
    write(page, "dag {\n  A -> B\n  C [latnet]\n}")
    assert page.locator("#lines div").nth(2).get_attribute("class") == "error"
    assert page.locator(".tile[data-word^=d]").count() == 0
    page.locator("#problems button", has_text="did you mean 'latent'").click()
    page.keyboard.type("A -> D, E")
    settle(page)
    assert page.locator("#lines div").nth(2).get_attribute("class") == "warning"
    assert page.inner_text("#why h3") == "A and B are d-connected in M given {}."


def test_the_keyboard_alone_edits_and_asks(page):
    def reach(selector, *keys):
        for _ in range(40):
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                for key in keys:
                    page.keyboard.press(key)
                    settle(page)
                return
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reached {selector}")

    write(page, "dag { A B }")
    reach("#modes [data-mode=edit]", "Enter")
    reach(".node", "Enter", "ArrowRight", "Enter", "Shift+ArrowRight")
    m = cg.parse(box(page).input_value())
    assert m.edges == (("A", "B"),) and len(m.positions) == 2
    reach("#modes [data-mode=ask]", "Space")
    reach(".node", "Space", "ArrowLeft", "Space")
    assert page.inner_text("#why h3") == "B and A are d-connected in M given {}."


def test_paths_are_lit_and_the_algorithms_are_watched(page):
    m = cg.example("fci-failure")
    write(page, example_text("fci-failure"))
    click(page, "F", "O1", "O3")
    assert page.locator("[data-path]").count() == len(cg.paths(m, "O1", "O3"))
    page.locator("[data-path]").first.click()
    assert page.locator("[data-tone=blocked]").count() == 2
    assert page.locator("[data-panel='0'] .blockers").get_attribute("data-name") == "O2"
    press(page, "Watch CIM")
    press(page, "Next")
    assert page.inner_text("#move") == str(cg.cim(m).trace[0])
    assert str(cg.compare(m).false_marks["fci"][0]) in page.inner_text("#false-marks")


def test_the_address_keeps_up_with_a_held_key_and_names_the_chosen_graph(page):
    page.evaluate("""() => {
      const text = document.querySelector("#text");
      for (let i = 0; i < 250; i++) {
        text.value = `dag { A -> B } # ${i}`;
        text.dispatchEvent(new Event("input", { bubbles: true }));
      }
    }""")
    expect(page).to_have_url(re.compile("249$"))
    page.evaluate("location.hash += '&between=A&between=B&graph=fused'")
    expect(page.locator("#why h3")).to_contain_text("d-connected in F")
    page.click(".tile[data-graph=contextual]")
    expect(page).to_have_url(re.compile("graph=contextual$"))


def test_files_are_opened_and_saved(page, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\nÄ,B\n", encoding="utf-16")
    page.set_input_files("#file", tmp_path / "edges.csv")
    expect(node(page, "0", "Ä")).to_be_visible()
    saved = {}
    for ending in ("dag", "svg", "tex"):
        press(page, "Save")
        with page.expect_download() as download:
            page.click(f"[data-save={ending}]")
        saved[ending] = download.value.path().read_text("utf-8")
    assert cg.parse(saved["dag"]).edges == (("Ä", "B"),)
    assert saved["svg"].startswith("<svg") and ">Ä<" in saved["svg"] and "tikz" in saved["tex"]


def test_a_matrix_is_read_again_in_another_convention(page, tmp_path):
    (tmp_path / "m.csv").write_text(",A,B\nA,0,1\nB,0,0\n")
    page.set_input_files("#file", tmp_path / "m.csv")
    expect(box(page)).to_have_value(re.compile("A -> B"))
    press(page, "adjacency-transposed")
    assert cg.parse(box(page).input_value()).edges == (("B", "A"),)
    press(page, "Close")
    expect(page.locator("#formats")).to_be_hidden()


def test_a_click_in_an_example_asks_even_after_an_exercise(page):
    for name in ("close-a-loop", "mixture-vs-fused"):
        page.select_option("#examples", name)
        settle(page)
    click(page, "F", "X1", "X3")
    assert box(page).input_value() == example_text("mixture-vs-fused")
    assert "d-separated" in page.inner_text("#verdicts")


def test_a_phone_shows_the_verdict_and_every_dag(page):
    write(page, example_text("unfaithful"))
    page.set_viewport_size(PHONE)
    click(page, "F", "A", "B")
    for top in (page.evaluate("scrollY"), 0):
        page.evaluate("top => scrollTo(0, top)", top)
        expect(page.locator(".tile").last).to_be_in_viewport(ratio=1)
    boxes = [svg.bounding_box() for svg in page.locator("#pictures svg").all()]
    assert len(boxes) == 5 and all(0 <= b["x"] < b["x"] + b["width"] <= 375 for b in boxes)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_slow_question_is_cancelled_and_the_page_goes_on(page):
    edges = [(f"V{i}", f"V{j}") for j in range(200) for i in range(j) if (7 * i + j) % 23 == 0]
    box(page).fill("; ".join(map(" -> ".join, edges)))
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#alert")).to_contain_text("Cancelled")
    write(page, "dag { A -> B }")
    assert_answers(page, cg.parse("dag { A -> B }"), [[["A", "B"], []]])


def test_an_offline_page_follows_a_hostile_link_and_a_reload(browser, cdn, tmp_path):
    html_playground(None, tmp_path / "page.html", offline=True)
    visit, m = Visit(browser, tmp_path / "page.html", {}), awkward_model()
    page, attack = visit.page, "<img src=x onerror=console.log(1)>'); import os #"
    fields = {
        "model": f"# {attack}\n{cg.dumps(m)}",
        "between": [AWKWARD[0], attack],
        "mode": attack,
    }
    page.goto(f"{visit.address}#{urlencode(fields, doseq=True)}")
    assert page.locator("[data-name=X1]").count() == 0  # the page's own model is not shown
    settle(page)
    assert page.inner_text("#heading") == attack and page.locator("img, i").count() == 0
    assert_answers(page, m, [[AWKWARD[:2], AWKWARD[2:4]]])
    shown = page.inner_text("#question"), page.inner_text(".tiles"), box(page).input_value()
    page.reload()
    assert page.locator("#pictures .node").count() == 3 * len(AWKWARD)  # before the engine runs
    settle(page)
    assert shown == (page.inner_text("#question"), page.inner_text(".tiles"), fields["model"])
    assert box(page).input_value() == fields["model"] and visit.faults == []
    page.close()


def test_a_changed_file_on_the_cdn_is_not_run_and_the_first_picture_stays(browser, cdn, tmp_path):
    html_playground(example_text("thyroid"), tmp_path / "page.html")
    changed = dict.fromkeys(cdn, b"console.log('ran')")
    visit = Visit(browser, tmp_path / "page.html", changed)
    visit.page.goto(visit.address)
    expect(visit.page.locator("#alert")).to_contain_text("is not the pinned file")
    assert "ran" not in visit.faults and any("integrity" in fault for fault in visit.faults)
    expect(node(visit.page, "F", "X1")).to_be_visible()
    visit.page.close()
