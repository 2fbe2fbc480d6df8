"""Conditions on a model, and clauses over them, as they are handed to the solver step by step.

A *literal* is the number of a condition, or its negative for the denial.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from cimgraph.model.mixed_graph import Mark
from cimgraph.solver.program import Answer, Budget, Fact, Program, check_rules
from cimgraph.solver.space import Space

#: The number of F among the DAGs of the encodings.
FUSED = -1
# The graphs that are no mixture: F, and the acyclification of F in `sigma.lp`.
_SINGLE = {"fused": FUSED, "sigma": -2}


class Conditions:
    """The input of `conditions.lp` and `walks.lp`, for the models of one space.

    `facts` go to the other `encodings`, so they must be complete at the first `solve`. That
    includes the origins that `ancestor` and `true_mark` add, and the first walk in "sigma".
    """

    def __init__(self, space: Space, encodings: Sequence[str] = ()) -> None:
        self.space = space
        self.facts: list[Fact] = []
        self.rules = space.rules
        self._encodings = ["mixtures", "symmetry", "walks", "conditions", *encodings]
        self._program: Program | None = None
        self._step = 0
        self._pending: list[Fact] = []
        self._numbers: dict[object, int] = {}

    def connected(
        self,
        a: Collection[int],
        b: Collection[int],
        given: Collection[int] = (),
        where: str = "oracle",
        *,
        optional: Collection[int] = (),
        proper: bool = False,
    ) -> int:
        """A path between `a` and `b` is open.

        The solver chooses which of `optional` are given too: any of them, or if `proper` not all.
        """
        sources, targets, held, chosen = (tuple(sorted(own)) for own in (a, b, given, optional))
        # A choice belongs to one pair. Any other walk serves all its targets.
        walk, new = self._numbered(
            "walk", sources, held, where, chosen and (chosen, targets, proper)
        )
        if new:
            self._pending += [("walk", self._step, walk, self._graph(where, held))]
            for name, own in (("source", sources), ("given", held), ("optional", chosen)):
                self._pending += [(name, walk, v) for v in own]
            self._pending += [("in_oracle", walk)] * (where == "oracle") + [
                ("proper", walk)
            ] * proper
            copies = 1 if where in _SINGLE else len(self.space.dags)
            self.rules += (3 if chosen else 2) * len(self.space.names) ** 2 * copies
        return self._any_of("is_connected", [(walk, v) for v in targets])

    def ancestor(self, a: Collection[int], b: Collection[int], where: str = "fused") -> int:
        """A directed path leads from `a` to `b`: in F, or for "mixture" within one DAG."""
        graphs = [FUSED] if where == "fused" else self.space.dags
        self.track(a, graphs)
        return self._any_of("is_ancestor", [(c, u, v) for c in graphs for u in a for v in b])

    def true_mark(self, u: int, v: int, mark: Mark) -> int:
        """The tail or arrowhead at `v`, on an edge between `u` and `v`, is true in F."""
        if mark is Mark.ARROW:
            return -self.ancestor([v], [u])
        self.track([v])
        return self._any_of("is_tail", [(u, v)])

    def track(self, variables: Iterable[int], graphs: Iterable[int] = (FUSED,)) -> None:
        """Have the solver work out the descendants of these variables."""
        for origin in [("origin", c, v) for v in variables for c in graphs]:
            if self._numbered(*origin)[1]:
                assert self._program is None
                self.facts.append(origin)
                self.rules += len(self.space.names) ** 2

    def edge(self, dag: int, u: int, v: int) -> int:
        """The DAG, or F, holds the edge."""
        return self._any_of("is_edge", [(dag, u, v)])

    def numbered_edge(self, number: int, u: int, v: int) -> int:
        """The DAG that is written with this number holds the edge."""
        return self._any_of("is_numbered_edge", [(number, u, v)])

    def changes(self, answer: Answer, *, roles: bool = True) -> list[int]:
        """Each way to differ from the model of `answer`: by one edge, or by one hidden role."""
        space, edges = self.space, set(answer.get("edge", ()))
        literals = [self.edge(*arc) * (-1 if arc in edges else 1) for arc in space.arcs()]
        for v in (*space.hidden, *space.added_mixing) if roles else ():
            selected = self._any_of("is_selected", [(v,)])
            literals.append(-selected if (v,) in answer.get("selected", ()) else selected)
        return literals

    def fixing(self, answer: Answer) -> int:
        """A condition for `smallest.lp`: F and the selection hold all that those of `answer` do."""
        edges = sorted({(u, v) for _, u, v in answer.get("edge", ())})
        number = self.asserted(
            *([self.edge(FUSED, u, v)] for u, v in edges),
            *([self._any_of("is_selected", [own])] for own in answer.get("selected", ())),
        )
        self._pending.append(("fixes", self._step, number))
        return number

    def asserted(self, *clauses: Iterable[int]) -> int:
        """A new condition, which the solver may assert wherever these clauses hold."""
        number = self._any_of("is_asserted", [()], len(self._numbers))
        for clause in clauses:
            self.require([-number, *clause])
        return number

    def require(self, clause: Iterable[int]) -> bool:
        """Demand that one of these literals hold. Returns whether that is a new demand."""
        literals = tuple(sorted(set(clause)))
        number, new = self._numbered("clause", literals)
        if new:
            self._pending.append(("clause", self._step, number))
            self._pending += [("wants", number, abs(n), n > 0) for n in literals]
            self.rules += len(literals)
        return new

    def solve(
        self, budget: Budget, *, assume: Sequence[int] = (), optimal: bool = False
    ) -> Answer | None:
        """A model that meets every clause so far, or None if there is none."""
        budget.check()
        check_rules(self.rules)
        if self._program is None:
            self._program = Program(self._encodings, [*self.space.facts(), *self.facts])
        if self._pending:
            self._program.extend(self._step, self._pending)
            self._step, self._pending = self._step + 1, []
        return self._program.solve(budget, assume=assume, optimal=optimal)

    def _graph(self, where: str, given: Collection[int]) -> int:
        """The number of one graph, of M, or of M cut apart by the given mixing variables."""
        space = self.space
        fixed = tuple(i for i, t in enumerate(space.mixing) if where == "contextual" and t in given)
        number, new = self._numbered("graph", _SINGLE.get(where), fixed)
        if new and where == "sigma":
            assert self._program is None
            self._encodings.append("sigma")
            self.rules += 2 * len(space.names) ** 3
        if new and where in _SINGLE:
            self._pending.append(("copy", number, _SINGLE[where], 0))
        elif new:
            groups: dict[tuple[int, ...], int] = {}
            for dag, context in enumerate(space.contexts):
                group = groups.setdefault(tuple(context[i] for i in fixed), dag)
                self._pending.append(("copy", number, dag, group))
        return number

    def _any_of(self, predicate: str, cases: Sequence[tuple[int, ...]], tag: int = 0) -> int:
        number, new = self._numbered(predicate, tuple(cases), tag)
        if new:
            self._pending += [(predicate, self._step, number, *case) for case in cases]
        return number

    def _numbered(self, *key: object) -> tuple[int, bool]:
        """The number of whatever `key` describes, and whether it is new."""
        new = key not in self._numbers
        return self._numbers.setdefault(key, len(self._numbers) + 1), new
