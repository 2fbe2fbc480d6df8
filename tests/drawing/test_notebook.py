"""How results show themselves in Jupyter, and the tutorial run from top to bottom."""

import re
import sys

import pytest

import cimgraph as cg
from tests.drawing_support import texts_in

pytest.importorskip("pygraphviz")


@pytest.fixture(scope="module")
def results():
    """Each kind of result, and a line that its picture must have."""
    m = cg.example("fci-failure")
    return {
        "DAG 1 (T1=1)": m,
        "O1 -> O2 <- O3": cg.open_path(m, "O1", "O3", "O2"),
        "O2": cg.summary_graph(m),
        "FCI": cg.fci(m),
        "RFCI": cg.compare(m),
        "×": cg.check_soundness(cg.fci),
    }


def shown(thing):
    formatters = pytest.importorskip("IPython.core.formatters")
    return formatters.DisplayFormatter().format(thing)[0]


def test_each_result_shows_as_a_picture(results):
    for line, thing in results.items():
        assert line in texts_in(shown(thing)["image/svg+xml"])
        assert shown(thing)["text/plain"] == str(thing)


def test_without_the_extra_each_result_shows_as_its_text(results, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    for thing in results.values():
        assert shown(thing) == {"text/plain": str(thing)}
    assert tuple(capsys.readouterr()) == ("", "")


def test_a_counterexample_to_a_claim_shows_its_reason():
    from cimgraph.verify.counterexamples import Counterexample

    found = Counterexample("no_loops", cg.example("thyroid"), "F has a cycle")
    texts = texts_in(shown(found)["image/svg+xml"])
    assert {"A counterexample to no_loops", "F has a cycle"} <= set(texts)


def test_large_models_and_results_with_no_picture_show_as_text():
    chain = cg.Mixture([[(i, i + 1) for i in range(150)]])
    for thing in (chain, cg.exact_independence(cg.example("thyroid"), "X1", "X2")):
        assert "image/svg+xml" not in shown(thing)


def content(output):
    """What an output says. Places in a picture depend on the fonts at hand, and are left out."""
    data = output.get("data", {})
    if "image/svg+xml" not in data:
        return output.get("text"), data
    svg = data["image/svg+xml"]
    classes = re.findall(r'class="(.*?)"', svg)
    return " ".join(texts_in(svg)).split(), classes, data["text/plain"]


def test_the_tutorial_runs_and_is_saved_with_current_outputs():
    nbformat, _ = map(pytest.importorskip, ("nbformat", "nbclient"))
    from tests import tutorial

    saved, notebook = tutorial.saved(), tutorial.executed()
    nbformat.validate(saved)
    for old, new in zip(saved.cells, notebook.cells, strict=True):
        kept, fresh = (list(map(content, cell.get("outputs", ()))) for cell in (old, new))
        assert kept == fresh, f"run python -m tests.tutorial; this cell is stale:\n{old.source}"
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    pictures = [o.data["image/svg+xml"] for o in outputs if "image/svg+xml" in o.get("data", ())]
    said = " ".join(text for svg in pictures for text in texts_in(svg))
    assert "X1 and X3 are d-separated in M" in said and "X1 and X3 are d-connected in F" in said
    assert "the arrowhead at O2 is false" in said
    assert "A counterexample to the soundness of earlier_is_a_cause" in said
    printed = "".join(output.get("text", "") for output in outputs)
    assert "step 4: tail at T4 on Pulse - T4: T4 is in Sep(Iodine, Pulse) = {T4}" in printed
