"""CIM against the subset-by-subset algorithm, and its skeleton against causal-learn's oracle PC."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product
from operator import truediv
from pathlib import Path
from statistics import mean, median
from typing import Any

import networkx as nx
import numpy as np

import cimgraph as cg
from benchmarks.counting import literal_queries
from benchmarks.harness import Row, agree, network, timed
from benchmarks.models import distinct_queries, gated_model
from cimgraph.extras import require

_SEEDS = 20


def run(data: Path | None) -> Iterator[Row]:
    """Models of the paper's size, and the skeletons."""
    kinds = {"gated": {}, "opposed gates": {"opposed": True}}
    kinds["sparse, opposed gates"] = {"opposed": True, "sparse": True}
    for (kind, options), mixing in product(kinds.items(), (5, 15)):
        models = [gated_model(24, mixing, seed, **options) for seed in range(_SEEDS)]
        yield _against_literal(f"`cim`, 24 variables, {kind}, {mixing} mixing variables", models)
    if data:
        for name in ("insurance", "alarm"):
            yield _against_causal_learn(name, network(data, name))


def _against_literal(work: str, models: list[cg.Mixture]) -> Row:
    """The literal time is its count of queries times what a query costs our own oracle."""
    ours, theirs, counts = [], [], []
    for m in models:
        result, seconds = timed(partial(cg.cim, m))
        agree(cg.audit(m, result), [], work)
        oracle, sample = cg.Oracle(m), distinct_queries(m.observed, 200)
        _, asking = timed(lambda: [oracle.independent(*query) for query in sample])  # noqa: B023
        counts.append(literal_queries(result))
        ours.append(seconds)
        theirs.append(counts[-1] * asking / len(sample))
    ratios = sorted(map(truediv, theirs, ours))
    note = (
        f"{min(counts):,} to {max(counts):,} literal queries; ratios of {len(models)} models: "
        f"least {ratios[0]:,.1f}, median {median(ratios):,.0f}, most {ratios[-1]:,.0f}"
    )
    return Row(work, mean(ours), "literal, estimated", mean(theirs), note)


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
