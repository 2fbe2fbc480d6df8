"""Fast Causal Inference (Spirtes, Glymour and Scheines), with Zhang's complete rules.

FCI assumes one DAG, with any latent and selection variables. Its arrowhead at v says that v is an
ancestor neither of the other end nor of a selection variable.
"""

from __future__ import annotations

from cimgraph.discovery.algorithms.fci_rules import ARROWHEAD_RULES, SELECTION_RULES, TAIL_RULES
from cimgraph.discovery.algorithms.possible_d_sep import find_adjacencies
from cimgraph.discovery.algorithms.rules import (
    apply,
    arrowheads_from_waves_and_knowledge,
    colliders,
    until_stable,
)
from cimgraph.discovery.algorithms.run import Run
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CheckedSource, CISource, NonAncestors
from cimgraph.model.mixture import Mixture
from cimgraph.model.waves import Waves


def fci(
    source: Mixture | CISource,
    *,
    waves: Waves | None = None,
    non_ancestors: NonAncestors = (),
    wave_window: bool = False,
    max_given: int | None = None,
    max_pds_size: int | None = None,
) -> DiscoveryResult:
    """Run FCI. On the oracle of one DAG, without waves, this is the DAG's PAG.

    Args:
        source: A mixture, whose oracle is then asked, or any CI source.
        waves: Replaces the source's own waves; `{}` means none.
        non_ancestors: Pairs (a, b) for which a is known to be no ancestor of b. A pair gives an
            arrowhead at a if the two are adjacent, and is not used otherwise.
        wave_window: Condition a pair only on the waves from one's to the other's, as CIM does.
            Without it, waves give arrowheads and nothing else.
        max_given: A bound on the size of conditioning sets.
        max_pds_size: A bound on the size of the subsets of Possible-D-SEP to try.

    Returns:
        The graph, with its separators and the trace of every step.

    Raises:
        ArgumentTypeError: If `source` is neither, or answers with something but True or False.
        CimgraphError: If an option names an unknown variable, a wave is missing, a bound is
            negative, or there are too many variables.

    Examples:
        >>> print(fci(Mixture([[("A", "C"), ("B", "C"), ("C", "D")]])))
        A o-> C
        B o-> C
        C --> D
    """
    run = Run(
        "fci", CheckedSource(source, waves, non_ancestors, max_given), wave_window=wave_window
    )
    find_adjacencies(run, max_pds_size)
    apply(run, "knowledge", arrowheads_from_waves_and_knowledge)
    apply(run, "R0", colliders)
    # One round is enough on one DAG. With waves, or on a mixture, a tail can wake an earlier rule.
    while sum(until_stable(run, rules) for rules in (ARROWHEAD_RULES, SELECTION_RULES, TAIL_RULES)):
        pass
    return run.result()
