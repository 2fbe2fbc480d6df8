"""What a search tries, as a fixed list of shards."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from cimgraph.errors import ArgumentTypeError, LimitError, QueryError
from cimgraph.spaces.enumeration import Block, Shape, blocks, shapes_up_to
from cimgraph.spaces.families import FAMILIES
from cimgraph.spaces.generation import Recipe
from cimgraph.spaces.scope import EVERY_MIXTURE, Scope, check_at_least
from cimgraph.verify.claims import Claim

DEFAULT_VERTICES = 5
DEFAULT_EXAMPLES = 1000
DEFAULT_NAMINGS = 4
MAX_EXAMPLES = 10_000_000

_BATCH = 100
# Subsets are tried one by one, so a larger scope does not make the random models larger still.
_RANDOM_LIMITS = {"max_variables": 12, "max_mixing": 4, "max_dags": 64, "max_waves": 16}


class SecondLook(NamedTuple):
    """The models of a shape again, to seek a model against each mark that is not proved."""

    shape: Shape


class Larger(NamedTuple):
    """The graphs with these numbers in one of `FAMILIES`."""

    family: int
    numbers: range


class Batch(NamedTuple):
    """The random models with these numbers. Each is a function of the seed and its number."""

    seed: int
    numbers: range


Shard = Block | SecondLook | Larger | Batch


@dataclass(frozen=True)
class Plan:
    """Every model of `shapes`, then the `larger` ones, then random `examples`; all in `scope`.

    Listed models of up to `namings` variables come under every naming. With `lucky`, a model is
    sought against each mark that is not proved. With `all_waves`, the larger DAGs of six variables
    have every assignment of waves. The defaults are the plan of the first release.
    """

    shapes: tuple[Shape, ...]
    examples: int
    seed: int
    scope: Scope = EVERY_MIXTURE
    namings: int = 0
    larger: bool = False
    lucky: bool = False
    all_waves: bool = False

    def __post_init__(self) -> None:
        if not all(isinstance(shape, Shape) for shape in self.shapes):
            raise ArgumentTypeError(
                f"shapes is a list such as [Shape(3, (2,))], not {self.shapes!r}"
            )
        if not isinstance(self.seed, int):
            raise ArgumentTypeError(f"the seed is a whole number, not {self.seed!r}")
        check_at_least(0, self.namings, "namings")
        check_at_least(0, self.examples, "the number of random models")
        if self.examples > MAX_EXAMPLES:
            raise LimitError(
                f"a search takes at most {MAX_EXAMPLES:,} random models, not {self.examples:,}"
            )

    def as_first_released(self) -> Plan:
        """The plan that the first release made of the same options."""
        return Plan(self.shapes, self.examples, self.seed)

    def stored(self) -> dict[str, Any]:
        """What a checkpoint must match. Raise "plan" if a shard ever comes to mean other models."""
        shapes = [asdict(shape) for shape in self.shapes]
        first = {"plan": 1, "shapes": shapes, "max_examples": self.examples, "seed": self.seed}
        if self == self.as_first_released():
            return first
        added = {"namings": self.namings, "larger": self.larger, "lucky": self.lucky}
        if self.all_waves:
            added["all_waves"] = True
        return {**first, **added, "scope": str(self.scope), "plan": 2}

    @property
    def listed(self) -> list[Shape]:
        """The shapes that can have a model in the scope."""
        scope = self.scope
        return [
            shape
            for shape in self.shapes
            if shape.variables <= (scope.max_variables or shape.variables)
            and shape.dags <= (scope.max_dags or shape.dags)
            and (scope.max_mixing is None or len(shape.mixing) <= scope.max_mixing)
            and (shape.mixing or not scope.cycles)
        ]

    @property
    def families(self) -> list[int]:
        """The numbers of the families that are tried."""
        if not self.larger or self.scope.cycles:
            return []
        most = self.scope.max_variables
        return [
            number
            for number, family in enumerate(FAMILIES)
            if family.least <= (most or family.least) and family.all_waves in (None, self.all_waves)
        ]

    def renames(self, shape: Shape) -> bool:
        """Whether the models of `shape` come under every naming."""
        return shape.vertices <= self.namings and shape.dags <= 2

    def recipe(self, claim: Claim) -> Recipe:
        """The random models: in the scope, and with only the roles and waves that `claim` needs."""
        scope = self.scope.with_defaults(max_variables=7, max_mixing=3, max_dags=8, max_waves=4)
        bounds = {field: min(getattr(scope, field), most) for field, most in _RANDOM_LIMITS.items()}
        return Recipe(
            min_variables=min(4, bounds["max_variables"]),
            **{**bounds, "max_waves": bounds["max_waves"] if claim.waves else 1},
            latent=claim.roles and scope.latent,
            selection=claim.roles and scope.selection,
            observed_mixing=claim.roles and scope.observed_mixing,
            cycles=scope.cycles,
        )

    def shards(self) -> list[Shard]:
        """The blocks come first."""
        shards: list[Shard] = [block for shape in self.listed for block in blocks(shape)]
        shards += map(SecondLook, self.listed if self.lucky else ())
        for number in self.families:
            family = FAMILIES[number]
            shards += [Larger(number, own) for own in _cut(len(family.graphs()), family.per_shard)]
        return shards + [Batch(self.seed, own) for own in _cut(self.examples, _BATCH)]


def _cut(count: int, length: int) -> list[range]:
    return [range(start, min(start + length, count)) for start in range(0, count, length)]


def plan_for(
    claim: Claim,
    *,
    scope: Scope,
    shapes: Iterable[Shape] | None = None,
    max_examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    exhaustive: int = DEFAULT_VERTICES,
    namings: int = DEFAULT_NAMINGS,
    larger: bool | None = None,
    all_waves: bool = False,
) -> Plan:
    """The plan of these options. Unless told, only an algorithm's full search goes on to larger."""
    if larger is None:
        larger = all_waves or (claim.lucky and shapes is None and exhaustive == DEFAULT_VERTICES)
    elif all_waves and not larger:
        raise QueryError("all_waves is about the larger models, so it cannot go with larger=False")
    if shapes is None:
        shapes = default_shapes(claim, exhaustive)
    own = tuple([shapes] if isinstance(shapes, Shape) else shapes)
    return Plan(own, max_examples, seed, scope, namings, bool(larger), claim.lucky, bool(all_waves))


def default_shapes(claim: Claim, vertices: int = DEFAULT_VERTICES) -> list[Shape]:
    """One DAG or two on up to so many variables, with as many roles and waves as time allows."""
    shapes = shapes_up_to(vertices)
    if vertices < 5 or not claim.roles or (claim.oracle_only and not claim.waves):
        return shapes
    # With all their roles and waves, the models of five variables number over five million.
    if not claim.oracle_only:
        largest = [Shape(4, (2,), roles=False), Shape(5, (), roles=False)]
    else:
        largest = [
            Shape(4, (2,), max_waves_if_all_observed=2),
            Shape(5, (), max_waves_if_all_observed=3),
        ]
    return [*shapes_up_to(4), *largest]
