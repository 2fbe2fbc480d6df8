"""GCM's p-value where a few rows carry it, as with two rare disease flags.

GCM divides the sum of the products of two residuals by their spread in the sample. If two rare
events never coincide, the large products that chance could have made are missing, that spread
collapses, and independent columns look dependent. Under independence the moments of a product are
the products of the moments, which need no coincidence to estimate. So here the sum is held against
a curve with the variance and the skewness that those give: Pearson's type III, a shifted gamma.
"""

from __future__ import annotations

from math import copysign, erfc, prod, sqrt
from typing import NamedTuple

import numpy as np

from cimgraph.data.tables.table import Floats
from cimgraph.extras import require

#: A column is *tied* if one value fills this share of its rows.
TIED_SHARE = 0.1
#: For two flags, the number of rows in which chance alone would raise both.
ENOUGH_ROWS = 100


class Fitted(NamedTuple):
    """One column after its regression."""

    residuals: Floats
    predictions: Floats
    tied: bool


def is_tied(column: Floats) -> bool:
    """Whether the column is a flag, a count, a short scale or the like."""
    return bool(np.unique(column, return_counts=True)[1].max() >= TIED_SHARE * len(column))


def is_sparse(x: Fitted, y: Fitted) -> bool:
    """Whether too few rows carry the statistic. A flag's kurtosis is about one over its rate."""
    squares = [own.residuals**2 for own in (x, y) if own.tied]
    kurtosis = prod(float((own**2).mean() / own.mean() ** 2) for own in squares)
    return bool(squares) and len(x.residuals) < ENOUGH_ROWS * kurtosis


def sparse_p_value(x: Fitted, y: Fitted) -> float:
    """The two-sided p-value of the sum of the products."""
    # A tied column's spread follows its prediction. Another's matters where the tied one varies.
    (x2, x3), (y2, y3) = (
        _moments(own.residuals, (own if own.tied else other).predictions)
        for own, other in ((x, y), (y, x))
    )
    variance = float((x2 * y2).sum())
    if not variance:
        return 1.0
    z = float((x.residuals * y.residuals).sum()) / sqrt(variance)
    # A gamma's short tail ends where the sum's need not, so it never counts for more than a normal.
    return max(erfc(abs(z) / sqrt(2)), _pearson(z, float((x3 * y3).sum()) / variance**1.5))


def _moments(residuals: Floats, predictions: Floats) -> tuple[Floats, Floats]:
    """For each row, the second and third moment among the rows with a similar prediction."""
    rounded = np.round(predictions, 9)  # equal predictions stay together, whatever their last bits
    # Quartiles part the bulk of the rows, and even steps the few at high risk.
    steps = np.linspace(rounded.min(), rounded.max(), 7)[1:-1]
    quartiles = np.quantile(rounded, (0.25, 0.5, 0.75), method="lower")
    _, group = np.unique(
        np.searchsorted(np.sort([*steps, *quartiles]), rounded), return_inverse=True
    )
    second, third = ((np.bincount(group, residuals**k) / np.bincount(group))[group] for k in (2, 3))
    return second, third


def _pearson(z: float, skewness: float) -> float:
    if abs(skewness) < 1e-5:
        return 0.0  # the curve is the normal
    special, shape = require("scipy.special", "data"), 4 / skewness**2
    at = max(shape + z * copysign(sqrt(shape), skewness), 0)
    return 2 * float(min(special.gammainc(shape, at), special.gammaincc(shape, at)))
