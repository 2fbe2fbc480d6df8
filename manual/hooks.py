"""MkDocs hooks. The pages are written to be read as files; these adapt them to the site."""

from __future__ import annotations

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pygments.formatters import HtmlFormatter

import cimgraph as cg
from manual import ROOT, notebook, reference
from manual.faults import faults

_CODE, _ITEM = r"(?ms:^ *(`{3,}).*?^ *\1$)", r"(?:\d+\.|-) "
_CODE_OR_LIST = re.compile(rf"{_CODE}|(?m:^(?:{_ITEM}.*\n(?:\n?  .*\n)*)+)")
_CODE_OR_LINK = re.compile(rf"{_CODE}|\]\((?!\w+:)([^)#\s]+)(#[^)\s]*)?\)")


def on_config(config: MkDocsConfig) -> None:
    config.extra["version"] = cg.__version__
    config.theme.static_templates.discard("404.html")  # it works only at the root of a server
    section = next(item["Reference"] for item in config.nav or [] if "Reference" in item)
    section += [name for name, _ in reference.pages()]


def on_files(files: Files, config: MkDocsConfig) -> None:
    made = {
        "index.md": (ROOT / "README.md").read_text(encoding="utf-8"),
        "code.css": HtmlFormatter(style="friendly").get_style_defs(".highlight"),
        **notebook.as_page(Path(config.docs_dir) / "tutorial.ipynb"),
        **dict(reference.pages()),
    }
    for name, text in made.items():
        files.append(File.generated(config, name, content=text))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    if page.file.src_uri == reference.INDEX.name:
        markdown = reference.linked_to_entries(markdown)
    folder = "" if page.file.src_uri == "index.md" else "docs"

    def in_site(link: re.Match[str]) -> str:
        if not link[2]:
            return link[0]
        path = posixpath.normpath(posixpath.join(folder, link[2]))
        if path == "README.md":
            path = "index.md"
        elif path.startswith("docs/"):
            path = re.sub(r"\.ipynb$", ".md", path.removeprefix("docs/"))
        elif (source := ROOT / path).is_file():
            # The ending makes a browser show the file, and not download it.
            path = f"source/{path.lstrip('.')}.txt"
            if path not in files.src_uris:
                files.append(File.generated(config, path, abs_src_path=str(source)))
        return f"]({path}{link[3] or ''})"

    return _CODE_OR_LIST.sub(_indented, _CODE_OR_LINK.sub(in_site, markdown))


def _indented(found: re.Match[str]) -> str:
    """In an item with several blocks, GitHub needs less indentation than Python-Markdown does."""
    if found[1] or "\n\n" not in found[0]:
        return found[0]
    spaced = re.sub(rf"\n(?={_ITEM})", "\n\n", found[0])
    return re.sub(r"(?m)^ {2,3}(?=\S)", "    ", spaced)


def on_page_content(html: str, **_: object) -> str:
    # In a table's code, a bar needs a backslash on GitHub, which Python-Markdown would show.
    return re.sub(r"<t[dh]\b.*?</t[dh]>", lambda cell: cell[0].replace(r"\|", "|"), html)


def on_post_build(config: MkDocsConfig) -> None:
    found = list(faults(Path(config.site_dir), [entry.path for entry in reference.entries()]))
    listed = reference.INDEX.read_text(encoding="utf-8")
    found += [
        f"docs/reference.md lacks {entry.name}; run python -m manual.reference"
        for entry in reference.entries()
        if f"[`{entry.name}`]" not in listed
    ]
    if found:
        raise PluginError("\n".join(found))
