"""The discovery algorithms, by name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from inspect import signature
from types import MappingProxyType
from typing import Any

from cimgraph.discovery.algorithms.cci import cci
from cimgraph.discovery.algorithms.cim import cim
from cimgraph.discovery.algorithms.fci import fci
from cimgraph.discovery.algorithms.pc import pc
from cimgraph.discovery.algorithms.rfci import rfci
from cimgraph.discovery.result import DiscoveryResult
from cimgraph.discovery.sources import CISource
from cimgraph.errors import NotFoundError
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion

ALGORITHMS: Mapping[str, Callable[..., DiscoveryResult]] = MappingProxyType(
    {"cim": cim, "pc": pc, "fci": fci, "rfci": rfci, "cci": cci}
)


def run_algorithm(
    name: str,
    source: Mixture | CISource,
    *,
    wave_window: bool = False,
    max_pds_size: int | None = None,
    **options: Any,
) -> DiscoveryResult:
    """Run an algorithm by name. `wave_window` and `max_pds_size` go to those that take them."""
    if name not in ALGORITHMS:
        raise NotFoundError(f"unknown algorithm '{name}'; {suggestion(name, ALGORITHMS)}")
    taken = signature(ALGORITHMS[name]).parameters
    special = {"wave_window": wave_window, "max_pds_size": max_pds_size}
    options |= {key: value for key, value in special.items() if key in taken}
    return ALGORITHMS[name](source, **options)
