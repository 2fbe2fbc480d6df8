"""The paper's random mixtures: 24 variables in three waves, with edges that switch on and off."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cimgraph.data.options import random_stream
from cimgraph.data.simulation import Mechanisms, random_weight, sample_frame
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable

if TYPE_CHECKING:
    import pandas as pd

_MEASUREMENTS, _WAVES, _NEIGHBOURS = "ABCDEFGH", (1, 2, 3), 2


class Generated(NamedTuple):
    """A random mixture, and rows drawn from it. It unpacks as a pair.

    Attributes:
        mixture: The model.
        rows: A DataFrame with a column for each observed variable.

    Examples:
        >>> m, rows = generate(100, seed=3)
        >>> list(rows) == list(m.observed)
        True
    """

    mixture: Mixture
    rows: pd.DataFrame


def generate(n: int = 2000, *, seed: int = 0) -> Generated:
    """Make a random mixture as the paper does, and draw rows from it.

    It has 24 variables in three waves, of which up to two are latent. Each edge between them is
    switched on and off by one of 5 to 15 mixing variables, and there are up to two selection
    variables.

    Args:
        n: How many rows, counted after selection.
        seed: Fixes the mixture, whatever `n` is, and the rows.

    Returns:
        The mixture and the rows.

    Raises:
        QueryError: `n` is below 1, or `seed` is negative.
        LimitError: The rows would hold over 100,000,000 values, unobserved ones included.
        MissingExtraError: The extra `data` is not installed.

    Examples:
        >>> m, rows = generate(100, seed=3)
        >>> len(rows), sorted(set(m.waves.values()))
        (100, [1, 2, 3])
    """
    m, mechanisms = random_model(random_stream(seed, 0))
    return Generated(m, sample_frame(m, mechanisms, n, random_stream(seed, 1)))


def random_model(rng: np.random.Generator) -> tuple[Mixture, Mechanisms]:
    """One DAG whose edges are dealt out among 5 to 15 binary switches, and its mechanisms."""
    # Algorithms visit variables in name order, which must not give away the causal order.
    letters = rng.permutation(list(_MEASUREMENTS))
    wave: dict[Variable, int] = {f"{letter}{w}": w for w in _WAVES for letter in letters}
    order = list(wave)
    lagged = set(zip(order, order[len(letters) :], strict=False))
    chance = _NEIGHBOURS / (len(order) - 1)
    edges = [edge for edge in combinations(order, 2) if rng.random() < chance or edge in lagged]

    switches = [f"T{i}" for i in range(1, rng.integers(5, 16) + 1)]
    turns = rng.permutation(len(edges)) % len(switches)
    switch = {edge: switches[turn] for edge, turn in zip(edges, turns, strict=True)}

    tails, heads = zip(*edges, strict=True)
    latent = _up_to_two(rng, [v for v in order if tails.count(v) >= 2])
    truncated = _up_to_two(rng, [v for v in order if heads.count(v) >= 2 and v not in latent])
    # A truncated variable stays observed. Its child, "above the percentile", is what is selected.
    selecting: list[Edge] = [(v, f"S_{v}") for v in truncated]
    selection = [s for _, s in selecting]

    m = Mixture.from_gates(
        [*((u, v, {switch[u, v]: 1}) for u, v in edges), *selecting],
        mixing=dict.fromkeys(switches, (0, 1)),
        variables=order,
        latent=latent,
        selection=selection,
        waves=wave,
    )
    on = rng.uniform(0.3, 0.7, len(switches)).tolist()
    return m, Mechanisms(
        weights={edge: random_weight(rng) for edge in edges} | dict.fromkeys(selecting, 1.0),
        shifts={(switch[u, v], v): (0.0, 0.0) for u, v in edges},
        chances={t: (1 - p, p) for t, p in zip(switches, on, strict=True)},
        noise=dict.fromkeys(order, 1.0) | dict.fromkeys(selection, 0.0),
        removed={s: rng.uniform(0.1, 0.5) for s in selection},
    )


def _up_to_two(rng: np.random.Generator, candidates: list[Variable]) -> list[Variable]:
    return [candidates[i] for i in rng.permutation(len(candidates))[: rng.integers(0, 3)]]
