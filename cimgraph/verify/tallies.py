"""One shard of a search: trying claims on a block of models, or on a batch of random ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee
from random import Random
from typing import Any, NamedTuple

from cimgraph.language.writer import dumps
from cimgraph.model.mixture import Mixture
from cimgraph.spaces.assignments import Roles, every_roles, wave_assignments
from cimgraph.spaces.enumeration import Block, Shape, mixtures_in
from cimgraph.spaces.generation import Recipe, random_mixture
from cimgraph.spaces.parts import MixtureParts
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.counterexamples import attempt
from cimgraph.verify.observables import Observables, all_observed
from cimgraph.verify.sharing import Once, OncePerOracle, unshared


class Batch(NamedTuple):
    """The random models with these numbers. Each is a function of the seed and its number."""

    seed: int
    numbers: range


class Tally(NamedTuple):
    """The models tried, those in which the claim had something to say, and its cases in them.

    `failure` is the file of a model on which the claim went wrong. Counting stops at the first.
    """

    models: int = 0
    informative: int = 0
    cases: int = 0
    failure: str | None = None


def added(tallies: Iterable[Tally]) -> Tally:
    """The sum of `tallies`, up to the first failure."""
    models = informative = cases = 0
    for tally in tallies:
        models += tally.models
        informative += tally.informative
        cases += tally.cases
        if tally.failure is not None:
            return Tally(models, informative, cases, tally.failure)
    return Tally(models, informative, cases)


@dataclass(frozen=True)
class _Listed:
    """A listed model. Its table of separations is made once, and serves all the claims."""

    mixture: Mixture

    @cached_property
    def observables(self) -> Observables:
        return all_observed(self.mixture)


class ClaimCounter:
    """Tallies one claim in one process, and remembers what has passed."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._passes: dict[tuple[Observables, Hashable], Tally] = {}
        self._oracles: dict[Hashable, OncePerOracle] = defaultdict(OncePerOracle)

    def on_batch(self, batch: Batch) -> Tally:
        """The tally of some random models, with only the roles and waves that the claim needs."""
        roles = self._claim.roles
        recipe = Recipe(4, 7, latent=roles, selection=roles, observed_mixing=roles)
        if not self._claim.waves:
            recipe = replace(recipe, max_waves=1)
        generators = (Random(f"{batch.seed}/{number}") for number in batch.numbers)
        return added(self._on(random_mixture(rng, recipe)) for rng in generators)

    def on_block(self, block: Block, mixtures: Iterable[_Listed]) -> Tally:
        """The tally of a block, whose mixtures these are."""
        tally = added(self._on_enumerated(m, block.shape) for m in mixtures)
        if tally.failure is None:
            return tally
        # A model of the same size that needs no unusual role makes the better lesson.
        shape = replace(block.shape, roles=False)
        plain = added(self._on_enumerated(_Listed(m), shape) for m in mixtures_in(block))
        return tally._replace(failure=plain.failure or tally.failure)

    def _on_enumerated(self, listed: _Listed, shape: Shape) -> Tally:
        """The tally of a model under every assignment of roles and waves that the claim needs."""
        m = listed.mixture
        if shape.roles and self._claim.roles:
            assignments = every_roles(len(m.variables), m.structure.mixing)
        else:
            assignments = [Roles.of(m)] if len(m.observed) >= 2 else []
        if not self._claim.oracle_only:
            return added(self._on_waves(roles.put_on(m), shape) for roles in assignments)
        return self._shared(
            listed.observables,
            shape,
            lambda _: added(self._on_roles(listed, roles, shape) for roles in assignments),
        )

    def _on_roles(self, listed: _Listed, roles: Roles, shape: Shape) -> Tally:
        def on_standard_form(order: Sequence[int]) -> Tally:
            seen = roles.put_on(listed.mixture)
            m = MixtureParts.of(seen).tidied([seen.observed[v] for v in order]).build()
            answers = all_observed(m).through(Roles.of(m)).answers
            return self._on_waves(m, shape, self._oracles[m.observed, m.observed_mixing, answers])

        most_waves = shape.max_waves(len(roles.observed))
        return self._shared(listed.observables.through(roles), most_waves, on_standard_form)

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
        if not self._claim.waves:
            return self._on(m, once)
        most = shape.max_waves(len(m.observed))
        return added(self._on(timed, once) for timed in wave_assignments(m, most))

    def _on(self, m: Mixture, once: Once = unshared) -> Tally:
        outcome = attempt(self._claim, m, once)
        if isinstance(outcome, Verdict) and outcome.holds:
            return Tally(1, int(outcome.cases > 0), int(outcome.cases))
        return Tally(1, 1, 1, dumps(m))


@dataclass(frozen=True)
class SearchWork:
    """The `work` of a search. `token` lets a worker keep what it has learnt from shard to shard."""

    claims: tuple[Claim, ...]
    token: str

    @cached_property
    def _counters(self) -> list[ClaimCounter]:
        return [ClaimCounter(claim) for claim in self.claims]

    def __call__(self, shard: Block | Batch) -> list[dict[str, Any]]:
        if isinstance(shard, Batch):
            tallies = [counter.on_batch(shard) for counter in self._counters]
        else:
            copies = tee(map(_Listed, mixtures_in(shard)), len(self.claims))
            tallies = [
                t.on_block(shard, own) for t, own in zip(self._counters, copies, strict=True)
            ]
        return [tally._asdict() for tally in tallies]

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.claims, self.token)


_latest: dict[str, SearchWork] = {}


def _arrived(claims: tuple[Claim, ...], token: str) -> SearchWork:
    """The one copy of a search's work that this process keeps."""
    work = _latest.get(token)
    if work is None:
        _latest.clear()
        work = _latest[token] = SearchWork(claims, token)
    return work
