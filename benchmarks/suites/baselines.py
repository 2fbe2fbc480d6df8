"""Oracle FCI against causal-learn's, on networks with two common causes hidden."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from causallearn.search.ConstraintBased.FCI import fci as their_fci

import cimgraph as cg
from benchmarks.harness import Row, agree, network, timed
from cimgraph.discovery.algorithms.causal_learn import run_causal_learn
from cimgraph.discovery.algorithms.fci import fci
from cimgraph.formats.matrices import from_matrix


def run(data: Path | None) -> Iterator[Row]:
    """Each network twice: causal-learn with its own d-separation test, and with our oracle."""
    if data is None:
        return
    for name in ("child", "alarm"):
        dag = cg.fused_graph(network(data, name))
        hidden = [v for v in dag if dag.out_degree(v) > 1][:2]  # the first two in name order
        m = network(data, name, latent=hidden)
        ours, our_time = timed(partial(fci, m))
        agree(cg.audit(m, ours), [], f"the truth of our marks on {name}")
        for peer, job in (
            ("causal-learn", partial(_with_its_own_test, m)),
            ("causal-learn on our oracle", partial(run_causal_learn, m, "fci")),
        ):
            theirs, their_time = timed(job)
            agree(ours.graph.edges(), theirs.edges(), f"the adjacencies of {name}")
            # Where the marks differ, the network itself says who is right.
            if wrong := cg.audit(m, theirs):
                verdict = f"the same edges; {len(wrong)} of their marks are false, and none of ours"
            else:
                agree(ours.graph, theirs, f"the PAG of {name}")
                verdict = "the same PAG"
            note = f"{' and '.join(map(str, hidden))} hidden; {verdict}"
            yield Row(f"oracle FCI on {name}", our_time, peer, their_time, note)


def _with_its_own_test(m: cg.Mixture) -> cg.MixedGraph:
    column = {v: i for i, v in enumerate((*m.observed, *m.latent))}
    dag = nx.relabel_nodes(cg.fused_graph(m), column)
    placeholder = np.zeros((len(m.observed), len(m.observed)))
    with redirect_stdout(io.StringIO()):
        found, _ = their_fci(placeholder, "d_separation", true_dag=dag, show_progress=False)
    return from_matrix(found.graph, "causal-learn", m.observed)
