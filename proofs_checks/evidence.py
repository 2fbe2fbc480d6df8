"""The two kinds of evidence for a statement: a bounded search, and a model that shows it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Any

from cimgraph import Mixture, dumps, parse
from cimgraph.model.names import Variable, in_name_order
from cimgraph.spaces.enumeration import Shape, shapes_up_to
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
    claim: Callable[[Mixture], Any], effort: Effort, more: Iterable[Shape] = ()
) -> Finding:
    """Seek a counterexample. A search in which the claim never had anything to say fails too."""
    report = search(
        claim,
        shapes=[*shapes_up_to(effort.vertices), *more],
        max_examples=effort.examples,
        seed=effort.seed,
        workers=effort.workers,
    )
    extra = len(report.shapes) - len(shapes_up_to(effort.vertices))
    bounds = [f"all to {effort.vertices} variables"]
    bounds += [f"{extra} more shape{'s' * (extra > 1)}"] * bool(extra)
    bounds += [f"{effort.examples:,} random"] * bool(effort.examples)
    ok = report.counterexample is None and report.cases > 0
    verdict = "REFUTED" if report.counterexample else "no counterexample" if ok else "VACUOUS"
    return Finding(ok, verdict, report.models, report.cases, ", ".join(bounds), str(report))


def shown(where: str, facts: Mapping[str, object], models: int = 1) -> Finding:
    """The statement follows from these facts, each of which has just been computed."""
    ok = all(facts.values())
    lines = [f"{'true' if holds else 'FALSE'}: {fact}" for fact, holds in facts.items()]
    return Finding(ok, "shown" if ok else "NOT SHOWN", models, len(facts), where, "\n".join(lines))


def renamed(m: Mixture, **names: str) -> Mixture:
    """The same model with other names, so that algorithms visit its variables in another order."""
    text = dumps(m.expecting(()))
    return parse(re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text))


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
