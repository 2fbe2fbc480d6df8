"""Rows from a mixture, with linear Gaussian mechanisms.

Each row draws the mixing variables, which choose its DAG. A variable is then the weighted sum of
its parents in that DAG, plus a shift for the value of each mixing parent, plus noise. A selection
variable is 1 where such a sum passes a threshold, and only those rows are kept.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from cimgraph import progress
from cimgraph.data.options import random_stream, whole_number
from cimgraph.errors import LimitError, QueryError
from cimgraph.extras import require
from cimgraph.model.contexts import ProductContexts, in_value_order
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable, in_name_order

if TYPE_CHECKING:
    import pandas as pd

MAX_SIMULATED_VALUES = 10**8
# Selection is by rejection, so it must keep at least this share of the rows.
MIN_SELECTED_SHARE = 0.002

_PILOT_ROWS = 20_000
_BATCH_VALUES = 10**7

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Columns = dict[Variable, NDArray[Any]]


@dataclass(frozen=True)
class Mechanisms:
    """The numbers that turn a mixture into a distribution.

    `chances[t]` and `shifts[t, v]` have one entry for each value of `t`, in value order. `noise` is
    a standard deviation. `removed[s]` is the share of rows that `s` removes.
    """

    weights: Mapping[Edge, float]
    shifts: Mapping[Edge, Sequence[float]]
    chances: Mapping[Variable, Sequence[float]]
    noise: Mapping[Variable, float]
    removed: Mapping[Variable, float]


def simulate(m: Mixture, n: int = 2000, *, seed: int = 0, latent: bool = False) -> pd.DataFrame:
    """Draw rows from a mixture, with random linear Gaussian mechanisms.

    Args:
        m: The model.
        n: How many rows, counted after selection.
        seed: Fixes the mechanisms, whatever `n` is, and the rows.
        latent: Add columns for the latent variables, mixing ones included.

    Returns:
        A DataFrame with a column for each observed variable, in name order.

    Raises:
        QueryError: `n` or `seed` is out of range, there would be no column, or the model does not
            say which mixing values each DAG has.
        LimitError: The rows would hold too many values, or selection keeps too few of them.
        MissingExtraError: The extra `data` is not installed.

    Examples:
        >>> m = Mixture([[("A", "B")], [("B", "A")]])
        >>> rows = simulate(m, 500, seed=1, latent=True)
        >>> rows.shape, list(rows)
        ((500, 3), ['A', 'B', 'T'])
    """
    structure_of(m)
    mechanisms = random_mechanisms(m, random_stream(seed, 0))
    return sample_frame(m, mechanisms, n, random_stream(seed, 1), latent=latent)


def random_weight(rng: np.random.Generator) -> float:
    """The paper's coefficient: uniform on [-1, -0.25] and [0.25, 1]."""
    return float(rng.uniform(0.25, 1) * rng.choice((-1, 1)))


def random_mechanisms(m: Mixture, rng: np.random.Generator) -> Mechanisms:
    """Mechanisms under which every edge, even one out of a mixing variable, has an effect."""
    weights, shifts, chances = {}, {}, {}
    for t in in_name_order(m.mixing):
        odds = rng.uniform(0.3, 0.7, len(m.mixing_values[t]))
        chances[t] = (odds / odds.sum()).tolist()
    for u, v in m.edges:
        if u in chances:
            shifts[u, v] = (random_weight(rng) * rng.permutation(len(chances[u]))).tolist()
        else:
            weights[u, v] = random_weight(rng)
    noise = {v: 1.0 for v in m.variables if v not in chances}
    removed = {s: rng.uniform(0.1, 0.5) for s in m.selection if s not in chances}
    return Mechanisms(weights, shifts, chances, noise, removed)


def sample_frame(
    m: Mixture, mechanisms: Mechanisms, n: int, rng: np.random.Generator, *, latent: bool = False
) -> pd.DataFrame:
    """`n` selected rows. A mixing variable's column holds its values, as ints if they all are."""
    pandas = require("pandas", "data")
    n = whole_number(n, "the number of rows", 1)
    shown = in_name_order((*m.observed, *(m.latent if latent else ())))
    if not shown:
        raise QueryError("the model has no observed variable, so its rows would be empty")
    if n * len(m.variables) > MAX_SIMULATED_VALUES:
        raise LimitError(
            f"{n:,} rows of {len(m.variables):,} variables are more than the limit of "
            f"{MAX_SIMULATED_VALUES:,} values"
        )
    sampler = Sampler(m, mechanisms)
    columns = sampler.selected_rows(n, rng)
    for t, values in sampler.values.items():
        whole = all(value.isdecimal() and len(value) < 18 for value in values)
        spelt_back = whole and all(str(int(value)) == value for value in values)
        columns[t] = np.array(list(map(int, values)) if spelt_back else values)[columns[t]]
    frame: pd.DataFrame = pandas.DataFrame({v: columns[v] for v in shown})
    return frame


