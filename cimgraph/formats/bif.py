"""The structure of a Bayesian network in BIF. Its states and probabilities are skipped."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cimgraph.errors import LimitError, ParseError
from cimgraph.formats.written_dag import WrittenDag, line_at
from cimgraph.limits import MAX_NESTING

_NAME = r'"[^"\n]*"|[^\s"(){},|;]+'
_PIECE = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)|[{}]', re.DOTALL)
_VARIABLE = re.compile(rf"variable\s+({_NAME})", re.IGNORECASE)
_FAMILY = re.compile(r"probability\s*\((.*)\)", re.IGNORECASE | re.DOTALL)


def read_bif(text: str) -> WrittenDag:
    """The DAG that the `probability` blocks give."""
    dag = WrittenDag()
    declared: dict[str, int] = {}
    families: dict[str, tuple[int, list[str]]] = {}
    for line, head in _heads(text):
        if variable := _VARIABLE.fullmatch(head):
            declared[dag.add_variable(variable[1].strip('"'), line)] = line
        elif (family := _FAMILY.fullmatch(head)) and (names := re.findall(_NAME, family[1])):
            child, *parents = (name.strip('"') for name in names)
            if "|" in family[1] and len(re.findall(_NAME, family[1].partition("|")[0])) != 1:
                raise ParseError("one variable stands before the bar, as in ( C | A, B )", line)
            if child in families:
                raise ParseError(f"{child} has a second probability block; keep one", line)
            families[child] = line, parents
        elif not re.fullmatch(r"(?i)network(?:[ \t][^\n]*)?", head):
            raise ParseError(
                "expected a block of BIF, as in variable A { ... } or probability ( B | A ) "
                f"{{ ... }}, but found '{' '.join(head.split())[:60]}'",
                line,
            )
    for child, (line, parents) in families.items():
        for name in (child, *parents):
            if name not in declared:
                raise ParseError(f"{name} is not declared; add variable {name} {{ ... }}", line)
        for parent in parents:
            dag.add_edge(parent, child, line)
    for name in (name for name in declared if name not in families):
        reason = f"{name} has no probability block, so it was read as having no parents; add one"
        dag.doubt("no block", reason, declared[name])
    return dag


def _heads(text: str) -> Iterator[tuple[int, str]]:
    """What stands before each outermost pair of braces, without comments, and its line."""
    head: list[str] = []
    depth, place, line = 0, 0, 1
    for piece in _PIECE.finditer(text):
        line += text.count("\n", place, piece.end())
        if depth == 0:
            head += [text[place : piece.start()], piece[0] if piece[0][0] == '"' else " "]
        place = piece.end()
        if piece[0] == "{" and depth == 0:
            words = "".join(head).lstrip(" \t\n;")
            yield line - words.count("\n"), words.strip()
            head = []
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth < 0:
            raise ParseError("this '}' closes nothing", line)
        if depth > MAX_NESTING:
            raise LimitError(f"line {line}: braces nest deeper than the limit of {MAX_NESTING}")
    if depth or ("".join(head) + text[place:]).strip(" \t\n;"):
        raise ParseError("the file ends inside a block of BIF", line_at(text, len(text.rstrip())))
