"""Adjacency matrices and adjacency lists as models."""

from __future__ import annotations

import re
from typing import Any

from cimgraph.errors import CimgraphError, ParseError
from cimgraph.formats.edge_lists import rows_of
from cimgraph.formats.matrices import is_numbering, matrix_edges
from cimgraph.formats.matrix_files import entry_in, read_matrix, read_npy
from cimgraph.formats.written_dag import WrittenDag

#: The comment with which networkx begins an adjacency list.
NETWORKX_STAMP = re.compile(r"(?m)^# GMT \w{3} \w{3} ")


def is_adjacency_matrix(text: str) -> bool:
    """Whether the text is a matrix, perhaps a faulty one, and no list of numbered edges."""
    last = [line for line in text.rstrip(" \t\n,;").rsplit("\n", 3)[-3:] if line.strip()]
    tail = [list(map(entry_in, re.split(r'[\s,;"]+', line))) for line in last]
    numbers = max((sum(isinstance(cell, float) for cell in row) for row in tail), default=0)
    has_corner = re.match(r'\n*(?:"")?[,;\t]', text)
    if not (numbers or has_corner):
        return False
    has_zeros = any(row.count(0) > 1 for row in tail)
    try:
        names, rows = read_matrix(_without_r_margins(text), blank_is_zero=True)
    except CimgraphError:
        return len(last) > 1 and (has_zeros or (numbers > 4 and "." not in last[-1]))
    is_named = names is not None and not is_numbering(list(map(str, names)))
    if len(rows) > 3 or (has_zeros and (is_named or len(rows) == 3)):
        return numbers > 3 or has_zeros or is_named
    if any(row[i] != 0 or None in map(_value, row) for i, row in enumerate(rows)):
        return False
    # Two lines such as `0 1` and `2 0` are two edges.
    return len(rows) > 2 or (len(rows) == 2 and (is_named or not (rows[0][1] and rows[1][0])))


def read_adjacency_matrix(data: str | bytes, format: str | None) -> WrittenDag:
    """The DAG of a matrix in text or in a `.npy` file. With no format, its rows are the parents."""
    if isinstance(data, bytes):
        own, rows = None, read_npy(data)
    else:
        own, rows = read_matrix(_without_r_margins(data), blank_is_zero=True)
    names = list(map(str, own or range(len(rows))))
    dag = WrittenDag()
    for name in names:
        dag.add_variable(name, None)
    if own is None and names:
        dag.remarks.append(f"the matrix has no names, so its rows are called 0 to {names[-1]}")
    if format not in (None, "adjacency", "adjacency-transposed"):
        for u, v, at_u, at_v, _ in matrix_edges(rows, str(format), names):
            dag.add_marked(str(u), str(v), (at_u, at_v), None)
        return dag
    for i, (u, row) in enumerate(zip(names, rows, strict=True)):
        for j, (v, entry) in enumerate(zip(names, row, strict=True)):
            if _value(entry) is None:
                raise ParseError(
                    f"row {u}, column {v} of the matrix holds {entry!r}; write a number, and 0 for "
                    "no edge"
                )
            if _value(entry):
                if _value(rows[j][i]):
                    raise _both_ways(u, v)
                dag.add_edge(*((v, u) if format == "adjacency-transposed" else (u, v)), None)
    if format is None and dag.edges:
        u, v = next(iter(dag.edges))
        dag.remarks.append(
            f"the matrix was read with rows pointing at columns: row {u}, column {v} is "
            f"{u} -> {v}. Choose the format adjacency to confirm that, or adjacency-transposed if "
            "the rows are the children, as in pcalg and LiNGAM"
        )
    return dag


def read_adjacency_list(text: str) -> WrittenDag:
    """The DAG of lines that each hold a variable and then its children."""
    dag = WrittenDag()
    rows = rows_of(text)
    parents = {row.cells[0] for row in rows}
    is_complete = NETWORKX_STAMP.search(text)
    for line, (parent, *children) in rows:
        dag.add_variable(parent.removesuffix(":"), line)
        for child in children:
            if is_complete and child not in parents:
                raise ParseError(
                    f"{child} has no line of its own, so it may be half of a name with a space; "
                    "save the graph with delimiter=','",
                    line,
                )
            dag.add_edge(parent.removesuffix(":"), child, line)
    if is_complete:
        dag.remarks.append(
            "an adjacency list does not say whether its graph was directed; each line was read as "
            "a parent and its children"
        )
    return dag


def _both_ways(u: str, v: str) -> ParseError:
    if u == v:
        return ParseError(f"the diagonal of an adjacency matrix must be 0, but is not at {u}")
    return ParseError(
        f"the matrix joins {u} and {v} in both directions, so the edge is undirected, or a cycle; "
        "keep one of the two entries. If the numbers code marks, choose the format pcalg or "
        "causal-learn"
    )


def _value(entry: Any) -> float | None:
    return None if isinstance(entry, str) or entry != entry else float(entry)


def _without_r_margins(text: str) -> str:
    """R prints `[,1]` and `[1,]` beside a matrix that has no names."""
    return re.sub(r"\[,\d+\]|\[\d+,\]", "", text)
