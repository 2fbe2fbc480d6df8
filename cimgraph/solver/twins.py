"""The twin model of the paper's Proposition 2: independence alone never proves an arrowhead.

To make a an ancestor of b in F, add a latent L and a mixing variable that switches between
a -> L and L -> b. No DAG holds both edges, so nothing flows from a to b. Every old DAG is crossed
with both values of the switch, which keeps the mixing variables independent.

The switch is a new way for a path to change DAG at b. If every old mixing variable is latent, that
opens nothing. If one is observed or selected it can, and then a selected switch mends it: no path
crosses a variable that is always given.
"""

from __future__ import annotations

from itertools import pairwise

from cimgraph.model.building import free_name
from cimgraph.model.contexts import BINARY
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable


def with_path(
    m: Mixture, a: Variable, b: Variable, *, selected: bool
) -> tuple[Mixture, tuple[Variable, ...]]:
    """The twin of `m`, in the same waves, and its new directed path from `a` to `b`."""
    switch = free_name("T", m.structure.names)
    latents = [free_name("L", m.structure.names)]
    if a in m.mixing_values:  # its edges hold in every DAG, so the switch acts one step further on
        latents.append(free_name("L", {*map(str, m.variables), *latents}))
    path = (a, *latents, b)
    twin = _crossed(m, switch, list(pairwise(path))).with_roles(
        latent=[*m.latent, *latents],
        selection=[*m.selection, *[switch] * selected],
        observed_mixing=m.observed_mixing,
        waves=m.waves,
    )
    return twin, path


def _crossed(m: Mixture, switch: Variable, edges: list[Edge]) -> Mixture:
    """`m` with `edges` added: the last two never hold together, and any before them always hold."""
    *always, first, last = edges
    gated = dict(zip(BINARY, (first, last), strict=True))
    mixing = {**m.mixing_values, switch: BINARY}
    if m.gates is not None:
        new = [(*edge, {switch: value}) for value, edge in gated.items()]
        return Mixture.from_gates([*m.gates, *always, *new], mixing=mixing, variables=m.variables)
    always += [(switch, head) for _, head in gated.values()]
    dags = [[*dag, *always, edge] for dag in m.dags for edge in gated.values()]
    if m.contexts is None:
        return Mixture(dags, variables=m.variables, mixing=list(mixing))
    contexts = [{**context, switch: value} for context in m.contexts for value in gated]
    return Mixture(dags, variables=m.variables, mixing=mixing, contexts=contexts)
