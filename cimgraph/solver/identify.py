"""What any algorithm can learn from an oracle and waves: the marks that all their models share."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from cimgraph import progress
from cimgraph.discovery.algorithms.closure import Closure
from cimgraph.discovery.audit import meaning
from cimgraph.discovery.sources import CheckedSource
from cimgraph.errors import CimgraphWarning, NotFoundError, QueryError
from cimgraph.model.claims import Expectation
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.model.premises import check_premises
from cimgraph.solver.equivalents import End, Equivalents, false_in
from cimgraph.solver.program import Budget, OutOfBudget
from cimgraph.spaces.scope import Scope, as_scope

_LABELS = {
    "wave": "proved by the waves",
    "mixing": "proved by the roles",
    "closure": "proved by the closure of Lemma 1",
    "scope": "holds throughout the scope, which is no proof",
    "open": "two models disagree",
    "undecided": "undecided",
}


@dataclass(frozen=True)
class MarkReason:
    """Why the edge between `u` and `v` has `mark` at `v`.

    Attributes:
        u: The far end.
        v: The end with the mark.
        mark: A tail, an arrowhead or a circle.
        kind: "wave", "mixing" (an end is a mixing variable) or "closure" for a proof; "scope" if
            the mark only holds throughout the scope; "open" for a circle on which two models
            disagree; "undecided" for one that the search did not settle.
        evidence: The reason in words, on one line or more.

    Examples:
        >>> print(identify(Mixture([[("A", "B")]], waves=[["A"], ["B"]])).reason("A", "B"))
        arrowhead at B: proved by the waves: B (wave 2) comes after A (wave 1)
    """

    u: Variable
    v: Variable
    mark: Mark
    kind: Literal["wave", "mixing", "closure", "scope", "open", "undecided"]
    evidence: str

    @property
    def proved(self) -> bool:
        """Whether the mark is true in every model with this oracle and waves, of any size.

        Only models that meet the premises count.
        """
        return self.kind in ("wave", "mixing", "closure")

    def __str__(self) -> str:
        evidence = f"\n{self.evidence}".replace("\n", "\n  ") if "\n" in self.evidence else ""
        return (
            f"{self.mark.word} at {self.v}: {_LABELS[self.kind]}:{evidence or ' ' + self.evidence}"
        )


@dataclass(frozen=True, repr=False)
class Identification:
    """The marks that an oracle and waves settle, each with its reason.

    Attributes:
        graph: An edge between each inseparable pair, with the marks that all the models share.
        scope: The models that the solver searched, with every bound filled in. `a <-> b` is free
            there, and counts as no variable.
        reasons: For each `(u, v)`, why the mark at `v` is what it is.
        complete: False if the search was cut short, so that some circles are undecided.
        models: For each open circle `(u, v)`, the two models that `witnesses` returns.

    Examples:
        >>> found = identify(Mixture([[("A", "B"), ("C", "B")]]), scope="latent-dag")
        >>> found.reason("A", "B").kind, found.reason("B", "A").kind
        ('scope', 'open')
    """

    graph: MixedGraph
    scope: Scope
    reasons: Mapping[Edge, MarkReason]
    complete: bool
    models: Mapping[Edge, tuple[Mixture, Mixture]]

    def reason(self, u: Variable, v: Variable) -> MarkReason:
        """Why the mark at `v`, on the edge between `u` and `v`, is what it is.

        Args:
            u: The far end.
            v: The end with the mark.

        Returns:
            The mark, its kind of reason and the evidence.

        Raises:
            NotFoundError: If there is no such edge.

        Examples:
            >>> identify(Mixture([[("A", "B")]], waves=[["A"], ["B"]])).reason("A", "B").proved
            True
        """
        end = self.graph.names.resolve(u), self.graph.names.resolve(v)
        if end not in self.reasons:
            raise NotFoundError(f"there is no edge between {u} and {v}")
        return self.reasons[end]

    def witnesses(self, u: Variable, v: Variable) -> tuple[Mixture, Mixture]:
        """Two models with this oracle and waves that disagree on the circle at `v`.

        Args:
            u: The far end.
            v: The end with the circle.

        Returns:
            One in which `v` is an ancestor in F of `u`, and one in which it is an ancestor neither
            of `u` nor of a selection variable. Their `expect` lines say so.

        Raises:
            QueryError: If the mark at `v` is no circle, or is undecided.
            NotFoundError: If there is no such edge.

        Examples:
            >>> yes, no = identify(Mixture([[("A", "B")]]), scope="dag").witnesses("A", "B")
            >>> yes.edges, no.edges
            ((('B', 'A'),), (('A', 'B'),))
        """
        reason = self.reason(u, v)
        if reason.kind != "open":
            raise QueryError(f"only an open circle has witnesses, and this is the {reason}")
        u, v = reason.u, reason.v
        ancestor, other = self.models[u, v]
        denials = [Expectation("ancestor", (v,), (w,), negated=True) for w in (u, *other.selection)]
        return ancestor.expecting([Expectation("ancestor", (v,), (u,))]), other.expecting(denials)

    def __str__(self) -> str:
        lines = []
        for u, v in (self.graph.reading_order(*edge) for edge in self.graph.edges()):
            lines.append(self.graph.spell(u, v))
            lines += [f"  {self.reasons[end]}".replace("\n", "\n  ") for end in ((v, u), (u, v))]
        return "\n".join([*(lines or ["(no edges)"]), f"Scope: {scope_words(self.scope)}"])

    def __repr__(self) -> str:
        edges = ", ".join(self.graph.spell(u, v) for u, v in self.graph.edges()) or "no edges"
        return f"<Identification: {edges}>"


def scope_words(scope: Scope) -> str:
    """The scope of an identification, in which confounders are free."""
    return f"{scope}{'; latent common causes (a <-> b) are not counted' * scope.latent}"


def identify(
    m: Mixture,
    *,
    scope: Scope | str | None = None,
    timeout: float | None = None,
    conflicts: int | None = None,
) -> Identification:
    """Find the marks that hold in every model with the oracle and waves of `m`.

    No sound algorithm can put a mark where this leaves an open circle. A mark that is not proved
    holds in every such model of the scope, and a larger model may still refute it. Only models
    that meet the premises count, so each that `m` breaks gets a `CimgraphWarning`.

    Args:
        m: A model. Only its oracle, waves and observed mixing variables decide the marks.
        scope: Which models count. By default there is room for `m`, and at least for one hidden
            ordinary variable, one mixing variable and two DAGs. The twins of `m` count too,
            unless a bound that was given rules them out.
        timeout: The most seconds to search for.
        conflicts: The most conflicts for the solver: a limit that is the same on every machine.

    Returns:
        The graph, the reason for each mark, and two models for each circle.

    Raises:
        QueryError: If no model of the scope has this oracle and these waves.
        LimitError: If the scope is too large for the solver.

    Examples:
        >>> m = Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])
        >>> print(identify(m, scope="latent-dag").graph)
        A o-> C
        B o-> C
        C --> D
        >>> identify(m).witnesses("A", "C")[0].expectations[0].kind
        'ancestor'
    """
    budget = Budget(Budget.of(timeout).deadline, conflicts)
    equivalents = Equivalents(m, as_scope(scope))
    for violation in check_premises(m):  # the marks speak of the models that meet them
        warnings.warn(str(violation), CimgraphWarning, stacklevel=2)
    graph = MixedGraph(m.observed)
    for pair, separator in equivalents.separators.items():
        if separator is None:
            graph.add_edge(*pair)
    ends = [(u, v) for u, v, _ in graph.ends()]
    proofs = _proofs(m, ends)
    marks = [(*end, mark) for end in ends if end not in proofs for mark in (Mark.TAIL, Mark.ARROW)]
    refuted, complete = _refutations(equivalents, marks, budget)

    reasons, models = {}, {}
    for u, v in ends:
        standing = [mark for mark in (Mark.TAIL, Mark.ARROW) if (u, v, mark) not in refuted]
        if (u, v) in proofs:
            reason = proofs[u, v]
        elif not standing:
            models[u, v] = refuted[u, v, Mark.ARROW], refuted[u, v, Mark.TAIL]
            reason = MarkReason(u, v, Mark.CIRCLE, "open", meaning(u, v, Mark.CIRCLE))
        elif complete:
            words = meaning(u, v, standing[0], selection=equivalents.scope.selection)
            reason = MarkReason(u, v, standing[0], "scope", words)
        else:
            left = " or ".join(f"the {mark.word}" for mark in standing)
            words = f"the search was cut short, and had found no model against {left}"
            reason = MarkReason(u, v, Mark.CIRCLE, "undecided", words)
        reasons[u, v] = reason
        graph.set_mark(u, v, reason.mark)
    return Identification(graph, equivalents.scope, reasons, complete, models)


def _proofs(m: Mixture, ends: list[Edge]) -> dict[Edge, MarkReason]:
    source = CheckedSource(m)
    closure, proofs = Closure(source), {}
    for u, v in ends:
        if later := source.why_not_ancestor(v, u):
            proofs[u, v] = MarkReason(u, v, Mark.ARROW, "wave", later)
        elif u in m.mixing:
            words = f"{u} is a mixing variable, so it has no parents"
            proofs[u, v] = MarkReason(u, v, Mark.ARROW, "mixing", words)
        elif v in m.mixing:
            words = (
                f"{v} is a mixing variable, so an open path from it runs down to {u} or to a "
                "selection variable"
            )
            proofs[u, v] = MarkReason(u, v, Mark.TAIL, "mixing", words)
        elif tail := closure.tail(v, u):
            proofs[u, v] = MarkReason(u, v, Mark.TAIL, "closure", str(tail))
    return proofs


def _refutations(
    equivalents: Equivalents, marks: list[End], budget: Budget
) -> tuple[dict[End, Mixture], bool]:
    """A model against each mark that has one, and whether the search was finished."""
    refuted: dict[End, Mixture] = {}
    with suppress(OutOfBudget):
        other = equivalents.refuting(None, budget)
        if other is None:
            why = f"; even with nothing hidden, {equivalents.obstacle}" * bool(equivalents.obstacle)
            raise QueryError(
                "no model in the scope meets the premises and has this oracle and these waves, so "
                f"there is nothing to identify; the scope is: {scope_words(equivalents.scope)}{why}"
            )
        while other is not None:
            refuted |= dict.fromkeys(false_in(other, marks), other)
            marks = [mark for mark in marks if mark not in refuted]
            progress.report("marks refuted", len(refuted))
            other = equivalents.refuting(marks, budget)
        return refuted, True
    return refuted, False
