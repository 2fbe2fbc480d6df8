"""Naming the language of a text that is no model file, once reading it has gone wrong."""

from __future__ import annotations

import re

from cimgraph.errors import ParseError

# How a line of each begins.
_LANGUAGES = {
    "a Mermaid diagram": r"(?:graph|flowchart)[ \t]+(?:TD|TB|BT|LR|RL)\b(?!\s*\{)|flowchart[ \t]*$"
    r"|stateDiagram\b",
    "a PlantUML diagram": r"@start(?:uml|dot)\b",
    "a TikZ picture": r"\\(?:begin\{tikz|tikz|node\b|draw\b|path\b|edge\b)",
    "R code": r"(?:[\w.]+[ \t]*(?:<-|=)[ \t]*)?(?:\w+::)?(?:dagify|graph_from_\w+|make_model)\(",
    "Python code": r"import[ \t]+(?:networkx|cimgraph|pgmpy)\b|from[ \t]+[\w.]+[ \t]+import\b"
    r"|\w+\.add_edges?\w*\(|\w+[ \t]*=[ \t]*[\w.]*(?:DiGraph|DAG|Mixture|Network)\(",
}


def refuse_other_language(text: str) -> None:
    """Raise an error that names the language of `text`, if it is one that people often paste."""
    for language, pattern in _LANGUAGES.items():
        if found := re.search(rf"^[ \t]*(?:{pattern})", text, re.MULTILINE):
            raise ParseError(
                f"this looks like {language}, which is not read; write its edges as in "
                "dag { A -> B; B -> C }",
                text.count("\n", 0, found.start()) + 1,
            ) from None
