"""The list of commands in `--help`, grouped by what people came to do."""

from __future__ import annotations

from inspect import cleandoc
from typing import Any

from typer.core import TyperGroup

GROUPS = {
    "Look at a model": ["examples", "show", "draw"],
    "Ask what is independent of what, and why": [
        "dsep",
        "paths",
        "ancestors",
        "separators",
        "independencies",
        "exact",
    ],
    "Check or find a counterexample": ["check", "find", "diff", "twin", "identify"],
    "Run an algorithm on a model": ["cim", "cim-plus", "pc", "fci", "rfci", "cci", "compare"],
    "Test your own algorithm": ["falsify", "audit", "ancestral-graph", "export"],
    "Teach a class": ["playground", "report"],
    "Work with samples": ["discover", "simulate", "generate", "experiment"],
}


class GroupedCommands(TyperGroup):
    """Typer's own grouping needs rich, which is slow to import."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        with formatter.section("Commands"):
            for title, names in GROUPS.items():
                with formatter.section(title):
                    formatter.write_dl([(name.ljust(width), self._summary(name)) for name in names])

    def _summary(self, name: str) -> str:
        return cleandoc(self.commands[name].help or "").partition("\n\n")[0]
