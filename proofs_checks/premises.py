"""Each premise is needed: a model that breaks it, and no other, refutes a theorem."""

from __future__ import annotations

from cimgraph import Mixture, audit, check_premises, cim, exact_independence, example
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.graphs import ancestors, copies, mixture_graph
from proofs_checks.literal.separation import separated_in_mixture


def breaks_only(m: Mixture, premise: int) -> dict[str, object]:
    """The fact that `m` breaks this premise and meets the others."""
    broken = {violation.premise for violation in check_premises(m)}
    return {f"only premise {premise} is broken": broken == {premise}}


def theorem_1_needs(premise: int, name: str, a: str, b: str, given: list[str]) -> Finding:
    """A separation in M with a witness against it."""
    m = example(name)
    words = f"{a} and {b}" + (f" given {', '.join(given)}" if given else "")
    facts = {
        f"M separates {words}": separated_in_mixture(m, [a], [b], given),
        "they are dependent in some distribution": exact_independence(m, a, b, given).witness,
    }
    return shown(name, breaks_only(m, premise) | facts)


def premise_1() -> Finding:
    """A variable's parents are a function of its own mixing parents."""
    return theorem_1_needs(1, "no-mixing-parent", "B", "C", ["A"])


def premise_2() -> Finding:
    """Every combination of mixing values has a DAG."""
    return theorem_1_needs(2, "missing-context", "B", "D", [])


def premise_3() -> Finding:
    """The waves hold in F, and not only within each DAG."""
    m = example("backward-in-time")
    graph = mixture_graph(m)
    facts = {
        "no DAG leads from B back to A": copies(graph, "B").isdisjoint(
            ancestors(graph, copies(graph, "A"))
        ),
        "CIM's A o-> B is false in F": [false.edge for false in audit(m, cim(m))] == ["A o-> B"],
    }
    return shown("backward-in-time", breaks_only(m, 3) | facts)
