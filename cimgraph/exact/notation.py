"""Probabilities, sums and fractions as plain text and as LaTeX."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from cimgraph.model.names import Variable

# A variable and its value, or None where a formula holds for any value.
Argument = tuple[Variable, str | None]


class Notation:
    """Plain text. A subclass changes the symbols and the layout, never the words."""

    bar, times = " | ", " * "

    def name(self, name: Variable) -> str:
        """A variable or a value, inside a formula."""
        return str(name)

    def words(self, text: str) -> str:
        """Text that may hold the user's names, outside a formula."""
        return text

    def inline(self, formula: str) -> str:
        """A formula inside a sentence."""
        return formula

    def display(self, lines: Sequence[str]) -> str:
        """Formulas on lines of their own."""
        return "\n".join(f"  {line}" for line in lines)

    def table(self, columns: Mapping[str, str]) -> str:
        """Headings, and one entry under each."""
        width = max(map(len, [*columns, *columns.values()])) + 2
        rows = (columns, columns.values())
        return "\n".join("".join(cell.ljust(width) for cell in row).rstrip() for row in rows)

    def continued(self, term: str) -> str:
        """A line that adds `term` to the one before."""
        return f"    + {term}"

    def fraction(self, number: Fraction) -> str:
        """An exact probability."""
        return str(number)

    def function(self, number: int) -> str:
        """The name of a factor."""
        return f"f{number}"

    def sum(self, over: Iterable[Variable], formula: str) -> str:
        """`formula`, summed over some variables."""
        return f"[sum over {', '.join(map(self.name, over))}: {formula}]"

    def arguments(self, arguments: Iterable[Argument]) -> str:
        """`A=0, B`."""
        return ", ".join(
            self.name(v) if value is None else f"{self.name(v)}={self.name(value)}"
            for v, value in arguments
        )

    def probability(self, of: Iterable[Argument], given: Iterable[Argument] = ()) -> str:
        """`P(A=0 | B)`."""
        return f"P({self.bar.join(filter(None, map(self.arguments, (of, given))))})"


class Latex(Notation):
    """A fragment for a document that loads amsmath."""

    bar, times = r" \mid ", r" \cdot "

    def name(self, name: Variable) -> str:
        text = str(name)
        return text if text.isascii() and text.isdigit() else rf"\text{{{latex_text(text)}}}"

    def words(self, text: str) -> str:
        return latex_text(text)

    def inline(self, formula: str) -> str:
        return f"${formula}$"

    def display(self, lines: Sequence[str]) -> str:
        body = " \\\\\n".join(f"  & {line}" for line in lines)
        return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"

    def table(self, columns: Mapping[str, str]) -> str:
        head, body = (" & ".join(map(latex_text, row)) for row in (columns, columns.values()))
        rows = f"  {head} \\\\ \\hline\n  {body}"
        return f"\\begin{{tabular}}{{{'c' * len(columns)}}}\n{rows}\n\\end{{tabular}}"

    def continued(self, term: str) -> str:
        return rf"\qquad + {term}"

    def fraction(self, number: Fraction) -> str:
        if number.denominator == 1:
            return str(number)
        return rf"\tfrac{{{number.numerator}}}{{{number.denominator}}}"

    def function(self, number: int) -> str:
        return f"f_{{{number}}}"

    def sum(self, over: Iterable[Variable], formula: str) -> str:
        return rf"\Bigl[\sum_{{{', '.join(map(self.name, over))}}} {formula}\Bigr]"


TEXT, LATEX = Notation(), Latex()

_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def latex_text(text: str) -> str:
    """`text`, safe in LaTeX's text mode."""

    def safe(character: str) -> str:
        if character not in _GREEK:
            return _SPECIAL.get(character, character)
        letter = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{letter.title() if character.isupper() else letter}}}"

    return "".join(map(safe, text))
