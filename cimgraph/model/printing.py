"""How a mixture prints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cimgraph.model.contexts import describe
from cimgraph.model.names import Edge, listed
from cimgraph.model.waves import wave_groups

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture

_DAGS_PRINTED = 16


def as_python(m: Mixture) -> str:
    """Python that rebuilds a small model, so that a failing property test prints a usable case."""
    if m.structure.dag_count > _DAGS_PRINTED or len(m.structure.edge_dags) > 100:
        return f"<{_headline(m)}>"
    arguments = {
        "variables": list(m.variables),
        "mixing": {t: list(own) for t, own in m.mixing_values.items()},
        "contexts": m.contexts if m.contexts and m.contexts.variables else None,
        "latent": [v for v in m.latent if v not in m.mixing_values],
        "selection": list(m.selection),
        "observed_mixing": list(m.observed_mixing),
        "waves": m.waves if set(m.waves.values()) - {1} else None,
    }
    written = [f"{k}={value!r}" for k, value in arguments.items() if value or k == "mixing"]
    return f"Mixture({[list(dag) for dag in m.dags]}, {', '.join(written)})"


def _headline(m: Mixture) -> str:
    count, size = m.structure.dag_count, len(m.variables)
    kind = f"A mixture of {count:,} DAGs" if count > 1 else "One DAG"
    return f"{kind} over {size:,} variable{'' if size == 1 else 's'}"


def as_text(m: Mixture) -> str:
    """The roles, waves and edges, a line each."""
    lines = [_headline(m)]
    roles = {"observed": m.observed, "latent": m.latent, "selected": m.selection}
    for role, own in roles.items():
        if ordinary := [v for v in own if v not in m.mixing_values]:
            lines.append(f"{role}: {listed(ordinary)}")
    for t, values in m.mixing_values.items():
        role = next(role for role, own in roles.items() if t in own)
        known = f"; values {', '.join(values)}" if m.contexts is not None else ""
        lines.append(f"mixing: {t} ({role}{known})")
    if len(groups := wave_groups(m.waves)) > 1:
        lines += [f"wave {wave}: {listed(own)}" for wave, own in groups.items()]
    lines += [
        f"{title}: {', '.join(f'{u} -> {v}' for u, v in edges) or 'no other edge'}"
        for title, edges in _edge_groups(m)
    ]
    return "\n".join(lines)


def _edge_groups(m: Mixture) -> list[tuple[str, Sequence[Edge]]]:
    shared, count = m.shared_edges, m.structure.dag_count
    groups: dict[str, list[Edge]] = {}
    if shared:
        groups["in every DAG" if count > 1 else "edges"] = list(shared)
    common = set(shared)
    if m.gates is not None and count > _DAGS_PRINTED:
        for u, v, tests in m.gates:
            if (u, v) not in common:
                groups.setdefault(f"when {describe(tests)}", []).append((u, v))
    elif count > 1:
        for dag, edges in enumerate(m.dags):
            groups[m.dag_name(dag)] = [edge for edge in edges if edge not in common]
    return list(groups.items())
