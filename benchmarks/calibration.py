"""False-positive rate and power of the CI tests on samples: `python -m benchmarks.calibration`.

In each case, x and y are functions of the given variables plus noise of their own. For the power,
their noises are correlated. In the sparse cases both are cut into rare flags.
Every test sees the same samples.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from lightgbm import LGBMRegressor
from sklearn.linear_model import LinearRegression

from cimgraph.data.independence import GCM, FisherZ, SampleTest
from cimgraph.data.tables.table import Floats, Table, read_table

ALPHA = 0.01

# The number of given variables, and their effect on x and again on y. That the effect is the same
# on both is the hard case: whatever the regressions miss looks like dependence.
CASES: dict[str, tuple[int, Callable[[Floats, np.random.Generator], Floats]]] = {
    "linear, 1 given": (1, lambda z, _: z[0]),
    "linear, 4 given": (4, lambda z, _: z.sum(axis=0)),
    "switched edge": (2, lambda z, rng: z[0] * rng.integers(2, size=z.shape[1]) + z[1]),
    "sine and square": (2, lambda z, _: np.sin(2 * z[0]) + 0.7 * z[1] ** 2),
    "product": (2, lambda z, _: z[0] * z[1]),
    "sine of a product": (2, lambda z, _: 1.4 * np.sin(z[0] * z[1] + z[0])),
    "step": (2, lambda z, _: 2 * (z[0] > 0.5) + np.abs(z[1])),
    "tied values": (2, lambda z, _: np.abs(z[0]) + z[1]),
}


# The share of rows in which a flag is raised, and the case that it is cut from.
SPARSE = {
    "5% flags": (0.05, None),
    "1% flags": (0.01, None),
    "5% flags, linear": (0.05, "linear, 1 given"),
    "1% flags, linear": (0.01, "linear, 1 given"),
    "2% flags, step": (0.02, "step"),
    "1% flag and a number": (0.01, "linear, 1 given"),
    "flags that change in 2%": (0.02, None),
}


def trees(**options: float) -> Callable[[Table], SampleTest]:
    """GCM with LightGBM's ordinary trees."""
    regressor = LGBMRegressor(learning_rate=0.3, n_jobs=1, verbose=-1).set_params(**options)
    return partial(GCM, regressor=regressor, workers=1)


TESTS: dict[str, Callable[[Table], SampleTest]] = {
    "default": partial(GCM, workers=1),
    "25 trees of 8 leaves": trees(n_estimators=25, num_leaves=8),
    "50 trees of depth 6": trees(n_estimators=50, num_leaves=64, max_depth=6),
    "least squares": partial(GCM, regressor=LinearRegression(), workers=1),
    "Fisher's z": FisherZ,
}


def sample(case: str, rows: int, correlation: float, seed: int) -> Table:
    """Columns x, y, z0, z1, ..., where the noises of x and y have this correlation."""
    rng = np.random.default_rng(seed)
    size, effect = CASES[case]
    z, noise = rng.standard_normal((size, rows)), rng.standard_normal((2, rows))
    if case == "tied values":
        z = np.round(z)
    x = effect(z, rng) + noise[0]
    y = effect(z, rng) + correlation * noise[0] + np.sqrt(1 - correlation**2) * noise[1]
    if case == "tied values":
        x, y = np.maximum(np.round(x), 0), (y > 1).astype(float)
    return _table(x, y, z)


def sparse_sample(case: str, rows: int, correlation: float, seed: int) -> Table:
    """Like `sample`, for one of the `SPARSE` cases."""
    rng = np.random.default_rng(seed)
    share, base = SPARSE[case]
    size, effect = CASES[base] if base else (0, lambda z, _: np.zeros(rows))
    z, noise = rng.standard_normal((size, rows)), rng.standard_normal((2, rows))
    x = effect(z, rng) + noise[0]
    y = effect(z, rng) + correlation * noise[0] + np.sqrt(1 - correlation**2) * noise[1]
    flags = [own > np.quantile(own, 1 - share) for own in (x, y)]
    if case == "flags that change in 2%":
        z = rng.integers(2, size=(1, rows)).astype(float)
        flags = [own ^ (z[0] > 0) for own in flags]
    x, y = flags[0] * 1.0, y if case == "1% flag and a number" else flags[1] * 1.0
    return _table(x, y, z)


def _table(x: Floats, y: Floats, z: Floats) -> Table:
    return read_table(pd.DataFrame({"x": x, "y": y, **{f"z{k}": own for k, own in enumerate(z)}}))


def main() -> None:
    """Print a table of `false positives / power`, in percent."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2000)
    parser.add_argument("--repeats", type=int, default=200, help="a quarter as many for the power")
    parser.add_argument("--tests", nargs="+", choices=TESTS, default=list(TESTS))
    options = parser.parse_args()
    # About as hard to detect at every number of rows.
    usual = min(4 / np.sqrt(options.rows), 0.9)
    seconds = dict.fromkeys(options.tests, 0.0)
    print("| case |", " | ".join(options.tests), "|")
    for case in (*CASES, *SPARSE):
        draw, correlation = (sample, usual) if case in CASES else (sparse_sample, 0.5)
        repeats = {0.0: options.repeats, correlation: options.repeats // 4}
        rejected = {(name, own): 0 for name in options.tests for own in repeats}
        for own, count in repeats.items():
            for seed in range(count):
                table = draw(case, options.rows, own, seed)
                for name in options.tests:
                    source, start = TESTS[name](table), time.process_time()
                    rejected[name, own] += source.p_value("x", "y", table.variables[2:]) <= ALPHA
                    seconds[name] += time.process_time() - start
        cells = [
            f"{100 * rejected[name, 0.0] / repeats[0.0]:.1f} / "
            f"{100 * rejected[name, correlation] / repeats[correlation]:.0f}"
            for name in options.tests
        ]
        print(f"| {case} |", " | ".join(cells), "|", flush=True)
    each = 1000 / ((len(CASES) + len(SPARSE)) * sum(repeats.values()))
    print("| ms a test |", " | ".join(f"{own * each:.2f}" for own in seconds.values()), "|")


if __name__ == "__main__":
    main()
