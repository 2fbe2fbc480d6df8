"""HTML in which text stays text: a string is escaped unless it is `Html` already."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape

_ARROW = re.compile(r"(?<= )(?:(?:&lt;|[o*])?--?(?:&gt;|[o*])|&lt;--?|---)(?= )")  # once escaped


class Html(str):
    """Markup that can go into a page as it is."""


def joined(*parts: object) -> Html:
    """The parts in a row. Lists and generators are spread out, and None is left out."""

    def spell(part: object) -> str:
        if isinstance(part, str):
            return part if isinstance(part, Html) else escape(part)
        if isinstance(part, Iterable) and not isinstance(part, tuple):
            return joined(*part)
        return "" if part is None else escape(str(part))

    return Html("".join(map(spell, parts)))


def attributes(**values: object) -> str:
    """Attributes, each after a space. `data_key` is `data-key`; None and False are left out."""
    return "".join(
        f' {key.replace("_", "-")}="{"" if value is True else escape(str(value))}"'
        for key, value in values.items()
        if value is not None and value is not False
    )


def tag(name: str, *children: object, **values: object) -> Html:
    """An element. Classes follow its name, with dots.

    >>> tag("p.key", "A -> B", tag("b", "<i>"), data_line=3)
    '<p class="key" data-line="3">A -&gt; B<b>&lt;i&gt;</b></p>'
    """
    name, *classes = name.split(".")
    start = f"<{name}{attributes(**{'class': ' '.join(classes).strip() or None}, **values)}>"
    return Html(start if name == "input" else f"{start}{joined(*children)}</{name}>")


def prose(text: object) -> Html:
    """Text in which no line ends inside an arrow."""
    return Html(_ARROW.sub(r'<span class="arrow">\g<0></span>', escape(str(text))))


def button(text: object, kind: str = "", **values: object) -> Html:
    """A button that submits nothing."""
    return tag(f"button.{kind}" if kind else "button", text, type="button", **values)
