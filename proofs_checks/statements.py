"""Every statement that is checked, in the order of the table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cimgraph import Mixture
from proofs_checks import (
    circles,
    contextual,
    first_separator,
    minimality,
    premises,
    proof_steps,
    proposition_2,
    strictness,
    traps,
)
from proofs_checks.evidence import Effort, Finding, searched
from proofs_checks.fci_and_cci import fci_and_cci_fail
from proofs_checks.lemma_1 import lemma_1
from proofs_checks.list_1 import list_1
from proofs_checks.proposition_1 import proposition_1
from proofs_checks.theorem_1 import theorem_1
from proofs_checks.theorem_2 import theorem_2

Check = Callable[[Effort], Finding]

PROFILES = {"quick": Effort(3, 10), "default": Effort(4, 100), "thorough": Effort(5, 1000)}


class Statement(NamedTuple):
    """`name` picks it on the command line."""

    name: str
    says: str
    check: Check


def _search(claim: Callable[[Mixture], Any]) -> Check:
    return partial(searched, claim)


def _show(show: Callable[[], Finding]) -> Check:
    return lambda _: show()


STATEMENTS = [
    Statement(*row)
    for row in (
        ("theorem-1", "separated in M implies independent", _search(theorem_1)),
        ("lemma-1", "minimal separators hold only ancestors", _search(lemma_1)),
        ("theorem-2", "CIM's marks are true", _search(theorem_2)),
        ("list-1", "CIM's adjacencies mean what it says", _search(list_1)),
        ("proposition-1", "separated in F implies separated in M", _search(proposition_1)),
        ("proposition-1-strict", "M separates more", _show(strictness.mixture_separates_more)),
        (
            "proposition-2",
            "the twin keeps the oracle, T latent",
            _search(proposition_2.proposition_2),
        ),
        ("fci-and-cci", "both put a false collider", _show(fci_and_cci_fail)),
        ("premise-1", "Theorem 1 needs it", _show(premises.premise_1)),
        ("premise-2", "Theorem 1 needs it", _show(premises.premise_2)),
        ("premise-3", "Theorem 2 needs it", _show(premises.premise_3)),
        ("step-moral", "a step of Theorem 1's proof fails", _show(proof_steps.moral_graph_step)),
        (
            "step-ancestor",
            "a step of Lemma 1's proof fails",
            _show(proof_steps.ancestor_in_mixture_step),
        ),
        (
            "step-ancestor-mended",
            "separators can be cut to F's ancestors",
            _search(proof_steps.cutting_to_ancestors),
        ),
        (
            "step-twin",
            "the twin fails with T observed",
            _show(proposition_2.fails_with_observed_mixing),
        ),
        (
            "step-twin-mended",
            "a selected switch always works",
            _search(proposition_2.selected_twin),
        ),
        (
            "step-twin-premise",
            "the printed twin breaks premise 2",
            _show(proposition_2.as_printed_breaks_premise_2),
        ),
        (
            "step-faithfulness",
            "it can be impossible",
            _show(strictness.faithfulness_can_be_impossible),
        ),
        ("trap-ancestors", "they need not separate", _show(traps.ancestors_need_not_separate)),
        (
            "trap-minimality",
            "one at a time fails, T observed",
            _show(minimality.with_observed_mixing),
        ),
        ("trap-colliders", "minimal separators can disagree", _show(traps.separators_disagree)),
        (
            "trap-selection",
            "with waves, baselines err on one DAG",
            _show(traps.waves_and_selection),
        ),
        (
            "trap-cliques",
            "CIM can take exponential time",
            _show(traps.cliques_cost_exponential_time),
        ),
        (
            "trap-stable",
            "Algorithm 2 as printed is not stable",
            _show(traps.printed_skeleton_is_not_stable),
        ),
        (
            "trap-window",
            "earlier causes leave an edge",
            _show(traps.earlier_causes_are_not_conditioned_on),
        ),
        (
            "trap-sep2",
            "Sep2 may lie on the far side",
            _show(traps.second_separators_lie_on_either_side),
        ),
        ("trap-marks", "an end can deserve two marks", _show(traps.an_end_can_deserve_two_marks)),
        ("contextual-sound", "separated implies independent", contextual.search_soundness),
        ("contextual-complete", "connected implies dependent", contextual.search_completeness),
        ("contextual-constant", "not so if T has one value", _show(contextual.needs_two_values)),
        ("minimality", "one at a time fails, T latent", _show(minimality.with_latent_mixing)),
        ("minimality-selection", "it also fails under selection", _show(minimality.with_selection)),
        ("minimality-small", "it works in small models", minimality.none_is_small),
        (
            "order",
            "CIM's marks hang on Sep",
            _show(first_separator.marks_hang_on_the_first_separator),
        ),
        ("order-one-dag", "even in a single DAG", _show(first_separator.even_in_one_dag)),
        ("order-small", "they do not in small models", first_separator.none_is_small),
        ("circles", "CIM misses a forced tail", _show(circles.a_forced_tail_is_missed)),
        (
            "circles-small",
            "not with three observed variables",
            _show(circles.none_with_three_variables),
        ),
    )
]
