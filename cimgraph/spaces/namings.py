"""The same model under other names, for code whose answer may hang on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, permutations

from cimgraph.model.mixture import Mixture
from cimgraph.spaces.parts import MixtureParts


def other_observed_names(m: Mixture) -> Iterator[Mixture]:
    """`m` with the names of its ordinary observed variables in each other order."""
    parts, own = MixtureParts.of(m), [v for v in m.observed if v not in m.mixing]
    for order in islice(permutations(own), 1, None):
        yield parts.renamed(dict(zip(own, order, strict=True))).build()


def other_namings(m: Mixture) -> Iterator[Mixture]:
    """Each other model that comes of exchanging those names, or the order of two DAGs.

    >>> [other.edges for other in other_namings(Mixture([[("A", "B")]]))]
    [(('B', 'A'),)]
    """
    models = [m, *other_observed_names(m)]
    if len(m.dags) == 2:
        models += [_exchanged(MixtureParts.of(own)).build() for own in models]
    return islice(dict.fromkeys(models), 1, None)


def _exchanged(parts: MixtureParts) -> MixtureParts:
    return replace(parts, dags=dict(zip(parts.dags, [*parts.dags.values()][::-1], strict=True)))
