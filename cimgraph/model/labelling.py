"""Can DAGs that came without contexts be given contexts that meet premises 1 and 2?

Call the parent sets that the changing variables have in one DAG its *pattern*. We need values for
the mixing variables, and for each changing variable a table from the values of its own mixing
parents to a parent set, so that the combinations of values give exactly the listed patterns.

With q patterns, q values for each mixing variable are enough: keep one combination for each
pattern, and call all its values j if it gives pattern j. Dropping the other values loses no
pattern and adds none, and neither does having two names for one value. So the search below, which
fixes that diagonal and fills in the rest, is complete unless it is cut off.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product

Pattern = tuple[tuple[int, ...], ...]

# Entries of patterns that the search may look at: about a second's work.
_BUDGET = 5_000_000


def can_label(patterns: Collection[Pattern], scopes: Sequence[frozenset[int]]) -> bool | None:
    """Whether contexts exist, or None if the search was cut off.

    `scopes[i]` holds the mixing parents of the variable whose parent set is `pattern[i]`.
    """
    # A mixing variable can do the work of any other whose children it shares.
    reaches = {frozenset(i for i, s in enumerate(scopes) if t in s) for s in scopes for t in s}
    sources = sorted(sorted(r) for r in reaches if not any(r < other for other in reaches))
    if len(sources) == 1:
        return True
    rows = sorted(patterns)
    cost = len(rows) * len(scopes)
    if len(rows) ** len(sources) * cost > _BUDGET:
        return None

    cells: dict[tuple[int, tuple[int, ...]], int] = {}
    own = [[k for k, source in enumerate(sources) if i in source] for i in range(len(scopes))]
    combinations = [
        [
            cells.setdefault((i, tuple(values[k] for k in ks)), len(cells))
            for i, ks in enumerate(own)
        ]
        for values in product(range(len(rows)), repeat=len(sources))
    ]
    users: list[list[int]] = [[] for _ in cells]
    for number, combination in enumerate(combinations):
        for cell in combination:
            users[cell].append(number)
    start = [
        {rows[values[0]][i]} if len(set(values)) == 1 else {row[i] for row in rows}
        for i, values in cells
    ]

    work = 0
    stack = [(start, set(range(len(combinations))))]
    while stack:
        choices, unchecked = stack.pop()
        while unchecked:
            work += cost
            if work > _BUDGET:
                return None
            combination = combinations[unchecked.pop()]
            fitting = [
                r for r in rows if all(r[i] in choices[c] for i, c in enumerate(combination))
            ]
            if not fitting:
                break
            for i, cell in enumerate(combination):
                left = {row[i] for row in fitting}
                if left != choices[cell]:
                    choices[cell] = left
                    unchecked.update(users[cell])
        else:
            undecided = next((c for c, left in enumerate(choices) if len(left) > 1), None)
            if undecided is None:
                return True
            work += len(choices)
            for choice in sorted(choices[undecided]):
                trial = [*choices[:undecided], {choice}, *choices[undecided + 1 :]]
                stack.append((trial, set(users[undecided])))
    return False