class Sampler:
    """Draws rows in batches. A mixing variable's column holds the places of its values."""

    def __init__(self, m: Mixture, mechanisms: Mechanisms) -> None:
        self.m = m
        self.mechanisms = mechanisms
        self.contexts = m.require_contexts("simulation")
        self.values = {t: in_value_order(m.mixing_values[t]) for t in in_name_order(m.mixing)}
        self.batch_rows = max(_BATCH_VALUES // len(m.variables), 1000)
        size = (m.structure.dag_count + 7) // 8
        self._holders = {
            edge: np.frombuffer(dags.to_bytes(size, "little"), np.uint8)
            for edge, dags in zip(m.edges, m.structure.edge_dags.values(), strict=True)
            if dags != m.structure.every
        }
        # Kept rows have every selection variable at 1, so its children need not wait for it.
        waiting = nx.DiGraph([e for e in mechanisms.weights if e[0] not in mechanisms.removed])
        waiting.add_nodes_from(mechanisms.noise)
        loops = nx.condensation(waiting)
        self._groups = [
            in_name_order(loops.nodes[c]["members"]) for c in nx.topological_sort(loops)
        ]

    def selected_rows(self, n: int, rng: np.random.Generator) -> Columns:
        """`n` independent rows that every selection variable keeps."""
        thresholds, share = self._thresholds(rng) if self.m.selection else ({}, 1.0)
        batches, count = [], 0
        while count < n:
            progress.report("rows", count, n)
            rows = self._draw(min(int((n - count) / share) + 1, self.batch_rows), rng)
            kept = np.ones(len(rows[self.m.variables[0]]), bool)
            for s, threshold in thresholds.items():
                kept &= rows[s] > threshold
            batches.append({v: column[kept] for v, column in rows.items()})
            count += int(kept.sum())
        return {v: np.concatenate([batch[v] for batch in batches])[:n] for v in self.m.variables}

    def _thresholds(self, rng: np.random.Generator) -> tuple[dict[Variable, float], float]:
        """Fix the thresholds on rows that are thrown away, so that kept rows are independent."""
        pilot = self._draw(min(_PILOT_ROWS, self.batch_rows), rng)
        thresholds = {
            s: len(self.values[s]) - 1.5  # a selected mixing variable has its last value
            if s in self.values
            else float(np.quantile(pilot[s], self.mechanisms.removed[s]))
            for s in self.m.selection
        }
        share = float(np.all([pilot[s] > cut for s, cut in thresholds.items()], axis=0).mean())
        if share < MIN_SELECTED_SHARE:
            raise LimitError(
                f"the selection variables together keep less than {MIN_SELECTED_SHARE:.1%} of "
                "the rows, which is the limit"
            )
        return thresholds, share

    def _draw(self, n: int, rng: np.random.Generator) -> Columns:
        mixing, dags = self.draw_contexts(n, rng)
        noise = {v: rng.standard_normal(n) for v in in_name_order(self.mechanisms.noise)}
        try:
            with np.errstate(over="raise"):
                return {**mixing, **self.solve(mixing, dags, noise)}
        except FloatingPointError:
            raise LimitError("the model is so deep and dense that its values overflow") from None

    def draw_contexts(self, n: int, rng: np.random.Generator) -> tuple[Columns, Indices]:
        """The mixing variables and the DAG of each row.

        Contexts that the model does not list never occur. DAGs with one context share its chance.
        """
        chances, named = self.mechanisms.chances, self.contexts.variables
        mixing: Columns = {t: rng.choice(len(chances[t]), n, p=chances[t]) for t in self.values}
        if isinstance(self.contexts, ProductContexts):
            dags = np.zeros(n, np.intp)
            for t in named:
                listed = self.m.mixing_values[t]
                places = np.array([listed.index(value) for value in self.values[t]])
                dags = dags * len(listed) + places[mixing[t]]
            return mixing, dags
        named = in_name_order(named)
        place = {t: {value: i for i, value in enumerate(self.values[t])} for t in named}
        rows = [[place[t][context[t]] for t in named] for context in self.contexts]
        table = np.array(rows, np.intp).reshape(len(rows), len(named))
        _, same, repeats = np.unique(table, axis=0, return_inverse=True, return_counts=True)
        odds = 1 / repeats[same.ravel()]
        for column, t in enumerate(named):
            odds *= np.array(chances[t])[table[:, column]]
        order = np.argsort(same.ravel(), kind="stable")
        dags = rng.choice(order, n, p=odds[order] / odds.sum())
        return {**mixing, **{t: table[dags, column] for column, t in enumerate(named)}}, dags

    def solve(self, mixing: Columns, dags: Indices, noise: Columns) -> Columns:
        """The other variables, for given noise. A selection variable's column holds its sum.

        F may have loops, but the DAG of a row has none. So on a loop of k variables, k sweeps reach
        the exact values, and all the DAGs are done at once.
        """
        found: Columns = {}
        for group in self._groups:
            found.update({v: np.zeros(len(dags)) for v in group})
            for _ in group:
                before = [found[v] for v in group]
                for v in group:
                    found[v] = self._sum(v, found, mixing, dags, noise[v])
                if all(map(np.array_equal, before, (found[v] for v in group))):
                    break
        return found

    def _sum(
        self, v: Variable, found: Columns, mixing: Columns, dags: Indices, noise: Floats
    ) -> Floats:
        mechanisms = self.mechanisms
        total = mechanisms.noise[v] * noise
        for u in self.m.parents(v):
            if u in mixing:
                total += np.array(mechanisms.shifts[u, v])[mixing[u]]
                continue
            term = mechanisms.weights[u, v] * (1.0 if u in mechanisms.removed else found[u])
            holders = self._holders.get((u, v))
            total += term if holders is None else term * (holders[dags >> 3] >> (dags & 7) & 1)
        return total
