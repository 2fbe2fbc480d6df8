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

    The arguments are those of `pc`. `max_pds_size` bounds the subsets of Possible-D-SEP to try.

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
