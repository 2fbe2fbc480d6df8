"""CI sources that test on a sample: the generalised covariance measure, and Fisher's z."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, product
from math import atanh, erfc, sqrt
from typing import Any

import numpy as np

from cimgraph.data.options import significance_level, whole_number
from cimgraph.data.regression import Residuals, fit_of
from cimgraph.data.sparse import Fitted, is_sparse, is_tied, sparse_p_value
from cimgraph.data.tables.table import Data, Floats, Table, as_table
from cimgraph.errors import NotFoundError, QueryError
from cimgraph.extras import require
from cimgraph.jobs.executors import processors
from cimgraph.model.names import Names, Variable, Variables, braced
from cimgraph.model.waves import Waves

# A standardised variable with less variance left than this is a function of the given ones.
_NO_VARIANCE = 1e-12


def _two_sided(z: float) -> float:
    return erfc(abs(z) / sqrt(2))


def _predictors(columns: list[range], held: Iterable[int]) -> tuple[int, ...]:
    """The columns of these variables. A variable's last indicator follows from its others."""
    return tuple(c for v in held for c in columns[v][:-1] or columns[v])


class SampleTest(ABC):
    """A CI source that calls a pair independent when the test's p-value is above `alpha`.

    Each test is run once, so several algorithms can share one source. `tests` counts them.

    A variable with several categories enters as one indicator for each. All pairs of indicators
    are tested, and the least p-value is multiplied by their number (Bonferroni's correction).
    """

    def __init__(self, data: Data, *, alpha: float = 0.01, waves: Waves | None = None) -> None:
        self.alpha = significance_level(alpha)
        self.table = as_table(data, waves)
        self.variables: tuple[Variable, ...] = self.table.variables
        self.waves: Mapping[Variable, float] = self.table.waves
        self._names = Names(self.variables, "column")
        self._p_values: dict[tuple[int, int, tuple[int, ...]], float] = {}
        self._columns: list[range] = []  # where each variable lies in the design matrix
        for block in self._blocks():
            start = self._columns[-1].stop if self._columns else 0
            self._columns.append(range(start, start + block.shape[1]))

    def _blocks(self) -> Iterator[Floats]:
        for v, column in zip(self.variables, self.table.values.T, strict=True):
            codes = np.unique(column) if v in self.table.categories else ()
            yield (column[:, None] == codes).astype(float) if len(codes) > 2 else column[:, None]

    def _design(self) -> Floats:
        """The table, with indicators in place of each column of categories."""
        return np.hstack(list(self._blocks()))

    @property
    def tests(self) -> int:
        """How many different tests were run."""
        return len(self._p_values)

    def independent(self, x: Variable, y: Variable, given: Variables = ()) -> bool:
        """Whether the sample is consistent with an independence.

        Args:
            x: One variable.
            y: The other.
            given: The variables to condition on.

        Returns:
            True if the p-value is above `alpha`.

        Raises:
            CimgraphError: As for `p_value`.

        Examples:
            >>> import cimgraph as cg
            >>> test = FisherZ(cg.simulate(cg.parse("A -> B -> C")))
            >>> test.independent("A", "C"), test.independent("A", "C", given="B")
            (False, True)
        """
        return self.p_value(x, y, given) > self.alpha

    def p_value(self, x: Variable, y: Variable, given: Variables = ()) -> float:
        """Test the hypothesis that `x` and `y` are independent given `given`.

        Args:
            x: One variable.
            y: The other.
            given: The variables to condition on.

        Returns:
            The two-sided p-value. It is kept, so asking again costs nothing.

        Raises:
            UnknownVariableError: A name is not in the table.
            QueryError: `x` is `y`, one of them is given, or there are too few rows for `given`.

        Examples:
            >>> import cimgraph as cg
            >>> FisherZ(cg.simulate(cg.parse("A -> B"))).p_value("A", "B") < 1e-6
            True
        """
        i, j = sorted(map(self._names.position, (x, y)))
        held = tuple(sorted(self._names.positions(given)))
        if (i, j, held) not in self._p_values:
            if i == j or i in held or j in held:
                raise QueryError(
                    f"a test takes two variables and a set without them, not {x}, {y} and "
                    f"{braced(self._names.at(held))}"
                )
            predictors = _predictors(self._columns, held)
            if self.table.rows_used <= len(predictors) + 3:
                raise QueryError(
                    f"{self.table.rows_used} rows are too few to condition on {len(held)} "
                    "variables; bound the conditioning sets"
                )
            pairs = product(self._columns[i], self._columns[j])
            each = [self._test(a, b, predictors) for a, b in pairs]
            self._p_values[i, j, held] = min(len(each) * min(each), 1.0)
        return self._p_values[i, j, held]

    @abstractmethod
    def _test(self, i: int, j: int, held: tuple[int, ...]) -> float:
        """The p-value for columns of the design matrix."""

    def __repr__(self) -> str:
        size = f"{self.table.rows_used:,} rows of {len(self.variables)} variables"
        return f"<{type(self).__name__} at alpha {self.alpha:g} on {size}>"


