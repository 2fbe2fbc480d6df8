"""Single DAGs that are larger than the strategies' models, for the shortcuts that need room."""

import cimgraph as cg
from tests.support import some


def layered_dag(rng, size, *, span=4):
    """A DAG with short edges, so that far pairs have many separators. Also returns its order."""
    names = rng.sample([f"V{i:02}" for i in range(size)], size)
    density = rng.uniform(0.35, 0.7)
    edges = [
        (u, v) for i, u in enumerate(names) for v in some(rng, names[i + 1 : i + 1 + span], density)
    ]
    hidden = some(rng, names[2:-2], rng.choice([0, 0.2]))
    selected = some(rng, hidden, 0.25)
    roles = {"latent": set(hidden) - set(selected), "selection": selected}
    return cg.Mixture([edges], variables=names, **roles), names
