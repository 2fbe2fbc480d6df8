"""The model that a document describes, with its options and expectations."""

from __future__ import annotations

from typing import Any

from cimgraph.errors import CycleError, ModelError
from cimgraph.language.claims import read_claims
from cimgraph.language.conditions import Conditions
from cimgraph.language.options import MODEL_OPTIONS, read_number, read_values
from cimgraph.language.statements import Contents, Link, contents_of
from cimgraph.language.syntax import Block, Document, names_in
from cimgraph.model.building import free_name
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Variable
from cimgraph.model.notes import Notes, Options
from cimgraph.model.structure import check_size


def model_of(document: Document) -> Mixture:
    """Build the model. What is wrong with it as a whole, such as a cycle, is a `ModelError`."""
    header = document.header
    if header is not None and header.text.lower() in ("mag", "pag"):
        raise header.error(f"a {header.text} summarises many models; a model is a dag or a mixture")
    contents = contents_of(document)
    roles = _roles(contents)
    edges = _Edges(contents)
    shared = edges.directed(contents.links)
    blocks = [(block, edges.directed(links)) for block, links in contents.blocks]
    roles["latent"] += edges.causes.values()
    mixing = _mixing(contents)
    if mixing and contents.no_mixing:
        raise contents.no_mixing.error(f"this contradicts {next(iter(mixing))} [mixing]")

    conditions = Conditions(mixing)
    if blocks and blocks[0][0].keyword.kind == "DAG":
        automatic = not (mixing or contents.no_mixing)
        contexts = conditions.contexts([block.tests for block, _ in blocks], automatic)
        check_size(0, len(shared) * len(blocks), 1)
        dags = [shared + own for _, own in blocks]
        m = Mixture(dags, mixing=None if automatic else mixing, contexts=contexts, **roles)
    elif mixing or blocks:
        gated: list[tuple[Any, ...]] = list(shared)
        for block, own in blocks:
            for tests in conditions.gates(block.tests):
                gated += [(u, v, tests) for u, v in own]
                check_size(0, len(gated), 1)
        m = Mixture.from_gates(gated, mixing=mixing, **roles)
    else:
        m = Mixture([shared], **roles)

    options: dict[Variable, Options] = {}
    for name, written in contents.vertices.items():
        kept = {key: value for key, value in written.items() if key not in MODEL_OPTIONS}
        if kept := kept | dict(m.notes.variables.get(name, {})):
            options[name] = FrozenDict(kept)
    labels = [block.name for block, _ in blocks if isinstance(block, Block)]
    expectations = read_claims(document.claims, m, labels)
    return m.with_notes(
        Notes(
            expectations, FrozenDict(options), FrozenDict(edges.options), FrozenDict(contents.graph)
        )
    )


def _roles(contents: Contents) -> dict[str, Any]:
    """The arguments that the two constructors share."""
    vertices = contents.vertices
    for name, own in vertices.items():
        for first, second in (
            ("latent", "observed"),
            ("selected", "observed"),
            ("latent", "selected"),
        ):
            if first in own and second in own and ("mixing" not in own or second == "observed"):
                raise contents.places[name, second].error(
                    f"{name} cannot be both {first} and {second}"
                )
        if "values" in own and "mixing" not in own:
            raise contents.places[name, "values"].error(f"{name} has values but is not [mixing]")

    def having(*keys: str) -> list[str]:
        return [name for name, own in vertices.items() if all(key in own for key in keys)]

    return {
        "variables": list(vertices),
        "latent": having("latent"),
        "selection": having("selected"),
        "observed_mixing": having("mixing", "observed"),
        "waves": {
            name: read_number(contents.places[name, "wave"], vertices[name]["wave"], "a wave")
            for name in having("wave")
        },
    }


def _mixing(contents: Contents) -> dict[str, list[str] | None]:
    """The mixing variables in the order of their `[mixing]`, with their values if written."""
    mixing: dict[str, list[str] | None] = {}
    for name, key in contents.places:
        if key == "mixing":
            word = contents.places.get((name, "values"))
            mixing[name] = word and read_values(word, contents.vertices[name]["values"])
    return mixing


class _Edges:
    """Turns links into directed edges, with one fresh latent cause for each `<->` pair."""

    def __init__(self, contents: Contents) -> None:
        self.options: dict[Edge, Options] = {}
        self.causes: dict[tuple[str, ...], str] = {}
        links = contents.links + [link for _, own in contents.blocks for link in own]
        joined = {_pair(link): link for link in links if link.arrow.text == "<->"}
        for pair in sorted(joined):
            link = joined[pair]
            if link.left == link.right:
                raise link.arrow.error(f"<-> cannot join {link.left} to itself")
            cause = self.causes[pair] = free_name(f"U_{'_'.join(pair)}", contents.vertices)
            # The latent stands where the edge bent.
            contents.vertices[cause] = dict(link.options)

    def directed(self, links: list[Link]) -> list[Edge]:
        edges: list[Edge] = []
        for link in links:
            if link.arrow.text == "<->":
                edges += [(self.causes[_pair(link)], end) for end in _pair(link)]
            elif link.arrow.text in ("->", "<-"):
                edges.append(_ends(link))
                if link.options:
                    self.options[edges[-1]] = FrozenDict(link.options)
            else:
                raise link.arrow.error(
                    f"a model has the edges ->, <- and <->, not {link.left} {link.arrow.text} "
                    f"{link.right}"
                )
        return edges


def _pair(link: Link) -> tuple[str, ...]:
    return tuple(sorted((link.left, link.right)))


def line_at_fault(document: Document, error: ModelError) -> int | None:
    """The line of the last edge of a cycle, or of a variable that lacks a wave, if there is one."""
    contents = contents_of(document)
    if isinstance(error, CycleError):
        links = contents.links + [link for _, own in contents.blocks for link in own]
        cycle = str(error).replace(";", " ")
        lines = [link.arrow.line for link in links if " {} -> {} ".format(*_ends(link)) in cycle]
        return max(lines, default=None)
    if not str(error).startswith("no wave"):
        return None
    exempt = {"wave", "latent", "selected", "mixing"}
    names = names_in(document.statements)
    return next((w.line for w in names if not exempt & contents.vertices[w.text].keys()), None)


def _ends(link: Link) -> tuple[str, str]:
    return (link.right, link.left) if link.arrow.text == "<-" else (link.left, link.right)
