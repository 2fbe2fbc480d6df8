"""The text on an edge of F that says in which DAGs it holds."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from cimgraph.model.bits import members
from cimgraph.model.contexts import describe
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge

_LONGEST_LIST = 24  # characters in a list of DAG numbers


def gate_labels(m: Mixture, edges: Iterable[Edge]) -> dict[Edge, str]:
    """When each of these edges holds, unless it always does."""
    gates: dict[Edge, list[str]] = {}
    for u, v, tests in m.gates or ():
        gates.setdefault((u, v), []).append(describe(tests))
    held = dict(zip(m.edges, m.structure.edge_dags.values(), strict=True))
    return {
        edge: " or ".join(dict.fromkeys(gates[edge])) if gates else _numbered(dags, len(m.dags))
        for edge in edges
        if (dags := held[edge]) != m.structure.every
    }


def _numbered(dags: int, total: int) -> str:
    """`DAGs 0–2, 5`, or a count where that would be long."""
    runs = [
        [dag for _, dag in run]
        for _, run in groupby(enumerate(members(dags)), key=lambda pair: pair[1] - pair[0])
    ]
    text = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    if len(text) > _LONGEST_LIST:
        return f"{dags.bit_count():,} of {total:,} DAGs"
    return f"DAG{'s' * (dags.bit_count() > 1)} {text}"
