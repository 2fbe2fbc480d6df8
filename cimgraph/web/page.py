"""One HTML file from a template, its style sheets and its script modules."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from string import Template

from cimgraph.web.markup import Html, joined

_IMPORT = re.compile(r'^import \{([^}]*)\} from "\./(\w+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)


def _read(folder: str, name: str) -> str:
    return files("cimgraph.web").joinpath(folder).joinpath(name).read_text(encoding="utf-8")


def linked(entry: str) -> str:
    """A module of `scripts/` and all that it imports, as one script in which each has its scope."""
    done: dict[str, str] = {}

    def add(name: str) -> None:
        source = _read("scripts", f"{name}.js")
        for _, other in _IMPORT.findall(source):
            if other not in done:
                add(other)
        exported = ", ".join(found[2] for found in _EXPORT.finditer(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r"const {\1} = $\2;", source))
        done[name] = f"const ${name} = (() => {{\n{body}return {{ {exported} }};\n}})();\n"

    add(entry)
    return '"use strict";\n' + "".join(done.values())


def integrity(content: bytes) -> str:
    """The hash as a browser checks it."""
    return f"sha256-{b64encode(sha256(content).digest()).decode()}"


def page(name: str, data: object, *, scripts: str = "", policy: str = "", **parts: object) -> str:
    """The template `name`, with its `$parts` filled in and `data` for its script.

    Only that script may run, and nothing may be fetched. `scripts` allows further sources of
    scripts, and `policy` adds other directives.
    """
    script = linked(name)
    allowed = f"script-src '{integrity(script.encode())}' {scripts}"
    return Template(_read("pages", f"{name}.html")).substitute(
        {key: joined(part) for key, part in parts.items()},
        policy=f"default-src 'none'; base-uri 'none'; img-src data:; style-src 'unsafe-inline'; "
        f"{allowed}; {policy}",
        style=_read("pages", "shared.css") + _read("pages", f"{name}.css"),
        # No text in the data can end its element.
        data=Html(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")),
        script=script,
    )
