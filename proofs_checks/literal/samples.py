"""Simulation one row at a time, and the tests on samples straight from their formulas."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import log, sqrt
from statistics import NormalDist, correlation, fmean, pstdev
from typing import Any

import numpy as np

from cimgraph import Mixture

Column = Sequence[float]
Predict = Callable[[Any, Any], Any]


def row(
    m: Mixture, mechanisms: Any, dag: int, mixing: Mapping[Any, int], noise: Mapping[Any, float]
) -> dict[Any, float]:
    """Each ordinary variable's sum in one DAG, in a row where every selection variable is 1."""
    edges = m.dags[dag]

    def total(v: Any) -> float:
        found: float = mechanisms.noise[v] * noise[v]
        for u in (u for u, child in edges if child == v):
            if u in m.mixing:
                found += mechanisms.shifts[u, v][mixing[u]]
            else:
                found += mechanisms.weights[u, v] * (1 if u in m.selection else total(u))
        return found

    return {v: total(v) for v in m.variables if v not in m.mixing}


def linear_prediction(predictors: Any, target: Any) -> Any:
    """Ordinary least squares, with an intercept."""
    design = np.column_stack([np.ones(len(target)), predictors])
    return design @ np.linalg.pinv(design) @ target


def residuals(target: Column, given: Sequence[Column], predict: Predict) -> list[float]:
    """What a regression on the given columns leaves of the target."""
    if not given:
        return [value - fmean(target) for value in target]
    return list(np.array(target) - predict(np.array(given).T, np.array(target)))


def two_sided(statistic: float) -> float:
    """The p-value of a standard normal statistic."""
    return 2 * NormalDist().cdf(-abs(statistic))


def fisher_z(x: Column, y: Column, given: Sequence[Column]) -> float:
    """The p-value of the partial correlation, which is the correlation of the residuals."""
    r = correlation(residuals(x, given, linear_prediction), residuals(y, given, linear_prediction))
    return two_sided(sqrt(len(x) - len(given) - 3) * log((1 + r) / (1 - r)) / 2)


def normal_scores(column: Column) -> list[float]:
    """The normal quantile of each value's rank, where tied values share their mean rank."""
    ranks = [sum(b < a for b in column) + (sum(b == a for b in column) + 1) / 2 for a in column]
    return [NormalDist().inv_cdf(rank / (len(column) + 1)) for rank in ranks]


def gcm(x: Column, y: Column, given: Sequence[Column], predict: Predict) -> float:
    """The p-value of the generalised covariance measure."""
    held = [normal_scores(column) for column in given]
    of_x, of_y = (residuals(normal_scores(column), held, predict) for column in (x, y))
    products = [float(a * b) for a, b in zip(of_x, of_y, strict=True)]
    tied = [max(map(list(column).count, column)) >= len(column) / 10 for column in (x, y)]
    rows = float(len(x))
    for own in (own for own, is_tied in zip((of_x, of_y), tied, strict=True) if is_tied):
        rows /= fmean(r**4 for r in own) / fmean(r**2 for r in own) ** 2
    if not any(tied) or rows >= 100:
        return two_sided(sqrt(len(products)) * fmean(products) / pstdev(products))

    fit_x, fit_y = (
        [score - r for score, r in zip(normal_scores(column), own, strict=True)]
        for column, own in ((x, of_x), (y, of_y))
    )
    near_x, near_y = (
        similar(of_x, fit_x if tied[0] else fit_y),
        similar(of_y, fit_y if tied[1] else fit_x),
    )
    variance, third = (
        sum(
            fmean(r**k for r in a) * fmean(s**k for s in b)
            for a, b in zip(near_x, near_y, strict=True)
        )
        for k in (2, 3)
    )
    z = sum(products) / sqrt(variance)
    skewness = third / variance**1.5
    if abs(skewness) < 1e-5:
        return two_sided(z)
    from scipy.stats import gamma

    curve = gamma(4 / skewness**2)  # it has this skewness, but for the sign
    below = float(curve.cdf(curve.mean() + (z if skewness > 0 else -z) * curve.std()))
    return max(two_sided(z), 2 * min(below, 1 - below))


def similar(values: Column, predictions: Column) -> list[list[float]]:
    """For each row, the values whose predictions are in its quartile and its sixth of the range."""
    at = [round(float(p), 9) for p in predictions]
    cuts = [sorted(at)[(len(at) - 1) * k // 4] for k in (1, 2, 3)]
    cuts += [min(at) + k * ((max(at) - min(at)) / 6) for k in range(1, 6)]
    sides = [[p <= cut for cut in cuts] for p in at]
    return [[v for v, other in zip(values, sides, strict=True) if other == own] for own in sides]
