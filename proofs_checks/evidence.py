"""Two kinds of evidence for a statement: a bounded search, and a model that shows it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Any

from cimgraph import Mixture, ancestors, dumps, example, parse
from cimgraph.model.names import Variable, in_name_order
from cimgraph.spaces.enumeration import Shape, shapes_up_to
from cimgraph.verify.claims import Claim, Verdict, as_claim
from cimgraph.verify.search import search
from proofs_checks.literal.separation import subsets

Group = tuple[Variable, ...]

# A model with more variables than this is asked a sample of its queries.
ALL_QUERIES_UP_TO = 5


@dataclass(frozen=True)
class Effort:
    """Every model of one DAG or two on so many `vertices`, and so many random ones."""

    vertices: int
    examples: int
    seed: int = 0
    workers: int = 1


@dataclass(frozen=True)
class Finding:
    """What the check of one statement found. `ok` says that it came out as the statement says.

    `cases` counts the places where it could have come out otherwise.
    """

    ok: bool
    verdict: str
    models: int
    cases: int
    bound: str
    details: str


def searched(
    claim: Callable[[Mixture], Any],
    effort: Effort,
    more: Iterable[Shape] = (),
    examples: Sequence[str] = (),
) -> Finding:
    """Seek a counterexample. A search in which the claim never had anything to say fails too.

    It also tries `more` shapes, and the shipped `examples`.
    """
    report = search(
        claim,
        shapes=[*shapes_up_to(effort.vertices), *more],
        max_examples=effort.examples,
        seed=effort.seed,
        workers=effort.workers,
        namings=0,  # the statements are about graphs, and the row `order` tries the orders
        timeout=None,
    )
    others = [(name, as_claim(claim)(example(name))) for name in examples]
    others += [] if report.counterexample else _drawn(as_claim(claim), effort)
    extra = len(report.shapes) - len(shapes_up_to(effort.vertices))
    bounds = [f"all to {effort.vertices} variables"]
    bounds += [f"{extra} more shape{'s' * (extra > 1)}"] * bool(extra)
    bounds += [f"{effort.examples:,} random"] * bool(effort.examples)
    details = [str(report)]
    if failures := [f"{where}\n{verdict.reason}" for where, verdict in others if not verdict]:
        details.append(f"It fails on {failures[-1]}")
    elif others:
        where = ", ".join(examples) or "models that hypothesis drew"
        details.append(f"It also holds on {len(others):,} more: {where}.")
    refuted = report.counterexample is not None or bool(failures)
    cases = report.cases + sum(verdict.cases for _, verdict in others)
    ok = cases > 0 and not refuted
    words = "REFUTED" if refuted else "no counterexample" if ok else "VACUOUS"
    models = report.models + len(others)
    return Finding(ok, words, models, cases, ", ".join([*bounds, *examples]), "\n".join(details))


def _drawn(claim: Claim, effort: Effort) -> list[tuple[str, Verdict]]:
    """Verdicts on models that hypothesis draws, a fifth as many as the random ones.

    If any fails, then the last is that of a shrunk counterexample, and comes with its text.
    """
    from hypothesis import find, settings
    from hypothesis.errors import NoSuchExample

    from cimgraph.strategies import mixtures

    verdicts: list[tuple[str, Verdict]] = []

    def refutes(m: Mixture) -> bool:
        verdicts.append(("", claim(m)))
        return not verdicts[-1][1]

    if count := effort.examples // 5:
        roles = claim.roles
        models = mixtures(
            min_variables=3,
            max_waves=4 if claim.waves else 1,
            latent=roles,
            selection=roles,
            observed_mixing=roles,
        )
        options = settings(max_examples=count, database=None, deadline=None)
        with suppress(NoSuchExample):
            m = find(models, refutes, settings=options, random=Random(effort.seed))
            verdicts.append((f"this model:\n{dumps(m)}", claim(m)))
    return verdicts


def shown(where: str, facts: Mapping[str, object], models: int = 1) -> Finding:
    """The statement follows from these facts, each of which has just been computed."""
    ok = all(facts.values())
    lines = [f"{'true' if holds else 'FALSE'}: {fact}" for fact, holds in facts.items()]
    return Finding(ok, "shown" if ok else "NOT SHOWN", models, len(facts), where, "\n".join(lines))


def renamed(m: Mixture, **names: str) -> Mixture:
    """The same model with other names, so that algorithms visit its variables in another order."""
    text = dumps(m.expecting(()))
    return parse(re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text))


def at_stake(
    m: Mixture, a: Variable | Group, b: Variable | Group, given: Iterable[Variable]
) -> bool:
    """Whether some path of F, open or not, joins `a` and `b` among the ancestors of the query.

    If none does, as for two mixing variables with nothing given, then every criterion separates
    them and they are independent, whatever the DAGs are. Such a query tests nothing.
    """
    first, second = ([*side] if isinstance(side, tuple) else [side] for side in (a, b))
    above = ancestors(m, [*first, *second, *given])
    edges = [edge for edge in m.edges if edge[1] in above]
    for v in first:
        first += {end for edge in edges if v in edge for end in edge}.difference(first)
    return not {*first}.isdisjoint(second)


def dice_of(m: Mixture) -> Random:
    """Random numbers that hang on the model alone, so that a claim gives one answer for it."""
    return Random(dumps(m.expecting(())))


def pair_queries(m: Mixture, sample: int) -> Iterator[tuple[Variable, Variable, Group]]:
    """Two variables of any role and a set of others: all such queries, or a sample of them."""
    if len(m.variables) <= ALL_QUERIES_UP_TO:
        for a, b in combinations(m.variables, 2):
            yield from ((a, b, in_name_order(w)) for w in subsets({*m.variables} - {a, b}))
        return
    rng = dice_of(m)
    for _ in range(sample):
        a, b, *rest = sorted(m.variables, key=lambda _: rng.random())
        share = rng.random()
        yield a, b, in_name_order(v for v in rest if rng.random() < share)
