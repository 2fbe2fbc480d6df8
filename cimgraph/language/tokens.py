"""The words of dagitty text and model files, as people type and paste them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from cimgraph.errors import LimitError, ParseError
from cimgraph.language.hints import unexpected_character
from cimgraph.limits import MAX_NESTING, MAX_TOKENS
from cimgraph.model.claims import ALGORITHM_NAMES


class Word(NamedTuple):
    """A token. `kind` is a terminal of the grammar; `text` has no quotes or escapes.

    `after` is the comma or semicolon just before it, if any, and `gap` counts the spaces there.
    """

    kind: str
    text: str
    line: int
    column: int
    after: str = ""
    gap: int = 0

    def error(self, reason: str) -> ParseError:
        """An error that points at this word."""
        return ParseError(reason, self.line, self.column)

    def is_keyword(self, *keywords: str) -> bool:
        """Whether this is one of the keywords, unquoted and in any case."""
        return self.kind == "NAME" and self.text.lower() in keywords


# Word processors turn hyphens into dashes, and --> into a character of the Wingdings font.
_DASH = "[-‐‑‒–—−]"
_PASTED_ARROWS = {"->": "→⟶➔➝➞➜➡⭢\uf0e0", "<-": "←⟵⬅⭠\uf0df", "<->": "↔⟷⬌"}
_PASTED = {sign: arrow for arrow, signs in _PASTED_ARROWS.items() for sign in signs}
_SIGNS = {
    "OPEN": "{",
    "CLOSE": "}",
    "LEFT": "[",
    "RIGHT": "]",
    "COMMA": ",",
    "SEMICOLON": ";",
    "EQUALS": "= ==",
    "UNEQUAL": "!= ≠",
    "EMPTY": "∅",
    "DEPENDENT": "_/||_ _|/|_ ⊥\u0338 ⊥\u0338⊥ ⊥⊥\u0338 ⫫\u0338",
    "_INDEPENDENT_SIGN": "_||_ ⊥ ⊥⊥ ⟂ ⟂⟂ ⫫",
    "_BAR": "| ∣",
    "_LPAREN": "(",
    "_RPAREN": ")",
    "_NOT_SIGN": "¬ !",
    "_AND_SIGN": "∧ & &&",
    "_OR_SIGN": "∨",
    "_IMPLIES_SIGN": "=> ==> ⇒ ⟹",
}
_KINDS = {sign: kind for kind, signs in _SIGNS.items() for sign in signs.split()}
_NOT_IN_NAMES = "".join(_PASTED) + _DASH[2:-1] + "“”„‟’′"
_NOT_IN_NAMES += "".join(sign[0] for sign in _KINDS if not sign.isascii())
_LETTERS = rf"(?:(?!_/?\|/?\|_)(?:[\w.]|[^\x00-\x7f\s{_NOT_IN_NAMES}]))+"
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+|(?:\#|//)[^\n]*)
    |(?P<newline>\n)
    |(?P<ALGORITHM>(?i:{"|".join(n.replace("_", "-") for n in ALGORITHM_NAMES if "_" in n)})\b)
    |(?P<NAME>{_LETTERS}(?:['’′]+(?:{_LETTERS})?)*)
    |(?P<STRING>"(?:[^"\\\n]|\\.)*["]|[“”„‟](?:[^“”"\\\n]|\\.)*[“”"]|"[^"”\n]*”)
    |(?P<ARROW><{_DASH}{{1,3}}[>@]?|@?{_DASH}{{1,3}}[>@]|@--|--|[{"".join(_PASTED)}]\ufe0f?)
    |(?P<sign>{"|".join(map(re.escape, sorted(_KINDS, key=len, reverse=True)))})""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])")
# An edge with a circle or a star. It is looked for after a name only, since o is a name too.
_CIRCLE = r'o(?=[ \t]+[\w"“{])'
_MARKS = re.compile(
    rf"""(?P<MARKS>[o*](?:{_DASH}{{1,2}}(?:[>*]|{_CIRCLE})|--|→)
    |<?{_DASH}{{1,2}}(?:\*|{_CIRCLE})|---(?!>))""",
    re.VERBOSE,
)
_SUBSCRIPT = 'braces make a group, not a LaTeX subscript; write X_1, or "X_{1}" in quotes'
_FENCED = re.compile(r"\s*(```|~~~)[^\n]*(?=\n)(.*\n)[ \t]*\1\s*", re.DOTALL)
_R_CALL = re.compile(
    r"""(?:\s|\#[^\n]*\n|(?:library|require)\([^()\n]*\);?)*
    (?:[\w.]+\s*(?:<-|=)\s*)?(?:dagitty::)?dagitty\s*\(\s*(?:x\s*=\s*)?(['"‘“])""",
    re.VERBOSE | re.IGNORECASE,
)
_R_END = re.compile(r"""['"’”]\s*(?:,\s*layout\s*=\s*\w+\s*)?\)""")


def quoted(text: object) -> str:
    """The text in double quotes, as `words` reads it back."""
    return '"' + re.sub(r'\\(?=[\\"]|$)|"', r"\\\g<0>", str(text)) + '"'


def is_bare(text: str) -> bool:
    """Whether the text is one name without quotes."""
    return bool(re.fullmatch(_LETTERS, text)) and _stray(text) is None


def words(text: str) -> list[Word]:
    """The tokens of decoded text, without spaces and comments."""
    found: list[Word] = []
    opened: list[Word] = []
    for word in _scan(_unwrapped(_unfenced(text))):
        found.append(word)
        if word.kind == "OPEN":
            opened.append(word)
        elif word.kind == "CLOSE":
            if not opened:
                raise word.error("this '}' closes nothing")
            opened.pop()
        if len(opened) > MAX_NESTING:
            raise LimitError(
                f"line {word.line}: braces nest deeper than the limit of {MAX_NESTING}"
            )
        if len(found) > MAX_TOKENS:
            raise LimitError(f"the text has more than the limit of {MAX_TOKENS:,} names and signs")
    if opened:
        raise opened[-1].error("this '{' is never closed")
    return found


def _unfenced(text: str) -> str:
    """The text inside a Markdown code fence, at its old line, if that is what it is."""
    fenced = _FENCED.fullmatch(text)
    return "\n" * text.count("\n", 0, fenced.start(2)) + fenced[2] if fenced else text


def _unwrapped(text: str) -> str:
    """The text inside R's `dagitty('...')`, at its old line and column, if that is what it is."""
    call = _R_CALL.match(text)
    if call is None:
        return text
    ends = list(_R_END.finditer(text, call.end()))
    if not ends:
        raise ParseError("dagitty( is never closed", text.count("\n", 0, call.end()) + 1)
    rest = text[ends[-1].end() :]
    if re.sub(r"#.*|[\s;]", "", rest):
        line = text.count("\n", 0, len(text) - len(rest.lstrip())) + 1
        raise ParseError("R code follows dagitty(...); keep only that one call", line)
    escapes = {"n": "\n", "t": "\t"}
    inside = text[call.end() : ends[-1].start()]
    inside = re.sub(r"""\\([nt'"\\])""", lambda found: escapes.get(found[1], found[1]), inside)
    return re.sub(r"[^\n]", " ", call[0]) + inside


def _scan(text: str) -> Iterator[Word]:
    place, line, line_start, gap = 0, 1, 0, 0
    last = Word("", "", 1, 1)
    while place < len(text):
        column = place - line_start + 1
        # A sign or an exponent is part of a word only where a number may stand.
        wants_number = last.kind in ("EQUALS", "UNEQUAL") or last.is_keyword("wave")
        after_name = last.kind in ("NAME", "STRING") and last.line == line
        found = (
            (wants_number and _NUMBER.match(text, place))
            or (after_name and _MARKS.match(text, place))
            or _TOKEN.match(text, place)
        )
        if not found:
            raise ParseError(unexpected_character(text, place), line, column)
        kind, content = found.lastgroup or "NAME", found[0]
        place = found.end()
        if kind == "newline":
            line, line_start = line + 1, place
        elif kind == "space":
            gap = len(content.expandtabs())
        else:
            if kind == "NAME":
                if (stray := _stray(content)) is not None:
                    reason = unexpected_character(text, found.start() + stray)
                    raise ParseError(reason, line, column + stray)
                if content.endswith("_") and text.startswith("{", place):
                    raise ParseError(_SUBSCRIPT, line, column)
                content = content.replace("’", "'")
            elif kind == "STRING":
                content = re.sub(r'\\(["\\])', r"\1", content[1:-1])
            elif kind in ("ARROW", "MARKS"):
                content = _arrow(content)
            after = last.text if last.kind in ("COMMA", "SEMICOLON") else ""
            kind = _KINDS[content] if kind == "sign" else kind
            last, gap = Word(kind, content, line, column, after, gap), 0
            yield last


def _arrow(text: str) -> str:
    """dagitty's spelling of an edge operator."""
    if text in ("--", "@--", "--@", "---"):
        return text
    return _PASTED.get(text[0]) or re.sub(f"{_DASH}+", "-", text).replace("→", "->")


def _stray(name: str) -> int | None:
    """The place of the first character that is no part of a word in any script."""
    if name.isascii():
        return None
    joining = "_.'’′\u200c\u200d"
    fits = [c.isalnum() or c in joining or unicodedata.category(c)[0] == "M" for c in name]
    return None if all(fits) else fits.index(False)
