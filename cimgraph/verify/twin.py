"""The twin model of the paper's Proposition 2: independence alone never proves an arrowhead.

To make a an ancestor of b in F, add a latent L and a mixing variable that switches between
a -> L and L -> b. No DAG holds both edges, so nothing flows from a to b. Every old DAG is crossed
with both values of the switch, which keeps the mixing variables independent.

The switch is a new way for a path to change DAG at b. If every old mixing variable is latent, that
opens nothing. If one is observed or selected it can, and then a selected switch mends it: no path
crosses a variable that is always given.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, pairwise
from math import comb

from cimgraph import progress
from cimgraph.discovery.oracle import Oracle
from cimgraph.display import Displayable
from cimgraph.errors import QueryError
from cimgraph.language.writer import dumps, spell_expectation
from cimgraph.model.building import free_name
from cimgraph.model.contexts import BINARY
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable, chain, in_name_order
from cimgraph.model.notes import Expectation
from cimgraph.model.premises import check_premises
from cimgraph.separation.ancestry import directed_path

# The oracles are compared on at most so many queries, and on fewer if the model is large.
MAX_QUERIES = 100_000
MAX_STEPS = 5_000_000


@dataclass(frozen=True, repr=False)
class Twin(Displayable):
    """A `mixture` whose F has the directed `path`, and how its oracle compares with the original's.

    `queries` were compared, smallest sets first, and `complete` says whether those were all.
    `difference` is the first on which the oracles disagree, as it holds in the twin, or None.
    `waves_dropped` says that the twin has no waves, because the path runs against the original's.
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
    """A model like `m` in which the observed `a` is an ancestor in F of the observed `b`.

    The new mixing variable is latent, as in the paper, unless `selected`.

    >>> twin = twin_model(Mixture([[("B", "A")]]), "A", "B")
    >>> twin.path, twin.complete, twin.difference
    (('A', 'L', 'B'), True, None)
    """
    names = structure_of(m).names
    a, b = names.resolve(a), names.resolve(b)
    _check_pair(m, a, b)
    switch = free_name("T", names)
    latents = [free_name("L", names)]
    if a in m.mixing_values:  # its edges hold in every DAG, so the switch acts one step further on
        latents.append(free_name("L", {*map(str, m.variables), *latents}))
    path = (a, *latents, b)
    crossed = _crossed(m, switch, list(pairwise(path)))

    def with_waves(keep: bool) -> Mixture:
        return crossed.with_roles(
            latent=[*m.latent, *latents],
            selection=[*m.selection, *[switch] * selected],
            observed_mixing=m.observed_mixing,
            waves=m.waves if keep else None,
        )

    twin = with_waves(True)
    dropped = _runs_backwards(twin) and not _runs_backwards(m)
    twin = with_waves(False) if dropped else twin
    queries, difference = compare_oracles(m, twin)
    facts = [Expectation("ancestor", (a,), (b,)), *filter(None, [difference])]
    complete = queries == comb(len(m.observed), 2) << len(m.observed) - 2
    return Twin(twin.expecting(facts), path, queries, complete, difference, dropped)


def compare_oracles(m: Mixture, other: Mixture) -> tuple[int, Expectation | None]:
    """How many queries were compared, and the first that differs, as it holds in `other`."""
    ours, theirs = Oracle(m), Oracle(other)
    size = (len(other.variables) + len(other.edges)) * (1 + len(other.dags) // 4096)
    asked = 0
    for x, y, given in islice(_queries(m), min(MAX_QUERIES, MAX_STEPS // size + 1)):
        progress.report("comparing the oracles", asked)
        asked += 1
        separated = theirs.independent(x, y, given)
        if separated != ours.independent(x, y, given):
            held = in_name_order([*given, *other.selection])
            return asked, Expectation("independent", (x,), (y,), held, negated=not separated)
    return asked, None


def _queries(m: Mixture) -> Iterator[tuple[Variable, Variable, tuple[Variable, ...]]]:
    for size in range(len(m.observed) - 1):
        for x, y in combinations(m.observed, 2):
            rest = [v for v in m.observed if v not in (x, y)]
            yield from ((x, y, given) for given in combinations(rest, size))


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
