"""The solver against our own enumeration, and how far it reaches where listing cannot follow."""

from __future__ import annotations

import random
import signal
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from pathlib import Path
from statistics import median
from typing import TypeVar

import cimgraph as cg
from benchmarks.harness import Row, agree, timed
from cimgraph.claims.expectations import holds
from cimgraph.model.names import Variable

_SEEDS = 5
_SECONDS = 20

T = TypeVar("T")


def run(data: Path | None) -> Iterator[Row]:
    """A search that both can do, then specifications, Lemma 1 and `identify` at larger sizes."""
    yield _against_listing()
    yield _specifications("a smallest model, 40 claims on 8 variables", 8, 2, 40, smallest=True)
    yield _specifications(
        "some model, 75 claims on 15 variables, up to 4 DAGs", 15, 4, 75, smallest=False
    )
    yield _lemma_1(7)
    for observed in (7, 8, 10):
        yield _identify(observed)


def planted_model(variables: int, dags: int, rng: random.Random) -> cg.Mixture:
    """DAGs with about two neighbours a variable, in which the parents of three variables change.

    F has a feedback loop.
    """
    names = [f"X{i:02}" for i in range(variables)]
    pairs = combinations(rng.sample(names, variables), 2)
    shared = [pair for pair in pairs if rng.random() < 2.2 / variables]
    changing, lists = rng.sample(names, 3), []
    for _ in range(dags):
        edges = [edge for edge in shared if edge[1] not in changing or rng.random() < 0.5]
        for v in changing:
            u = rng.choice(names)
            if v not in cg.ancestors(cg.Mixture([edges], variables=names), u):
                edges.append((u, v))
        lists.append(edges)
    m = cg.Mixture(lists, variables=names)
    return m if _in_loops(m) else planted_model(variables, dags, rng)


def planted_specification(m: cg.Mixture, claims: int, rng: random.Random) -> cg.Mixture:
    """True claims about `m` and none of its edges: a fifth on ancestors, the rest on separation.

    The first two state a feedback loop, so that no single DAG will do.
    """
    loop = rng.choice(_in_loops(m))
    lines = dict.fromkeys(cg.Expectation("ancestor", (a,), (b,)) for a, b in (loop, loop[::-1]))
    while len(lines) < claims:
        a, b, *given = rng.sample(m.observed, rng.randint(2, 5))
        if rng.random() < 0.2:
            denied = a not in cg.ancestors(m, b)
            lines.setdefault(cg.Expectation("ancestor", (a,), (b,), negated=denied))
        elif (separated := cg.d_separated(m, a, b, given)) or rng.random() < 0.5:
            denied = not separated
            lines.setdefault(cg.Expectation("independent", (a,), (b,), (*given,), negated=denied))
    return cg.Mixture([[]], variables=m.observed).expecting(lines)


def _in_loops(m: cg.Mixture) -> list[tuple[Variable, Variable]]:
    above = {v: cg.ancestors(m, v) for v in m.observed}
    return [(a, b) for a, b in combinations(m.observed, 2) if a in above[b] and b in above[a]]


class _TooLong(Exception):
    """A job has used up its processor time."""


def _limited(job: Callable[[], T]) -> tuple[T | None, float]:
    """As `timed`, with None for a job that was stopped. A timeout would go by the wall clock."""

    def stop(*_: object) -> None:
        raise _TooLong

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, _SECONDS)
    try:
        return timed(job)
    except _TooLong:
        return None, _SECONDS
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _row(work: str, times: Sequence[float], note: str = "") -> Row:
    each = (f"{own:.1f}" if own < _SECONDS else f"over {_SECONDS}" for own in sorted(times))
    return Row(work, median(times), note=f"median of {', '.join(each)} s{note}")


