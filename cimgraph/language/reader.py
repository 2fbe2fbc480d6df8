"""Reading model files (`.dag`) and plain dagitty text. `docs/model-files.md` has the format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from cimgraph.errors import CimgraphError, ModelError, ParseError
from cimgraph.files import decode, parsing
from cimgraph.language.claims import read_claims
from cimgraph.language.conditions import read_contexts, read_gates
from cimgraph.language.doubts import Doubt, warn_of
from cimgraph.language.options import MODEL_OPTIONS, read_number, read_values
from cimgraph.language.other_languages import refuse_other_language
from cimgraph.language.statements import Contents, Link, contents_of
from cimgraph.language.stray_options import stray_options
from cimgraph.language.stray_words import stray_words
from cimgraph.language.syntax import Block, Document, names_in, read_document
from cimgraph.language.tokens import words
from cimgraph.language.writer import dumps
from cimgraph.model.building import free_name
from cimgraph.model.claims import Formula
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable
from cimgraph.model.notes import Notes, Options
from cimgraph.model.structure import check_size


def parse(text: str | bytes, *, source: str | None = None) -> Mixture:
    """The model that `text` describes. `source` is what messages call the text.

    >>> parse("mixture { dag { A -> B }  dag { B -> A } }").dags
    [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
    """
    decoded = decode(text, source)
    with naming(source):
        try:
            document = read_document(decoded)
            doubts = list(stray_words(document))
            m = _model(document)
        except ParseError:
            refuse_other_language(decoded)
            raise
        except ModelError as error:
            refuse_other_language(decoded)
            cause = "".join(f". On line {d.word.line}, {d.reason}" for d in doubts[:1])
            raise type(error)(f"{error}{cause}") from None
        if doubts and _is_dumped(m, decoded):
            doubts = []
        if doubts := [*doubts, *stray_options(document, m), *_undeclared_mixing(document, m)]:
            refuse_other_language(decoded)
    warn_of(doubts, source)
    return m


def parse_claim(text: str, m: Mixture) -> Formula:
    """One claim about a model, written as a line of an `expect` block.

    Args:
        text: The claim.
        m: The model whose variables it names.

    Returns:
        The claim as a tree.

    Raises:
        ParseError: If the text is not exactly one claim about `m`.

    Examples:
        >>> parse_claim("not A -> B in dag 0", parse("dag { A -> B }"))
        Not(part=HasEdge(a='A', b='B', dag=0))
    """
    structure_of(m)
    claims = read_claims(words(decode(text, None)), m)
    if len(claims) != 1:
        raise ParseError(f"expected one claim, not {len(claims)}")
    return replace(claims[0], line=None)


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


def _is_dumped(m: Mixture, text: str) -> bool:
    """Whether the graph is laid out as `dumps` writes it, so that each word in it is a name."""

    def layout(text: str) -> str:
        lines = (" ".join(line.split()) for line in text.split("\n"))
        return "".join(f"\n{line}" for line in lines if line and not line.startswith("#"))

    return layout(text).startswith(layout(dumps(m.expecting(()))))


def _undeclared_mixing(document: Document, m: Mixture) -> Iterator[Doubt]:
    """A parentless `T` that was not declared, so that another had to be added."""
    written = {word.text: word for word in reversed(names_in(document.statements))}
    added = [t for t in m.mixing if t not in written]
    if added and "T" in written and not m.parents("T"):
        yield Doubt(
            written["T"],
            f"T is an ordinary variable here, and {added[0]} was added to choose between the "
            "DAGs; if T does that, write T [mixing]",
        )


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
        contexts = read_contexts([block.tests for block, _ in blocks], mixing, automatic)
        check_size(0, len(shared) * len(blocks), 1)
        dags = [shared + own for _, own in blocks]
        m = Mixture(dags, mixing=None if automatic else mixing, contexts=contexts, **roles)
    elif mixing or blocks:
        gated: list[tuple[Any, ...]] = list(shared)
        for block, own in blocks:
            for tests in read_gates(block.tests, mixing):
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
