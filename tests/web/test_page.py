"""Writing the playground: the command, the pinned files, npm and its cache."""

import io
import json
import re
import sys
import tarfile
from pathlib import Path

import pytest

import cimgraph as cg
from cimgraph.examples import example_text
from cimgraph.web import runtime
from cimgraph.web.page import integrity
from cimgraph.web.playground import html_playground
from tests.drawing_support import awkward_model


def data_of(page):
    return json.loads(re.search('id="data">(.*?)</script>', page)[1])


def test_the_command_keeps_the_files_comments_and_pins_what_it_loads(cli, tmp_path):
    model, file = tmp_path / "task.dag", tmp_path / "page.html"
    text = "# Größe </script><!--\ndag { A -> B } # $title\n"
    model.write_text(text, encoding="utf-16")
    ran = cli("playground", model, "-o", file, "--json")
    size = file.stat().st_size
    assert ran.json == {"file": str(file), "bytes": size, "offline": False, "warnings": []}
    page = file.read_text("utf-8")
    assert data_of(page)["text"] == text and page == html_playground(text)
    assert "</script><!--" not in page
    fetched = [own for own in data_of(page)["files"] if "url" in own]
    assert len(fetched) == 6
    assert all(re.search(r"@[\d.]+/", own["url"]) and own["integrity"] for own in fetched)


@pytest.mark.parametrize(
    ("arguments", "stdin", "opening"),
    [
        ([], "", example_text("mixture-vs-fused")),
        (["thyroid"], "", example_text("thyroid")),
        (["make-a-collider"], "", "# 1. Make a collider"),
        (["-"], "B ~ A", "dag {\n  A -> B\n}"),
        (["-", "--model-format", "adjacency-transposed"], "A,B\n0,1\n0,0", "dag {\n  B -> A\n}"),
    ],
    ids=["none", "example", "exercise", "formula", "named format"],
)
def test_the_page_opens_with_what_is_named(cli, tmp_path, arguments, stdin, opening):
    assert cli("playground", *arguments, "-o", tmp_path / "p.html", stdin=stdin).code == 0
    assert data_of((tmp_path / "p.html").read_text("utf-8"))["text"].startswith(opening)


@pytest.mark.parametrize(
    ("model", "output", "reason"),
    [
        ("thyroit", "p.html", "did you mean"),
        ("thyroid", "p.pdf", ".html"),
        ("-", "p.html", "line 2"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, model, output, reason):
    ran = cli("playground", model, "-o", tmp_path / output, stdin="dag {\n A -> }")
    assert ran.code == 2 and reason in ran.err and not list(tmp_path.iterdir())


def test_a_doubtful_reading_is_warned_of_once(cli, tmp_path):
    ran = cli("playground", "-", "-o", tmp_path / "p.html", stdin="dag { A -> B, C }")
    assert ran.code == 0 and ran.err.count("stands alone") == 1


def test_without_graphviz_the_page_still_opens_with_a_picture(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    monkeypatch.setattr("cimgraph.drawing.graphviz._load_fonts", lambda: None)
    m = awkward_model()
    pictures = re.search(
        '<div id="pictures">(.*?)<div id="asking">', html_playground(m), re.DOTALL
    )[1]
    assert pictures.count('class="node"') == 3 * len(m.variables) and "<b>a" not in pictures
    assert pictures.count('class="edge"') == len(m.edges) + sum(map(len, m.dags))


def test_the_scripts_are_checked_against_the_pinned_packages():
    package = Path(cg.__file__).parent / "web" / "scripts" / "package.json"
    checked = {f"{k}@{v}" for k, v in json.loads(package.read_text())["devDependencies"].items()}
    assert {file.package for file in runtime.PINNED} <= checked


@pytest.fixture
def npm(tmp_path, monkeypatch):
    """One small pinned file, and an npm that packs whatever `content` it is given."""
    if sys.platform == "win32":
        pytest.skip("the stand-in for npm is a shell script")
    pinned = runtime.Pinned("tiny@1.0.0", "dist/a.js", 4, integrity(b"good")[7:])
    monkeypatch.setattr(runtime, "PINNED", (pinned,))
    monkeypatch.setenv("CIMGRAPH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(content, script='/bin/cp "${0%/*}/tiny.tgz" "$5"'):
        with tarfile.open(tmp_path / "tiny.tgz", "w:gz") as archive:
            member = tarfile.TarInfo("package/dist/a.js")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "npm").chmod(0o755)

    return install


def test_offline_says_what_to_install_without_npm(npm, cli, tmp_path):
    ran = cli("playground", "--offline", "-o", tmp_path / "p.html")
    assert ran.code == 2 and "install Node.js" in ran.err and not (tmp_path / "p.html").exists()


def test_npm_is_asked_once_and_again_if_the_cache_is_damaged(npm, tmp_path):
    npm(b"good")
    page = html_playground(offline=True)
    assert runtime.CDN not in page and 'id="a.js"' in page
    npm(b"", script="echo no network >&2; exit 1")
    assert html_playground(offline=True) == page
    (tmp_path / "cache" / "tiny@1.0.0" / "a.js").write_bytes(b"evil")
    with pytest.raises(cg.FileError, match=r"npm could not fetch tiny@1\.0\.0: no network"):
        html_playground(offline=True)


def test_a_package_that_is_not_the_pinned_one_is_refused(npm, tmp_path):
    npm(b"evil")
    with pytest.raises(cg.FileError, match="is not the pinned file"):
        runtime.pinned_files()
    assert not (tmp_path / "cache").exists()
