"""causal-learn's own PC and FCI, answered by one of our CI sources in place of a test on data."""

from __future__ import annotations

import io
import sys
from contextlib import redirect_stdout
from typing import Any

from cimgraph.discovery.sources import CheckedSource, CISource
from cimgraph.errors import NotFoundError
from cimgraph.extras import require
from cimgraph.formats.matrices import from_matrix
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.mixture import Mixture

_TEST = "cimgraph"


def run_causal_learn(source: Mixture | CISource, algorithm: str, **options: Any) -> MixedGraph:
    """Run causal-learn's "pc" or "fci" on a source, or on a mixture's oracle.

    Its nodes have our variables' names, and it is told no waves.

    Args:
        source: A mixture or any CI source.
        algorithm: "pc" or "fci".
        **options: Passed on to causal-learn.

    Returns:
        causal-learn's graph.

    Raises:
        NotFoundError: If `algorithm` is neither.
        MissingExtraError: If causal-learn is not installed.

    Examples:
        >>> print(run_causal_learn(Mixture([[("A", "C"), ("B", "C")]]), "pc"))
        A --> C
        B --> C
    """
    if algorithm not in ("pc", "fci"):
        raise NotFoundError(f"unknown algorithm {algorithm!r}; choose from fci, pc")
    import numpy as np

    checked = CheckedSource(source, waves={})
    variables = checked.variables
    _register_test()
    module = require(f"causallearn.search.ConstraintBased.{algorithm.upper()}", "bench")
    if len(variables) < 2:
        return MixedGraph(variables)
    options = {"show_progress": False, "node_names": list(map(str, variables)), **options}
    # causal-learn reads only the shape of the data, and hands the source on to the test.
    placeholder = np.zeros((len(variables), len(variables)))
    # Its FCI prints some edges even when it is not verbose.
    with redirect_stdout(sys.stdout if options.get("verbose") else io.StringIO()):
        if algorithm == "pc":
            found = module.pc(placeholder, indep_test=_TEST, source=checked, **options).G
        else:
            found, _ = module.fci(placeholder, _TEST, source=checked, **options)
    return from_matrix(found.graph, "causal-learn", variables, cpdag=algorithm == "pc")


def _register_test() -> None:
    cit = require("causallearn.utils.cit", "bench")

    class SourceTest(cit.CIT_Base):  # type: ignore[name-defined,misc]
        def __init__(self, data: Any, source: CheckedSource, **options: Any) -> None:
            super().__init__(data, **options)
            self.method = _TEST
            self.source = source

        def __call__(self, x: int, y: int, condition_set: Any = None) -> float:
            """A p-value: 1 for independent, and 0 for dependent."""
            (x,), (y,), given, key = self.get_formatted_XYZ_and_cachekey(x, y, condition_set)
            if key not in self.pvalue_cache:
                names = self.source.variables
                answer = self.source.independent(names[x], names[y], [names[v] for v in given])
                self.pvalue_cache[key] = float(answer)
            return float(self.pvalue_cache[key])

    cit.register_ci_test(_TEST, SourceTest)
