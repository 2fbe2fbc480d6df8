"""CIM against the subset-by-subset algorithm, and its skeleton against causal-learn's oracle PC."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import cimgraph as cg
from benchmarks.counting import literal_queries
from benchmarks.harness import Row, agree, network, timed
from benchmarks.models import distinct_queries, gated_model
from cimgraph.extras import require

_SEEDS = 5


def run(data: Path | None) -> Iterator[Row]:
    """The paper's size, larger models, and the skeletons."""
    for mixing in (5, 10, 15):
        models = [gated_model(24, mixing, seed) for seed in range(_SEEDS)]
        yield _against_literal(f"`cim`, 24 variables, {mixing} mixing variables", models)
    yield _against_literal("`cim`, 100 variables, 1,024 DAGs", [gated_model(100, 10)], False)
    if data:
        yield _against_literal("`cim`, `andes`", [network(data, "andes")], False)
        for name in ("insurance", "alarm"):
            yield _against_causal_learn(name, network(data, name))


def _against_literal(work: str, models: list[cg.Mixture], estimate: bool = True) -> Row:
    """The literal time is its count of queries times what a query costs our own oracle."""
    ours = theirs = 0.0
    walks, counts, ratios = [], [], []
    for m in models:
        oracle = cg.Oracle(m)
        result, seconds = timed(lambda: cg.cim(oracle))  # noqa: B023
        agree(cg.audit(m, result), [], work)
        walks.append(oracle.walks)
        counts.append(literal_queries(result))
        sample = distinct_queries(m.observed, 2000)
        _, asking = timed(lambda: [oracle.independent(*query) for query in sample])  # noqa: B023
        literal = counts[-1] * asking / len(sample)
        ours, theirs = ours + seconds / len(models), theirs + literal / len(models)
        ratios.append(literal / seconds)
    if not estimate:
        return Row(work, ours, note=f"{walks[0]:,} walks for {counts[0]:.1e} literal queries")
    note = (
        f"{min(walks):,} to {max(walks):,} walks for {min(counts):,} to {max(counts):,} literal "
        f"queries; lowest ratio of {len(models)} models {min(ratios):,.0f}"
    )
    return Row(work, ours, "literal, estimated", theirs, note)


def _against_causal_learn(name: str, m: cg.Mixture) -> Row:
    """With one wave and no prior knowledge, CIM does nothing but find PC's skeleton."""
    search = require("causallearn.utils.PCUtils.SkeletonDiscovery", "bench").skeleton_discovery
    tests = require("causallearn.utils.cit", "bench")
    labelled: Any = cg.fused_graph(m)
    dag = nx.convert_node_labels_to_integers(labelled)
    unused = np.zeros((1, len(dag)))
    test = tests.CIT(unused, "d_separation", true_dag=dag)
    theirs, their_seconds = timed(lambda: search(unused, 0.5, test, show_progress=False))
    ours, seconds = timed(lambda: cg.cim(m))
    joined = np.argwhere(np.triu(theirs.G.graph))
    agree(ours.graph.edges(), [(m.variables[i], m.variables[j]) for i, j in joined], name)
    return Row(f"skeleton, `{name}`", seconds, "causal-learn", their_seconds)
