"""The algorithms on one oracle, beside F*, with their false marks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cimgraph.discovery.algorithms.catalogue import (
    ALGORITHMS,
    ALL_ALGORITHMS,
    heading,
    run_algorithm,
)
from cimgraph.discovery.audit import FalseMark, audit
from cimgraph.discovery.oracle import Oracle
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CheckedSource, NonAncestors
from cimgraph.discovery.summary import summary_graph
from cimgraph.display import Displayable
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.model.waves import Waves


class Totals(NamedTuple):
    """What one algorithm returned.

    Attributes:
        edges: The number of its edges.
        marks: The number of its tails and arrowheads.
        false_marks: How many of those are false.

    Examples:
        >>> from cimgraph.examples import example
        >>> compare(example("fci-failure")).totals["cim"]
        Totals(edges=2, marks=0, false_marks=0)
    """

    edges: int
    marks: int
    false_marks: int


@dataclass(frozen=True, repr=False)
class Comparison(Displayable):
    """F*, and each algorithm's result and false marks by its name. It prints as a table.

    Attributes:
        summary: F*.
        results: Each algorithm's result.
        false_marks: Each algorithm's false marks.
        notes: The causes of false marks that have nothing to do with mixing.

    Examples:
        >>> from cimgraph.examples import example
        >>> compare(example("fci-failure")).totals["fci"]
        Totals(edges=2, marks=2, false_marks=1)
    """

    summary: MixedGraph
    results: Mapping[str, DiscoveryResult]
    false_marks: Mapping[str, list[FalseMark]]
    notes: tuple[str, ...]

    @property
    def edges(self) -> list[Edge]:
        """The pairs that are adjacent in F* or in any result, in name order."""
        graphs = [self.summary, *(result.graph for result in self.results.values())]
        pairs = {edge for graph in graphs for edge in graph.edges()}
        return sorted(pairs, key=lambda edge: (str(edge[0]), str(edge[1])))

    @property
    def totals(self) -> dict[str, Totals]:
        """Each algorithm's counts."""
        return {
            name: _totals(result.graph, self.false_marks[name])
            for name, result in self.results.items()
        }

    def __str__(self) -> str:
        # One number for each false mark, however many algorithms make it.
        flags: dict[tuple[Variable, Variable, Mark], tuple[int, FalseMark, list[str]]] = {}
        rows = [["edge", "F*", *map(heading, self.results)]]
        false_at = {(name, f.u, f.v): f for name, own in self.false_marks.items() for f in own}
        for u, v in self.edges:
            rows.append([f"{u} - {v}", _connector(self.summary, u, v)])
            for name, result in self.results.items():
                cell = _connector(result.graph, u, v)
                for false in filter(None, (false_at.get((name, v, u)), false_at.get((name, u, v)))):
                    key = false.u, false.v, false.mark
                    number, _, makers = flags.setdefault(key, (len(flags) + 1, false, []))
                    makers.append(heading(name))
                    cell += f" [{number}]"
                rows[-1].append(cell)
        columns = [_totals(self.summary, []), *self.totals.values()]
        totals = [
            [field.replace("_", " "), *(str(column[i]) for column in columns)]
            for i, field in enumerate(Totals._fields)
        ]
        refutations = [
            f"[{number}] {', '.join(makers)}: the {f.mark.word} at {f.v} is false: {f.reason}"
            for number, f, makers in flags.values()
        ]
        lines = _aligned(rows + totals)
        parts = [lines[: len(rows)], lines[len(rows) :], refutations, list(self.notes)]
        return "\n\n".join("\n".join(part) for part in parts if part)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {len(own)}" for name, own in self.false_marks.items())
        return f"<Comparison, false marks: {counts}>"


def compare(
    m: Mixture,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    wave_window: bool = False,
    max_given: int | None = None,
    max_pds_size: int | None = None,
    cim_plus: bool = False,
) -> Comparison:
    """Run CIM, PC, FCI, RFCI and CCI on the oracle of `m`, and audit each.

    Args:
        m: The model.
        waves: Replaces the model's own; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b.
        wave_window: Whether the baselines, like CIM, keep to the waves between a pair.
        max_given: The size of the largest conditioning sets.
        max_pds_size: The size of the largest subsets of Possible-D-SEP, for FCI and CCI.
        cim_plus: Whether to run `cim_plus` too.

    Returns:
        The results beside F*.

    Raises:
        QueryError: An option is out of range.
        UnknownVariableError: `waves` or `non_ancestors` names a variable that is not observed.

    Examples:
        >>> from cimgraph.examples import example
        >>> compare(example("fci-failure"))
        <Comparison, false marks: cim 0, pc 1, fci 1, rfci 1, cci 1>
    """
    oracle = Oracle(m)
    known = CheckedSource(oracle, waves, non_ancestors)  # reads iterators once, for them all
    results = {
        name: run_algorithm(
            name,
            oracle,
            waves=known.waves,
            non_ancestors=known.non_ancestors,
            wave_window=wave_window,
            max_given=max_given,
            max_pds_size=max_pds_size,
        )
        for name in (ALL_ALGORITHMS if cim_plus else ALGORITHMS)
    }
    false_marks = {name: audit(m, result) for name, result in results.items()}
    notes = caveats(m, known.waves, bool(known.non_ancestors))
    return Comparison(summary_graph(m), results, false_marks, notes)


def caveats(m: Mixture, waves: Mapping[Variable, float], knowledge: bool) -> tuple[str, ...]:
    """Why FCI and its kin could err on this model even if it had one DAG."""
    if not m.selection or not (knowledge or len(set(waves.values())) > 1):
        return ()
    what = "waves" if len(set(waves.values())) > 1 else "prior knowledge"
    return (
        f"Note: with both {what} and selection, the baselines can err even on one DAG. They read "
        'an arrowhead as "no ancestor of a selection variable" too, which does not follow from '
        f"{what}.",
    )


def _totals(graph: MixedGraph, false_marks: list[FalseMark]) -> Totals:
    marks = sum(mark is not Mark.CIRCLE for _, _, mark in graph.ends())
    return Totals(len(graph.edges()), marks, len(false_marks))


def _connector(graph: MixedGraph, u: Variable, v: Variable) -> str:
    return graph.connector(u, v) if graph.adjacent(u, v) else "."


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
