"""Deciding each kind of simple claim on a model. The evidence is worked out only if it is read."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from cimgraph.discovery.algorithms.catalogue import run_algorithm
from cimgraph.discovery.audit import audit, meaning
from cimgraph.discovery.summary import summary_graph
from cimgraph.model.bits import lowest
from cimgraph.model.claims import (
    Atom,
    Expectation,
    HasEdge,
    Inseparable,
    MarkedEdge,
    MinimalSeparator,
    Sound,
)
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, Variables, braced, listed
from cimgraph.separation.ancestry import directed_path
from cimgraph.separation.explanation import explain_separation
from cimgraph.separation.paths import open_path
from cimgraph.separation.queries import d_separated
from cimgraph.separation.separators import minimal_separators

_GRAPH_WORDS = {
    "mixture": "in M",
    "fused": "in F",
    "contextual": "in the contextual sense",
    "sigma": "in F by σ-separation",
}

#: Whether a claim is true, and a function that says why.
Decision = tuple[bool, Callable[[], str]]


class Decider:
    """Decides simple claims on one model. Each algorithm runs once at most."""

    def __init__(self, m: Mixture) -> None:
        self._m = m
        self._result = cache(lambda algorithm: run_algorithm(algorithm, m))
        self._summary = cache(lambda: summary_graph(m))

    def decide(self, claim: Atom) -> Decision:
        """Whether the claim is true, and why."""
        match claim:
            case HasEdge():
                return self._edge(claim)
            case Inseparable(a, b):
                return self._inseparable(a, b)
            case MinimalSeparator(a, b, given):
                return self._minimal(a, b, given)
            case MarkedEdge():
                return self._marked_edge(claim)
            case Sound(algorithm):
                return self._sound(algorithm)
        true, why = self._ancestry(claim) if claim.kind == "ancestor" else self._independence(claim)
        return true != claim.negated, why

    def _independence(self, claim: Expectation) -> Decision:
        if claim.where == "distribution":
            from cimgraph.exact.independence import exact_independence  # loads numpy

            result = exact_independence(self._m, claim.a, claim.b, claim.given)
            return result.independent, lambda: str(result)
        if claim.where == "oracle":
            return self._in_oracle(claim.a, claim.b, claim.given)
        return self._separation(claim.a, claim.b, claim.given, claim.where)

    def _in_oracle(self, a: Variables, b: Variables, given: Iterable[Variable]) -> Decision:
        return self._separation(a, b, tuple({*given, *self._m.selection}), "mixture")

    def _separation(
        self, a: Variables, b: Variables, given: tuple[Variable, ...], graph: str
    ) -> Decision:
        m = self._m
        separated, where = d_separated(m, a, b, given, graph=graph), _GRAPH_WORDS[graph]
        if separated:
            blocked = f"no path is open {where} given {braced(given)}"
            return True, lambda: f"{blocked}\n{explain_separation(m, a, b, given, graph=graph)}"
        return False, lambda: f"this path is open {where}: {open_path(m, a, b, given, graph=graph)}"

    def _ancestry(self, claim: Expectation) -> Decision:
        path = directed_path(self._m, claim.a, claim.b, graph=claim.where)
        fused = claim.where == "fused"
        if path is None:
            subject = "F has no" if fused else "no DAG has a"
            ends = f"from {listed(claim.a)} to {listed(claim.b)}"
            return False, lambda: f"{subject} directed path {ends}"
        holder = "F" if fused or path.dag is None else self._m.dag_name(path.dag)
        return True, lambda: f"{holder} has the directed path {path}"

    def _edge(self, claim: HasEdge) -> Decision:
        m, structure = self._m, self._m.structure
        position = structure.names.position
        dags = structure.edge_dags.get((position(claim.a), position(claim.b)), 0)
        edge, dag = f"the edge {claim.a} -> {claim.b}", claim.dag
        if dag is not None and not 0 <= dag < structure.dag_count:
            last = structure.dag_count - 1
            return False, lambda: f"there is no DAG {dag}; they are numbered 0 to {last}"
        if not dags:
            return False, lambda: f"no DAG has {edge}"
        if dag is not None and not dags >> dag & 1:
            return (
                False,
                lambda: f"{m.dag_name(dag)} lacks {edge}; {m.dag_name(lowest(dags))} has it",
            )
        holder = m.dag_name(lowest(dags) if dag is None else dag)
        return True, lambda: f"{'every DAG' if dags == structure.every else holder} has {edge}"

    def _inseparable(self, a: Variable, b: Variable) -> Decision:
        for u, v in ((a, b), (b, a)):
            if (adjacent := self._edge(HasEdge(u, v)))[0]:
                return adjacent
        separator = next(minimal_separators(self._m, a, b), None)
        if separator is not None:
            return False, lambda: f"{braced(separator)} separates {a} from {b} in the oracle"
        others = tuple(v for v in self._m.observed if str(v) not in (str(a), str(b)))

        def why() -> str:
            lines = [
                f"they are adjacent in no DAG, yet no subset of {braced(others)} separates them"
            ]
            for given in dict.fromkeys([(), others]):
                lines.append(f"given {braced(given)}, {self._in_oracle(a, b, given)[1]()}")
            return "\n".join(lines)

        return True, why

    def _minimal(self, a: Variable, b: Variable, given: tuple[Variable, ...]) -> Decision:
        separated, reason = self._in_oracle(a, b, given)
        if not separated:
            return False, lambda: f"{braced(given)} does not separate them: {reason()}"
        # Dropping one member at a time is not enough: in M, a smaller set may still separate.
        smallest = next(minimal_separators(self._m, a, b, within=given))
        if len(smallest) < len(set(given)):
            return False, lambda: f"its subset {braced(smallest)} separates them too"

        def why() -> str:
            lines = [f"{braced(given)} separates them, and no proper subset does"]
            for v in given:
                lines.append(f"without {v}, {self._in_oracle(a, b, set(given) - {v})[1]()}")
            return "\n".join(lines)

        return True, why

    def _marked_edge(self, claim: MarkedEdge) -> Decision:
        a, b = self._m.variable(claim.a), self._m.variable(claim.b)
        result = None if claim.algorithm == "summary" else self._result(claim.algorithm)
        graph = result.graph if result else self._summary()
        marks = (claim.at_a, graph.mark(b, a)), (claim.at_b, graph.mark(a, b))
        adjacent = graph.adjacent(a, b)

        def why() -> str:
            edge = (
                f"{a} {graph.connector(a, b)} {b}" if adjacent else f"no edge between {a} and {b}"
            )
            lines = [f"{claim.algorithm if result else 'F*'} has {edge}"]
            if result:
                deeds = ("mark", "conflict") if adjacent else ("remove",)
                lines += [
                    str(e) for e in result.trace if {e.u, e.v} == {a, b} and e.action in deeds
                ]
            elif adjacent:
                selection = bool(self._m.selection)
                for u, v in ((b, a), (a, b)):
                    lines.append(meaning(u, v, Mark(graph.mark(u, v)), selection=selection))
            else:
                lines.append(self._inseparable(a, b)[1]())
            return "\n".join(lines)

        return adjacent and all(wanted in (None, found) for wanted, found in marks), why

    def _sound(self, algorithm: str) -> Decision:
        graph = self._result(algorithm).graph
        if false_marks := audit(self._m, graph):
            return False, lambda: "\n".join(f"{algorithm} has {mark}" for mark in false_marks)
        judged = sum(mark is not Mark.CIRCLE for _, _, mark in graph.ends())
        return (
            True,
            lambda: (
                f"{algorithm} has no false mark (tails and arrowheads judged: {judged})"
                if judged
                else f"{algorithm} has no tail and no arrowhead, so no mark can be false"
            ),
        )
