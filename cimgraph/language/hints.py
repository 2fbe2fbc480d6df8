"""What to write in place of a sign that the grammar does not take there."""

from __future__ import annotations

import re
import unicodedata

_EDGES = "edges are written ->, <- and <->"
CONDITION = "a condition is written A -> B if T=1, or when T=1 { A -> B }"
_SEVERAL = "several variables go in braces, as in {A B} -> C"
_COMMENT = "a comment begins with # or //"
_CLAIMS = "claims go in an expect { ... } block after the graph"
_LATEX = "LaTeX is not read: write names plainly, as X_1, edges as ->, and independence as _||_"

# Each is a pattern for the line, with a NUL put just before the sign. The first to match is used.
_HINTS = [
    (r"\0[\\$^]", _LATEX),
    (r"\0(```|~~~)", "keep only the text inside the Markdown fence"),
    (r"(?i)\b(latent|hidden|unobserved)\0\(", "write L [latent]"),
    (r"(?i)\bselect\w*\0\(", "write S [selected]"),
    (r"(?i)\b(p|pr|pa|parents|ch|children|f|g)\0\(", f"{_EDGES}, and {_SEVERAL}"),
    (r"\0[、，；。]", "statements are set apart by ; or a line end"),
    (r"\w[(\[][\w+-]*\0[\w+-]+[)\]]", "a name with brackets in it goes in double quotes"),
    (r"\0`", "names go in double quotes"),
    (r"^\s*\0[-*+•·–—]\s", "remove the bullet; each edge stands alone, as in A -> B"),
    (r"^\s*\d+\0[):]\s", "remove the number; each edge stands alone, as in A -> B"),
    (r"\0/\*|(^|\s)\0%", _COMMENT),
    (r"\0~(?!>)", "write the formula y ~ x + z as the edges {x z} -> y"),
    (r"\0[<>]=?\s*\d|\0\W.*\w\s*!?=\s*\w|=\s*\w+\s*\0[:)|]|\b(if|when|unless)\b.*\0", CONDITION),
    (
        r"\0[=~.-]*>|\0<|\s\0[-–—−]+\s|\0[-–—−]\.|\0[\u2190-\u21ff\u27f0-\u27ff\u2794-\u27bf\u2b00-\u2b11]"
        r"|\0[\u2500\u2501\u25b6-\u25bb\u2900-\u297f\u2b60-\u2b9f\U0001f800-\U0001f8ff]",
        _EDGES,
    ),
    (
        r"(?i)\b(latent|hidden|unobserved)s?\s*\0:|\0[(:]\s*(latent|hidden|unobs)",
        "write L [latent]",
    ),
    (r"(?i)\bselect\w*\s*\0:|\0[(:]\s*select", "write S [selected]"),
    (r"(?i)\bmixing\s*\0:|\0[(:]\s*mixing", "write T [mixing]"),
    (r"(?i)\b(wave|dag|mixture|expect)\b[\s\w]*\0:", "a block goes in braces: wave 1 { A B }"),
    (r"\0:", f"{_EDGES}, roles as L [latent], and {_COMMENT}"),
    (r"[\w\s]\0[+&∧]+\s*\w|(^|[\s>])\0\(\s*\w+\s*[,\s]\s*\w", _SEVERAL),
    (r"(^|\W)\0['‘’]", "names go in double quotes"),
    (r"(^|\W)\0\(", "only claims have parentheses; a latent variable is written L [latent]"),
    (r"\0[|∣]", f"{CONDITION}, and {_CLAIMS}"),
]
# A sign inside or at the end of a word, which is no syntax of ours or of a language like ours.
_IN_A_NAME = re.compile(r"\w[\w.]*(?:\0\([\w.]+\)|\0[^\w\s{}\[\],;=<>!|()\"\\@][^\s{}\[\],;=<>]*)")


def unexpected_character(text: str, place: int) -> str:
    """The complaint about a character that begins no token."""
    character = text[place]
    if character in '"“”„‟':
        return "this quote is not closed on its line"
    if not character.isprintable():
        return f"unexpected character U+{ord(character):04X}; remove it"
    start = text.rfind("\n", 0, place) + 1
    line = text[start : place + 80].partition("\n")[0]
    is_picture = unicodedata.category(character) == "So"
    otherwise = "a name with such a sign goes in double quotes" if is_picture else _EDGES
    return f"unexpected '{character}'; {_hint(line, place - start) or otherwise}"


def hint_for(kind: str, text: str, line: str, column: int) -> str | None:
    """What to write in place of a token that a graph cannot have here, if we can tell."""
    if kind == "MARKS" and "o" in text:
        return (
            "this looks like a circle mark; a model has none, and in a dagitty pag a circle is @. "
            "If o is a variable, put a space between it and the arrow"
        )
    if kind == "ALGORITHM":
        return f'if it is a name, write "{text}"'
    if kind == "ARROW" and line[: column - 1].rstrip().endswith("]"):
        return (
            "options end a statement, so give them in one of their own: L [latent]; L -> A. "
            "A name with brackets in it goes in double quotes"
        )
    if kind in ("NAME", "STRING", "OPEN", "CLOSE", "RIGHT", "COMMA", "SEMICOLON", "ARROW"):
        return None
    return {
        "MARKS": _EDGES,
        "DAG": "several DAGs go inside mixture { ... }",
        "EXPECT": "the graph before it is not finished",
        "LEFT": f"options follow their variable, as in L [latent, wave=1], and {_SEVERAL}",
        "IF": CONDITION,
        "UNEQUAL": CONDITION,
        "DEPENDENT": _CLAIMS,
        "_INDEPENDENT_SIGN": _CLAIMS,
    }.get(kind) or _hint(line, column - 1)


def _hint(line: str, place: int) -> str | None:
    marked = f"{line[max(place - 80, 0) : place]}\0{line[place : place + 80]}"
    # A mathematical sign joins two names more often than it is part of one.
    name = None if re.search("\0[\u2200-\u22ff]", marked) else _IN_A_NAME.search(marked)
    if re.search(r"(?i)\b[dmσ]\0-(sep|conn)|\bno[nt]\0-(anc|indep)", marked):
        return "write A _||_ B | C or A ancestor of B, with not in front to deny it"
    # A condition further along the line says nothing about a hyphen in a name.
    if name and re.search(r"\0[-–/]\w+(?![\w)\]])", marked):
        return f"{_quoting(name[0], marked[name.end() :])}; {_EDGES}"
    for pattern, hint in _HINTS:
        if re.search(pattern, marked):
            return hint
    return _quoting(name[0], marked[name.end() :]) if name else None


def _quoting(name: str, rest: str) -> str:
    name = name.rstrip("-") if rest.startswith(">") else name
    return 'if it is part of a name, write "' + name.replace("\0", "") + '"'
