"""Formulas as R, ggdag and lavaan write them: in `y ~ x + z`, x and z are the parents of y."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cimgraph.errors import ParseError
from cimgraph.formats.written_dag import WrittenDag, blanked, line_at

_NAME = r"`[^`\n]+`|[^\W\d][\w.]*|\.[^\W\d][\w.]*"
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_ASSIGNMENT = r"\A\s*(?:[\w.]+\s*(?:<-|=(?!~))\s*)?"
_CALL = re.compile(rf"{_ASSIGNMENT}(?:(?:ggdag::)?dagify|list|c)\((?s:(.*))\)\s*\Z")
_STRING = re.compile(rf"""{_ASSIGNMENT}['"‘“]([^'"‘“’”]*)['"’”]\s*\Z""")
_COMMENT = r"(?m)#.*|^[ \t]*library\(\w+\)"
_ARGUMENT = re.compile(r"""(?<![\w.])(\w+)\s*=\s*(c\([^()]*\)|"[^"\n]*"|'[^'\n]*')""")
_LAYOUT = re.compile(r"(?<![\w.])(?:coords|labels)\s*=\s*[\w.:$]+")
_PARENTHESIS = re.compile(r""""[^"\n]*"|'[^'\n]*'|[()]""")
# A line that ends or begins with an operator continues a formula.
_STATEMENT = re.compile(r"(?:`[^`\n]*`|[+~]\s*|\n[ \t]*(?=\+)|[^;,\n])+")
_FORMULA = re.compile(r"([^~]+?)(=~|~~|~)([^~]+)")
_TERM = re.compile(r"(?:`[^`]*`|[eE]\+(?<=\d..)\d|[^+])+")
_FACTORS = re.compile(rf"(?:{_NAME}|{_NUMBER})(?:\s*[*:]\s*(?:{_NAME}))*")


class _Formula(NamedTuple):
    line: int
    left: list[str]
    operator: str
    right: list[str]


def is_quoted_formulas(text: str) -> bool:
    """Whether the text is one R string of several lines, as lavaan's models are."""
    found = _STRING.match(blanked(_COMMENT, text))
    return bool(found and "~" in found[1] and "\n" in found[1])


def read_formulas(text: str, *, is_lavaan: bool = False) -> WrittenDag:
    """The DAG. `a ~~ b` is a latent common cause, and `f =~ a + b` a latent parent of both."""
    dag = WrittenDag()
    text = _without_layout(blanked(_COMMENT, text))
    is_lavaan = is_lavaan or ":=" in text or "=~" in text
    if wrapped := _CALL.match(text) or _STRING.match(text):
        text = "\n" * text.count("\n", 0, wrapped.start(1)) + wrapped[1]
    arguments = list(_ARGUMENT.finditer(text))
    formulas = list(_formulas(blanked(_ARGUMENT.pattern, text)))
    alone = {term for formula in formulas for term in (*formula.left, *formula.right)}
    # ggdag has ~~ too, but only lavaan keeps its model in a string.
    is_lavaan = is_lavaan or bool(
        wrapped and wrapped.re is _STRING and re.search("\n|~~", wrapped[1])
    )
    for line, left, operator, right in formulas:
        others = [v for term in right for v in _variables(term, alone, is_lavaan, line, dag)]
        dag.make_room(len(left) * len(others), line)
        for term in left:
            if not re.fullmatch(_NAME, term):
                raise _bad_term(term, line)
            name = dag.add_variable(term.strip("`"), line)
            if operator == "=~":
                dag.latent.add(name)
            for other in others:
                if operator != "~~":
                    dag.add_edge(*((other, name) if operator == "~" else (name, other)), line)
                elif other != name:  # with itself it is a variance
                    dag.add_common_cause(name, other, line)
    for argument in arguments:
        _read_argument(argument, text, dag)
    dag.doubt_spellings()
    return dag


def _without_layout(text: str) -> str:
    """The text without dagify's `coords` and `labels`, whose values may be any R call."""
    for found in list(islice(_LAYOUT.finditer(text), 2)):
        end, depth = found.end(), 0
        for sign in _PARENTHESIS.finditer(text, end) if text.startswith("(", end) else ():
            depth += (sign[0] == "(") - (sign[0] == ")")
            end = sign.end()
            if not depth:
                break
        if depth:
            raise ParseError("this ( is never closed", line_at(text, found.end()))
        text = text[: found.start()] + blanked("(?s).+", text[found.start() : end]) + text[end:]
    return text


def _formulas(text: str) -> Iterator[_Formula]:
    line, place = 1, 0
    for statement in _STATEMENT.finditer(text):
        line, place = line + text.count("\n", place, statement.start()), statement.start()
        words = statement[0].strip()
        if not words or re.search(":=|==", words):  # lavaan's definitions and constraints
            continue
        formula = _FORMULA.fullmatch(words)
        if formula is None or words.endswith("+"):
            found = " ".join(words.split())[:80]
            raise ParseError(f"expected a formula, as in y ~ x + z, but found '{found}'", line)
        right = re.sub(r"-\s*1\s*(?=\+|$)", "", formula[3])  # no intercept
        yield _Formula(line, _terms(formula[1]), formula[2], _terms(right))


def _terms(side: str) -> list[str]:
    return [term.strip() for term in _TERM.findall(side) if term.strip()]


def _variables(
    term: str, alone: set[str], is_lavaan: bool, line: int, dag: WrittenDag
) -> list[str]:
    """The variables that a term joins to the left side. lavaan and R read `a*x` differently."""
    if not _FACTORS.fullmatch(term):
        raise _bad_term(term, line)
    factors = re.findall(rf"{_NUMBER}|{_NAME}", term)
    first, is_product = factors[0], re.match(r"\s*\*", term[len(factors[0]) :])
    if re.fullmatch(_NUMBER, first):
        if float(first) == 0:
            for name in factors[1:]:
                dag.add_variable(name.strip("`"), line)
            return []
        del factors[0]
    elif is_product and (first == "NA" or first not in alone):
        if not is_lavaan:
            rest = "*".join(factors[1:])
            raise ParseError(
                f"in {term}, {first} is a variable to R but a label to lavaan; write "
                f"{first} + {rest} for the one, or choose the format lavaan for the other",
                line,
            )
        del factors[0]
    return [name.strip("`") for name in factors]


def _bad_term(term: str, line: int) -> ParseError:
    return ParseError(
        f"cannot read the term '{term[:60]}' of a formula; write variables alone, with + between "
        "them, and a name with spaces or signs in backticks",
        line,
    )


def _read_argument(argument: re.Match[str], text: str, dag: WrittenDag) -> None:
    """One of the named arguments of ggdag's `dagify`."""
    key, line = argument[1], line_at(text, argument.start())
    if key not in ("latent", "exposure", "outcome"):
        raise ParseError(f"unknown argument {key}; there are latent, exposure and outcome", line)
    names = [name.strip().strip("\"'") for name in argument[2].removeprefix("c(").split(",")]
    for name in (name.rstrip(")\"' \n") for name in names):
        if name not in dag.variables:
            raise ParseError(f"the {key} variable '{name}' is in no formula", line)
        dag.describe(name, {key: True}, line)
