"""Can CIM's marks hang on which separator step 1 finds first? Yes.

Step 3 is meant to make up for the choice, but it searches the final neighbourhoods, and step 1
searched larger ones. A separator that step 1 could have stored may be out of its reach. The marks
are true either way.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations, permutations

from cimgraph import Mark, Mixture, Oracle, audit, check_premises, cim, example, parse
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.sharing import Once
from proofs_checks.evidence import Effort, Finding, renamed, searched, shown
from proofs_checks.literal import cim as literal
from proofs_checks.literal.separation import LiteralOracle, minimal_separators
from proofs_checks.theorem_2 import cim_marks, telling_knowledge


def marks_hang_on_the_first_separator() -> Finding:
    """Other names change Sep(A, E), and the mark at C on C - E with it."""
    m = example("first-separator")
    return shown("first-separator", _tail_or_circle(m, renamed(m, B="D", D="B")))


def even_in_one_dag() -> Finding:
    """The same happens with no mixing variable: a latent variable and two waves are enough."""
    m = parse(
        "mixture { wave 1 { A B P }  wave 2 { C D E }"
        "  A -> C <- B -> P -> E  C -> D -> E  D <-> P }"
    )
    return shown("one DAG of 7 variables", _tail_or_circle(m, renamed(m, B="Z", P="B", D="BB")))


def _tail_or_circle(m: Mixture, other: Mixture) -> dict[str, object]:
    facts: dict[str, object] = {"the premises hold": not check_premises(m)}
    for model, mark, words in (
        (m, Mark.TAIL, "as named, Sep(A, E) holds C, which gets a tail on C - E"),
        (other, Mark.CIRCLE, "under other names Sep(A, E) does not, and C keeps its circle"),
    ):
        run = cim(Oracle(model, guided=False))
        slow = literal.cim(LiteralOracle(model), model.waves)
        facts[words] = (
            ("C" in run.separators["A", "E"]) == (mark is Mark.TAIL)
            and run.graph.mark("E", "C") == slow.marks["E", "C"] == mark
            and not audit(model, run)
        )
    return facts


def _same_in_every_order(m: Mixture, once: Once) -> Verdict:
    """Each disputed triple is a case, and a model that has one is run in every order.

    The skeleton is the same in every order, and step 4 asks only whether j is in Sep or Sep2, so
    nothing else can let the order matter. The runs have no prior knowledge, each true piece that
    could start a tail, and all of them.
    """
    cases = once(disputed_triples, m)
    for knowledge in telling_knowledge(m, once) if cases else ():
        first, *others = permutations(m.observed)
        for order in others:
            if once(cim_marks, m, order, knowledge) != once(cim_marks, m, first, knowledge):
                reason = f"the marks change in the order {list(order)}, knowing {list(knowledge)}"
                return Verdict(False, cases, reason)
    return Verdict(True, cases)


order_plays_no_part = Claim(
    _same_in_every_order, "CIM's independence of the order", oracle_only=True, shares=True
)


def disputed_triples(m: Mixture) -> int:
    """How many unshielded i - j - k have j in some minimal separators of i and k, but not all."""
    oracle, graph = Oracle(m, guided=False), cim_marks(m, m.observed, ())
    disputed = 0
    for i, k in combinations(m.observed, 2):
        middles = {*graph.neighbours(i)} & {*graph.neighbours(k)}
        if middles and not graph.adjacent(i, k):
            a, b = sorted((m.waves[i], m.waves[k]))
            pool = (v for v in m.observed if a <= m.waves[v] <= b)
            found = minimal_separators(oracle, i, k, pool)
            disputed += sum(len({j in w for w in found}) > 1 for j in middles)
    return disputed


def none_is_small(effort: Effort) -> Finding:
    """The claim is false in general, so there are no random models.

    No triple is disputed on four variables or fewer, so smaller profiles add an example on five.
    """
    also = ["separators-disagree"] if effort.vertices < 5 else []
    return searched(order_plays_no_part, replace(effort, examples=0), examples=also)
