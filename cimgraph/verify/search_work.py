"""One shard of a search: trying claims on its models."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee
from random import Random
from typing import Any

from cimgraph.jobs.watchdog import watching
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.assignments import Roles, every_roles, wave_assignments
from cimgraph.spaces.enumeration import Block, Shape, blocks, mixtures_in
from cimgraph.spaces.families import FAMILIES, Family
from cimgraph.spaces.generation import random_mixture
from cimgraph.spaces.namings import other_namings, other_observed_names
from cimgraph.spaces.parts import MixtureParts
from cimgraph.verify.claims import Claim
from cimgraph.verify.observables import Observables, all_observed
from cimgraph.verify.plans import Batch, Larger, Plan, SecondLook, Shard
from cimgraph.verify.sharing import Once, OncePerOracle, unshared
from cimgraph.verify.tallies import Tally, added, tally_of


@dataclass(frozen=True)
class _Listed:
    """A listed model. Its table of separations is made once, and serves all the claims."""

    mixture: Mixture

    @cached_property
    def observables(self) -> Observables:
        return all_observed(self.mixture)


class ClaimCounter:
    """Tallies one claim on listed models in one process, and remembers what has passed.

    Marks that are not proved are only noted, unless it is to `refute` them. So a listed model that
    shows a false mark itself is found first, and is the smallest there is.
    """

    def __init__(self, claim: Claim, plan: Plan, *, refute: bool = False) -> None:
        self._claim, self._plan, self._refute = claim, plan, refute
        self._passes: dict[tuple[Observables, Hashable], Tally] = {}
        self._oracles: dict[Hashable, OncePerOracle] = defaultdict(OncePerOracle)
        self._roles: dict[Hashable, list[Roles]] = {}

    def on_block(self, block: Block, mixtures: Iterable[_Listed]) -> Tally:
        """The tally of a block, whose mixtures these are."""
        tally = added(self._on_enumerated(m, block.shape) for m in mixtures)
        if tally.failure is None or tally.error is not None:
            return tally
        # A model of the same size that needs no unusual role makes the better lesson.
        shape = replace(block.shape, roles=False)
        plain = added(self._on_enumerated(_Listed(m), shape) for m in mixtures_in(block))
        if plain.failure is None:
            return tally
        return tally._replace(failure=plain.failure, error=plain.error)

    def _on_enumerated(self, listed: _Listed, shape: Shape) -> Tally:
        """The tally of a model under every assignment of roles and waves that the claim needs."""
        m, scope = listed.mixture, self._plan.scope
        if scope.cycles is not None and not scope.admits(m):
            return Tally()
        assignments = self._assignments(m, shape)
        if self._claim.oracle_only:
            return self._shared(
                listed.observables,
                shape,
                lambda _: added(self._on_roles(listed, roles, shape) for roles in assignments),
            )
        return self._on_namings(
            lambda own: added(self._on_waves(roles.put_on(own), shape) for roles in assignments),
            m,
            other_namings(m) if self._plan.renames(shape) else (),
        )

    def _assignments(self, m: Mixture, shape: Shape) -> list[Roles]:
        if not (shape.roles and self._claim.roles):
            return [Roles.of(m)] if len(m.observed) >= 2 else []
        if shape not in self._roles:
            every = every_roles(len(m.variables), m.structure.mixing)
            self._roles[shape] = [r for r in every if self._plan.scope.admits(r.put_on(m))]
        return self._roles[shape]

    def _on_roles(self, listed: _Listed, roles: Roles, shape: Shape) -> Tally:
        renames = self._plan.renames(shape)

        def on_oracle(m: Mixture) -> Tally:
            answers = all_observed(m).through(Roles.of(m)).answers
            return self._on_waves(m, shape, self._oracles[m.observed, m.observed_mixing, answers])

        def on_standard_form(order: Sequence[int]) -> Tally:
            seen = roles.put_on(listed.mixture)
            m = MixtureParts.of(seen).tidied([seen.observed[v] for v in order]).build()
            return self._on_namings(on_oracle, m, other_observed_names(m) if renames else ())

        bounds = shape.max_waves(len(roles.observed)), renames
        return self._shared(listed.observables.through(roles), bounds, on_standard_form)

    @staticmethod
    def _on_namings(
        work: Callable[[Mixture], Tally], m: Mixture, others: Iterable[Mixture]
    ) -> Tally:
        """Under its other names a model can fail, but it is not counted again."""
        tally = work(m)
        if tally.failure is not None:
            return tally
        rest = added(map(work, others))
        return added([tally, rest._replace(models=0, informative=0, cases=0)])

    def _shared(
        self, seen: Observables, bounds: Hashable, work: Callable[[Sequence[int]], Tally]
    ) -> Tally:
        """The tally of like observables that passed within `bounds`, or else that of `work`."""
        if (seen, bounds) not in self._passes:
            standard, order = seen.standard()
            tally = self._passes.get((standard, bounds)) or work(order)
            if tally.failure is not None:
                return tally
            self._passes[seen, bounds] = self._passes[standard, bounds] = tally
        return self._passes[seen, bounds]

    def _on_waves(self, m: Mixture, shape: Shape, once: Once = unshared) -> Tally:
        most = shape.max_waves(len(m.observed))
        most = min(most, self._plan.scope.max_waves or most)
        models = wave_assignments(m, most) if self._claim.waves else [m]
        return added(tally_of(self._claim, own, self._plan, self._refute, once) for own in models)


@dataclass(frozen=True)
class SearchWork:
    """The `work` of a search. `token` lets a worker keep what it has learnt from shard to shard.

    A call of a user's function may take `timeout` seconds.
    """

    claims: tuple[Claim, ...]
    plan: Plan
    timeout: float | None
    token: str

    @cached_property
    def _counters(self) -> list[ClaimCounter]:
        return [ClaimCounter(claim, self.plan) for claim in self.claims]

    def __call__(self, shard: Shard) -> list[dict[str, Any]]:
        with watching(self.timeout):
            if isinstance(shard, Block):
                copies = tee(map(_Listed, mixtures_in(shard)), len(self.claims))
                pairs = zip(self._counters, copies, strict=True)
                tallies = [counter.on_block(shard, own) for counter, own in pairs]
            elif isinstance(shard, SecondLook):
                tallies = [self._on_second_look(claim, shard.shape) for claim in self.claims]
            else:
                tallies = [self._on_unlisted(claim, shard) for claim in self.claims]
        return [tally._asdict() for tally in tallies]

    def _on_second_look(self, claim: Claim, shape: Shape) -> Tally:
        # Which model of an oracle the solver starts from must not hang on earlier shards.
        counter = ClaimCounter(claim, self.plan, refute=True)
        tally = added(counter.on_block(b, map(_Listed, mixtures_in(b))) for b in blocks(shape))
        return tally._replace(models=0, informative=0, cases=0)

    def _on_unlisted(self, claim: Claim, shard: Larger | Batch) -> Tally:
        if isinstance(shard, Batch):
            recipe = self.plan.recipe(claim)
            models = (random_mixture(Random(f"{shard.seed}/{n}"), recipe) for n in shard.numbers)
        else:
            family = FAMILIES[shard.family]
            plain = (family.graphs()[n].mixture() for n in shard.numbers)
            plain = (m for m in plain if self.plan.scope.admits(m))
            models = (own for m in plain for own in self._in_waves(claim, family, m))
        return added(
            tally_of(claim, m, self.plan, refute=True)
            for m in models
            if len(m.observed) >= 2 and self.plan.scope.admits(m)
        )

    def _in_waves(self, claim: Claim, family: Family, m: Mixture) -> Iterable[Mixture]:
        most = self.plan.scope.max_waves or len(m.observed)
        return family.waves(m, most) if claim.waves else [m]

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.claims, self.plan, self.timeout, self.token)


_latest: dict[str, SearchWork] = {}


def _arrived(
    claims: tuple[Claim, ...], plan: Plan, timeout: float | None, token: str
) -> SearchWork:
    """The one copy of a search's work that this process keeps."""
    work = _latest.get(token)
    if work is None:
        _latest.clear()
        work = _latest[token] = SearchWork(claims, plan, timeout, token)
    return work
