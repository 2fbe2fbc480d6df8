"""One shard of a search: trying claims on a block of models, or on a batch of random ones."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import tee
from random import Random
from typing import Any, NamedTuple

from cimgraph.formats.model_writer import dumps
from cimgraph.model.mixture import Mixture
from cimgraph.verify.assignments import Roles, every_roles, wave_assignments
from cimgraph.verify.claims import Claim, Verdict
from cimgraph.verify.counterexamples import attempt
from cimgraph.verify.enumeration import Block, Shape, mixtures_in
from cimgraph.verify.generation import Recipe, random_mixture
from cimgraph.verify.sketch import Sketch
from cimgraph.verify.views import View, share_oracle, whole_view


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


class Trial:
    """One claim in one process, with the passes that it remembers."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._passes: dict[tuple[View, Hashable], Tally] = {}

    def on_batch(self, batch: Batch) -> Tally:
        """The tally of some random models, with only the roles and waves that the claim needs."""
        roles = self._claim.roles
        recipe = Recipe(4, 7, latent=roles, selection=roles, observed_mixing=roles)
        if not self._claim.waves:
            recipe = replace(recipe, max_waves=1)
        generators = (Random(f"{batch.seed}/{number}") for number in batch.numbers)
        return added(self._on(random_mixture(rng, recipe)) for rng in generators)

    def on_block(self, block: Block, mixtures: Iterable[Mixture]) -> Tally:
        """The tally of a block, whose mixtures these are."""
        tally = added(self._on_enumerated(m, block.shape) for m in mixtures)
        if tally.failure is None:
            return tally
        # A model of the same size that needs no unusual role makes the better lesson.
        shape = replace(block.shape, roles=False)
        plain = added(self._on_enumerated(m, shape) for m in mixtures_in(block))
        return tally._replace(failure=plain.failure or tally.failure)

    def _on_enumerated(self, m: Mixture, shape: Shape) -> Tally:
        """The tally of `m` under every assignment of roles and waves that the claim needs."""
        if shape.roles and self._claim.roles:
            assignments = every_roles(len(m.variables), m.structure.mixing)
        else:
            assignments = [Roles.of(m)] if len(m.observed) >= 2 else []
        if not self._claim.oracle_only:
            return added(self._on_waves(roles.put_on(m), shape) for roles in assignments)
        return self._shared(
            whole_view(m), shape, lambda _: added(self._on_view(m, r, shape) for r in assignments)
        )

    def _on_view(self, m: Mixture, roles: Roles, shape: Shape) -> Tally:
        def on_standard_form(order: Sequence[int]) -> Tally:
            seen = roles.put_on(m)
            standard = Sketch.of(seen).tidied([seen.observed[v] for v in order]).build()
            share_oracle(standard)
            return self._on_waves(standard, shape)

        view = whole_view(m).through(roles)
        return self._shared(view, shape.max_waves(len(roles.observed)), on_standard_form)

    def _shared(self, view: View, scope: Hashable, work: Callable[[Sequence[int]], Tally]) -> Tally:
        """The tally of a view like this one, if one has passed in `scope`; else that of `work`."""
        if (view, scope) not in self._passes:
            standard, order = view.standard()
            tally = self._passes.get((standard, scope)) or work(order)
            if tally.failure is not None:
                return tally
            self._passes[view, scope] = self._passes[standard, scope] = tally
        return self._passes[view, scope]

    def _on_waves(self, m: Mixture, shape: Shape) -> Tally:
        if not self._claim.waves:
            return self._on(m)
        return added(map(self._on, wave_assignments(m, shape.max_waves(len(m.observed)))))

    def _on(self, m: Mixture) -> Tally:
        outcome = attempt(self._claim, m)
        if isinstance(outcome, Verdict) and outcome.holds:
            return Tally(1, int(outcome.cases > 0), int(outcome.cases))
        return Tally(1, 1, 1, dumps(m))


@dataclass(frozen=True)
class Trials:
    """The `work` of a search. `token` lets a worker keep what it has learnt from shard to shard."""

    claims: tuple[Claim, ...]
    token: str

    @cached_property
    def _trials(self) -> list[Trial]:
        return [Trial(claim) for claim in self.claims]

    def __call__(self, shard: Block | Batch) -> list[dict[str, Any]]:
        if isinstance(shard, Batch):
            tallies = [trial.on_batch(shard) for trial in self._trials]
        else:
            # Each mixture is built once, and its table of separations serves all the claims.
            copies = tee(mixtures_in(shard), len(self.claims))
            tallies = [t.on_block(shard, own) for t, own in zip(self._trials, copies, strict=True)]
        return [tally._asdict() for tally in tallies]

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.claims, self.token)


_latest: dict[str, Trials] = {}


def _arrived(claims: tuple[Claim, ...], token: str) -> Trials:
    """The one copy of a search's work that this process keeps."""
    trials = _latest.get(token)
    if trials is None:
        _latest.clear()
        trials = _latest[token] = Trials(claims, token)
    return trials
