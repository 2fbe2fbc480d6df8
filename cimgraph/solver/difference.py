"""Do two models have the same oracle? If not, on which smallest query do they differ?

Small oracles are compared whole, by the walk for many sets. Large ones are the same if their
projections are. Failing that, the walk tries the smallest sets, and then the solver chooses the
query.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import Any, NamedTuple

from cimgraph import progress
from cimgraph.errors import QueryError
from cimgraph.language.writer import spell_name
from cimgraph.model.bits import lowest
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable
from cimgraph.separation.many_sets import ManySets, batches
from cimgraph.separation.paths import OpenPath, open_path
from cimgraph.separation.separators import Independence
from cimgraph.solver.program import MAX_RULES, Budget, Fact, OutOfBudget, Program
from cimgraph.solver.projection import same_projection

# Steps of the walk, a microsecond or so each, after which the solver takes over.
_STEPS = 2_000_000
# An oracle on so many variables is walked through faster than a shortcut could be tried.
_FEW = 12


@dataclass(frozen=True)
class Difference:
    """A query that two oracles answer differently. It unpacks as `a, b, given`.

    Attributes:
        a: An observed variable.
        b: Another.
        given: The observed variables that are given. Each model adds its selection variables.
        separated: Whether the first model separates the pair, and whether the second does.
        path: An open path, in the model that does not.

    Examples:
        >>> apart = Mixture([[]], variables=["A", "B"])
        >>> a, b, given = oracle_difference(Mixture([[("A", "B")]]), apart)
        >>> a, b, given
        ('A', 'B', ())
    """

    a: Variable
    b: Variable
    given: tuple[Variable, ...]
    separated: tuple[bool, bool]
    path: OpenPath

    @property
    def query(self) -> str:
        """The query as an independence, such as `A _||_ B | C`."""
        return str(Independence(self.a, self.b, frozenset(self.given)))

    def __iter__(self) -> Iterator[Any]:
        return iter((self.a, self.b, self.given))

    def __str__(self) -> str:
        holds, fails = ("first", "second") if self.separated[0] else ("second", "first")
        return f"{self.query} holds in the {holds} model. In the {fails}, this is open: {self.path}"


class Query(NamedTuple):
    """A pair and a set of others, as places among the observed. Small sets sort first."""

    size: int
    a: int
    b: int
    given: tuple[int, ...]


class Comparison(NamedTuple):
    """Some queries that differ, of which the first is a smallest, and how many were compared."""

    differing: list[Query]
    queries: int


def oracle_difference(m1: Mixture, m2: Mixture) -> Difference | None:
    """Compare the oracles of two models on every query. Waves play no part.

    A query is a pair of observed variables and a set of others. Queries on groups follow from
    those, since a group is separated when each of its members is.

    Args:
        m1: A model.
        m2: A model with the same observed variables.

    Returns:
        None if the models have the same independencies. Otherwise a query that they answer
        differently, with as few given variables as possible, and its open path.

    Raises:
        QueryError: If a variable is observed in only one of the models.
        ArgumentTypeError: If either is no `Mixture`.

    Examples:
        >>> chain = Mixture([[("A", "B"), ("B", "C")]])
        >>> oracle_difference(chain, Mixture([[("B", "A"), ("B", "C")]])) is None
        True
        >>> print(oracle_difference(Mixture([[("A", "B"), ("C", "B")]]), chain))
        A _||_ C holds in the first model. In the second, this is open: A -> B -> C...
    """
    differing = compare(m1, m2).differing
    return explained(m1, m2, differing[0]) if differing else None


def explained(first: Mixture, second: Mixture, query: Query) -> Difference:
    """The difference on a query, which the ordinary walk confirms."""
    a, b, *given = (first.observed[place] for place in (query.a, query.b, *query.given))
    paths = [open_path(m, a, b, [*given, *m.selection]) for m in (first, second)]
    (path,) = filter(None, paths)
    return Difference(a, b, tuple(given), (paths[0] is None, paths[1] is None), path)


def query_count(observed: int) -> int:
    """How many queries an oracle on so many variables answers."""
    return comb(observed, 2) << max(0, observed - 2)


def compare(first: Mixture, second: Mixture, budget: Budget | None = None) -> Comparison:
    """Compare two oracles. With a budget of conflicts, the count may fall short of all queries."""
    budget = budget or Budget()
    _check_observed(first, second)
    observed, n = first.observed, len(first.observed)
    dags = max(len(first.dags), len(second.dags))
    elements = sum(len(m.variables) + len(m.edges) for m in (first, second))
    solvable = 4 * elements * dags <= MAX_RULES
    if n > _FEW and same_projection(first, second):
        return Comparison([], query_count(n))
    found: list[Query] = []
    asked = steps = 0
    for batch in batches(n, dags) if n > 1 else ():
        if found and len(batch.sets[0]) > min(found).size:
            break
        ours, theirs = (ManySets(m, observed, batch) for m in (first, second))
        progress.report("comparing the oracles", asked)
        steps += len(batch.sets) * len(batch.sets[0])
        for a in range(n - 1):
            if steps > _STEPS and not found and (solvable or budget.conflicts is not None):
                return (
                    _by_solver(first, second, budget, asked) if solvable else Comparison([], asked)
                )
            if budget.late:
                raise OutOfBudget
            steps += n + elements * (1 + len(batch.sets) * dags // 8192)
            answers = zip(ours.connected(a), theirs.connected(a), strict=True)
            for b, (mine, other) in enumerate(answers):
                if b > a:
                    asked += len(batch.sets) - (batch.holding[a] | batch.holding[b]).bit_count()
                    if mine != other:
                        given = batch.sets[lowest(mine ^ other)]
                        found.append(Query(len(given), a, b, given))
    return Comparison(sorted(found), asked)


def _check_observed(first: Mixture, second: Mixture) -> None:
    structure_of(first), structure_of(second)
    ours, theirs = ({*map(str, m.observed)} for m in (first, second))
    alone = [
        f"only the {which} observes {', '.join(map(spell_name, sorted(own)))}"
        for which, own in (("first", ours - theirs), ("second", theirs - ours))
        if own
    ]
    if alone:
        raise QueryError(
            f"two oracles are compared on the same observed variables, but {' and '.join(alone)}"
        )


def _by_solver(first: Mixture, second: Mixture, budget: Budget, asked: int) -> Comparison:
    total = query_count(len(first.observed))
    if budget.conflicts == 0:
        return Comparison([], asked)
    program = Program(["walks", "difference"], _facts(first, second))
    program.extend(0, [("walk", 0, 0, 0), ("walk", 0, 1, 1)])
    try:
        answer = program.solve(budget, optimal=True)
    except OutOfBudget:
        if budget.late:
            raise
        return Comparison([], asked)
    if answer is None:
        return Comparison([], total)
    given = tuple(sorted(v for (v,) in answer.get("held", ())))
    (a,), (b,) = answer["first"][0], answer["second"][0]
    return Comparison([Query(len(given), a, b, given)], asked)


def _facts(first: Mixture, second: Mixture) -> Iterator[Fact]:
    """The input of `difference.lp`. The first model has even numbers, and the second odd."""
    yield from (("observed", place) for place in range(len(first.observed)))
    for w, m in enumerate((first, second)):
        number = {v: 2 * place + w for place, v in enumerate(m.variables)}
        yield from (("stands_for", w, place, number[v]) for place, v in enumerate(m.observed))
        yield from (("given", w, number[v]) for v in m.selection)
        yield from (("mixing", number[t]) for t in m.mixing)
        for dag, edges in enumerate(m.dags):
            yield "copy", w, 2 * dag + w, 0
            yield from (("edge", 2 * dag + w, number[u], number[v]) for u, v in edges)
