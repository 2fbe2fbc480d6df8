"""The files that `draw` writes, each opened by a program that is not ours."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import cimgraph as cg
from cimgraph.drawing.dot import MAX_PIXELS
from cimgraph.drawing.tex_text import _COMMANDS, _NATIVE, tex_text
from tests.drawing_support import AWKWARD, GATED, SVG, awkward_model, read_svg, texts_in

pygraphviz = pytest.importorskip("pygraphviz")

EVERYTHING = {"view": ["mixture", "fused", "summary", "fci"], "query": AWKWARD[:2], "audit": True}


def run(*command, folder):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    out = done.stdout.decode(errors="replace")
    assert done.returncode == 0, out[-2000:]
    return out


def pdflatex(file):
    log = run(
        "pdflatex", "-halt-on-error", "-interaction=nonstopmode", file.name, folder=file.parent
    )
    assert "(1 page" in log.replace("\n", "")
    assert "Missing character" not in file.with_suffix(".log").read_text("latin-1")
    return file.with_suffix(".pdf")


def assert_names_in(pdf):
    text = run("pdftotext", "-raw", "-enc", "UTF-8", pdf.name, "-", folder=pdf.parent)
    assert [name for name in AWKWARD if name.replace(" ", "") not in text.replace(" ", "")] == []


def test_names_stay_text_in_svg(tmp_path):
    cg.draw(awkward_model(), tmp_path / "p.svg", **EVERYTHING)
    texts = texts_in((tmp_path / "p.svg").read_bytes())
    assert set(AWKWARD) <= set(texts)
    assert f"DAG 0 ({AWKWARD[-1]}=<i>)" in texts


def test_graphviz_reads_the_dot_file_as_the_same_picture(tmp_path):
    picture = cg.draw(awkward_model(), tmp_path / "p.dot", **EVERYTHING)
    graph = pygraphviz.AGraph(string=(tmp_path / "p.dot").read_text("utf-8"))
    rendered = graph.draw(format="svg", prog="dot")
    assert sorted(texts_in(rendered)) == sorted(texts_in(picture.svg))
    ours, theirs = (
        [float(n) for n in ElementTree.fromstring(svg).get("viewBox").split()[2:]]
        for svg in (picture.svg, rendered)
    )
    assert theirs == pytest.approx(ours, abs=12)


def test_the_three_marks_are_distinct_in_every_text_format(tmp_path):
    g = cg.MixedGraph(["a", "b", "c"])
    g.add_edge("a", "b", "o", ">")
    g.add_edge("b", "c", "-", "o")
    picture = cg.draw(g, tmp_path / "p.dot")
    graph = pygraphviz.AGraph(str(tmp_path / "p.dot"))
    ends = [(e.attr["arrowtail"], e.attr["arrowhead"]) for e in graph.edges()]
    assert ends == [("odot", "normal"), ("none", "odot")]
    picture.save(tmp_path / "p.tikz")
    tikz = (tmp_path / "p.tikz").read_text()
    assert "{ring}-{arrowhead}] (v0) -- (v1)" in tikz and " -{ring}] (v1) -- (v2)" in tikz
    marks = [e for e in ElementTree.fromstring(picture.svg).iter() if "mark" in e.get("class", "")]
    assert [e.tag.removeprefix(SVG) for e in marks] == ["ellipse", "polygon", "path", "ellipse"]


def test_names_stay_text_in_pdf(tmp_path):
    cg.draw(awkward_model(), tmp_path / "p.pdf", **EVERYTHING)
    assert_names_in(tmp_path / "p.pdf")


def test_a_png_has_ink_the_lit_path_and_a_clear_margin(tmp_path):
    image_module = pytest.importorskip("PIL.Image")
    cg.draw(awkward_model(), tmp_path / "p.PNG", **EVERYTHING)
    image = image_module.open(tmp_path / "p.PNG").convert("RGB")
    assert (0x00, 0x62, 0xB8) in {colour for _, colour in image.getcolors(2**24)}
    left, top, right, bottom = image.point(lambda value: 255 * (value < 200)).getbbox()
    assert min(left, top, image.width - right, image.height - bottom) >= 8


def test_a_very_wide_picture_fits_a_png_and_a_page_of_tex(tmp_path):
    picture = cg.draw(cg.Mixture([[(i, i + 1) for i in range(299)]]), tmp_path / "p.png")
    width = int.from_bytes((tmp_path / "p.png").read_bytes()[16:20], "big")
    assert width == pytest.approx(MAX_PIXELS, rel=0.01)
    picture.save(tmp_path / "p.tex")
    pdflatex(tmp_path / "p.tex")


def test_tikz_compiles_and_keeps_names(tmp_path):
    cg.draw(awkward_model(), tmp_path / "p.tex", **EVERYTHING)
    pdf = pdflatex(tmp_path / "p.tex")
    if "lmodern.sty" not in (tmp_path / "p.log").read_text("latin-1"):
        pytest.skip("lmodern is not installed, and text cannot be read back from bitmap fonts")
    assert_names_in(pdf)


def test_bare_tikz_and_every_character_compile_in_a_users_document(tmp_path):
    cg.draw(cg.parse(GATED), tmp_path / "a.tikz", query=("A", "D", "E"))
    cg.draw(cg.example("waves-and-selection"), tmp_path / "b.tikz", view="fci", audit=True)
    lines = (tmp_path / "a.tikz").read_text().splitlines()
    preamble = [line[1:] for line in lines if line.startswith("%   ")]
    characters = [*map(chr, range(32, 127)), *sorted(_NATIVE), *_COMMANDS, *"αλΩ₁²ǎṣ"]
    body = [r"\tiny", *(tex_text(c) for c in characters), "", r"\scalebox{0.3}{"]
    body += [r"\input{a.tikz}\input{b.tikz}}"]
    document = [r"\documentclass{article}", r"\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}"]
    document += [*preamble, r"\begin{document}", *body, r"\end{document}"]
    (tmp_path / "paper.tex").write_text("\n".join(document), "utf-8")
    pdflatex(tmp_path / "paper.tex")


def test_letters_that_pdflatex_lacks_are_announced_and_still_compile(tmp_path):
    with pytest.warns(cg.CimgraphWarning, match="no font for 年 齢"):
        cg.draw(cg.Mixture([[("年齢", "β")]]), tmp_path / "p.tex")
    assert "[U+5E74]" in (tmp_path / "p.tex").read_text()
    pdflatex(tmp_path / "p.tex")


def test_the_command_draws_what_python_draws(cli, tmp_path):
    file = tmp_path / "with space.svg"
    options = "--view", "fused,fci", "--between", "O1", "O3", "--given", "O2", "--audit"
    ran = cli("draw", "fci-failure", "-o", file, *options, "--json")
    m = cg.example("fci-failure")
    picture = cg.draw(m, view=["fused", "fci"], query=("O1", "O3", "O2"), audit=True)
    assert file.read_text("utf-8") == picture.svg
    assert ran.json == {
        "file": str(file),
        "format": "svg",
        "captions": list(picture.captions),
        "warnings": [],
    }
    assert "the arrowhead at O2 is false" in picture.captions[-1]


def test_the_command_writes_nothing_to_standard_error(tmp_path):
    command = [sys.executable, "-m", "cimgraph", "draw", "thyroid", "-o", "p.png"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "Wrote p.png\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["draw", "-o", "p.jpg"], "the ending .jpg is unknown; use one of .svg, .png"),
        (["draw", "-o", "p"], "its name has no ending"),
        (["draw", "-o", "nowhere/p.svg"], "its folder does not exist"),
        (["draw", "-o", "folder.svg"], "it is a folder"),
        (["draw", "-o", "old.svg", "--view", "nope"], "unknown view 'nope'"),
        (["draw", "-o", "old.svg", "--given", "T"], "add --between"),
        (["draw", "-o", "old.svg", "--between", "X1", "X9"], "unknown variable 'X9'"),
        (["report", "-o", "old.svg"], "use one of .html"),
        (["report", "-o", "nowhere/p.html"], "its folder does not exist"),
    ],
)
def test_a_bad_request_leaves_the_folder_as_it_was(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.svg").write_text("old")
    (tmp_path / "folder.svg").mkdir()
    ran = cli(arguments[0], "thyroid", *arguments[1:])
    assert ran.code == 2 and message in ran.err
    assert sorted(file.name for file in tmp_path.iterdir()) == ["folder.svg", "old.svg"]
    assert (tmp_path / "old.svg").read_text() == "old"


@pytest.mark.parametrize(("command", "file"), [("draw", "p.svg"), ("report", "p.html")])
def test_without_the_extra_one_line_says_what_to_install(cli, tmp_path, monkeypatch, command, file):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    ran = cli(command, "thyroid", "-o", tmp_path / file)
    assert ran.code == 2 and "'.[draw]'" in ran.err and ran.err.count("\n") == 1


def test_the_pictures_in_the_docs_are_what_their_commands_draw(cli, tmp_path, monkeypatch):
    docs = Path(__file__).resolve().parents[2] / "docs"
    page = "".join((docs / name).read_text("utf-8") for name in ("drawing.md", "interventions.md"))
    monkeypatch.chdir(tmp_path)
    for line in re.findall(r"^\$ cimgraph (draw .*)", page, re.MULTILINE):
        assert cli(*line.split()).code == 0
    shown = re.findall(r"\(images/(.*?)\)", page)
    assert shown
    for name in shown:
        # Places depend on the fonts at hand, so only the content is compared.
        kept, fresh = ((folder / name).read_bytes() for folder in (docs / "images", tmp_path))
        assert texts_in(kept) == texts_in(fresh)
        assert [(e.names, e.marks, e.tone) for e in read_svg(kept)[1]] == [
            (e.names, e.marks, e.tone) for e in read_svg(fresh)[1]
        ]