class FisherZ(SampleTest):
    """A CI source that runs Fisher's z test of partial correlation on a table.

    It is quick, and exact only for linear Gaussian data.

    Args:
        data: A `Table`, or a DataFrame or file with a wide table.
        alpha: A pair counts as independent when its p-value is above this.
        waves: A number for each column, or groups of columns, earliest first.

    Raises:
        QueryError: `alpha` is not between 0 and 1.
        CimgraphError: The table cannot be read; see `read_table`.

    Examples:
        >>> import cimgraph as cg
        >>> print(cg.pc(FisherZ(cg.simulate(cg.parse("A -> B <- C")))))
        A --> B
        C --> B
    """

    def __init__(self, data: Data, *, alpha: float = 0.01, waves: Waves | None = None) -> None:
        super().__init__(data, alpha=alpha, waves=waves)
        values = self._design()
        # Scaling first keeps the squares of very large or small units in range.
        values = values / np.maximum(np.abs(values).max(axis=0), np.finfo(float).tiny)
        centred = values - values.mean(axis=0)
        lengths = np.where(np.ptp(values, axis=0), np.linalg.norm(centred, axis=0), np.inf)
        self._correlations: list[list[float]] = ((unit := centred / lengths).T @ unit).tolist()

    def _test(self, i: int, j: int, held: tuple[int, ...]) -> float:
        # Eliminate the given variables one by one. At these sizes, lists beat numpy's overhead.
        order = (i, j, *held)
        rows = [[self._correlations[a][b] for b in order[: k + 1]] for k, a in enumerate(order)]
        for _ in held:
            *shared, variance = rows.pop()
            if variance > _NO_VARIANCE:
                rows = [
                    [entry - own * other / variance for entry, other in zip(row, shared)]  # noqa: B905
                    for row, own in zip(rows, shared, strict=True)
                ]
        (of_x,), (of_both, of_y) = rows
        if min(of_x, of_y) <= _NO_VARIANCE:
            return 1.0
        correlation = min(abs(of_both) / sqrt(of_x * of_y), 1 - 1e-16)
        return _two_sided(atanh(correlation) * sqrt(self.table.rows_used - len(held) - 3))


