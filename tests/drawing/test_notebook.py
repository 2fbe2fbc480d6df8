"""How results show themselves in Jupyter, and the tutorial run from top to bottom."""

import sys
from pathlib import Path

import pytest

import cimgraph as cg
from tests.drawing_support import texts_in

pytest.importorskip("pygraphviz")

DOCS = Path(__file__).resolve().parents[2] / "docs"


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


def test_the_tutorial_runs_and_its_solutions_hold(tmp_path):
    nbformat, nbclient = map(pytest.importorskip, ("nbformat", "nbclient"))
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    client = nbclient.NotebookClient(
        notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}
    )
    # With no kernel folders, the kernel is this Python and not one that the user installed.
    client.km = client.create_kernel_manager()
    client.km.kernel_spec_manager.kernel_dirs = []
    client.execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    pictures = [o.data["image/svg+xml"] for o in outputs if "image/svg+xml" in o.get("data", ())]
    said = " ".join(text for svg in pictures for text in texts_in(svg))
    assert "X1 and X3 are d-separated in M" in said and "X1 and X3 are d-connected in F" in said
    assert "the arrowhead at O2 is false" in said
    assert "A counterexample to the soundness of earlier_is_a_cause" in said
    printed = "".join(output.get("text", "") for output in outputs)
    assert "step 4: tail at T4 on Pulse - T4: T4 is in Sep(Iodine, Pulse) = {T4}" in printed
