"""What a model file says beyond the model: its author's expectations, and options for drawing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from cimgraph.model.claims import Expectation as Expectation
from cimgraph.model.claims import Formula
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.names import Edge, Variable

Options = Mapping[str, str]


@dataclass(frozen=True)
class Notes:
    """Expectations, and options such as `pos` and `label`. A flag's value is the empty text."""

    expectations: tuple[Formula, ...] = ()
    variables: Mapping[Variable, Options] = field(default_factory=FrozenDict)
    edges: Mapping[Edge, Options] = field(default_factory=FrozenDict)
    graph: Options = field(default_factory=FrozenDict)