class GCM(SampleTest):
    """A CI source that tests by the generalised covariance measure of Shah and Peters (2020).

    It replaces each column by the normal scores of its ranks, and regresses both variables on the
    given ones. Then it tests whether the product of the two residuals has mean zero.

    Args:
        data: A `Table`, or a DataFrame or file with a wide table.
        alpha: A pair counts as independent when its p-value is above this.
        waves: A number for each column, or groups of columns, earliest first.
        regressor: Any scikit-learn regressor. The default is boosted linear trees.
        seed: Seeds the regressor, if it has no seed of its own.
        workers: How many regressions to fit at once; by default one for each processor.

    Raises:
        QueryError: `alpha`, `seed` or `workers` is out of range.
        CimgraphError: The table cannot be read; see `read_table`.
        MissingExtraError: The extra `data` is not installed.

    Examples:
        >>> import cimgraph as cg
        >>> test = GCM(cg.simulate(cg.parse("A -> B -> C")), workers=1)
        >>> test.independent("A", "C", given="B"), test.fits
        (True, 2)
    """

    def __init__(
        self,
        data: Data,
        *,
        alpha: float = 0.01,
        waves: Waves | None = None,
        regressor: Any = None,
        seed: int = 0,
        workers: int | None = None,
    ) -> None:
        fit = fit_of(regressor, whole_number(seed, "the seed", 0))
        super().__init__(data, alpha=alpha, waves=waves)
        ranks = require("scipy.stats", "data").rankdata(self._design(), axis=0)
        # Unlike plain ranks, normal scores leave a linear Gaussian relation linear.
        self._scores = require("scipy.special", "data").ndtri(ranks / (len(ranks) + 1))
        count = processors() if workers is None else whole_number(workers, "workers", 1)
        self._residuals = Residuals(self._scores, fit, count)
        self._tied = list(map(is_tied, ranks.T))

    @property
    def fits(self) -> int:
        """How many regressions were fitted."""
        return self._residuals.fits

    def find_separators(
        self,
        x: Variable,
        y: Variable,
        pool: frozenset[Variable],
        *,
        given: Variables = (),
        holding: Variable | None = None,
        max_size: int | None = None,
    ) -> None:
        """Hear which tests an algorithm is about to ask for, so that idle workers can fit ahead.

        It returns None, which tells the algorithm to try the subsets itself.

        Args:
            x: One variable.
            y: The other.
            pool: The variables from which a separator will be drawn.
            given: Variables that are conditioned on in every test.
            holding: A variable that the separator must hold.
            max_size: The largest separator that will be tried.

        Raises:
            UnknownVariableError: A name is not in the table.

        Examples:
            >>> import cimgraph as cg
            >>> test = GCM(cg.simulate(cg.parse("A -> B -> C")), workers=1)
            >>> test.find_separators("A", "C", frozenset("B")) is None
            True
        """
        pair, always = self._names.positions((x, y)), self._names.positions(given)
        kept = self._names.positions(holding)
        others = sorted(self._names.positions(pool) - pair - always - kept)
        most = len(others) if max_size is None else max_size - len(kept)
        subsets = (chosen for size in range(most + 1) for chosen in combinations(others, size))
        held = (tuple(sorted((*chosen, *always, *kept))) for chosen in subsets)
        i, j = sorted(pair)
        # Through self, the generator would keep all the residuals alive.
        done, columns = self._p_values, self._columns
        self._residuals.expect(
            (target, _predictors(columns, own))
            for own in held
            if (i, j, own) not in done
            for target in (*columns[i], *columns[j])
        )

    def _test(self, i: int, j: int, held: tuple[int, ...]) -> float:
        of_x, of_y = self._residuals.of((i, held), (j, held))
        products = of_x * of_y
        mean, spread = float(products.mean()), float(products.std())
        if not np.isfinite(spread):
            raise QueryError("the regressor predicted values that are not finite numbers")
        if min(of_x.var(), of_y.var()) <= _NO_VARIANCE:
            return 1.0
        if self._tied[i] or self._tied[j]:
            x = Fitted(of_x, self._scores[:, i] - of_x, self._tied[i])
            y = Fitted(of_y, self._scores[:, j] - of_y, self._tied[j])
            if is_sparse(x, y):
                return sparse_p_value(x, y)
        return _two_sided(sqrt(len(products)) * mean / max(spread, _NO_VARIANCE))


def check_test(test: str) -> str:
    """`test`, if it is "gcm" or "fisher-z"."""
    if test not in ("gcm", "fisher-z"):
        raise NotFoundError(f"unknown test '{test}'; choose gcm or fisher-z")
    return test


def source_for(test: str, table: Table, alpha: float, **options: Any) -> SampleTest:
    """The test of this name. `options` are GCM's."""
    if check_test(test) == "gcm":
        return GCM(table, alpha=alpha, **options)
    if options.get("regressor") is not None:
        raise QueryError("Fisher's z takes no regressor; only GCM does")
    return FisherZ(table, alpha=alpha)
