"""What the solver answers, by trying every query and every model."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from math import prod
from typing import Any

from cimgraph import Mixture
from cimgraph.spaces.scope import Scope
from proofs_checks.literal.enumeration import every_mixture
from proofs_checks.literal.premises import waves_hold_in_fused
from proofs_checks.literal.separation import LiteralOracle, subsets

Query = tuple[Any, Any, frozenset[Any]]


def separations(m: Mixture) -> set[Query]:
    """Each pair of observed variables with each set that separates it in the oracle."""
    oracle = LiteralOracle(m)
    return {
        (x, y, given)
        for x, y in combinations(m.observed, 2)
        for given in subsets({*m.observed} - {x, y})
        if oracle.independent(x, y, given)
    }


def every_extension(spec: Mixture, scope: Scope) -> Iterator[Mixture]:
    """Each model of a scope with all its bounds that keeps what `spec` has and meets the premises.

    The mixing variables of `spec` have the values 0, 1 and so on. What is added is called H0, H1,
    ... and M0, M1, ...
    """
    assert scope.max_variables and scope.max_dags and scope.max_mixing is not None
    ordinary = [str(v) for v in spec.variables if v not in spec.mixing]
    for more, more_mixing in product(
        range(scope.max_variables - len(ordinary) + 1),
        range(scope.max_mixing - len(spec.mixing) + 1),
    ):
        hidden, added = [f"H{i}" for i in range(more)], [f"M{i}" for i in range(more_mixing)]
        least = {
            **dict.fromkeys(added, 2),
            **{str(t): len(spec.mixing_values[t]) for t in spec.mixing},
        }
        for counts in product(*(range(n, scope.max_dags + 1) for n in least.values())):
            if prod(counts) <= scope.max_dags:
                for m in _listed((*ordinary, *hidden), tuple(zip(least, counts, strict=True))):
                    if _keeps(spec, m):
                        yield from filter(scope.admits, _with_roles(spec, m, hidden, added))


@cache
def _listed(variables: tuple[str, ...], mixing: tuple[tuple[str, int], ...]) -> list[Mixture]:
    return list(every_mixture(variables, dict(mixing)))


def _keeps(spec: Mixture, m: Mixture) -> bool:
    """Each DAG has the edges of the one with its context, or else those that all of them have."""
    written = list(zip(spec.require_contexts("this"), spec.dags, strict=True))
    for context, dag in zip(m.require_contexts("this"), m.dags, strict=True):
        matching = [edges for own, edges in written if own.items() <= context.items()]
        if not set(matching[0] if matching else spec.shared_edges) <= set(dag):
            return False
    return True


def _with_roles(
    spec: Mixture, m: Mixture, hidden: list[str], added: list[str]
) -> Iterator[Mixture]:
    options = [("latent", "selected")] * len(hidden) + [("latent", "selected", "observed")] * len(
        added
    )
    for row in product(*options):
        role = dict(zip([*hidden, *added], row, strict=True))
        cast = m.with_roles(
            latent=[*spec.latent, *(v for v in role if role[v] == "latent")],
            selection=[*spec.selection, *(v for v in role if role[v] == "selected")],
            observed_mixing=[*spec.observed_mixing, *(v for v in role if role[v] == "observed")],
            waves=spec.waves,
        )
        if len(set(cast.waves.values())) < 2 or waves_hold_in_fused(cast):
            yield cast
