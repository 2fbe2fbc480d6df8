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
    """Score the algorithms on `repeats` models of the paper's generator, with `n` rows of each.

    `workers`, `scheduler`, `executor` and `checkpoint` are those of the long searches.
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
    """Score the algorithms on `repeats` bootstraps of a table with three waves or more.

    Sensitivity is scored on the known `causes`. For the fallout, each algorithm runs again with the
    waves after the first merged, and a tail that points back in time is false.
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
    """`table_experiment` with the paper's known causes, on the Framingham teaching data."""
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
