"""Reading model files (`.dag`) and plain dagitty text. `docs/model-files.md` has the format."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

from cimgraph.errors import CimgraphError, CimgraphWarning, ParseError
from cimgraph.files import FilePath, decode, parsing, read_bytes, source_name
from cimgraph.language.options import MODEL_OPTIONS, read_number, read_values
from cimgraph.language.statements import Contents, Link, contents_of
from cimgraph.language.syntax import Block, Claim, Document, read_document
from cimgraph.language.tokens import Word
from cimgraph.model.building import free_name
from cimgraph.model.claims import PLACES, Expectation
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Edge, Names, Variable, suggestion
from cimgraph.model.notes import Notes, Options
from cimgraph.model.structure import check_size
from cimgraph.separation.queries import read_query


def parse(text: str | bytes, *, source: str | None = None) -> Mixture:
    """The model that `text` describes. `source` is what messages call the text.

    >>> parse("mixture { dag { A -> B }  dag { B -> A } }").dags
    [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
    """
    decoded = decode(text, source)
    with naming(source):
        return _model(read_document(decoded))


def load(path: FilePath, *, encoding: str | None = None) -> Mixture:
    """The model in a file. `encoding` is only needed for a code page other than Windows-1252."""
    data, source = read_bytes(path), source_name(path)
    return parse(decode(data, source, encoding), source=source)


@contextmanager
def naming(source: str | None) -> Iterator[None]:
    """Put the name of the file into the message of any error raised inside."""
    try:
        with parsing(source):
            yield
    except CimgraphError as error:
        if source is None or isinstance(error, ParseError):
            raise
        raise type(error)(f"{source}: {error}") from None


@contextmanager
def _at(word: Word) -> Iterator[None]:
    try:
        yield
    except CimgraphError as error:
        raise word.error(str(error)) from None


def _model(document: Document) -> Mixture:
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

    if blocks and blocks[0][0].keyword.kind == "DAG":
        automatic = not (mixing or contents.no_mixing)
        contexts = [_tests(block, mixing, automatic) for block, _ in blocks]
        check_size(0, len(shared) * len(blocks), 1)
        dags = [shared + own for _, own in blocks]
        m = Mixture(dags, mixing=None if automatic else mixing, contexts=contexts, **roles)
        if automatic and m.mixing and "T" in contents.vertices and not m.parents("T"):
            warnings.warn(
                f"T is an ordinary variable here, and {m.mixing[0]} was added to choose between "
                "the DAGs; if T does that, write T [mixing]",
                CimgraphWarning,
                stacklevel=3,
            )
    elif mixing or blocks:
        gated: list[tuple[Any, ...]] = list(shared)
        for block, own in blocks:
            tests = _tests(block, {t: values or ["0", "1"] for t, values in mixing.items()})
            gated += [(u, v, tests) for u, v in own]
        m = Mixture.from_gates(gated, mixing=mixing, **roles)
    else:
        m = Mixture([shared], **roles)

    options: dict[Variable, Options] = {}
    for name, written in contents.vertices.items():
        kept = {key: value for key, value in written.items() if key not in MODEL_OPTIONS}
        if kept := kept | dict(m.notes.variables.get(name, {})):
            options[name] = FrozenDict(kept)
    expectations = tuple(_expectation(claim, m.structure.names) for claim in document.claims)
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


def _tests(
    block: Block, mixing: dict[str, list[str] | None], automatic: bool = False
) -> dict[str, str]:
    tests: dict[str, str] = {}
    for test in block.tests:
        name = test.key.text
        if test.value is None:
            raise test.key.error(f"a test gives a mixing variable a value, as in {name}=0")
        if name not in mixing and not automatic:
            hint = f"; {suggestion(name, mixing)}" if mixing else ""
            raise test.key.error(f"{name} is not declared with {name} [mixing]{hint}")
        values, value = mixing.get(name), test.value.text.strip()
        if values and value not in map(str.strip, values):
            raise test.value.error(
                f"{name} has no value '{value}'; its values are {', '.join(values[:12])}. "
                f'Declare others with {name} [mixing, values="a,b,c"]'
            )
        if tests.setdefault(name, value) != value:
            raise test.key.error(f"all tests must hold, and {name} cannot have two values at once")
    return tests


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
                forward = link.arrow.text == "->"
                edges.append((link.left, link.right) if forward else (link.right, link.left))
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


def _expectation(claim: Claim, names: Names) -> Expectation:
    def resolved(words: tuple[Word, ...]) -> tuple[Variable, ...]:
        for word in words:
            with _at(word):
                names.position(word.text)
        return names.resolve_all([word.text for word in words])

    kind: Literal["independent", "ancestor"]
    kind = "ancestor" if claim.relation.kind == "ANCESTOR" else "independent"
    a, b, given = map(resolved, (claim.a, claim.b, claim.given))
    if kind == "independent":
        with _at(claim.relation):
            read_query(names, a, b, given)
    expectation = Expectation(kind, a, b, given, negated=claim.negated, line=claim.relation.line)
    if claim.where is None:
        return expectation
    if claim.where.text.lower() not in PLACES[kind]:
        places = ", ".join(PLACES[kind])
        raise claim.where.error(
            f"this claim cannot be asked in '{claim.where.text}'; choose from {places}"
        )
    return replace(expectation, where=claim.where.text.lower())
