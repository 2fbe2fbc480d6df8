"""A graph from a table, and how often its marks come back in bootstrap samples."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from cimgraph import progress
from cimgraph.data.independence import source_for
from cimgraph.data.options import whole_number
from cimgraph.data.tables.table import Data, Table, as_table, resampled
from cimgraph.discovery.algorithms.catalogue import run_algorithm
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import NonAncestors
from cimgraph.display import Displayable
from cimgraph.errors import QueryError
from cimgraph.model.mixed_graph import Mark, MixedGraph
from cimgraph.model.names import Edge, Variable, Variables, several
from cimgraph.model.waves import Waves

# The number of subsets of Possible-D-SEP is exponential, and on a sample each is a test. This
# is the bound of the paper's runs.
MAX_PDS_SIZE = 2


@dataclass(frozen=True, repr=False)
class Bootstrap(Displayable):
    """The graphs found in bootstrap samples of a table. It prints how often each mark came back.

    A bootstrap sample repeats rows, so its tests reject more often than alpha says. Read the
    frequencies as stability, and not as probabilities.

    Attributes:
        graph: The graph of the table itself.
        graphs: The graph of each sample.

    Examples:
        >>> import cimgraph as cg
        >>> cg.discover(cg.simulate(cg.parse("A -> B")), test="fisher-z", bootstrap=5).bootstrap
        <Bootstrap of 5 samples>
    """

    graph: MixedGraph
    graphs: tuple[MixedGraph, ...]

    def frequency(self, u: Variable, v: Variable, mark: Mark | str | None = None) -> float:
        """How often an edge, or a mark on it, came back.

        Args:
            u: One end.
            v: The other end.
            mark: Count only the edges that have this mark at `v`.

        Returns:
            The share of all the samples, from 0 to 1.

        Raises:
            UnknownVariableError: A name is not in the table.
            QueryError: `mark` is not a `Mark`, or one of `"-"`, `">"` and `"o"`.

        Examples:
            >>> import cimgraph as cg
            >>> found = cg.discover(cg.simulate(cg.parse("A -> B")), test="fisher-z", bootstrap=5)
            >>> found.bootstrap.frequency("A", "B"), found.bootstrap.frequency("A", "B", ">")
            (1.0, 0.0)
        """
        if mark not in (None, *Mark):
            raise QueryError(f"{mark!r} is not a mark; use '-', '>' or 'o'")
        wanted = tuple(Mark) if mark is None else (mark,)
        return sum(graph.mark(u, v) in wanted for graph in self.graphs) / len(self.graphs)

    def edges(self) -> list[Edge]:
        """The pairs that are adjacent in the table's graph, or in that of some sample.

        Returns:
            Each pair once, in name order.

        Examples:
            >>> import cimgraph as cg
            >>> found = cg.discover(cg.simulate(cg.parse("A -> B")), test="fisher-z", bootstrap=5)
            >>> found.bootstrap.edges()
            [('A', 'B')]
        """
        pairs = {edge for graph in (self.graph, *self.graphs) for edge in graph.edges()}
        return sorted(pairs, key=lambda pair: tuple(map(str, pair)))

    def __str__(self) -> str:
        rows = []
        for pair in sorted(self.edges(), key=lambda pair: not self.graph.adjacent(*pair)):
            u, v = self.graph.reading_order(*pair) if self.graph.adjacent(*pair) else pair
            ends = [
                " ".join(f"{100 * self.frequency(a, b, mark):3.0f}" for mark in "-o>")
                for a, b in ((v, u), (u, v))
            ]
            name = self.graph.spell(u, v) if self.graph.adjacent(u, v) else f"({u}, {v})"
            rows.append((name, f"{100 * self.frequency(u, v):.0f}", ends[0], ends[1]))
        width = max((len(row[0]) for row in rows), default=0)
        return "\n".join(
            [
                f"Percent of {len(self.graphs):,} bootstrap samples with each edge and mark; "
                "a pair in brackets has no edge above:",
                f"  {'':<{width}}        left end     right end",
                f"  {'':<{width}} edge    -   o   <     -   o   >",
                *(f"  {a:<{width}} {b:>4}  {c}   {d}" for a, b, c, d in rows),
            ]
        )

    def __repr__(self) -> str:
        return f"<Bootstrap of {len(self.graphs):,} samples>"


@dataclass(frozen=True, repr=False)
class SampleResult(DiscoveryResult):
    """What `discover` returns: a `DiscoveryResult`, with the table and the test behind it.

    Attributes:
        table: The rows that were used.
        test: `"gcm"` or `"fisher-z"`.
        alpha: The level of each test.
        tests: How many different tests were run on the table, the bootstrap samples aside.
        bootstrap: The graphs of the bootstrap samples, or None if none was asked for.

    Examples:
        >>> import cimgraph as cg
        >>> found = cg.discover(cg.simulate(cg.parse("A -> B")), test="fisher-z")
        >>> found.graph.edges(), found.table.rows_used, found.tests
        ([('A', 'B')], 2000, 1)
    """

    table: Table
    test: str
    alpha: float
    tests: int
    bootstrap: Bootstrap | None

    def __str__(self) -> str:
        return "\n\n".join(str(part) for part in (self.table, self.graph, self.bootstrap) if part)

    def __repr__(self) -> str:
        return f"<{self.algorithm} result: {len(self.graph.edges())} edges; {self.table}>"


def discover(
    data: Data,
    algorithm: str = "cim",
    *,
    waves: Waves | None = None,
    id: Variable | None = None,
    wave: Variable | None = None,
    columns: Variables = (),
    ignore: Variables = (),
    test: str = "gcm",
    alpha: float = 0.01,
    regressor: Any = None,
    non_ancestors: NonAncestors = (),
    max_given: int | None = None,
    wave_window: bool = False,
    max_pds_size: int | None = MAX_PDS_SIZE,
    bootstrap: int = 0,
    seed: int = 0,
    workers: int | None = None,
) -> SampleResult:
    """Find a graph from a table of samples.

    Args:
        data: A DataFrame, the path of a text file or workbook, or a `Table`.
        algorithm: `"cim"`, `"cim-plus"`, `"pc"`, `"fci"`, `"rfci"` or `"cci"`.
        waves: A number for each column, or groups of columns, earliest first. For a long table,
            see `read_table`.
        id: The column that names the subject.
        wave: In a long table, the column that names the wave.
        columns: Use only these columns.
        ignore: Leave these columns out.
        test: `"gcm"`, or `"fisher-z"`, which is quicker but right only for linear relations.
        alpha: A pair counts as independent when its p-value is above this.
        regressor: A scikit-learn regressor for `GCM`, in place of its boosted trees.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b.
        max_given: The most variables to condition on.
        wave_window: Make a baseline condition a pair only on the waves between them, as CIM does.
        max_pds_size: The largest subset of Possible-D-SEP that FCI and CCI try. None means all.
        bootstrap: On how many bootstrap samples to run again.
        seed: Fixes the bootstrap samples, and the regressor if it has no seed of its own.
        workers: How many regressions to fit at once; by default one for each processor.

    Returns:
        The graph with its separators and trace, the table, and any bootstrap graphs. A mark can
        be false, since a test can be wrong.

    Raises:
        NotFoundError: The algorithm, the test or a column is unknown.
        QueryError: An option is out of range, or there are too few rows for a test.
        CimgraphError: The table cannot be read; see `read_table`.
        MissingExtraError: The extra `data` is not installed.

    Examples:
        >>> import cimgraph as cg
        >>> m = cg.Mixture([[("A", "B"), ("B", "C")]], waves=[["A"], ["B", "C"]])
        >>> print(discover(cg.simulate(m), waves=m.waves))
        2,000 rows used, 0 dropped for a missing value; 3 variables in 2 waves
        <BLANKLINE>
        A o-> B
        B --o C
    """
    samples = whole_number(bootstrap, "the number of bootstrap samples", 0)
    whole_number(seed, "the seed", 0)
    table = as_table(data, waves, id=id, wave=wave, columns=columns, ignore=ignore)
    knowledge = list(several(non_ancestors))

    def run(rows: Table) -> tuple[DiscoveryResult, int]:
        source = source_for(test, rows, alpha, regressor=regressor, seed=seed, workers=workers)
        found = run_algorithm(
            algorithm,
            source,
            non_ancestors=knowledge,
            max_given=max_given,
            wave_window=wave_window,
            max_pds_size=max_pds_size,
        )
        return found, source.tests

    result, tests = run(table)
    graphs = []
    for number in range(samples):
        progress.report("bootstrap samples", number, samples)
        with progress.listening(None):
            graphs.append(run(resampled(table, seed, number))[0].graph)
    return SampleResult(
        **vars(result),
        table=table,
        test=test,
        alpha=float(alpha),
        tests=tests,
        bootstrap=Bootstrap(result.graph, tuple(graphs)) if graphs else None,
    )
