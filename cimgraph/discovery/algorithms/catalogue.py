"""The discovery algorithms, by name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from inspect import signature
from types import MappingProxyType
from typing import Any

from cimgraph.discovery.algorithms.cci import cci
from cimgraph.discovery.algorithms.cim import cim
from cimgraph.discovery.algorithms.cim_plus import cim_plus
from cimgraph.discovery.algorithms.fci import fci
from cimgraph.discovery.algorithms.pc import pc
from cimgraph.discovery.algorithms.rfci import rfci
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CISource
from cimgraph.errors import NotFoundError
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion

Catalogue = Mapping[str, Callable[..., DiscoveryResult]]

#: The paper's five, which comparisons and experiments run unasked.
ALGORITHMS: Catalogue = MappingProxyType(
    {"cim": cim, "pc": pc, "fci": fci, "rfci": rfci, "cci": cci}
)
#: All that can be asked for by name.
ALL_ALGORITHMS: Catalogue = MappingProxyType({"cim": cim, "cim_plus": cim_plus, **ALGORITHMS})


def algorithm_name(name: str) -> str:
    """The name as `ALL_ALGORITHMS` spells it, where `cim-plus` is `cim_plus`."""
    own = str(name).replace("-", "_")
    if own not in ALL_ALGORITHMS:
        raise NotFoundError(f"unknown algorithm '{name}'; {suggestion(own, ALL_ALGORITHMS)}")
    return own


def heading(name: str) -> str:
    """An algorithm's name over a column or a picture: `FCI`, `CIM+`."""
    return name.upper().replace("_PLUS", "+")


def run_algorithm(
    name: str,
    source: Mixture | CISource,
    *,
    wave_window: bool = False,
    max_pds_size: int | None = None,
    **options: Any,
) -> DiscoveryResult:
    """Run an algorithm by name. `wave_window` and `max_pds_size` go to those that take them."""
    algorithm = ALL_ALGORITHMS[algorithm_name(name)]
    taken = signature(algorithm).parameters
    special = {"wave_window": wave_window, "max_pds_size": max_pds_size}
    options |= {key: value for key, value in special.items() if key in taken}
    return algorithm(source, **options)
