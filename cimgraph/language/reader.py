"""Reading model files (`.dag`) and plain dagitty text. `docs/model-files.md` has the format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from cimgraph.errors import CimgraphError, ModelError, ParseError
from cimgraph.files import decode, parsing
from cimgraph.language.claims import read_claims
from cimgraph.language.doubts import Doubt, warn_of
from cimgraph.language.models import line_at_fault, model_of
from cimgraph.language.other_languages import refuse_other_language
from cimgraph.language.stray_names import miscased_letters, misspelt_roles, stray_names
from cimgraph.language.stray_options import stray_options
from cimgraph.language.stray_words import stray_words
from cimgraph.language.syntax import Document, names_in, read_document
from cimgraph.language.tokens import words
from cimgraph.language.writer import dumps
from cimgraph.model.claims import Formula
from cimgraph.model.mixture import Mixture, structure_of


def parse(text: str | bytes, *, source: str | None = None) -> Mixture:
    """The model that `.dag` text describes. `source` is what messages call the text.

    Each line that may not be read as it was meant gets a `ReadingWarning`.

    >>> parse("mixture { dag { A -> B }  dag { B -> A } }").dags
    [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
    """
    decoded = decode(text, source)
    with naming(source):
        try:
            document = read_document(decoded)
            doubts = [*stray_names(document, decoded), *stray_words(document)]
            m = model_of(document)
        except ParseError:
            refuse_other_language(decoded)
            raise
        except ModelError as error:
            refuse_other_language(decoded)
            cause = "".join(f". On line {d.word.line}, {d.reason}" for d in doubts[:1])
            vars(error)["line"] = line_at_fault(document, error)  # for an editor to mark
            error.args = (f"{error}{cause}",)
            raise
        # Both would tell of a t beside an idle T [mixing].
        doubts += list(misspelt_roles(document, m)) or miscased_letters(document, m)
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
        named = type(error)(f"{source}: {error}")
        vars(named).update(vars(error))
        raise named from None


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
