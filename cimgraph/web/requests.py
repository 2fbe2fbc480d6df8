"""What the playground asks of the library. Each request is whole, so the engine can be restarted.

Requests and replies are JSON. `scripts/types.d.ts` has the shape of each reply.
"""

from __future__ import annotations

import json
import shlex
import tempfile
import time
from base64 import b64decode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from cimgraph import progress
from cimgraph.drawing.graphs import MAX_DAGS_SHOWN
from cimgraph.drawing.graphviz import use_graphviz
from cimgraph.errors import CimgraphError, LimitError, MissingExtraError, ParseError
from cimgraph.language.tokens import words
from cimgraph.limits import MAX_FILE_BYTES
from cimgraph.model.mixture import Mixture
from cimgraph.separation.conditioning import left_out
from cimgraph.separation.paths import open_path
from cimgraph.web import findings
from cimgraph.web.checks import checks_html, claim_checks, premise_checks, summary, tone
from cimgraph.web.editing.actions import edited
from cimgraph.web.markup import Html, button, joined, tag
from cimgraph.web.panels import ModelPanels, chips
from cimgraph.web.places import pinned, places_of, steady_layout
from cimgraph.web.reading import heading, matrix_formats, model_text, noting, problem, read

SAVED_AS = "model.dag"
_REPORT_EVERY = 0.25  # seconds

Reply = dict[str, Any]


@dataclass
class Request:
    """The reader's state, of which each kind of request sends the part that it depends on."""

    text: str = ""
    places: Sequence[tuple[str, float, float]] | None = None
    ends: Sequence[str] = ()
    given: Sequence[str] | None = None
    graph: str = "mixture"
    first_dag: int = 0
    action: str = ""
    values: Sequence[Any] = ()
    name: str = ""
    base64: str = ""
    format: str = ""
    ending: str = ""
    outputs: bool = False

    @cached_property
    def m(self) -> Mixture:
        return read(self.text)[0]

    @property
    def panels(self) -> ModelPanels:
        return _panels(self.m, _drawn(self.m), tuple((n, x, y) for n, x, y in self.places or ()))

    @cached_property
    def query(self) -> dict[str, list[str]]:
        """The query, without the names that the model lacks."""
        names = list(map(str, self.m.variables))
        ends = [name for name in dict.fromkeys(self.ends) if name in names][:2]
        given = list(map(str, self.m.selection)) if self.given is None else self.given
        return {"ends": ends, "given": [v for v in names if v in given and v not in ends]}

    @property
    def question(self) -> findings.Question | None:
        ends, given = self.query.values()
        return findings.Question(self.m, ends[0], ends[1], given) if len(ends) == 2 else None


def _drawn(m: Mixture) -> str:
    """What a picture depends on, beyond what makes two models equal."""
    return repr((m.notes.variables, m.gates))


@lru_cache(maxsize=4)
def _panels(m: Mixture, _: str, places: tuple[tuple[str, float, float], ...]) -> ModelPanels:
    return ModelPanels(m, steady_layout(m, {name: complex(x, y) for name, x, y in places}))


def show(request: Request) -> Reply:
    """The pictures, and the verdicts on the query."""
    m, question, dags = request.m, request.question, _dags_shown(request)
    found = [findings.find(question, graph, dags) for graph in findings.WHERE] if question else []
    notes = [f"{n[0].upper()}{n[1:]}." for n in left_out(m, *request.query.values())]
    if tone(premise_checks(m)[:2]) != "good":
        notes.append("A premise does not hold, so separated variables need not be independent.")
    try:
        pictures = joined(_pager(m, request.first_dag), request.panels.html(dags, editable=True))
    except LimitError as error:
        pictures = tag("p.notice", f"There is no picture: {error}.")
    roles = dict.fromkeys(m.latent, "latent") | dict.fromkeys(m.selection, "selected")
    return {
        "heading": heading(request.text, m),
        "pictures": pictures,
        "chips": chips(m),
        "variables": [
            {
                "name": str(v),
                "role": roles.get(v, "observed"),
                "mixing": v in m.mixing,
                "wave": m.waves.get(v, m.notes.variables.get(v, {}).get("wave")),
            }
            for v in m.variables
        ],
        "query": request.query,
        "findings": [finding._asdict() for finding in found],
        "notes": notes if question else [],
        "commands": _commands(question),
        "problems": read(request.text)[1],
    }


def _dags_shown(request: Request) -> list[int]:
    """All the DAGs if they are few. Else a run of them, and those that the open path needs."""
    m, count = request.m, len(request.m.dags)
    first = request.first_dag if request.first_dag < count else 0
    dags = set(range(first, min(first + MAX_DAGS_SHOWN, count)))
    if len(dags) < count and request.question:
        for graph in ("mixture", "contextual") if m.contexts else ("mixture",):
            if path := open_path(*request.question, graph=graph):
                dags.update(dag for dag, _ in path.stretches())
    return sorted(dags)


def _pager(m: Mixture, first: int) -> Html | None:
    count = len(m.dags)
    if count <= MAX_DAGS_SHOWN:
        return None
    starts = range(0, count, MAX_DAGS_SHOWN)
    now = first // MAX_DAGS_SHOWN if first < count else 0
    last = min(starts[now] + MAX_DAGS_SHOWN, count) - 1
    return tag(
        "div.controls",
        button("Earlier DAGs", data_first=starts[now - 1], data_key="earlier"),
        button("Later DAGs", data_first=starts[(now + 1) % len(starts)], data_key="later"),
        tag("span.key", f"{starts[now]} to {last} of {count:,}, and any that the open path needs"),
    )


