"""What a model file says beyond the model: its author's expectations, and options for drawing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from cimgraph.model.frozen import FrozenDict
from cimgraph.model.names import Edge, Variable

Options = Mapping[str, str]

# For each kind of claim, where it can be asked. The first is the default.
PLACES = {
    "independent": ("mixture", "fused", "contextual", "distribution"),
    "ancestor": ("fused", "mixture"),
}


@dataclass(frozen=True)
class Expectation:
    """One line of an `expect` block: `a _||_ b | given`, or `a ancestor of b`."""

    kind: Literal["independent", "ancestor"]
    a: tuple[Variable, ...]
    b: tuple[Variable, ...]
    given: tuple[Variable, ...] = ()
    where: str = ""
    negated: bool = False
    line: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not self.where:
            object.__setattr__(self, "where", PLACES[self.kind][0])


@dataclass(frozen=True)
class Notes:
    """Expectations, and options such as `pos` and `label`. A flag's value is the empty text."""

    expectations: tuple[Expectation, ...] = ()
    variables: Mapping[Variable, Options] = field(default_factory=FrozenDict)
    edges: Mapping[Edge, Options] = field(default_factory=FrozenDict)
    graph: Options = field(default_factory=FrozenDict)
