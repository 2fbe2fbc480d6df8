"""The least size at which each shipped example's claims can be met, as a table."""

from __future__ import annotations

from collections.abc import Iterator

import cimgraph as cg
from cimgraph.solver.specifications import claims_alone

# The default scope is too narrow to hold this example itself.
_SCOPES = {"y-shape": "variables=7,mixing=2,dags=6"}


def rows() -> Iterator[str]:
    """For each example: its size, the least size, and the bounds within which that is least."""
    for name in cg.example_names():
        m = cg.example(name)
        found = cg.find_model(claims_alone(m), scope=_SCOPES.get(name))
        bounds = found.scope.max_variables, found.scope.max_mixing, found.scope.max_dags
        least = "none" if found.mixture is None else _size(found.mixture)
        yield f"| `{name}` | {_size(m)} | {least} | {', '.join(map(str, bounds))} |"


def _size(m: cg.Mixture) -> str:
    return f"{len(m.variables)}, {len(m.dags)}, {len(m.edges)}"


if __name__ == "__main__":
    for row in rows():
        print(row, flush=True)