def _commands(question: findings.Question | None) -> Html:
    """The work that needs the solver or sympy, as commands."""
    commands = {
        "Check every line, those on distributions too": ["check", SAVED_AS],
        "Search for a model that meets the expect lines": ["find", SAVED_AS],
        "Find the marks that every model with this oracle shares": ["identify", SAVED_AS],
    }
    if question:
        a, b, *given = (_argument(str(v)) for v in (question.a, question.b, *question.given))
        options = [f"--given={','.join(given)}"] * bool(given)
        options += ["--"] * ("-" in (a[0], b[0]))
        commands["Decide the query for every distribution"] = ["exact", SAVED_AS, *options, a, b]
    return joined(
        [tag("dt", purpose), tag("dd", tag("code", shlex.join(["cimgraph", *command])))]
        for purpose, command in commands.items()
    )


def _argument(name: str) -> str:
    """A name as the command line takes it in a list."""
    return '"' + name.replace('"', '""') + '"' if set(name) & set(',"{') else name


def checks(request: Request) -> Reply:
    """The premises and the `expect` lines."""
    with noting():
        claims = claim_checks(request.m, instead=f"cimgraph check {SAVED_AS}")
    premises = premise_checks(request.m)
    decided = [claim for claim in claims if claim.verdict in ("holds", "fails")]
    return {
        "html": checks_html(claims, premises, linked=True),
        "summary": summary([*claims, *premises]),
        "tone": tone([*claims, *premises]),
        "problems": [
            {"line": claim.line, "text": claim.statement, "kind": claim.verdict}
            for claim in sorted(decided, key=lambda claim: claim.verdict)  # "fails" first
        ],
    }


def paths(request: Request) -> Reply:
    """The paths between the query's two variables."""
    if request.question is None:
        return {"html": "", "lights": []}
    return dict(findings.path_list(request.question, request.graph))


def watch(request: Request) -> Reply:
    """CIM's steps, and every algorithm's output."""
    from cimgraph.discovery.comparison import compare  # the page starts sooner without these
    from cimgraph.web.watch import watch_html

    layout, m = request.panels.layout, request.m
    return {"html": watch_html(compare(m), layout, selection=bool(m.selection))}


def edit(request: Request) -> Reply:
    """The text and the places after an edit in the picture, and the variable that it names."""
    if request.action == "add_variable" and not words(request.text):
        opening = request.text.rstrip() + "\n" * bool(request.text.strip())
        return {"text": f"{opening}dag {{\n  A\n}}\n", "places": None, "variable": "A"}
    with noting():
        text, places, variable = edited(
            model_text(request.text), request.panels.layout, request.action, request.values
        )
    kept = [(name, at.real, at.imag) for name, at in places.items()]
    return {"text": text, "places": kept or None, "variable": variable}


def open_file(request: Request) -> Reply:
    """The text for a file in any format. A matrix comes with the conventions to choose from."""
    data = b64decode(request.base64)
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"{request.name} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    formats = matrix_formats(data, request.name)
    try:
        with noting() as problems:
            text = model_text(data, request.name, request.format or None)
    except CimgraphError as error:
        if not formats:
            raise
        return {"text": None, "problems": [problem(error, "error")], "formats": formats}
    if not text.strip():
        raise ParseError(f"{request.name} is empty")
    problems = list({p["text"]: p for p in problems}.values())
    return {"text": text, "problems": problems, "formats": formats}


def save(request: Request) -> Reply:
    """What the page shows, as the file that `cimgraph draw` would write."""
    from cimgraph.discovery.comparison import compare
    from cimgraph.drawing.pictures import draw

    m, question = request.m, request.question
    if request.places:
        m = pinned(m, places_of(request.panels.layout.nodes))
    with tempfile.TemporaryDirectory() as folder, noting():
        file = Path(folder, f"picture.{request.ending}")
        if request.outputs:
            draw(compare(m), file, model=m)
        else:
            views = ["mixture", "fused"] if 1 < len(m.dags) <= MAX_DAGS_SHOWN else ["mixture"]
            graph = "contextual" if question and request.graph == "contextual" else None
            draw(m, file, view=views, query=question and question[1:], graph=graph)
        return {"text": file.read_text(encoding="utf-8")}


_KINDS = {f.__name__: f for f in (show, checks, paths, watch, edit, save)} | {"open": open_file}


def respond(request: str) -> str:
    """The reply to a request. A mistake of the reader's is a reply too."""
    fields = json.loads(request)
    try:
        reply = _KINDS[fields.pop("kind")](Request(**fields))
    except MissingExtraError as error:
        reply = {"error": problem(f"{error}. Nothing can be installed in this page", "error")}
    except CimgraphError as error:
        reply = {"error": problem(error, "error")}
    except ModuleNotFoundError as error:
        lack = (
            f"this needs {error.name}, which is not in the page; use the command cimgraph instead"
        )
        reply = {"error": problem(lack, "error")}
    return json.dumps(reply)


def serve(
    graphviz: Callable[[str, str, str], str], report: Callable[[str], None]
) -> Callable[[str], str]:
    """`respond`, with the browser's Graphviz, and with `report` told what takes long."""
    use_graphviz(lambda *arguments: graphviz(*arguments).encode())
    last = 0.0

    def listener(task: str, done: int, total: int | None) -> None:
        nonlocal last
        if time.monotonic() - last > _REPORT_EVERY:
            last = time.monotonic()
            report(task[:1].upper() + task[1:])

    def listened(request: str) -> str:
        with progress.listening(listener):
            return respond(request)

    return listened
