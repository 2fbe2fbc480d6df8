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
    """A mean, and the ends of its 95% confidence interval."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.mean:.3f} +/- {self.high - self.mean:.3f}"


class TTest(NamedTuple):
    """A paired, two-sided t-test. `t` is positive where CIM's mean is the larger."""

    t: float
    p: float

    def __str__(self) -> str:
        return f"t={self.t:.2f} p={self.p:.2g}"


@dataclass(frozen=True, repr=False)
class Experiment(Displayable):
    """`scores[source][algorithm]` holds a score for each repeat.

    The source is "sample". A synthetic experiment has "oracle" and "dag-oracle" too.
    """

    name: str
    description: str
    settings: Mapping[str, Any]
    scores: Mapping[str, Mapping[str, Sequence[Score]]]

    def estimate(self, algorithm: str, metric: str, source: str = "sample") -> Estimate:
        """The mean of "sensitivity", "fallout" or "overall" over the repeats."""
        values = self._values(algorithm, metric, source)
        quantile = float(require("scipy.special", "data").stdtrit(len(values) - 1, 0.975))
        mean, margin = fmean(values), quantile * stdev(values) / sqrt(len(values))
        return Estimate(mean, mean - margin, mean + margin)

    def t_test(self, algorithm: str, metric: str, source: str = "sample") -> TTest:
        """CIM against `algorithm`, repeat by repeat."""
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
