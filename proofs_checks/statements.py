"""Every statement that is checked, in the order of the table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from cimgraph import Mixture
from proofs_checks import (
    circles,
    closure,
    contextual,
    factorisation,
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
from proofs_checks.later import separability
from proofs_checks.later.interventions import parent_test
from proofs_checks.later.sigma_fci import fci_is_sound_on_sigma
from proofs_checks.lemma_1 import lemma_1
from proofs_checks.list_1 import list_1
from proofs_checks.proof_rows import ByProof
from proofs_checks.proofs import ladder, y_shape
from proofs_checks.proofs.closure import closure_proof
from proofs_checks.proofs.lemma_1 import lemma_1_proof
from proofs_checks.proofs.proposition_2 import proposition_2_proof
from proofs_checks.proofs.theorem_1 import contextual_soundness, theorem_1_proof
from proofs_checks.proofs.theorem_2 import theorem_2_proof
from proofs_checks.proposition_1 import proposition_1
from proofs_checks.splits import splits_match_separation
from proofs_checks.theorem_1 import theorem_1
from proofs_checks.theorem_2 import theorem_2

Check = Callable[[Effort], Finding]

PROFILES = {"quick": Effort(3, 10), "default": Effort(4, 100), "thorough": Effort(5, 1000)}
FACTORS = "a split makes the density factor"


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
        ("theorem-1-proof", "what M separates has a split", ByProof(theorem_1_proof, FACTORS)),
        ("theorem-1-factors", "a split makes the sum factor", factorisation.search),
        (
            "contextual-sound-proof",
            "separated just when split",
            ByProof(contextual_soundness, FACTORS),
        ),
        ("splits", "cg.splits finds the proof's splits", _search(splits_match_separation)),
        ("lemma-1-proof", "Lemma 1, and a stronger form", ByProof(lemma_1_proof)),
        ("theorem-2-proof", "CIM's rules give true marks, and List 1", ByProof(theorem_2_proof)),
        ("proposition-1-proof", "F's separations are M's", ByProof(ladder.proposition_1)),
        ("proposition-2-proof", "the selected twin keeps the oracle", ByProof(proposition_2_proof)),
        ("closure", "cim_plus has true tails, and CIM's", _search(closure.cim_plus_is_sound)),
        ("closure-proof", "the closure forces only true tails", ByProof(closure_proof)),
        ("closure-incomplete", "cim_plus misses a forced tail", _show(closure.is_incomplete)),
        (
            "closure-further",
            "two further rules still miss a tail",
            _show(closure.further_rules_are_incomplete),
        ),
        (
            "y-shape",
            "no tail is forced if mixing is selected",
            _show(closure.y_shape_needs_its_condition),
        ),
        ("y-shape-proof", "a tail is forced if no mixing is selected", ByProof(y_shape.unselected)),
        ("y-shape-contextual-proof", "the contextual Y forces a tail", ByProof(y_shape.contextual)),
        ("ladder-sigma-proof", "σ's separations are F's", ByProof(ladder.sigma_to_fused)),
        (
            "ladder-contextual-proof",
            "M's separations are contextual",
            ByProof(ladder.mixture_to_contextual),
        ),
        ("ladder-strict", "each rung separates more", _show(strictness.every_step_is_strict)),
        ("varici-theorem-2", "Varıcı et al.: inseparable needs a path", separability.theorem_2),
        ("varici-theorem-3", "Varıcı et al.: exact for polytrees", separability.theorem_3),
        (
            "varici-definition-9",
            "Varıcı et al.: a path's end counts",
            _show(separability.definition_9_is_too_strict),
        ),
        ("varici-parents", "Varıcı et al.: intervening finds them", _search(parent_test)),
        ("mooij-claassen", "FCI is sound on σ-separations", _search(fci_is_sound_on_sigma)),
    )
]
