"""The twin model of the paper's Proposition 2, with the comparison of its oracle.

`cimgraph.solver.twins` has the construction, and says why it works.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import comb

from cimgraph.display import Displayable
from cimgraph.errors import QueryError
from cimgraph.language.writer import dumps, spell_expectation
from cimgraph.model.claims import Expectation
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, chain, in_name_order
from cimgraph.model.premises import check_premises
from cimgraph.separation.ancestry import directed_path
from cimgraph.solver.difference import Query, compare, explained, query_count
from cimgraph.solver.program import Budget
from cimgraph.solver.twins import with_path

# On oracles too large to walk through, the solver's conflicts times the size of M.
SOLVER_EFFORT = 1_000_000


@dataclass(frozen=True, repr=False)
class Twin(Displayable):
    """A model with a new directed path, and how its oracle compares with the original's.

    Attributes:
        mixture: The twin.
        path: The new directed path of its F.
        queries: How many queries were compared, smallest sets first, up to any difference.
        complete: Whether those were all.
        difference: A smallest query on which the oracles disagree, as it holds in the twin, or
            None.
        waves_dropped: Whether the twin has no waves, because the path runs against the original's.

    Examples:
        >>> twin_model(Mixture([[("B", "A")]]), "A", "B")
        <Twin with A -> L -> B>
    """

    mixture: Mixture
    path: tuple[Variable, ...]
    queries: int
    complete: bool
    difference: Expectation | None
    waves_dropped: bool

    def __str__(self) -> str:
        """A model file, with the findings in comments."""
        a, *_, b = self.path
        lines = [f"A twin in which {a} is an ancestor of {b} in F: {chain(self.path)}"]
        if self.difference:
            lines += [
                f"Its oracle DIFFERS from the original's: {spell_expectation(self.difference)}",
                "The new mixing variable opens that path. A selected one does not.",
            ]
        elif self.complete:
            lines.append(f"Its oracle agrees with the original's on all {self.queries:,} queries.")
        else:
            lines.append(
                f"Its oracle agrees with the original's on the first {self.queries:,} queries, "
                "smallest sets first. The rest were not compared."
            )
        if self.waves_dropped:
            lines.append("The original's waves rule that path out, so the twin has no waves.")
        return "".join(f"# {line}\n" for line in lines) + dumps(self.mixture)

    def __repr__(self) -> str:
        return f"<Twin with {chain(self.path)}>"


def twin_model(m: Mixture, a: Variable, b: Variable, *, selected: bool = False) -> Twin:
    """Build a model like `m` in which `a` is an ancestor in F of `b`, and compare the oracles.

    Args:
        m: A model.
        a: An observed variable that is no ancestor of `b`.
        b: An observed variable, other than a mixing variable.
        selected: Make the new mixing variable selected. By default it is latent, as in the paper.

    Returns:
        The twin, with the findings.

    Raises:
        QueryError: If `a` or `b` is not as described.

    Examples:
        >>> twin = twin_model(Mixture([[("B", "A")]]), "A", "B")
        >>> twin.path, twin.complete, twin.difference
        (('A', 'L', 'B'), True, None)
    """
    names = structure_of(m).names
    a, b = names.resolve(a), names.resolve(b)
    _check_pair(m, a, b)
    twin, path = with_path(m, a, b, selected=selected)
    dropped = _runs_backwards(twin) and not _runs_backwards(m)
    twin = twin.with_waves(None) if dropped else twin
    queries, difference = compare_oracles(m, twin)
    facts = [Expectation("ancestor", (a,), (b,)), *filter(None, [difference])]
    complete = queries == query_count(len(m.observed))
    return Twin(twin.expecting(facts), path, queries, complete, difference, dropped)


def compare_oracles(m: Mixture, other: Mixture) -> tuple[int, Expectation | None]:
    """How many queries were compared, and the first that differs, as it holds in `other`."""
    size = (len(other.variables) + len(other.edges)) * len(other.dags)
    differing, queries = compare(m, other, Budget(conflicts=SOLVER_EFFORT // size))
    if not differing:
        return queries, None
    found = explained(m, other, differing[0])
    held = in_name_order([*found.given, *other.selection])
    claim = Expectation("independent", (found.a,), (found.b,), held, negated=found.separated[0])
    return min(queries, _place(differing[0], len(m.observed))), claim


def _place(query: Query, n: int) -> int:
    """Where a query stands among all, counting from 1: by size, then pair, then given set."""

    def before(members: list[int], among: int) -> int:
        later = (comb(among - 1 - v, len(members) - i) for i, v in enumerate(members))
        return comb(among, len(members)) - 1 - sum(later)

    size, a, b, given = query
    smaller = comb(n, 2) * sum(comb(n - 2, k) for k in range(size))
    others = [v - (v > a) - (v > b) for v in given]
    return smaller + before([a, b], n) * comb(n - 2, size) + before(others, n - 2) + 1


def _check_pair(m: Mixture, a: Variable, b: Variable) -> None:
    for v in (a, b):
        if v not in m.observed:
            raise QueryError(f"a twin is built for two observed variables, and {v} is not observed")
    if path := directed_path(m, a, b):
        raise QueryError(f"{a} is an ancestor of {b} in F already: {path}")
    if b in m.mixing_values:
        raise QueryError(f"{b} is a mixing variable, so it cannot be given an ancestor")


def _runs_backwards(m: Mixture) -> bool:
    return any(violation.premise == 3 for violation in check_premises(m))
