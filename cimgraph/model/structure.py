"""The graphs of a mixture, held as F with the set of DAGs on each edge.

Vertices are positions in name order, and a set of DAGs is the bits of one int, so a model with a
million DAGs has no object per DAG.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from functools import reduce, wraps
from operator import and_
from typing import Any, TypeVar

from cimgraph.errors import CycleError, LimitError, ModelError
from cimgraph.limits import MAX_DAG_BITS, MAX_EDGES, MAX_VARIABLES
from cimgraph.model.bits import lowest
from cimgraph.model.contexts import Contexts, describe
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.names import Names, Variable, chain

GatedEdge = tuple[Variable, Variable, Mapping[Variable, str]]
Neighbours = list[list[tuple[int, int]]]
Table = TypeVar("Table")


def check_size(variables: int, edges: int, dags: int) -> None:
    """Refuse a model that is too large, before its sets of DAGs are made."""
    if variables > MAX_VARIABLES:
        raise LimitError(f"the model has {variables:,} variables; the limit is {MAX_VARIABLES:,}")
    if edges > MAX_EDGES:
        raise LimitError(f"the model has {edges:,} edges; the limit is {MAX_EDGES:,}")
    if (variables + edges) * dags > MAX_DAG_BITS:
        raise LimitError(
            f"the model has {variables + edges:,} variables and edges in each of {dags:,} DAGs; "
            f"the limit on their product is 2^{MAX_DAG_BITS.bit_length() - 1}"
        )


class Structure:
    """Everything about a mixture but the roles and waves of its variables."""

    def __init__(
        self,
        names: Names,
        dag_count: int,
        edge_dags: Mapping[tuple[int, int], int],
        values: Mapping[Variable, tuple[str, ...]],
        contexts: Contexts | None,
        gates: tuple[GatedEdge, ...] | None = None,
    ) -> None:
        self.names = names
        self.dag_count = dag_count
        self.every = (1 << dag_count) - 1
        self.values = FrozenDict(values)
        self.mixing = frozenset(map(names.position, values))
        self.contexts = contexts
        self.gates = gates
        self.edge_dags = {
            (u, v): self.every if u in self.mixing else edge_dags[u, v]
            for u, v in sorted(edge_dags)
        }
        #: The DAGs that hold every edge of F. If there is one, M separates just what F does.
        self.full = reduce(and_, self.edge_dags.values(), self.every)
        self.parents: Neighbours = [[] for _ in names.variables]
        self.children: Neighbours = [[] for _ in names.variables]
        for (u, v), dags in self.edge_dags.items():
            self.parents[v].append((u, dags))
            self.children[u].append((v, dags))
        #: The vertices, parents first. Those on a cycle of F or below one are left out.
        self.order = self._sort()
        self._derived: dict[object, Any] = {}
        self._check_mixing_roots()
        self._check_acyclic()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_derived": {}}

    def dag_name(self, dag: int) -> str:
        """`DAG 1 (T=1)`."""
        context = self.contexts[dag] if self.contexts is not None else None
        return f"DAG {dag} ({describe(context)})" if context else f"DAG {dag}"

    def changing(self) -> list[int]:
        """The vertices whose parents differ between DAGs."""
        return [v for v, own in enumerate(self.parents) if any(d != self.every for _, d in own)]

    def parents_in(self, v: int, dag: int) -> tuple[int, ...]:
        """The parents of `v` in one DAG."""
        return tuple(u for u, dags in self.parents[v] if dags >> dag & 1)

    def _check_mixing_roots(self) -> None:
        for t in sorted(self.mixing):
            for u, _ in self.parents[t]:
                parent, mixing = self.names.variables[u], self.names.variables[t]
                raise ModelError(
                    f"the mixing variable {mixing} cannot have a parent: {parent} -> {mixing}"
                )

    def _check_acyclic(self) -> None:
        if len(self.order) == len(self.parents):
            return
        stuck = self._below_cycles()
        start = next((v for v, dags in enumerate(stuck) if dags), None)
        if start is None:
            return
        dag = lowest(stuck[start])
        visited: dict[int, int] = {}
        v = start
        while v not in visited:
            visited[v] = len(visited)
            v = next(u for u in self.parents_in(v, dag) if stuck[u] >> dag & 1)
        cycle = [v, *reversed(list(visited)[visited[v] :])]
        where = self.dag_name(dag) if self.dag_count > 1 else "the DAG"
        raise CycleError(
            f"{where} has the cycle {chain(self.names.variables[v] for v in cycle)}; "
            "a feedback loop must be split over several DAGs"
        )

    def _sort(self) -> list[int]:
        """Kahn's algorithm on F, which clears most vertices for all the DAGs at once."""
        waiting = [len(own) for own in self.parents]
        free = [v for v, count in enumerate(waiting) if not count]
        for u in free:
            for v, _ in self.children[u]:
                waiting[v] -= 1
                if not waiting[v]:
                    free.append(v)
        return free

    def _below_cycles(self) -> list[int]:
        """For each vertex, the DAGs in which it lies on a cycle or below one."""
        stuck = [self.every] * len(self.parents)
        for v in self.order:
            stuck[v] = 0
        # A vertex stays stuck in a DAG only while one of its parents there does.
        queue = deque(v for v, dags in enumerate(stuck) if dags)
        queued = set(queue)
        while queue:
            v = queue.popleft()
            queued.remove(v)
            still = 0
            for u, dags in self.parents[v]:
                still |= stuck[u] & dags
            if still != stuck[v]:
                stuck[v] = still
                fresh = [w for w, _ in self.children[v] if stuck[w] and w not in queued]
                queue.extend(fresh)
                queued.update(fresh)
        return stuck


def derived(make: Callable[[Structure], Table]) -> Callable[[Structure], Table]:
    """Run `make` once for each structure. No other function can read or replace its table."""

    @wraps(make)
    def table(structure: Structure) -> Table:
        try:
            found: Table = structure._derived[make]
        except KeyError:
            found = structure._derived[make] = make(structure)
        return found

    return table
