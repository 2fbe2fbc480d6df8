"""What a model says is conditioned on, and a query that leaves it out."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from cimgraph.errors import CimgraphWarning
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, listed


def left_out(m: Mixture, *query: Iterable[Variable]) -> list[str]:
    """A sentence on the selection variables that `query` omits, and one on the `[adjusted]`."""
    named = {v for part in query for v in part}
    selected = set(m.selection) - named
    marked = {v for v, options in m.notes.variables.items() if "adjusted" in options}
    sentences = []
    if selected:
        sentences.append(
            f"this query does not condition on {listed(selected)}, though selected data would"
        )
    if adjusted := marked - named - selected:
        sentences.append(
            f"this query does not condition on {listed(adjusted)}, which the model marks "
            "[adjusted]; only what the query names is given"
        )
    return sentences


def warn_of_left_out(m: Mixture, *query: Iterable[Variable]) -> None:
    """Issue each sentence of `left_out` as a warning."""
    for sentence in left_out(m, *query):
        warnings.warn(sentence, CimgraphWarning, stacklevel=3)
