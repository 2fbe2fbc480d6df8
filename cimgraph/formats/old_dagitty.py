"""dagitty's format before version 2.3: variables with their status, a blank line, then children."""

from __future__ import annotations

import re
from urllib.parse import unquote

from cimgraph.errors import ParseError
from cimgraph.formats.written_dag import WrittenDag

_NUMBER = r"-?\d+(?:\.\d+)?"
_VARIABLE = re.compile(rf"([^\s{{}}<>,;]+)\s+([01]|[EOAUS]{{1,4}})(?:\s+@({_NUMBER},{_NUMBER}))?")
_OPTIONS = {"E": "exposure", "O": "outcome", "A": "adjusted"}

Lines = list[tuple[int, str]]


def is_old_dagitty(text: str) -> bool:
    """Whether the text lists variables with a status, and then speaks mostly of those."""
    variables, rest = _sections(text)
    if any(found[3] for _, found in variables):
        return True
    names = {found[1] for _, found in variables}
    if not rest or all(map(str.isdigit, names)):
        return False
    statuses = {found[2] for _, found in variables}
    is_apart = rest[0][0] > variables[-1][0] + 1
    words = [word for _, line in rest for word in line.split() if word[0] != "@"]
    known = sum(word in names or word in ("0", "1") for word in words)
    # In an edge list, what looks like a status is a variable, and may come again.
    return 2 * known > len(words) and (is_apart or ("1" in statuses and len(statuses) > 1))


def read_old_dagitty(text: str) -> WrittenDag:
    """The DAG. As in dagitty, an edge that is listed both ways is `<->`."""
    dag = WrittenDag()
    variables, rest = _sections(text)
    for line, (name, status, position) in ((line, found.groups()) for line, found in variables):
        name = dag.add_variable(unquote(name), line)
        dag.variables[name] |= {option: "" for key, option in _OPTIONS.items() if key in status}
        dag.variables[name] |= {"pos": position} if position else {}
        dag.latent |= {name} if "U" in status else set()
        dag.selection |= {name} if "S" in status else set()
    if {found[2] for _, found in variables} in ({"E"}, {"O"}, {"A"}, {"U"}, {"S"}):
        reason = "this was read in dagitty's old format, where the second word is a status; if it"
        dag.doubt("format", f"{reason} is a variable, choose the format edgelist", variables[0][0])
    edges = _edges(rest, list(dag.variables))
    for (u, v), line in edges.items():
        (dag.add_common_cause if (v, u) in edges and u != v else dag.add_edge)(u, v, line)
    return dag


def _sections(text: str) -> tuple[list[tuple[int, re.Match[str]]], Lines]:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line and line[0] != "#"]
    variables: dict[str, tuple[int, re.Match[str]]] = {}
    for number, line in lines:
        found = _VARIABLE.fullmatch(line)
        if found is None or found[1] in variables or line.split() in (["0", "1"], ["0", "0"]):
            break
        variables[found[1]] = number, found
    return list(variables.values()), lines[len(variables) :]


def _edges(lines: Lines, names: list[str]) -> dict[tuple[str, str], int]:
    rows = [(n, [unquote(w) for w in line.split() if w[0] != "@"]) for n, line in lines]
    if len(rows) == len(names) and all(
        len(words) == len(names) and set(words) <= {"0", "1"} for _, words in rows
    ):
        rows = [
            (line, [u, *(v for v, entry in zip(names, words, strict=True) if entry == "1")])
            for u, (line, words) in zip(names, rows, strict=True)
        ]
    known = set(names)
    for line, words in rows:
        for word in (word for word in words if word not in known):
            raise ParseError(
                f"{word} is not among the variables at the top of this file in dagitty's old "
                f"format; add the line '{word} 1' there, and write a space in a name as %20",
                line,
            )
    return {(words[0], v): line for line, words in rows for v in words[1:]}
