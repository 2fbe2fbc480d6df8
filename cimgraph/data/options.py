"""Checks of the numbers that the functions of this layer take, and their random streams."""

from __future__ import annotations

from numbers import Integral, Real

import numpy as np

from cimgraph.errors import QueryError


def whole_number(value: object, name: str, least: int) -> int:
    """`value`, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise QueryError(f"{name} must be a whole number, {least:,} or more, not {value!r}")
    return int(value)


def significance_level(alpha: object) -> float:
    """`alpha`, if it is a probability other than 0 and 1."""
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise QueryError(f"alpha must lie between 0 and 1, not {alpha!r}")
    return float(alpha)


def random_stream(seed: int, *branch: int) -> np.random.Generator:
    """The random numbers of `seed`. Each `branch` gets a stream independent of the others."""
    entropy = whole_number(seed, "the seed", 0)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=branch))
