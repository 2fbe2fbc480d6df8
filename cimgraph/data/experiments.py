"""The paper's experiments: five algorithms, on synthetic mixtures or on bootstraps of a table.

A repeat is one shard. Within it, all the algorithms ask one CI source, so no test is run twice.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

from cimgraph.data.causes import known_causes
from cimgraph.data.discover import MAX_PDS_SIZE
from cimgraph.data.generator import random_model
from cimgraph.data.independence import check_test, source_for
from cimgraph.data.metrics import Score, backward_ends, merged_waves, score, scored_edges, tails
from cimgraph.data.options import random_stream, significance_level, whole_number
from cimgraph.data.simulation import sample_frame
from cimgraph.data.summaries import Experiment
from cimgraph.data.tables.table import MIN_ROWS, Data, Table, as_table, read_table, resampled
from cimgraph.discovery.algorithms.catalogue import ALGORITHMS, run_algorithm
from cimgraph.discovery.sources import CISource
from cimgraph.errors import QueryError
from cimgraph.extras import require
from cimgraph.files import FilePath
from cimgraph.jobs.shards import Job, run_shards
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge
from cimgraph.model.waves import Waves

FRAMINGHAM_LAYOUT: Mapping[str, Any] = {
    "id": "RANDID",
    "wave": "PERIOD",
    "columns": ("AGE", "BMI", "CIGPDAY", "DIABP", "GLUCOSE", "HEARTRTE", "SYSBP", "TOTCHOL"),
}
FRAMINGHAM_CAUSES = (
    ("CIGPDAY", "HEARTRTE"),
    ("AGE", "SYSBP"),
    ("AGE", "TOTCHOL"),
    ("BMI", "CIGPDAY"),
    ("SYSBP", "DIABP"),
    ("DIABP", "SYSBP"),
)

Settings = Mapping[str, Any]
Repeat = dict[str, dict[str, Score]]


def synthetic_experiment(
    *,
    repeats: int = 50,
    n: int = 2000,
    test: str = "gcm",
    alpha: float = 0.01,
    max_given: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Experiment:
    """Score CIM, PC, FCI, RFCI and CCI on random mixtures from the paper's generator.

    Args:
        repeats: How many mixtures, at least 2.
        n: How many rows to draw from each.
        test: `"gcm"` or `"fisher-z"`.
        alpha: The level of each test.
        max_given: The most variables to condition on.
        seed: Fixes the mixtures and their rows.
        workers: How many local processes; by default one for each processor. With 1, the work is
            done in this process.
        scheduler: The address of a Dask scheduler, in place of local processes.
        executor: An executor of your own, in place of either.
        checkpoint: A file that keeps the finished repeats, so that a stopped run can go on.

    Returns:
        The scores on the samples, on each mixture's oracle, and on the oracle of the one DAG that
        has all its edges.

    Raises:
        QueryError: An option is out of range, or more than one place to run is given.
        NotFoundError: The test is unknown.
        WorkerError: The workers died.
        MissingExtraError: The extra `data` is not installed.

    Examples:
        >>> synthetic_experiment(repeats=2, n=100, test="fisher-z", max_given=0, workers=1)
        <Experiment: 2 random mixtures, 100 rows each; fisher-z at alpha 0.01>
    """
    settings = _settings(repeats, test, alpha, max_given, seed)
    settings["n"] = whole_number(n, "the number of rows", MIN_ROWS)
    return _run(
        "synthetic",
        f"{repeats} random mixtures, {n:,} rows each",
        settings,
        _one_model,
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        checkpoint=checkpoint,
    )


def table_experiment(
    data: Data,
    causes: FilePath | Iterable[Edge],
    *,
    waves: Waves | None = None,
    repeats: int = 50,
    test: str = "gcm",
    alpha: float = 0.01,
    max_given: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Experiment:
    """Score CIM, PC, FCI, RFCI and CCI on bootstrap samples of a table with three waves or more.

    Sensitivity is the share of the known causes that get a tail. For the fallout, each algorithm
    runs again with the waves after the first merged. A tail that then points back in time is false.

    Args:
        data: A `Table`, or a DataFrame or file with a wide table.
        causes: Pairs (cause, effect), or a file with the columns `cause` and `effect`. Two columns
            of a long table stand for their variables in each wave after the first.
        waves: A number for each column, or groups of columns, earliest first.
        repeats: How many bootstrap samples, at least 2.
        test: `"gcm"` or `"fisher-z"`.
        alpha: The level of each test.
        max_given: The most variables to condition on.
        seed: Fixes the bootstrap samples.
        workers: As for `synthetic_experiment`.
        scheduler: As for `synthetic_experiment`.
        executor: As for `synthetic_experiment`.
        checkpoint: As for `synthetic_experiment`.

    Returns:
        The score of each algorithm on each bootstrap sample.

    Raises:
        QueryError: There are fewer than three waves, no cause is given, a cause comes after its
            effect, or an option is out of range.
        CimgraphError: The table or the file of causes cannot be read; see `read_table`.

    Examples:
        >>> import cimgraph as cg
        >>> m = cg.parse("A -> B -> C -> D").with_waves([["A"], ["B", "C"], ["D"]])
        >>> table = read_table(cg.simulate(m), waves=m.waves)
        >>> run = table_experiment(table, [("B", "C")], repeats=2, test="fisher-z", workers=1)
        >>> run.estimate("cim", "sensitivity").mean
        1.0
    """
    table = as_table(data, waves)
    if (count := len(set(table.waves.values()))) < 3:
        raise QueryError(
            f"the fallout comes from merging the later waves, so it needs three; there are {count}"
        )
    settings = _settings(repeats, test, alpha, max_given, seed)
    settings["causes"] = known_causes(causes, table)
    settings["waves"] = {str(v): wave for v, wave in table.waves.items()}
    settings["table"] = hashlib.sha256(table.values.astype("<f8").tobytes()).hexdigest()
    return _run(
        "table",
        f"{repeats} bootstraps; {table}",
        settings,
        partial(_one_bootstrap, table),
        workers=workers,
        scheduler=scheduler,
        executor=executor,
        checkpoint=checkpoint,
    )


def framingham_experiment(data: Data, **options: Any) -> Experiment:
    """Run `table_experiment` on the Framingham teaching data, with the paper's known causes.

    Args:
        data: The long table, with the columns `RANDID` and `PERIOD`, as a file, a DataFrame or a
            `Table`. It is not shipped with cimgraph.
        **options: Those of `table_experiment`, such as `repeats` and `test`.

    Returns:
        The score of each algorithm on each bootstrap sample.

    Raises:
        CimgraphError: A column is missing, or as for `table_experiment`.

    Examples:
        Noise in the layout of the real table stands in for it here.

        >>> import numpy as np
        >>> import pandas as pd
        >>> names = ["AGE", "BMI", "CIGPDAY", "DIABP", "GLUCOSE", "HEARTRTE", "SYSBP", "TOTCHOL"]
        >>> rows = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 8)), columns=names)
        >>> rows["RANDID"], rows["PERIOD"] = rows.index // 3, rows.index % 3 + 1
        >>> framingham_experiment(rows, repeats=2, test="fisher-z", workers=1)
        <Experiment: 2 bootstraps; 100 subjects used, ... 24 variables in 3 waves; ...>
    """
    if not isinstance(data, Table):
        data = read_table(data, **FRAMINGHAM_LAYOUT)
    return table_experiment(data, FRAMINGHAM_CAUSES, **options)


def _settings(
    repeats: int, test: str, alpha: float, max_given: int | None, seed: int
) -> dict[str, Any]:
    require("scipy.special", "data")  # for the statistics, which come last
    return {
        "repeats": whole_number(repeats, "the number of repeats", 2),
        "test": check_test(test),
        "alpha": significance_level(alpha),
        "max_given": None if max_given is None else whole_number(max_given, "max_given", 0),
        "seed": whole_number(seed, "the seed", 0),
    }


def _run(
    name: str,
    description: str,
    settings: Settings,
    work: Callable[[Settings, int], Repeat],
    **place: Any,
) -> Experiment:
    job = Job(f"{name} experiment", settings, partial(work, settings), range(settings["repeats"]))
    repeats = run_shards(job, **place)
    scores = {
        source: {name: [Score(*own[source][name]) for own in repeats] for name in ALGORITHMS}
        for source in repeats[0]
    }
    description += f"; {settings['test']} at alpha {settings['alpha']:g}"
    return Experiment(name, description, settings, scores)


def _graphs(
    source: Mixture | CISource, settings: Settings, waves: Waves | None = None
) -> dict[str, MixedGraph]:
    return {
        name: run_algorithm(
            name,
            source,
            waves=waves,
            wave_window=True,
            max_pds_size=MAX_PDS_SIZE,
            max_given=settings["max_given"],
        ).graph
        for name in ALGORITHMS
    }


def _one_model(settings: Settings, number: int) -> Repeat:
    rng = random_stream(settings["seed"], number)
    m, mechanisms = random_model(rng)
    while not scored_edges(m):
        m, mechanisms = random_model(rng)
    table = read_table(sample_frame(m, mechanisms, settings["n"], rng), waves=m.waves)
    every_edge = Mixture(
        [list(mechanisms.weights)],
        variables=m.observed,
        latent=[v for v in m.latent if v not in m.mixing],
        selection=m.selection,
        waves=m.waves,
    )
    sources: dict[str, Mixture | CISource] = {
        "sample": source_for(settings["test"], table, settings["alpha"], workers=1),
        "oracle": m,
        "dag-oracle": every_edge,
    }
    return {
        kind: {name: score(graph, m) for name, graph in _graphs(source, settings).items()}
        for kind, source in sources.items()
    }


def _one_bootstrap(table: Table, settings: Settings, number: int) -> Repeat:
    sample = resampled(table, settings["seed"], number)
    source = source_for(settings["test"], sample, settings["alpha"], workers=1)
    causes, merged = settings["causes"], _graphs(source, settings, merged_waves(table.waves))
    scores = {}
    for name, graph in _graphs(source, settings).items():
        backward = backward_ends(merged[name], table.waves)
        scores[name] = Score(
            tails(graph, causes), len(causes), tails(merged[name], backward), len(backward)
        )
    return {"sample": scores}
