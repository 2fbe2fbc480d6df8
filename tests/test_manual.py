"""The parts of the site's build that need no MkDocs. `.ci/check-manual` runs the whole."""

import json

import pytest

import cimgraph as cg
from manual import ROOT, notebook, reference
from manual.faults import faults


def test_the_list_of_public_names_is_current():
    stored = reference.INDEX.read_text(encoding="utf-8")
    assert stored == reference.index(), "run python -m manual.reference"
    assert all(f"[`{name}" in stored for name in cg.__all__)


def test_the_tutorial_keeps_each_saved_output():
    path = ROOT / "docs" / "tutorial.ipynb"
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    files = notebook.as_page(path)
    page = files.pop("tutorial.md")
    assert files and all(f"]({name})" in page and "<svg" in files[name] for name in files)
    assert len(files) + page.count(".output}") == sum(len(c.get("outputs", [])) for c in cells)


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a href="b.html#cimgraph.cim"></a><a href="https://example.org"></a>', None),
        ('<a href="c.html"></a>', "not in the site"),
        ('<a href="."></a>', "not in the site"),
        ('<img src="gone.svg">', "not in the site"),
        ('<a href="b.html#gone"></a>', "no such anchor"),
        ('<a href="#cimgraph.cim"></a>', "no such anchor"),
        ('<script src="//example.org/a.js"></script>', "another host"),
        ('<link href="https://example.org/a.css">', "another host"),
    ],
)
def test_a_fault_in_a_page_is_found(tmp_path, html, fault):
    (tmp_path / "a.html").write_text(html)
    (tmp_path / "b.html").write_text('<h2 id="cimgraph.cim"></h2>')
    assert [fault in found for found in faults(tmp_path, ["cimgraph.cim"])] == [True] * bool(fault)


def test_a_missing_entry_and_a_remote_font_are_found(tmp_path):
    (tmp_path / "a.css").write_text("@font-face { src: url('https://example.org/a.woff') }")
    assert list(faults(tmp_path, ["cimgraph.cim"])) == [
        "a.css loads https://example.org/a.woff from another host",
        "the public name cimgraph.cim has no entry",
    ]
