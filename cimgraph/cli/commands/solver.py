"""The commands that ask the solver: `find`, `identify` and `diff`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import count as counting
from typing import TYPE_CHECKING, Annotated

import typer

from cimgraph.cli import printing
from cimgraph.cli.arguments import Model, load_model, refuse_same_file, split_names
from cimgraph.cli.framework import Answer, command, warn
from cimgraph.cli.searching import ScopeText
from cimgraph.cli.sharding import Checkpoint, Scheduler
from cimgraph.errors import FileError, MissingFileError, QueryError

if TYPE_CHECKING:
    from cimgraph.model.mixture import Mixture
    from cimgraph.model.names import Edge
    from cimgraph.solver.identify import Identification
    from cimgraph.spaces.scope import Scope

Timeout = Annotated[
    float | None, typer.Option(min=0, metavar="SECONDS", help="Give up after so long.")
]


@command("find", example="cimgraph find fci-errs -o found.dag")
def find(
    spec: Annotated[
        str | None,
        typer.Argument(
            metavar="SPEC",
            help="A model file whose expect lines need not hold yet, - for standard input, or a "
            "shipped specification. Leave it out to list those.",
        ),
    ] = None,
    scope: ScopeText = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save the model; more go to FILE-2 and so on."
        ),
    ] = None,
    count: Annotated[int, typer.Option(min=1, metavar="N", help="Find N different models.")] = 1,
    any_size: Annotated[
        bool, typer.Option("--any", help="Settle for any model, which is quicker.")
    ] = False,
    claims_only: Annotated[
        bool,
        typer.Option(
            "--claims-only", help="Keep only the expect lines and the variables that they name."
        ),
    ] = False,
    timeout: Timeout = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Search the sizes in N local processes.")
    ] = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
) -> Answer:
    """Build the smallest model that meets a specification.

    It keeps the variables, roles, waves and edges, and adds edges, DAGs, and latent, selected or
    mixing variables. The exit code is 1 if the scope has no model, or if the time runs out first.
    """
    from cimgraph.language.writer import spell_expectation
    from cimgraph.solver.find import find_model
    from cimgraph.solver.specifications import claims_alone

    if spec is None:
        return _shipped()
    refuse_same_file(spec if os.path.isfile(spec) else None, output, checkpoint)
    written = _load_specification(spec)
    found = find_model(
        claims_alone(written) if claims_only else written,
        scope=scope,
        timeout=timeout,
        count=count,
        smallest=not any_size,
        workers=workers,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    texts = found.model_files()
    paths = [] if output in (None, "-") else list(_saved(texts, str(output)))
    data = {
        "status": found.status,
        "model": texts[0] if texts else None,
        "models": texts,
        "smallest": found.smallest,
        "exhausted": found.exhausted,
        "timed_out": found.timed_out,
        "scope": _scope_json(found.scope),
        "conflict": [{"line": c.line, "claim": spell_expectation(c)} for c in found.conflict],
        "obstacle": found.obstacle,
        "files": paths,
    }
    wrote = "".join(f"# Wrote {path}\n" for path in paths)
    return Answer(f"{found}{wrote}", data, ok=bool(texts))


def _shipped() -> Answer:
    from cimgraph.solver.specifications import specification_names, specification_text

    asks = {n: specification_text(n).splitlines()[0].lstrip("# ") for n in specification_names()}
    lines = [f"{name:{max(map(len, asks))}}  {words}" for name, words in asks.items()]
    return Answer("\n".join(lines), {"specifications": asks})


def _load_specification(spec: str) -> Mixture:
    from cimgraph.solver.specifications import specification, specification_names

    if spec in specification_names() and not os.path.isfile(spec):
        return specification(spec)
    try:
        return load_model(spec, warn_of_premises=False)
    except MissingFileError as error:
        raise MissingFileError(f"{error} (`cimgraph find` lists the specifications)") from None


def _saved(texts: list[str], output: str) -> Iterator[str]:
    """Write the models. Only the file that was named is ever overwritten."""
    from cimgraph.files import write_file

    stem, ending = os.path.splitext(output)
    free = (path for n in counting(2) if not os.path.lexists(path := f"{stem}-{n}{ending}"))
    for number, text in enumerate(texts):
        try:
            write_file(path := next(free) if number else output, text)
        except FileError as error:
            raise FileError(f"{error}. What was found:\n{''.join(texts[number:])}") from None
        yield path


def _scope_json(scope: Scope) -> printing.Json:
    from dataclasses import asdict

    return {**asdict(scope), "text": str(scope)}


@command("identify", example="cimgraph identify missed-tail --edge C,D")
def identify(
    model: Model,
    scope: ScopeText = None,
    edge: Annotated[
        str | None, typer.Option(metavar="A,B", help="Explain this edge alone.")
    ] = None,
    timeout: Timeout = None,
) -> Answer:
    """Show what any algorithm can learn from the oracle and waves.

    Each mark is proved, or holds throughout the scope, which is no proof. For each circle there
    are two models that disagree. The exit code is 1 if the time runs out first.
    """
    from cimgraph.language.writer import dumps
    from cimgraph.solver.identify import identify as identified
    from cimgraph.solver.identify import scope_words

    m = load_model(model)
    asked = None if edge is None else _read_edge(m, edge)
    found = identified(m, scope=scope, timeout=timeout)
    graph = found.graph
    edges = [graph.reading_order(*own) for own in graph.edges() if asked in (None, own)]
    numbers: dict[Mixture, int] = {}
    lines = [line for own in edges for line in _edge_lines(found, own, numbers)] or ["(no edges)"]
    lines.append(f"Scope: {scope_words(found.scope)}")
    if not found.complete:
        lines.append("Out of time: a circle that is undecided may yet be a mark.")
    for other, number in numbers.items():
        lines += ["", f"# Model {number}, with the same oracle and waves", dumps(other).rstrip()]
    marks = [
        {
            "at": str(v),
            "other": str(u),
            "mark": reason.mark.word,
            "kind": reason.kind,
            "proved": reason.proved,
            "evidence": reason.evidence,
            "witnesses": [*map(dumps, found.witnesses(u, v))] if reason.kind == "open" else None,
        }
        for (u, v), reason in found.reasons.items()
        if (u, v) in edges or (v, u) in edges
    ]
    data = {
        "edges": printing.edges_json(graph),
        "marks": marks,
        "complete": found.complete,
        "scope": _scope_json(found.scope),
    }
    return Answer("\n".join(lines), data, ok=found.complete)


def _read_edge(m: Mixture, text: str) -> Edge:
    from cimgraph.model.names import braced
    from cimgraph.separation.separators import minimal_separators

    pair = m.structure.names.resolve_all(split_names(text, m.structure.names))
    if len(pair) != 2 or not set(pair) <= set(m.observed):
        raise QueryError(f"--edge takes two observed variables, as in A,B, not '{text}'")
    a, b = pair
    if (separator := next(minimal_separators(m, a, b), None)) is not None:
        raise QueryError(
            f"there is no edge between {a} and {b}: {braced(separator)} separates them"
        )
    return a, b


def _edge_lines(found: Identification, edge: Edge, numbers: dict[Mixture, int]) -> Iterator[str]:
    """An edge and the reasons for its marks. Each model that they name is given a number."""
    from dataclasses import replace

    yield found.graph.spell(*edge)
    for u, v in (edge[::-1], edge):
        reason = found.reasons[u, v]
        if reason.kind == "open":
            yes, no = (numbers.setdefault(own, len(numbers) + 1) for own in found.models[u, v])
            words = f"{v} is an ancestor of {u} in model {yes}, and not in model {no}"
            reason = replace(reason, evidence=words)
        yield from (f"  {line}" for line in str(reason).splitlines())


@command("diff", example="cimgraph diff mixture-vs-fused other.dag")
def diff(
    first: Model,
    second: Annotated[
        str, typer.Argument(metavar="MODEL", help="Another, with the same observed variables.")
    ],
) -> Answer:
    """Compare the independencies of two models.

    The exit code is 0 if they are the same, and 1 if some query differs.
    """
    from cimgraph.solver.difference import oracle_difference

    if first == second == "-":
        raise QueryError("only one of the two models can come from standard input")
    models = load_model(first), load_model(second)
    found = oracle_difference(*models)
    if len({_order_of_waves(m) for m in models}) > 1:
        warn("the models have different waves, which are not compared")
    if found is None:
        text = "The same independencies: the two oracles agree on every query."
        return Answer(text, {"same": True, "difference": None})
    holds, fails = (first, second) if found.separated[0] else (second, first)
    lines = [
        f"The oracles differ. A smallest query on which they do: {found.query}",
        f"{holds}: separated",
        f"{fails}: connected by the open path {found.path}",
    ]
    difference = {
        "a": str(found.a),
        "b": str(found.b),
        "given": printing.texts(found.given),
        "separated": list(found.separated),
        "path": printing.path_json(found.path),
    }
    return Answer("\n".join(lines), {"same": False, "difference": difference}, ok=False)


def _order_of_waves(m: Mixture) -> tuple[int, ...]:
    waves = sorted(set(m.waves.values()))
    return tuple(waves.index(m.waves[v]) for v in m.observed)
