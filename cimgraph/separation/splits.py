"""Splits: the reason why two sets of variables are separated.

Fix the values of the given mixing variables, and keep the DAGs that have them. A variable is
*relevant* in a DAG if it is an ancestor there of a variable in the query. An edge u -> v is a
*link* if u is not given and v is relevant in a DAG that holds the edge. A *split* puts the
variables on two sides, one with `a` and one with `b`, so that no link runs between them.

One climb finds the DAGs in which each variable is relevant. One flood along the links then finds
those in which it is joined to `a`. Both carry sets of DAGs, so neither goes DAG by DAG.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import prod

from cimgraph.display import Displayable
from cimgraph.model.contexts import Context, Contexts, PerDag, Widening, describe
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Variable, Variables, braced
from cimgraph.model.structure import Neighbours
from cimgraph.separation.cycles import component_of
from cimgraph.separation.queries import read_query
from cimgraph.separation.walk import ancestor_dags, move_table


@dataclass(frozen=True, repr=False)
class Split(Displayable):
    """Two sides with no link between them. `explain_separation` puts one into words.

    Attributes:
        mixture: The model.
        graph: "mixture", or "fused" or "sigma" if ancestors are taken in F.
        a: The variables that the first side must hold.
        b: The variables that the second side must hold.
        given: The given variables. Each is on a side too, with its parents that are not given.
        context: The values of the given mixing variables for which this is a split. It is empty
            if the split serves all the DAGs.
        first: The variables that links join to `a`.
        second: The other relevant variables. Those on neither side are relevant in no DAG.

    Examples:
        >>> (split,) = splits(Mixture([[("A", "C"), ("C", "B")]]), "A", "B", "C")
        >>> sorted(split.first), sorted(split.second)
        (['A', 'C'], ['B'])
    """

    mixture: Mixture
    graph: str
    a: tuple[Variable, ...]
    b: tuple[Variable, ...]
    given: tuple[Variable, ...]
    context: Context = field(hash=False)
    first: frozenset[Variable]
    second: frozenset[Variable]
    #: The DAGs of the context, and those of them in which each vertex is relevant.
    _dags: int = field(compare=False)
    _relevant: Mapping[int, int] = field(compare=False)

    def serves(self, dag: int) -> bool:
        """Whether DAG number `dag` belongs to this split's context.

        Args:
            dag: The index of a DAG.

        Returns:
            True if the DAG has the values of `context`.

        Examples:
            >>> first, _ = splits(Mixture([[("A", "C")], [("B", "C")]]), "A", "B", ["C", "T"])
            >>> first.serves(0), first.serves(1)
            (True, False)
        """
        return bool(self._dags >> dag & 1)

    def __str__(self) -> str:
        where = f"where {describe(self.context)}: " if self.context else ""
        return f"{where}{braced(self.first)} | {braced(self.second)}"

    def __repr__(self) -> str:
        return f"<Split {self}>"


class Splits(PerDag[Split]):
    """One split for each context, made when it is asked for."""

    def __bool__(self) -> bool:
        return True  # len() overflows on enough mixing variables

    def __repr__(self) -> str:
        return repr(self[:]) if self.size <= 16 else f"<{self.size:,} splits>"


def splits(m: Mixture, a: Variables, b: Variables, given: Variables = ()) -> Splits | None:
    """The splits of `a` from `b`: the reason why they are independent.

    Under premises 1 and 2 they exist exactly when the sets are contextually separated, and they
    make the distribution factor as g(a, given) h(b, given).

    Args:
        m: The model.
        a: A variable, or several.
        b: A variable, or several.
        given: The variables to condition on. Selection variables count only if they are named.

    Returns:
        A lazy sequence with one `Split` for each combination of values of the given mixing
        variables, or None if one of those has no split. A combination that no DAG has is left out.

    Raises:
        UnknownVariableError: A name is not in the model.
        QueryError: The sets overlap, a side is empty, or a mixing variable is given and the model
            does not say which values each DAG has.

    Examples:
        >>> m = Mixture([[("A", "C")], [("B", "C")]])
        >>> print(*splits(m, "A", "B", ["C", "T"]), sep="\\n")
        where T=0: {A, C} | {B, T}
        where T=1: {A} | {B, C, T}
        >>> splits(m, "A", "B", "C") is None
        True
    """
    query = _Query(m, a, b, given, "mixture")
    fixed = [t for t in m.mixing if m.structure.names.index[t] in query.given]
    if not fixed:
        only = query.common()
        return None if only is None else Splits(1, lambda _: only)
    contexts = m.require_contexts("a split with a mixing variable given")
    joined = query.joined(cache(contexts.widening(fixed)))
    if joined is None:
        return None
    axes = _axes(m, contexts, fixed)

    def split(index: int) -> Split:
        values: Context = {}
        for axis in reversed(axes):
            index, place = divmod(index, len(axis))
            values |= axis[place]
        context = {t: values[t] for t in fixed}
        return query.split(joined, context, contexts.dags_where(context))

    return Splits(prod(map(len, axes)), split)


def common_split(
    m: Mixture, a: Variables, b: Variables, given: Variables, graph: str
) -> Split | None:
    """One split that serves every context. With "fused" and "sigma" it is a split of F.

    Under σ-separation an edge of a cycle is a link even if it leaves a given variable.
    """
    return _Query(m, a, b, given, graph).common()


class _Query:
    def __init__(
        self, m: Mixture, a: Variables, b: Variables, given: Variables, graph: str
    ) -> None:
        structure = structure_of(m)
        self.m, self.graph, self.every = m, graph, structure.every
        self.a, self.b, self.given = read_query(structure.names, a, b, given)
        fused = graph != "mixture"
        climbed = ancestor_dags(move_table(structure, fused), self.a | self.b | self.given)
        self.relevant = dict.fromkeys(climbed, self.every) if fused else climbed

    def joined(self, widen: Widening) -> dict[int, int] | None:
        """The DAGs in whose context links join each vertex to `a`; None if they ever reach `b`."""
        parents = self.m.structure.parents
        links: Neighbours = [[] for _ in parents]
        cycle_of = component_of(self.m.structure) if self.graph == "sigma" else {}
        for v, relevant in self.relevant.items():
            for u, holds in parents[v]:
                cut = u in self.given and cycle_of.get(u, u) != cycle_of.get(v, v)
                if holds & relevant and not cut:
                    dags = widen(holds & relevant)
                    links[u].append((v, dags))
                    links[v].append((u, dags))
        joined = dict.fromkeys(self.a, self.every)
        queue = list(self.a)
        for u in queue:
            for v, dags in links[u]:
                if fresh := joined[u] & dags & ~joined.get(v, 0):
                    if v in self.b:
                        return None
                    joined[v] = joined.get(v, 0) | fresh
                    queue.append(v)
        return joined

    def common(self) -> Split | None:
        joined = self.joined(lambda _: self.every)
        return None if joined is None else self.split(joined, {}, self.every)

    def split(self, joined: Mapping[int, int], context: Context, dags: int) -> Split:
        at = self.m.structure.names.at
        relevant = {v: kept for v, own in self.relevant.items() if (kept := own & dags)}
        first = {v for v, own in joined.items() if own & dags}
        sides = frozenset(at(first)), frozenset(at(relevant.keys() - first))
        query = at(self.a), at(self.b), at(self.given)
        return Split(self.m, self.graph, *query, context, *sides, dags, relevant)


def _axes(m: Mixture, contexts: Contexts, fixed: Sequence[Variable]) -> list[list[Context]]:
    """Lists of values for `fixed`, whose product is the combinations that some DAG has."""
    values = m.mixing_values
    tied = [t for t in fixed if m.gates is None and t in contexts.variables]
    rank = {t: {value: i for i, value in enumerate(values[t])} for t in tied}
    rows = sorted({tuple(rank[t][row[t]] for t in tied) for row in contexts}) if tied else [()]
    together = [{t: values[t][i] for t, i in zip(tied, row, strict=True)} for row in rows]
    return [*([{t: value} for value in values[t]] for t in fixed if t not in tied), together]