def _against_listing() -> Row:
    """The listing gives each mixture under one naming, so every choice of A, B and Z is tried."""

    def refutes(m: cg.Mixture) -> bool:
        for a, b in combinations(m.observed, 2):
            above, rest = cg.ancestors(m, [a, b]), [v for v in m.observed if v not in (a, b)]
            for z in (v for v in rest if v not in above):
                (w,) = set(rest) - {z}
                apart = [cg.d_separated(m, a, b, own) for own in ([], [w], [z], [w, z])]
                if apart[:3:2] == [False, True] or apart == [False, False, False, True]:
                    return True
        return False

    models = cg.enumerate_mixtures(cg.Shape(4, (2,)))
    listed, theirs = timed(lambda: [refutes(m) for m in models])
    specs = [_against_lemma_1(4, size, 0, "latent") for size in (1, 2)]
    found, ours = timed(lambda: [cg.find_model(spec, scope="variables=4,dags=2") for spec in specs])
    agree(any(listed), not all(own.exhausted for own in found), "Lemma 1")
    work = "no counterexample to Lemma 1, 4 variables and a latent T"
    return Row(work, ours, "listing", theirs, f"{len(listed):,} models listed")


def _specifications(work: str, variables: int, dags: int, claims: int, *, smallest: bool) -> Row:
    times = []
    for rng in map(random.Random, range(_SEEDS)):
        planted = planted_model(variables, dags, rng)
        spec = planted_specification(planted, claims, rng)
        found, seconds = _limited(partial(cg.find_model, spec, smallest=smallest))
        if found is not None:
            (m,) = found.mixtures
            met = all(holds(m, line) for line in spec.expectations)
            agree((found.smallest, met), (smallest, True), work)
        times.append(seconds)
    return _row(work, times)


def _against_lemma_1(variables: int, separator: int, selected: int, role: str) -> cg.Mixture:
    """W0 is in a minimal separator of A and B, and is an ancestor of neither and of no selection.

    A variable outside the query is the same to it whether it is latent or observed. The `role` of T
    is "latent", "selected", "given" for a member of the separator, or "W0" to be that member.
    """
    members = [f"W{i}" for i in range(separator)] + ["T"] * (role in ("given", "W0"))
    selection = [f"S{i}" for i in range(selected)]
    rest = [f"L{i}" for i in range(variables - 2 - separator - selected)]
    options = {"latent": "", "selected": ", selected"}.get(role, ", observed")
    declared = [
        "A",
        "B",
        *members,
        *rest,
        *(f"{s} [selected]" for s in selection),
        f"T [mixing{options}]",
    ]
    lines = [f"{', '.join(members)} minimally separates A from B"]
    lines += [
        f"not {'T' if role == 'W0' else 'W0'} ancestor of {v}" for v in ("A", "B", *selection)
    ]
    return cg.parse(
        "mixture {\n" + "\n".join(declared) + "\n} expect {\n" + "\n".join(lines) + "\n}"
    )


def _lemma_1(variables: int) -> Row:
    """Every size of the separator, number of selection variables and role of T."""
    counts = product(range(variables - 1), repeat=2)
    specs = [
        _against_lemma_1(variables, separator, selected, role)
        for (separator, selected), role in product(counts, ("latent", "selected", "given", "W0"))
        if separator + selected <= variables - 2 and (separator or role == "W0")
    ]
    scope = cg.Scope(max_variables=variables, max_dags=2)
    found, seconds = timed(lambda: [cg.find_model(spec, scope=scope) for spec in specs])
    agree([own.status for own in found], ["none"] * len(specs), "Lemma 1")
    work = f"no counterexample to Lemma 1, {variables} variables and T, any roles"
    return Row(work, seconds, note=f"{len(specs)} specifications in 2 DAGs, with their conflicts")


def _identify(observed: int) -> Row:
    times, unproved = [], 0
    for rng in map(random.Random, range(_SEEDS)):
        m = planted_model(observed, 2, rng)
        found, seconds = _limited(partial(cg.identify, m))
        if found is not None:
            agree((found.complete, cg.audit(m, found.graph)), (True, []), "identify")
            unproved += sum(reason.kind == "scope" for reason in found.reasons.values())
        times.append(seconds)
    return _row(f"`identify`, {observed} observed variables", times, f"; {unproved} marks by scope")
