"""Finding the smallest model that meets a specification."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from itertools import islice
from math import prod
from typing import Any

from cimgraph.claims.expectations import holds
from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.files import FilePath
from cimgraph.jobs.shards import Job, run_shards
from cimgraph.language.reader import parse
from cimgraph.language.writer import dumps
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.premises import check_premises
from cimgraph.solver.conflicts import conflict
from cimgraph.solver.finding import Finding
from cimgraph.solver.layouts import filled, least_values, ordinary_count
from cimgraph.solver.program import Answer, Budget, OutOfBudget, confirm, rising_conflicts
from cimgraph.solver.reading import dag_numbers
from cimgraph.solver.sizes import LayoutSearch, Question, SizeResult, search_size, search_whole_size
from cimgraph.solver.space import Space
from cimgraph.spaces.scope import Scope, as_scope, check_at_least

_QUICK_ROUNDS = 2


def find_model(
    spec: Mixture | str,
    *,
    scope: Scope | str | None = None,
    timeout: float | None = None,
    count: int = 1,
    smallest: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
) -> Finding:
    """Find a smallest model that extends `spec` and meets its `expect` lines.

    The variables, roles, waves and edges of `spec` are kept. Edges, DAGs, and latent, selected or
    mixing variables are added. Smaller means fewer variables, then fewer DAGs, then fewer edges in
    F. Each model meets the premises, and is checked again by the library.

    Args:
        spec: A model whose lines need not hold yet, or the text of its file.
        scope: Which models count. By default there is room for two more ordinary variables, one
            more mixing variable and twice the DAGs, and at least for 2 mixing variables and 4 DAGs.
        timeout: The most seconds to search for.
        count: How many models to find. They differ by more than the names of what was added.
        smallest: With False, settle for any model, which is much quicker on large specifications.
        workers: Search the sizes in so many local processes. By default all runs in this one.
        scheduler: The address of a Dask scheduler on whose cluster to search them instead.
        executor: Or any executor.
        checkpoint: A file that keeps the finished sizes, from which a later call resumes.

    Returns:
        The models; or that the scope has none, with lines that conflict; or that time ran out.

    Raises:
        LimitError: If the scope is too large for the solver.
        QueryError: If an option is out of range, or the DAGs of `spec` lack distinct contexts.
        ParseError: If the text cannot be read.
        ArgumentTypeError: If `spec` is neither, such as the name of a file.

    Examples:
        >>> spec = "dag { A B } expect { A ancestor of B; B ancestor of A }"
        >>> find_model(spec).mixture.edges
        (('A', 'B'), ('B', 'A'), ('T', 'A'), ('T', 'B'))
        >>> find_model(spec, scope="latent-dag").status
        'none'
    """
    spec = _as_specification(spec)
    check_at_least(1, count, "count")
    deadline, bounds = Budget.of(timeout).deadline, _with_defaults(as_scope(scope), spec)
    if obstacle := _obstacle(spec, bounds):
        return Finding(spec, bounds, exhausted=True, obstacle=obstacle)
    question = Question(spec, bounds, spec.expectations, count, smallest, deadline)
    remote = scheduler is not None or executor is not None
    place = {"scheduler": scheduler, "executor": executor}
    search = _Search(
        question, {**place, "workers": 1 if workers is None and not remote else workers}
    )

    # A quick look at every size gives a model to fall back on, and spares a cluster the sizes above
    # it. A checkpoint holds whole sizes only.
    if checkpoint is None and not smallest:
        search.look(rising_conflicts())
    elif checkpoint is None and (timeout is not None or remote):
        search.look(islice(rising_conflicts(), _QUICK_ROUNDS))
    found = search.finish(checkpoint)
    if found.status != "none":
        return found
    lines, minimal = conflict(question)
    obstacle = None if lines else "The specification has none there, even without its expect lines."
    return replace(found, conflict=lines, timed_out=not minimal, obstacle=obstacle)


def _as_specification(spec: Mixture | str) -> Mixture:
    if not isinstance(spec, str):
        structure_of(spec)
        return spec
    # A file's name would be read as a lone variable, and be its own smallest model.
    if "{" not in spec:
        raise ArgumentTypeError(
            "expected a Mixture, or text such as 'mixture { A B } expect { A -> B }'; "
            "for a file use load, and for a shipped name specification"
        )
    return parse(spec)


class _Search:
    """The sizes of a scope, and which of them may still hold a model that is wanted."""

    def __init__(self, question: Question, place: dict[str, Any]) -> None:
        self._question, self._place = question, place
        self._sizes = question.sizes()
        self._open = list(range(len(self._sizes)))
        self._spare: list[Mixture] = []
        self._skipped = False
        for layout in self._sizes[-1][-1:] if self._sizes else ():
            LayoutSearch(question, layout)  # refuses now what it would refuse in the end

    def look(self, rounds: Iterable[int]) -> None:
        """Try the open sizes with ever more conflicts, until one has a model or none is open.

        The smallest open size is the cheapest to search, so it gets as many as all the rest.
        """
        for conflicts in rounds:
            smallest = None
            while self._open[:1] != smallest:
                smallest = self._open[:1]
                if self._try(smallest, conflicts * len(self._open)):
                    return
            if self._try(self._open[1:], conflicts):
                return

    def _try(self, sizes: Sequence[int], conflicts: int) -> bool:
        """Look for any model in these sizes. Returns whether there is no need to look further."""
        question = self._question
        attempt = replace(question, count=1, fewest_edges=False, conflicts=conflicts)
        results, late = self._run(attempt, sizes)
        hit = next((result for result in results if result["models"]), None)
        empty = {r["size"] for r in results if r["settled"] and not r["models"]}
        self._open = [size for size in self._open if size not in empty]
        if hit is not None:
            self._spare = [self._thinned(hit)]
            if not question.fewest_edges:
                self._skipped = self._open[0] < hit["size"]
                self._open = [size for size in self._open if size >= hit["size"]]
            elif question.count == 1:
                self._open = [size for size in self._open if size <= hit["size"]]
        return hit is not None or late or not self._open

    def finish(self, checkpoint: FilePath | None) -> Finding:
        """Search the open sizes in order, with no limit but the deadline."""
        question = self._question
        found = Finding(question.spec, question.scope)
        if self._spare and question.count == 1 and not question.fewest_edges:
            return replace(found, mixtures=tuple(self._spare))
        results, late = self._run(question, self._open, checkpoint)
        models = self._models(list(self._in_order(results)))
        others = [] if models else self._models(results) or self._spare
        enough = len(models) == question.count
        return replace(
            found,
            mixtures=tuple(models or others),
            smallest=bool(models) and question.fewest_edges,
            exhausted=not (late or enough or self._skipped),
            timed_out=late and not enough,
        )

    def _in_order(self, results: Sequence[SizeResult]) -> Iterator[SizeResult]:
        """The results before which no smaller model is missing."""
        for result, size in zip(results, self._open, strict=False):
            # One layout gives its models in order, however soon it is stopped.
            if result["size"] == size and (result["settled"] or len(self._sizes[size]) == 1):
                yield result
            if result["size"] != size or not result["settled"]:
                return

    def _run(
        self, question: Question, sizes: Sequence[int], checkpoint: FilePath | None = None
    ) -> tuple[list[SizeResult], bool]:
        """The results of sizes, in order, until there are enough; and whether time ran out."""
        results: dict[int, SizeResult] = {}

        def enough(result: SizeResult) -> bool:
            results[result["size"]] = result
            so_far = (own for size, own in results.items() if size <= result["size"])
            return result["late"] or sum(len(own["models"]) for own in so_far) >= question.count

        bounds = {
            "specification": sha256(dumps(question.spec).encode()).hexdigest(),
            "scope": repr(question.scope),
            "count": question.count,
            "smallest": question.fewest_edges,
        }
        shards = [(size, self._sizes[size]) for size in sizes]
        search = search_size if checkpoint is None else search_whole_size
        job, late = Job("find", bounds, partial(search, question), shards), True
        with suppress(OutOfBudget):
            run_shards(job, checkpoint=checkpoint, until=enough, **self._place)
            late = any(result["late"] for result in results.values())
        return [results[size] for size in sorted(results)], late

    def _models(self, results: Sequence[SizeResult]) -> list[Mixture]:
        found = [(r["size"], place, answer) for r in results for place, answer in r["models"]]
        return [
            self._confirmed(self._space(*own[:2]), own[2]) for own in found[: self._question.count]
        ]

    def _thinned(self, result: SizeResult) -> Mixture:
        """The first model of a result, after dropping one by one the edges that it can spare."""
        (place, answer), budget = result["models"][0], Budget(self._question.deadline)
        space = self._space(result["size"], place)
        edges = {(u, v) for _, u, v in answer.get("edge", ())}
        for edge in sorted(edges, key=lambda edge: (edge[0] in space.mixing, edge)):
            fewer = {**answer, "edge": [arc for arc in answer["edge"] if tuple(arc[1:]) != edge]}
            if not budget.late and _flaw(space, space.model(fewer)) is None:
                answer = fewer
        return self._confirmed(space, answer)

    def _space(self, size: int, place: int) -> Space:
        return Space(self._question.spec, self._sizes[size][place], self._question.scope)

    def _confirmed(self, space: Space, answer: Answer) -> Mixture:
        m = space.model(answer).with_notes(space.spec.notes)
        flaw = _flaw(space, m)
        confirm(flaw is None, f"a model {flaw}")
        return m


def _flaw(space: Space, m: Mixture) -> str | None:
    """What the library has against `m` as an answer."""
    spec = space.spec
    if check_premises(m) or not space.scope.admits(m):
        return "breaks a premise or the scope"
    if not all(set(own) <= set(new) for own, new in zip(spec.dags, m.dags, strict=False)):
        return "lacks an edge of the specification"
    return None if all(holds(m, line) for line in spec.expectations) else "fails a line"


def _with_defaults(scope: Scope, spec: Mixture) -> Scope:
    dags = max(4, 2 * prod(least_values(spec)), 1 + max(dag_numbers(spec.expectations), default=0))
    return filled(scope, spec, ordinary_count(spec) + 2, max(2, len(spec.mixing) + 1), dags)


def _obstacle(spec: Mixture, scope: Scope) -> str | None:
    """What no addition can mend."""
    first_with: dict[tuple[str, ...], int] = {}
    # A gated model may have a million contexts, and they are all distinct.
    for dag, context in enumerate(spec.contexts or () if spec.gates is None else ()):
        if (first := first_with.setdefault(tuple(context.values()), dag)) != dag:
            raise QueryError(
                f"DAGs {first} and {dag} of the specification have the same context; give each "
                "its own, as in dag [T=0] { ... }"
            )
    if objection := replace(scope, cycles=None if scope.cycles else scope.cycles).objection(spec):
        return f"The specification itself lies outside it: {objection}."
    broken = [violation for violation in check_premises(spec) if violation.premise == 3]
    return f"In the specification itself, {broken[0]}." if broken else None
