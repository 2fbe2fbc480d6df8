"""Names that may be misspelt, cut short, or no names at all."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Container, Iterator

from cimgraph.language.doubts import Doubt
from cimgraph.language.options import one_typo_apart
from cimgraph.language.syntax import Document, names_in
from cimgraph.language.tokens import Word
from cimgraph.model.mixture import Mixture

_ODD_NAMES = {
    r"\.+|.*\w\.\.+\w.*": "a range is not filled in, so write out each variable",
    r"\d+\.(?:[^\W\d].*)?": "if the number only counts the lines, remove it",
    r"[^\W\d]\w*\.": "if the full stop only ends the line, remove it",
}
_LATIN_TWINS = str.maketrans(
    "АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTXaeopcyxABEZHIKMNOPTYXo"
)
_ATTACHED_COMMENT = re.compile(r"(?:#|//)\w+")
# Each is compared with every name.
_IDLE_COMPARED = 20


def stray_names(document: Document, text: str) -> Iterator[Doubt]:
    """The doubts about how the unquoted names of a document are spelled."""
    names = [word for word in names_in(document.statements) if word.kind == "NAME"]
    lines = text.split("\n")
    for word in names:
        line = lines[word.line - 1] if word.line <= len(lines) else ""
        if rest := _ATTACHED_COMMENT.match(line, word.column - 1 + len(word.text)):
            yield Doubt(
                word,
                f"a comment begins at '{rest[0]}', so this variable is '{word.text}'; write "
                f'"{word.text}{rest[0]}" for one name, or put a space before the comment',
            )
    spellings: dict[str, str] = {}
    for word in {word.text: word for word in names}.values():
        for pattern, advice in _ODD_NAMES.items():
            if re.fullmatch(pattern, word.text):
                yield Doubt(word, f"'{word.text}' is read as a variable; {advice}")
        if (other := spellings.setdefault(_look(word.text), word.text)) != word.text:
            yield _two_variables(word, other)


def misspelt_roles(document: Document, m: Mixture) -> Iterator[Doubt]:
    """A latent, selection or mixing variable on no edge, beside a like name that is on one."""
    joined = {str(v) for edge in m.edges for v in edge}
    idle = {str(v) for v in (*m.latent, *m.selection, *m.mixing)}.difference(joined)
    if not idle:
        return
    words = {w.text: w for w in names_in(document.statements) if w.kind == "NAME"}
    observed = sorted(joined.intersection(map(str, m.observed), words))
    for name in sorted(idle & words.keys())[:_IDLE_COMPARED]:
        for other in observed:
            is_typo = name.isalpha() and len(name) > 3 and one_typo_apart(name, other)
            if is_typo or name.casefold() == other.casefold():
                yield _two_variables(words[name], other)


def miscased_letters(document: Document, m: Mixture) -> Iterator[Doubt]:
    """A `b` beside `B`, where every other name is in capitals, or the reverse."""
    words = {w.text: w for w in reversed(names_in(document.statements))}
    odd = odd_letter(words, m.edges)
    if odd and words[odd].kind == words[odd.swapcase()].kind == "NAME":
        yield _two_variables(words[odd], odd.swapcase())


def odd_letter(names: Collection[str], edges: Container[tuple[object, object]]) -> str | None:
    """The one name that begins in its case, if it is a letter that is there in the other case too.

    An edge between the two shows that they are two on purpose.
    """
    lower = [name for name in names if name[:1].islower()]
    upper = [name for name in names if name[:1].isupper()]
    for few, many in ((lower, upper), (upper, lower)):
        if len(few) == 1 < len(many) and len(odd := few[0]) == 1 and odd.swapcase() in many:
            joined = (odd, odd.swapcase()) in edges or (odd.swapcase(), odd) in edges
            return None if joined else odd
    return None


def _look(name: str) -> str:
    """What names share that a reader takes for one. x and X are often two on purpose."""
    name = re.sub(r"(?<=[^\W\d])_(?=\d)", "", unicodedata.normalize("NFKC", name))
    name = name.replace("′", "'").rstrip(".")
    name = name.casefold() if sum(map(str.isalpha, name)) > 1 else name
    return name.translate(_LATIN_TWINS)


def _two_variables(word: Word, other: str) -> Doubt:
    reason = f"'{other}' and '{word.text}' are read as two variables; spell them alike"
    return Doubt(word, f"{reason}, or put one in quotes if they are two")
