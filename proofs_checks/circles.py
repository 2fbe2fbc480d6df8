"""Does CIM leave a circle where every model with the same oracle and waves has a tail? Yes.

Step 4 uses Lemma 1 only on unshielded triples, and the lemma holds for any minimal separator. The
smallest such circle has four observed variables. With three, there are few enough oracles to meet
them all, and every circle has a model in which a tail would be false.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations, product

from cimgraph import CycleError, Mark, Mixture, Oracle, ancestors, cim, example
from cimgraph.model.names import Edge
from cimgraph.spaces.assignments import wave_assignments
from proofs_checks.evidence import Finding, shown
from proofs_checks.literal.separation import LiteralOracle, minimal_separators

PAIRS = list(combinations("ABC", 2))
# Each pair is asked about alone, and given the third variable.
QUERIES = [(x, y, given) for x, y in PAIRS for given in (set(), {*"ABC"} - {x, y})]
# The orders of three things, ties allowed.
RANKINGS = 13


def a_forced_tail_is_missed() -> Finding:
    """The middle facts read only the oracle and the waves. By Lemma 1 they force the tail."""
    m = example("missed-tail")
    facts = {
        "{C} is a minimal separator of A and D": (
            frozenset("C") in minimal_separators(LiteralOracle(m), "A", "D", m.observed)
        ),
        "C comes after A, so it is an ancestor of D or of S": m.waves["C"] > m.waves["A"],
        "CIM leaves a circle at C on C - D": cim(m).graph.mark("D", "C") is Mark.CIRCLE,
    }
    return shown("missed-tail", facts)


def none_with_three_variables() -> Finding:
    """Group models by oracle and waves, and find for each circle one that has no tail there."""
    groups: dict[tuple[tuple[bool, ...], tuple[float, ...]], list[Mixture]] = defaultdict(list)
    for plain in _models():
        oracle = Oracle(plain, guided=False)
        answers = tuple(oracle.independent(*query) for query in QUERIES)
        for m in wave_assignments(plain):
            groups[answers, tuple(m.waves.values())].append(m)
    circles = [
        all(v in ancestors(m, [u, *m.selection]) for m in group)
        for group in groups.values()
        for u, v, mark in cim(group[0]).graph.ends()
        if mark is Mark.CIRCLE
    ]
    possible = set(filter(_is_compositional_graphoid, product((False, True), repeat=len(QUERIES))))
    facts = {
        f"the models meet all {len(possible)} possible oracles in all {RANKINGS} orders of waves": (
            {answers for answers, _ in groups} == possible
            and len(groups) == len(possible) * RANKINGS
        ),
        f"each of CIM's {len(circles)} circles has a model with no tail there": (
            circles and not any(circles)
        ),
    }
    return shown("every oracle on 3 variables", facts, models=sum(map(len, groups.values())))


def _models() -> Iterator[Mixture]:
    """Each pair has no link, an edge, a latent parent or a selected child.

    The three links lie in one DAG, or each in its own with a selected mixing variable.
    """
    kinds: list[list[list[Edge]]] = [
        [
            [],
            [(x, y)],
            [(y, x)],
            [(f"L{x}{y}", x), (f"L{x}{y}", y)],
            [(x, f"S{x}{y}"), (y, f"S{x}{y}")],
        ]
        for x, y in PAIRS
    ]
    for links in product(*kinds):
        edges = [edge for link in links for edge in link]
        latent, selected = ({str(v) for e in edges for v in e if str(v)[0] == c} for c in "LS")
        yield Mixture(links, variables=[*"ABC"], latent=latent, selection={*selected, "T"})
        with suppress(CycleError):
            yield Mixture([edges], variables=[*"ABC"], latent=latent, selection=selected)


def _is_compositional_graphoid(answers: tuple[bool, ...]) -> bool:
    """D-separation obeys composition, contraction and intersection, and so does every oracle.

    On three variables that means: if x can be separated from y and from z, it always is.
    """
    of = {frozenset(pair): answers[2 * n : 2 * n + 2] for n, pair in enumerate(PAIRS)}
    both = ((of[frozenset((x, y))], of[frozenset((x, z))]) for x, y, z in permutations("ABC"))
    return all(all(one + other) for one, other in both if any(one) and any(other))
