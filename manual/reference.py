"""The API reference: `docs/reference.md` lists the public names, and the site has their entries.

`python -m manual.reference` writes that list again from the docstrings.
"""

from __future__ import annotations

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import cimgraph as cg
from manual import ROOT

INDEX = ROOT / "docs" / "reference.md"

# A name goes under the longest of these that its module begins with, and in their order.
SECTIONS = {
    "Models": "model.mixture formats.model_files examples language.writer model",
    "Separation": "separation.queries separation.explanation separation",
    "Exact independence": "exact",
    "Claims": "language claims model.claims",
    "Discovery": "discovery.algorithms.cim discovery.algorithms.cim_plus discovery.algorithms "
    "discovery discovery.algorithms.causal_learn model.mixed_graph",
    "Testing an algorithm": "verify.soundness verify spaces strategies",
    "Finding models": "solver.find solver.specifications solver",
    "Other tools": "formats",
    "Pictures and pages": "drawing web",
    "Samples": "data.discover data.tables data",
    "Errors": "errors",
}

_OPENING = """\
# API reference

Every public name, as in `import cimgraph as cg` and `cg.d_separated`. Each leads to its docstring,
which gives the parameters, the result, the errors and an example. `help(cg.d_separated)` prints the
same. Where an example uses a public name without `cg.`, import it from `cimgraph` or
`cimgraph.strategies`. [The library](library.md) shows how the names fit together.

<!-- Written from the docstrings by `python -m manual.reference`. -->
"""


class Entry(NamedTuple):
    name: str
    module: str
    thing: Any

    @property
    def path(self) -> str:
        return f"cimgraph.{self.name}"

    @property
    def source(self) -> str:
        stem = f"cimgraph/{self.module.replace('.', '/')}"
        return f"{stem}/__init__.py" if (ROOT / stem).is_dir() else f"{stem}.py"

    @property
    def docstring(self) -> str:
        if callable(self.thing):
            return inspect.getdoc(self.thing) or ""
        # Python keeps no docstring for a type alias, so it is read from below the assignment.
        text = (ROOT / self.source).read_text(encoding="utf-8")
        found = re.search(rf'^{self.name}\b.*\n"""([^"](?s:.*?))"""', text, re.MULTILINE)
        return found[1] if found else ""


@cache
def entries() -> list[Entry]:
    """The public names, with the modules that define them."""
    stub = ast.parse((ROOT / "cimgraph" / "__init__.pyi").read_text(encoding="utf-8"))
    return [
        Entry(alias.name, line.module, getattr(cg, alias.name))
        for line in stub.body
        if isinstance(line, ast.ImportFrom) and line.module
        for alias in line.names
    ] + [
        Entry(f"strategies.{name}", "strategies", getattr(cg.strategies, name))
        for name in cg.strategies.__all__
    ]


def sections() -> dict[str, list[Entry]]:
    """The entries under each title, with the functions first."""
    titles = {start: title for title, starts in SECTIONS.items() for start in starts.split()}

    def place(entry: Entry) -> str:
        fitting = [start for start in titles if f"{entry.module}.".startswith(f"{start}.")]
        if not fitting:
            raise LookupError(f"add {entry.module}, for {entry.name}, to SECTIONS in {__file__}")
        return max(fitting, key=len)

    def order(entry: Entry) -> tuple[bool, int]:
        leads = inspect.isroutine(entry.thing) or entry.name in ("Mixture", "CimgraphError")
        return not leads, list(titles).index(place(entry))

    ordered = sorted(entries(), key=order)
    return {title: [e for e in ordered if titles[place(e)] == title] for title in SECTIONS}


def index() -> str:
    """The text of `docs/reference.md`."""
    lines = [_OPENING]
    for title, own in sections().items():
        lines += [f"## {title}\n", "| name | summary |", "| --- | --- |"]
        lines += [f"| [`{e.name}`](../{e.source}) | {_summary(e)} |" for e in own] + [""]
    return "\n".join(lines)


def _summary(entry: Entry) -> str:
    paragraph = " ".join(entry.docstring.partition("\n\n")[0].split())
    return re.split(r"(?<=[.?]) (?=[A-Z`])", paragraph)[0].replace("|", r"\|")


def _page_name(title: str) -> str:
    return f"reference/{title.lower().replace(' ', '-')}.md"


def pages() -> Iterator[tuple[str, str]]:
    """The name and text of each section's page, which mkdocstrings fills in."""
    for title, own in sections().items():
        yield _page_name(title), "\n\n".join([f"# {title}", *(f"::: {e.path}" for e in own)])


def linked_to_entries(text: str) -> str:
    """The index as the site shows it: a name leads to its entry, and not to its source file."""
    for title, own in sections().items():
        for e in own:
            text = text.replace(
                f"[`{e.name}`](../{e.source})", f"[`{e.name}`]({_page_name(title)}#{e.path})"
            )
    return text


if __name__ == "__main__":
    INDEX.write_text(index(), encoding="utf-8")
