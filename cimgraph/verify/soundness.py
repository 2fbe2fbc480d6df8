"""Soundness of a discovery algorithm: on the oracle of any mixture, every mark is true in F."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import Any

from cimgraph.discovery.algorithms.rules import End
from cimgraph.discovery.audit import FalseMark, audit
from cimgraph.discovery.oracle import Oracle
from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.formats.matrices import CONVENTIONS
from cimgraph.formats.objects import to_mixed_graph
from cimgraph.jobs.watchdog import timed
from cimgraph.model.claims import Expectation
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.model.structure import Structure, derived
from cimgraph.separation.ancestry import ancestors
from cimgraph.spaces.scope import Scope
from cimgraph.verify.adjacencies import ADJACENCIES, WrongAdjacency, wrong_adjacencies
from cimgraph.verify.claims import Claim, Verdict, name_of
from cimgraph.verify.counterexamples import Counterexample, oracle_facts
from cimgraph.verify.plans import DEFAULT_EXAMPLES, DEFAULT_VERTICES
from cimgraph.verify.proved_marks import marks_in
from cimgraph.verify.reports import warn_of_gaps
from cimgraph.verify.search import DEFAULT_TIMEOUT, search
from cimgraph.verify.sharing import Once
from cimgraph.verify.tabled_oracle import TabledOracle

Algorithm = Callable[[Oracle], Any]


def check_soundness(
    algorithm: Algorithm,
    *,
    scope: Scope | str | None = None,
    adjacencies: str | None = None,
    convention: str | None = None,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
    all_waves: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Counterexample | None:
    """Seek a model on which an algorithm puts a false mark.

    The search is bounded, and does not try every assignment of waves on its larger models. It lists
    the models of one DAG or two on up to five variables. Then come every DAG of six observed
    variables, larger regular graphs, and random models. Wherever a mark is true but has no proof,
    it seeks a model with the same oracle and waves in which the mark is false.
    `search(soundness(algorithm))` does the same, and says just what it covered.

    Args:
        algorithm: A function of an `Oracle`. It returns a result, a `MixedGraph`, a networkx or
            causal-learn graph, or a matrix whose rows follow `oracle.variables`.
        scope: Which models count, such as "latent-dag". By default, all that meet the premises.
        adjacencies: "inseparable" or "list-1" to judge the skeleton too; see `soundness`.
        convention: How a matrix is coded, as for `to_mixed_graph`.
        max_examples: How many random models come last.
        seed: Their seed.
        exhaustive: List the models of up to so many variables, mixing ones included. Below 5, the
            DAGs of six variables and the larger graphs are left out too.
        all_waves: Try every DAG of six variables with every assignment of waves. That is half a
            million more runs of the algorithm.
        timeout: The seconds that one run of the algorithm may take, or None for no limit.

    Returns:
        A shrunk counterexample, or None if none was found.

    Raises:
        UserCodeError: If the algorithm raises an exception, does not return, or returns no graph.
            The model is the error's `mixture`.
        QueryError: If an option is unknown or out of range.

    Examples:
        >>> from cimgraph import pc
        >>> check_soundness(pc).false_marks != ()
        True
        >>> check_soundness(pc, scope="dag", exhaustive=3, max_examples=10) is None
        True
    """
    report = search(
        soundness(algorithm, adjacencies=adjacencies, convention=convention),
        scope=scope,
        max_examples=max_examples,
        seed=seed,
        exhaustive=exhaustive,
        all_waves=all_waves,
        timeout=timeout,
    )
    warn_of_gaps(report)
    return report.counterexample


def soundness(
    algorithm: Algorithm,
    name: str | None = None,
    *,
    adjacencies: str | None = None,
    convention: str | None = None,
) -> Claim:
    """The claim that an algorithm puts no false mark, for `search`.

    Each tail and arrowhead is a case, and with `adjacencies` each pair of observed variables.

    Args:
        algorithm: As for `check_soundness`.
        name: What reports and checkpoints call it; by default its own name.
        adjacencies: With "inseparable", two variables must be adjacent just when no set separates
            them. With "list-1" the skeleton must meet the paper's List 1, which looks only at the
            waves from one variable's to the other's. With None it is not judged.
        convention: How a matrix is coded, as for `to_mixed_graph`.

    Returns:
        The claim, which can also be called on one model.

    Raises:
        ArgumentTypeError: If `algorithm` is no function.
        QueryError: If `adjacencies` or `convention` is unknown.

    Examples:
        >>> from cimgraph import example, fci
        >>> soundness(fci)(example("fci-failure")).holds
        False
    """
    run = AlgorithmRun(algorithm, convention)
    if adjacencies not in (None, *ADJACENCIES):
        raise QueryError(f"adjacencies is {' or '.join(ADJACENCIES)}, not {adjacencies!r}")
    title = f"the soundness of {name or name_of(algorithm)}"
    not_judged = ["circles, which claim nothing; check_completeness looks at those"]
    if adjacencies is None:
        not_judged.insert(0, "adjacencies; ask for inseparable or list-1 adjacencies to judge them")
    return Claim(
        _Audit(run, adjacencies),
        title if adjacencies is None else f"{title}, with {adjacencies} adjacencies",
        oracle_only=True,
        asserts=False,
        shares=True,
        lucky=True,
        not_judged=tuple(not_judged),
    )


@dataclass(frozen=True, eq=False)
class AlgorithmRun:
    """A function from a model to the graph that `algorithm` makes of its oracle."""

    algorithm: Algorithm
    convention: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.algorithm):
            found = type(self.algorithm).__name__
            raise ArgumentTypeError(f"an algorithm is a function of an oracle, not {found}")
        if self.convention not in (None, *CONVENTIONS):
            raise QueryError(
                f"unknown convention {self.convention!r}; choose from {', '.join(CONVENTIONS)}"
            )

    def __call__(self, m: Mixture) -> MixedGraph:
        output = timed(self.algorithm, TabledOracle(m))
        try:
            return to_mixed_graph(output, m.observed, convention=self.convention).copy()
        except ArgumentTypeError as error:
            reason = str(error).replace("expected", "an algorithm returns", 1)
            raise ArgumentTypeError(reason) from None


@dataclass(frozen=True, eq=False)
class _Audit:
    run: AlgorithmRun
    adjacencies: str | None

    def __call__(self, m: Mixture, once: Once) -> Verdict:
        graph, marks, wrong = once(self._oracle_part, m)
        false_marks = [] if _plainly_true(m, marks) else audit(m, graph)
        if not (false_marks or wrong):
            pairs = comb(len(m.observed), 2) if self.adjacencies else 0
            return Verdict(True, len(marks) + pairs, graph=graph)
        verdict = refutation(m, graph, false_marks)
        facts = [*verdict.expectations, *(fact for pair in wrong for fact in pair.facts)]
        return replace(
            verdict,
            cases=len(false_marks) + len(wrong),
            reason="\n".join([*map(str, false_marks), *(pair.reason for pair in wrong)]),
            expectations=tuple(dict.fromkeys(facts)),
        )

    def _oracle_part(self, m: Mixture) -> tuple[MixedGraph, list[End], list[WrongAdjacency]]:
        graph = self.run(m)
        wrong = wrong_adjacencies(m, graph, self.adjacencies) if self.adjacencies else ()
        return graph, marks_in(graph, m), list(wrong)


@derived
def _ancestors(structure: Structure) -> dict[Variable, frozenset[Variable]]:
    """The ancestors in F of each variable so far. One table serves all roles and waves."""
    return {}


def _plainly_true(m: Mixture, marks: Iterable[End]) -> bool:
    """Whether `audit` would accept all these marks. It is slower, since it gives reasons."""
    above = _ancestors(m.structure)
    if not above:
        above.update({v: frozenset(ancestors(m, v)) for v in m.variables})
    selected = {v for s in m.selection for v in above[s]}
    return all(
        u in above
        and v in above
        and (v not in above[u] if mark is Mark.ARROW else v in above[u] or v in selected)
        for u, v, mark in marks
    )


def refutation(m: Mixture, graph: MixedGraph, false_marks: Sequence[FalseMark]) -> Verdict:
    """The verdict on false marks. It expects what the oracle said, and what is true of F."""
    facts = dict.fromkeys([*oracle_facts(m), *(e for f in false_marks for e in _facts(m, f))])
    reason = "\n".join(map(str, false_marks))
    return Verdict(False, len(false_marks), reason, tuple(facts), graph, tuple(false_marks))


def _facts(m: Mixture, false: FalseMark) -> Iterator[Expectation]:
    tail = false.mark is Mark.TAIL
    for goal in (false.u, *m.selection) if tail else (false.u,):
        yield Expectation("ancestor", (false.v,), (goal,), negated=tail)
