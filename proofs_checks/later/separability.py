"""When are two variables inseparable, though no DAG joins them?

From Varıcı, Katz-Rogozhnikov, Wei, Sattigeri and Tajer, "Separability Analysis for Causal
Discovery in Mixture of DAGs", TMLR 2024. There are two DAGs and one latent mixing variable T, whose
children are Δ, and nothing else is hidden. Each row of their Theorems 2 and 3 is written as claims
about A and B, and the solver looks for a model that meets the hypotheses and not the conclusion.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, permutations, product
from string import ascii_uppercase

import networkx as nx

from cimgraph import Mixture, Scope, check_premises, dumps, find_model, parse
from proofs_checks.evidence import Effort, Finding, shown
from proofs_checks.literal.graphs import Graph
from proofs_checks.literal.separation import emergent_edges

BOTH, NEITHER, ONLY_B = "T -> A and T -> B", "not T -> A and not T -> B", "not T -> A and T -> B"
INSEPARABLE = "A inseparable from B"

#: Each row's name, with its hypotheses and its conclusion.
Rows = Mapping[str, tuple[str, str]]


def theorem_2(effort: Effort) -> Finding:
    """An inseparable pair must have directed paths that pass through Δ."""
    names = _names(effort)

    def through(start: str, end: str, dag: int) -> str:
        return _any(
            f"{_has(path, dag)} and {_any(f'T -> {v}' for v in _passed(path))}"
            for path in _paths(names, start, end)
        )

    loop = _any(f"{through('A', 'B', dag)} and {through('B', 'A', 1 - dag)}" for dag in (0, 1))
    rows = {
        "both ends in Δ": (BOTH, INSEPARABLE),
        "neither end": (f"{NEITHER} and {INSEPARABLE}", loop),
        "only B": (f"{ONLY_B} and {INSEPARABLE}", _any(through("A", "B", dag) for dag in (0, 1))),
    }
    return _solved(names, rows)


def theorem_3(effort: Effort) -> Finding:
    """If the DAGs are polytrees, or forests of them, there is an exact condition."""
    names = _names(effort)

    def by_child(start: str, end: str) -> str:
        paths = list(_paths(names, start, end))
        return _any(f"T -> {path[1]} and {_has(path, dag)}" for path in paths for dag in (0, 1))

    conditions = {
        "neither end": (NEITHER, f"{by_child('A', 'B')} and {by_child('B', 'A')}"),
        "only B": (ONLY_B, by_child("A", "B")),
    }
    rows = {"both ends in Δ": (BOTH, INSEPARABLE)}
    for name, (ends, condition) in conditions.items():
        rows[f"{name}, if"] = f"{ends} and {condition}", INSEPARABLE
        rows[f"{name}, only if"] = f"{ends} and {INSEPARABLE}", condition
    return _solved(names, rows, list(_no_loops(names)))


def _no_loops(names: Sequence[str]) -> Iterator[str]:
    """Neither DAG has a cycle, even if its edges are read without direction."""
    for cycle, dag in product(nx.simple_cycles(nx.complete_graph(names)), (0, 1)):
        pairs = pairwise([*cycle, cycle[0]])
        joined = (_any(_has(edge, dag) for edge in permutations(pair)) for pair in pairs)
        yield f"not ({' and '.join(joined)})"


def definition_9_is_too_strict() -> Finding:
    """Read to the letter, it wants a member of Δ inside the path. Their proof allows the end."""
    m = parse("mixture { T [mixing]  T -> {B C}  A -> D <- C  dag { D -> B }  dag { A -> C } }")
    delta = {v for t, v in m.edges if t == "T"}
    paths = [path for dag in m.dags for path in nx.all_simple_paths(Graph(list(dag)), "A", "B")]
    facts = {
        "the premises hold": not check_premises(m),
        "B is in Δ, and A is not": delta & {"A", "B"} == {"B"},
        "no DAG joins A and B, and nothing separates them": ("A", "B") in emergent_edges(m),
        "the only directed path is A -> D -> B, and D is not in Δ": (
            paths == [["A", "D", "B"]] and "D" not in delta
        ),
    }
    return shown("two DAGs of 5 variables", facts)


def _names(effort: Effort) -> list[str]:
    return list(ascii_uppercase[: max(4, effort.vertices)])


def _paths(names: Sequence[str], start: str, end: str) -> Iterator[tuple[str, ...]]:
    others = [v for v in names if v not in (start, end)]
    for length in range(1, len(others) + 1):
        yield from ((start, *middle, end) for middle in permutations(others, length))


def _passed(path: Sequence[str]) -> Sequence[str]:
    """A path passes through its end too; see `definition_9_is_too_strict`."""
    return path[1:]


def _has(path: Sequence[str], dag: int) -> str:
    return " and ".join(f"{u} -> {v} in dag {dag}" for u, v in pairwise(path))


def _any(claims: Iterable[str]) -> str:
    return f"({' or '.join(claims)})"


def _solved(names: Sequence[str], rows: Rows, assumed: Sequence[str] = ()) -> Finding:
    """A row is a case if its hypotheses have a model."""
    scope = Scope(len(names), 1, 2, 1, latent=False, selection=False, observed_mixing=False)
    bound = f"by the solver, all to {len(names) + 1} variables"

    def model(*claims: str) -> Mixture | None:
        lines = "\n".join(["not A -> B and not B -> A", *assumed, *claims])
        spec = parse(f"mixture {{ T [mixing]  {'  '.join(names)} }} expect {{\n{lines}\n}}")
        return find_model(spec, scope=scope, smallest=False).mixture

    for name, (hypotheses, conclusion) in rows.items():
        if model(hypotheses) is None:
            return Finding(False, "VACUOUS", 0, 0, bound, f"{name}: the hypotheses have no model")
        if found := model(hypotheses, f"not ({conclusion})"):
            return Finding(False, "REFUTED", 1, 0, bound, f"{name}:\n{dumps(found.expecting(()))}")
    lines = [
        f"{name}: the hypotheses have a model, and none breaks the conclusion" for name in rows
    ]
    return Finding(
        True, "no counterexample", 0, len(rows), bound, "\n".join([*lines, f"in {scope}"])
    )
