"""Interventions: a variable that is set from outside has no parents, in any DAG."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, listed
from cimgraph.model.structure import Structure


def intervene(m: Mixture, variables: Variables) -> Mixture:
    """The mixture with every edge into `variables` cut in every DAG.

    Edges from mixing variables are cut too. A mixing variable has no edge to lose.

    Args:
        m: The model.
        variables: A variable, or several.

    Returns:
        A model with the same variables, contexts, roles, waves and positions. It has no `expect`
        lines, since those spoke of `m`.

    Raises:
        UnknownVariableError: A name is not in the model.

    Examples:
        >>> m = Mixture([[("A", "B")], [("B", "A")]])
        >>> intervene(m, "B").dags
        [(('T', 'A'),), (('B', 'A'), ('T', 'A'))]
    """
    old = structure_of(m)
    places = old.names.positions(variables)
    targets = set(old.names.at(places))
    edge_dags = {edge: dags for edge, dags in old.edge_dags.items() if edge[1] not in places}
    gates = old.gates and tuple(gate for gate in old.gates if gate[1] not in targets)
    structure = Structure(old.names, old.dag_count, edge_dags, old.values, old.contexts, gates)
    options = {edge: own for edge, own in m.notes.edges.items() if edge[1] not in targets}
    notes = replace(m.notes, expectations=(), edges=FrozenDict(options))
    return Mixture.__new__(Mixture)._assemble(
        structure, notes, m.latent, m.selection, m.observed_mixing, m.waves
    )


def intervention_line(variables: Collection[Variable]) -> str:
    """The sentence that heads an answer about an intervened model."""
    them = "them" if len(variables) > 1 else "it"
    return f"After intervening on {listed(variables)}: every edge into {them} is cut."
