"""The regressions behind GCM: the default regressor, and a store that fits each one once."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from cimgraph.data.tables.table import Floats
from cimgraph.errors import ArgumentTypeError
from cimgraph.extras import require

# Past this, the residuals that were used longest ago are forgotten.
MAX_RESIDUAL_BYTES = 2**29

#: The predictions, in sample, of a target from a matrix of predictors.
Fit = Callable[[Floats, Floats], Floats]
#: The column of a target, and the columns of its predictors.
Regression = tuple[int, tuple[int, ...]]

_KEPT_SETS, _KEPT_BYTES = 512, 2**17
_ROUNDS = 8
_TREES = {
    "num_leaves": 8,
    "objective": "l2",
    "metric": "None",
    "linear_tree": True,
    "linear_lambda": 0.1,
    "learning_rate": 0.7,
    "max_bin": 63,
    # A fit is too small to share out, so the cores take one each.
    "num_threads": 1,
    "deterministic": True,
    "force_col_wise": True,
    "feature_pre_filter": False,
    "verbose": -1,
}


def least_squares(predictors: Floats, target: Floats) -> Floats:
    """The predictions of a linear regression with an intercept."""
    centred = predictors - predictors.mean(axis=0)
    # einsum, unlike a matrix product, wakes no BLAS threads to compete with other fits.
    gram, moments = np.einsum("ij,ik", centred, centred), np.einsum("ij,i", centred, target)
    slopes = np.linalg.lstsq(gram, moments, rcond=1e-12)[0]
    fitted: Floats = np.einsum("ij,j", centred, slopes) + target.mean()
    return fitted


class BoostedLinearTrees:
    """Least squares, and then a few of LightGBM's trees with linear leaves for what it misses.

    A quarter of a fit goes into binning the predictors, so small sets of them are kept binned.
    """

    def __init__(self) -> None:
        self._lightgbm = require("lightgbm", "data")
        self._binned = lru_cache(_KEPT_SETS)(self._bin)

    def __reduce__(self) -> tuple[Any, ...]:
        return BoostedLinearTrees, ()

    def __call__(self, predictors: Floats, target: Floats) -> Floats:
        linear = least_squares(predictors, target)
        if not np.ptp(predictors, axis=0).any():
            return linear
        binned = self._binned if predictors.nbytes <= _KEPT_BYTES else self._bin
        # A Dataset holds the target too, so threads cannot share one.
        rows = binned(predictors.T.tobytes(), len(target), threading.get_ident())
        booster = self._lightgbm.Booster(_TREES, rows.set_label(target - linear))
        for _ in range(_ROUNDS):
            booster.update()
        fitted: Floats = linear + booster.predict(predictors, num_threads=1)
        return fitted

    @staticmethod
    def _bin(columns: bytes, rows: int, thread: int) -> Any:
        predictors = np.frombuffer(columns).reshape(-1, rows).T
        return require("lightgbm", "data").Dataset(predictors, params=_TREES).construct()


def fit_of(regressor: Any, seed: int) -> Fit:
    """The default for None, or else fits of copies of a scikit-learn regressor."""
    if regressor is None:
        return BoostedLinearTrees()
    if isinstance(regressor, type) or not all(hasattr(regressor, a) for a in ("fit", "predict")):
        raise ArgumentTypeError(
            "the regressor must be an object with fit and predict, such as scikit-learn's "
            f"RandomForestRegressor(), not {regressor!r}"
        )
    template = require("sklearn.base", "data").clone(regressor, safe=False)
    if hasattr(template, "get_params"):
        unseeded = [
            name
            for name, value in template.get_params().items()
            if name.split("__")[-1] == "random_state" and value is None
        ]
        template.set_params(**dict.fromkeys(unseeded, seed % 2**31))
    return partial(_fit_copy, template)


def _fit_copy(template: Any, predictors: Floats, target: Floats) -> Floats:
    own = require("sklearn.base", "data").clone(template, safe=False)
    with _thread_pools().limit(limits=1, user_api="openmp"):
        own.fit(predictors, target)
        return np.asarray(own.predict(predictors), float).reshape(target.shape)


@cache
def _thread_pools() -> Any:
    return require("threadpoolctl", "data").ThreadpoolController()


class Residuals:
    """The residuals of regressions among the columns of a matrix. `fits` counts those fitted.

    With several workers, those that would be idle fit the regressions that are expected next. That
    changes when a regression is fitted, and never its result.
    """

    def __init__(self, values: Floats, fit: Fit, workers: int) -> None:
        self.fits = 0
        self._values = np.asfortranarray(values)
        self._fit = fit
        self._workers = workers
        self._room = max(MAX_RESIDUAL_BYTES // self._values[:, 0].nbytes, 2)
        self._known: OrderedDict[Regression, Floats | Future[Floats]] = OrderedDict()
        self._expected: Iterator[Regression] = iter(())
        self._running: list[Future[Floats]] = []
        self._threads: ThreadPoolExecutor | None = None

    def __getstate__(self) -> dict[str, Any]:
        idle: dict[str, Any] = {"_expected": iter(()), "_running": [], "_threads": None}
        return {**vars(self), **idle, "_known": OrderedDict()}

    def expect(self, regressions: Iterable[Regression]) -> None:
        """Say which regressions are likely to be asked for next, in order."""
        self._expected = iter(regressions)

    def of(self, *regressions: Regression) -> list[Floats]:
        """The residuals of each regression."""
        for regression in regressions:
            self._start(regression)
        found = [self._known[regression] for regression in regressions]
        if any(isinstance(own, Future) and not own.done() for own in found):
            self._look_ahead()
        done = [own.result() if isinstance(own, Future) else own for own in found]
        while len(self._known) > self._room:
            self._known.popitem(last=False)
        return done

    def _look_ahead(self) -> None:
        self._running = [future for future in self._running if not future.done()]
        # One more than there are workers, so that none waits for this thread to notice.
        while len(self._running) <= self._workers and (upcoming := next(self._expected, None)):
            self._start(upcoming)

    def _start(self, regression: Regression) -> None:
        if regression in self._known:
            self._known.move_to_end(regression)
            return
        self.fits += bool(regression[1])
        if self._workers == 1 or not regression[1]:
            self._known[regression] = self._residuals(regression)
            return
        # The threads end when this object is collected.
        self._threads = self._threads or ThreadPoolExecutor(self._workers)
        future = self._known[regression] = self._threads.submit(self._residuals, regression)
        self._running = [*(f for f in self._running if not f.done()), future]

    def _residuals(self, regression: Regression) -> Floats:
        target, given = self._values[:, regression[0]], list(regression[1])
        fitted = self._fit(self._values[:, given], target) if given else target.mean()
        residuals: Floats = target - fitted
        return residuals
