"""Every example in the README and the manual runs, in page order, in an empty folder.

A `pycon` block is a doctest. In a `console` block each `$ cimgraph` line is run, and the lines
below it must match what it prints, with `...` for anything. A block with a `title` is saved as that
file.
"""

import doctest
import re
import shlex
import warnings
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(cli, body):
    for command, expected in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
        program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
        assert program == "cimgraph", f"put commands that the tests cannot run in sh: {command}"
        target = None
        if arguments[-2:-1] == [">"]:
            *arguments, _, target = arguments
        ran = cli(*arguments)
        if target:
            Path(target).write_text(ran.out, encoding="utf-8")
        printed = ran.err + ("" if target else ran.out)
        assert ran.code != 2 or "error:" in expected, f"{command}\n{printed}"
        assert not expected or doctest.OutputChecker().check_output(expected, printed, FLAGS), (
            f"{command}\n{printed}"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    variables = {}
    for language, title, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "console":
            run_console(cli, body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, variables, page.name, str(page), 0)
            report = []
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
                runner.run(test, out=report.append, clear_globs=False)
            assert not runner.failures, "".join(report)
            variables = test.globs
        else:
            assert language not in ("python", "dag"), (
                f"give this block a title or use pycon:\n{body}"
            )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
