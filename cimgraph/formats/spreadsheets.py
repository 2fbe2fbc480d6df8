"""Keeping users' text from running as a formula when a spreadsheet opens our CSV."""

from __future__ import annotations

import re

_FORMULA = re.compile(r"'*(?![-+]\d+(?:\.\d+)?$)\s*[-+=@]")


def guarded(text: str) -> str:
    """The text, after an apostrophe if it begins as a formula does."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell[1:]) else cell
