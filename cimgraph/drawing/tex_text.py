"""Text that pdflatex prints as it was typed."""

from __future__ import annotations

import unicodedata
import warnings

from cimgraph.errors import CimgraphWarning
from cimgraph.exact.notation import latex_text

_COMMANDS = {
    " ": r"\ ",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    **{sign: rf"\mbox{{{sign}}}" for sign in "-,–‘’"},  # each would join its neighbour
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{"ς": r"$\varsigma$", "−": "$-$", "′": "$'$", "∞": r"$\infty$", "⊥": r"$\perp$"},
    **{"≤": r"$\leq$", "≥": r"$\geq$", "≠": r"$\neq$", "≈": r"$\approx$"},
    **{"→": r"$\rightarrow$", "←": r"$\leftarrow$", "↔": r"$\leftrightarrow$"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
_ACCENTS |= dict(zip("\u0308\u030a\u030b\u030c\u0323\u0327\u0328", '"rHvdck', strict=True))
# What LaTeX's T1 and TS1 encodings hold beyond ASCII.
_NATIVE = {*map(chr, range(0xA1, 0x180)), *"–—‘’‚“”„†‡•…‰€™"} - {*"ĦħĸĿŀŉŦŧſ\xad"}


def tex_text(text: str) -> str:
    """LaTeX for `text`. A character that pdflatex has no font for shows as its code point.

    >>> print(tex_text("50% $x_1"))
    50\\%\\ \\$x\\_1
    """
    spelled = [_character(character) for character in text]
    if missing := [c for c, tex in zip(text, spelled, strict=True) if tex is None]:
        warnings.warn(
            f"pdflatex has no font for {' '.join(dict.fromkeys(missing))}, so the TikZ shows "
            "code points in their place; SVG, PNG and PDF keep them",
            CimgraphWarning,
            stacklevel=2,
        )
    return "".join(
        tex or f"{{\\tiny[U+{ord(c):04X}]}}" for c, tex in zip(text, spelled, strict=True)
    )


def _character(character: str) -> str | None:
    spelled = _COMMANDS.get(character) or latex_text(character)
    if spelled.isascii() or character in _NATIVE or character in _COMMANDS:
        return spelled
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in ("<sub>", "<super>") and (inner := _character(chr(int(codes[0], 16)))):
        return f"\\text{kind[1:-1]}script{{{inner}}}"
    base, *accents = list(unicodedata.normalize("NFD", character))
    if accents and base.isascii() and base.isalpha() and all(a in _ACCENTS for a in accents):
        for accent in accents:
            base = f"\\{_ACCENTS[accent]}{{{base}}}"
        return base
    return None
