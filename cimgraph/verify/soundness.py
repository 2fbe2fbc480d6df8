"""Soundness of a discovery algorithm: on the oracle of any mixture, every mark is true in F."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from cimgraph.discovery.audit import FalseMark, audit
from cimgraph.discovery.oracle import Oracle
from cimgraph.errors import ArgumentTypeError
from cimgraph.model.mixed_graph import Mark, MixedGraph, as_mixed_graph
from cimgraph.model.mixture import Mixture
from cimgraph.model.notes import Expectation
from cimgraph.verify.claims import Claim, Verdict, name_of
from cimgraph.verify.counterexamples import Counterexample, oracle_facts
from cimgraph.verify.search import DEFAULT_EXAMPLES, DEFAULT_VERTICES, check_claim
from cimgraph.verify.sharing import Once

Algorithm = Callable[[Oracle], Any]


def check_soundness(
    algorithm: Algorithm,
    *,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
) -> Counterexample | None:
    """A shrunk model on which `algorithm` puts a false mark, or None if none was found.

    The algorithm gets an `Oracle` and returns a result or a bare `MixedGraph`. Every model of one
    DAG or two on up to `exhaustive` variables comes first, with all roles and waves, and then
    `max_examples` random ones. An exception in the algorithm is raised as `UserCodeError`.

    >>> from cimgraph import pc
    >>> check_soundness(pc).false_marks != ()
    True
    """
    return check_claim(
        soundness(algorithm), max_examples=max_examples, seed=seed, exhaustive=exhaustive
    )


def soundness(algorithm: Algorithm, name: str | None = None) -> Claim:
    """The claim that `algorithm` puts no false mark. Each tail and arrowhead is a case."""
    if not callable(algorithm):
        raise ArgumentTypeError(
            f"an algorithm is a function of an oracle, not {type(algorithm).__name__}"
        )
    title = f"the soundness of {name or name_of(algorithm)}"
    return Claim(_Audit(algorithm), title, oracle_only=True, asserts=False, shares=True)


@dataclass(frozen=True, eq=False)
class _Audit:
    algorithm: Algorithm

    def __call__(self, m: Mixture, once: Once) -> Verdict:
        graph = once(self._run, m)
        if false_marks := audit(m, graph):
            return refutation(m, graph, false_marks)
        return Verdict(True, sum(mark is not Mark.CIRCLE for _, _, mark in graph.ends()))

    def _run(self, m: Mixture) -> MixedGraph:
        wanted = "an algorithm returns a MixedGraph, or a result with one as its .graph"
        return as_mixed_graph(self.algorithm(Oracle(m)), wanted).copy()


def refutation(m: Mixture, graph: MixedGraph, false_marks: Sequence[FalseMark]) -> Verdict:
    """The verdict on false marks. It expects what the oracle said, and what is true of F."""
    facts = dict.fromkeys([*oracle_facts(m), *(e for f in false_marks for e in _facts(m, f))])
    reason = "\n".join(map(str, false_marks))
    return Verdict(False, len(false_marks), reason, tuple(facts), graph, tuple(false_marks))


def _facts(m: Mixture, false: FalseMark) -> Iterator[Expectation]:
    tail = false.mark is Mark.TAIL
    for goal in (false.u, *m.selection) if tail else (false.u,):
        yield Expectation("ancestor", (false.v,), (goal,), negated=tail)
