"""The closure of Lemma 1, from a full list of minimal separators."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, permutations
from typing import Any

from proofs_checks.literal.separation import minimal_separators


def forced_tails(
    source: Any, no_ancestor: Callable[[Any, Any], bool], max_given: int | None = None
) -> set[tuple[Any, Any]]:
    """Each (j, k) for which the closure makes j an ancestor of k or of a selection variable.

    `no_ancestor(a, b)` says whether a is known to be no ancestor of b.
    """
    variables = list(source.variables)
    members = [
        (z, a, b)
        for a, b in combinations(variables, 2)
        for separator in minimal_separators(source, a, b, variables)
        if max_given is None or len(separator) <= max_given
        for z in separator
    ]
    forced = set()
    for j, k in permutations(variables, 2):
        might_descend = {v for v in variables if v != k and not no_ancestor(j, v)}
        for _ in variables:
            for z, a, b in members:
                if all(end not in might_descend or no_ancestor(z, end) for end in (a, b)):
                    might_descend.discard(z)
        if j not in might_descend:
            forced.add((j, k))
    return forced
