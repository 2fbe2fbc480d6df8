"""What an experiment found: means with confidence intervals, and paired t-tests against CIM."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import copysign, inf, sqrt
from statistics import fmean, stdev
from typing import Any, NamedTuple

from cimgraph.data.metrics import Score
from cimgraph.display import Displayable
from cimgraph.errors import NotFoundError
from cimgraph.extras import require
from cimgraph.model.names import suggestion

METRICS = ("sensitivity", "fallout", "overall")

_HEADINGS = {
    "sample": "On the samples",
    "oracle": "On the mixture's oracle",
    "dag-oracle": "On the oracle of the one DAG that has every edge",
}


class Estimate(NamedTuple):
    """A mean over the repeats of an experiment, with its 95% confidence interval.

    Attributes:
        mean: The mean.
        low: The lower end of the interval.
        high: The upper end.

    Examples:
        >>> print(Estimate(0.5, 0.4, 0.6))
        0.500 +/- 0.100
    """

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.mean:.3f} +/- {self.high - self.mean:.3f}"


class TTest(NamedTuple):
    """A paired, two-sided t-test of CIM against another algorithm.

    Attributes:
        t: The statistic. It is positive where CIM's mean is the larger.
        p: The p-value.

    Examples:
        >>> print(TTest(-2.5, 0.016))
        t=-2.50 p=0.016
    """

    t: float
    p: float

    def __str__(self) -> str:
        return f"t={self.t:.2f} p={self.p:.2g}"


@dataclass(frozen=True, repr=False)
class Experiment(Displayable):
    """The scores of the algorithms over the repeats of an experiment. It prints as a table.

    Attributes:
        name: `"synthetic"` or `"table"`.
        description: What was run, in one line.
        settings: The options that fix the result.
        scores: `scores[source][algorithm]` has a `Score` for each repeat. The source is
            `"sample"`. A synthetic experiment has `"oracle"` and `"dag-oracle"` too.

    Examples:
        >>> import cimgraph as cg
        >>> run = cg.synthetic_experiment(repeats=2, n=100, test="fisher-z", max_given=0, workers=1)
        >>> list(run.scores), len(run.scores["sample"]["cim"])
        (['sample', 'oracle', 'dag-oracle'], 2)
    """

    name: str
    description: str
    settings: Mapping[str, Any]
    scores: Mapping[str, Mapping[str, Sequence[Score]]]

    def estimate(self, algorithm: str, metric: str, source: str = "sample") -> Estimate:
        """The mean of one algorithm's score over the repeats.

        Args:
            algorithm: `"cim"`, `"pc"`, `"fci"`, `"rfci"` or `"cci"`.
            metric: `"sensitivity"`, `"fallout"` or `"overall"`.
            source: One of the keys of `scores`.

        Returns:
            The mean, with a 95% interval from Student's t distribution.

        Raises:
            NotFoundError: The algorithm, the metric or the source is unknown.

        Examples:
            >>> scores = {"cim": [Score(hits, 10, 0, 10) for hits in (6, 7, 8)]}
            >>> run = Experiment("table", "", {}, {"sample": scores})
            >>> print(run.estimate("cim", "sensitivity"))
            0.700 +/- 0.248
        """
        values = self._values(algorithm, metric, source)
        quantile = float(require("scipy.special", "data").stdtrit(len(values) - 1, 0.975))
        mean, margin = fmean(values), quantile * stdev(values) / sqrt(len(values))
        return Estimate(mean, mean - margin, mean + margin)

    def t_test(self, algorithm: str, metric: str, source: str = "sample") -> TTest:
        """Compare CIM with another algorithm, repeat by repeat.

        Args:
            algorithm: `"pc"`, `"fci"`, `"rfci"` or `"cci"`.
            metric: `"sensitivity"`, `"fallout"` or `"overall"`.
            source: One of the keys of `scores`.

        Returns:
            The paired t-test of CIM's score minus the other's.

        Raises:
            NotFoundError: The algorithm, the metric or the source is unknown.

        Examples:
            >>> cim = [Score(hits, 10, 0, 10) for hits in (6, 7, 8)]
            >>> scores = {"sample": {"cim": cim, "pc": [Score(5, 10, 0, 10)] * 3}}
            >>> print(Experiment("table", "", {}, scores).t_test("pc", "sensitivity"))
            t=3.46 p=0.074
        """
        ours, theirs = (self._values(name, metric, source) for name in ("cim", algorithm))
        gaps = [a - b for a, b in zip(ours, theirs, strict=True)]
        mean, error = fmean(gaps), stdev(gaps) / sqrt(len(gaps))
        t = mean / error if error else copysign(inf, mean) if mean else 0.0
        return TTest(t, 2 * float(require("scipy.special", "data").stdtr(len(gaps) - 1, -abs(t))))

    def _values(self, algorithm: str, metric: str, source: str) -> list[float]:
        for noun, name, known in (
            ("source", source, self.scores),
            ("algorithm", algorithm, self.scores["sample"]),
            ("metric", metric, METRICS),
        ):
            if name not in known:
                raise NotFoundError(f"unknown {noun} '{name}'; {suggestion(name, known)}")
        return [getattr(score, metric) for score in self.scores[source][algorithm]]

    def __str__(self) -> str:
        def row(*cells: object) -> str:
            return f"  {cells[0]:<6}{''.join(f'{cell!s:<22}' for cell in cells[1:])}".rstrip()

        lines = [self.description, "Means with 95% intervals; a lower overall score is better."]
        for source, algorithms in self.scores.items():
            lines += ["", f"{_HEADINGS[source]}:", row("", *METRICS)]
            lines += [row(a, *(self.estimate(a, m, source) for m in METRICS)) for a in algorithms]
            if source == "sample":
                lines += ["", "Paired t-tests of CIM minus each:"]
                others = [a for a in algorithms if a != "cim"]
                lines += [row(a, *(self.t_test(a, m) for m in METRICS)) for a in others]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Experiment: {self.description}>"
