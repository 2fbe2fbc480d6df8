"""The bar chart of an experiment, in the manner of the paper's Figure 4."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from cimgraph.drawing.endings import ending_of
from cimgraph.errors import ArgumentTypeError, FileError
from cimgraph.extras import require
from cimgraph.files import FilePath, write_file

if TYPE_CHECKING:
    from cimgraph.data.summaries import Experiment

_TITLES = {
    "sensitivity": "Sensitivity (higher is better)",
    "fallout": "Fallout (lower is better)",
    "overall": "Overall (lower is better)",
}
# The legend's words and the marker of each oracle.
_ORACLES = {"oracle": ("oracle of the mixture", "D"), "dag-oracle": ("oracle of the full DAG", "o")}
# Without dates and random ids, the same scores give the same file.
_METADATA = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def check_chart(path: FilePath) -> str:
    """The format of a chart at `path`. Call this before a long run, to fail early."""
    format = ending_of(path, [f".{name}" for name in _METADATA])[1:]
    if not Path(path).parent.is_dir():
        raise FileError(f"cannot write {os.fspath(path)}: its folder does not exist")
    require("matplotlib", "data")
    return format


def draw_scores(experiment: Experiment, path: FilePath) -> None:
    """Write a panel for each metric: means as bars, 95% intervals, and any oracles as markers.

    Args:
        experiment: The scores.
        path: A .svg, .pdf or .png file.

    Raises:
        ArgumentTypeError: `experiment` is no `Experiment`.
        FileError: The file cannot be written.
        MissingExtraError: matplotlib is not installed.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> import cimgraph as cg
        >>> run = cg.synthetic_experiment(repeats=2, n=100, test="fisher-z", max_given=0, workers=1)
        >>> with TemporaryDirectory() as folder:
        ...     draw_scores(run, f"{folder}/scores.svg")
    """
    if not hasattr(experiment, "estimate"):
        raise ArgumentTypeError(f"expected an Experiment, not {type(experiment).__name__}")
    format = check_chart(path)
    figure = require("matplotlib.figure", "data").Figure(figsize=(10, 3.4), layout="constrained")
    algorithms = list(experiment.scores["sample"])
    places = range(len(algorithms))
    oracles = [source for source in _ORACLES if source in experiment.scores]
    for axes, (metric, title) in zip(figure.subplots(1, 3), _TITLES.items(), strict=True):
        estimates = [experiment.estimate(name, metric) for name in algorithms]
        axes.bar(
            places,
            [own.mean for own in estimates],
            yerr=[own.high - own.mean for own in estimates],
            color=["#2a6f97" if name == "cim" else "#a9b8c2" for name in algorithms],
            capsize=3,
        )
        for source, offset in zip(oracles, (-0.25, 0.25), strict=False):
            label, marker = _ORACLES[source]
            means = [experiment.estimate(name, metric, source).mean for name in algorithms]
            style = {"color": "#b5480a", "mfc": "white", "markersize": 5, "clip_on": False}
            axes.plot([x + offset for x in places], means, marker, label=label, **style)
        axes.set_xticks(places, [name.upper() for name in algorithms])
        axes.set_ylim(bottom=0)
        axes.set_title(title, fontsize="medium")
        axes.spines[["top", "right"]].set_visible(False)
    if oracles:
        handles = figure.axes[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(experiment.description, fontsize="medium", parse_math=False)
    content = io.BytesIO()
    with require("matplotlib", "data").rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}):
        figure.savefig(content, format=format, dpi=150, metadata=_METADATA[format])
    write_file(path, content.getvalue())
