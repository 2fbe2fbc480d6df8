"""The options in brackets after a vertex or an edge. Unknown ones are kept; near misses are not."""

from __future__ import annotations

import csv
import re
from math import isfinite

from cimgraph.language.syntax import Option
from cimgraph.language.tokens import Word

ROLES = ("latent", "selected", "mixing", "observed")
#: Options that change the model, and so make no sense on an edge.
MODEL_OPTIONS = (*ROLES, "values", "wave")

FLAGS = (*ROLES, "exposure", "outcome", "adjusted")
_VALUED = ("values", "wave", "pos", "label")
_ALIASES = {"l": "latent", "u": "latent", "unobserved": "latent", "s": "selected", "a": "adjusted"}
_ALIASES |= {"e": "exposure", "source": "exposure", "o": "outcome", "target": "outcome"}
_MISTAKEN = {"hidden": "latent", "unmeasured": "latent", "selection": "selected"}
_MISTAKEN |= {"select": "selected", "mixture": "mixing", "mix": "mixing", "mixed": "mixing"}
_TRUTH = {"": True, "1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


_ROLE_WORDS = {
    "latent": r"latent|hidden|un(observ|measur|seen|record)|invisible",
    "selected": r"select(ed|ion|s?$)|condition(ed|ing)",
    "mixing": r"mixing|mix$|mixed$|regime|switch$",
    "observed": r"observ(ed|able)|obs$|measured|visible|manifest",
    "adjusted": r"adjust(ed|$)|controlled",
}
_ROLE_WORD = re.compile(
    "|".join(f"(?P<{role}>(?:{own})[a-z]*)" for role, own in _ROLE_WORDS.items())
)
_AROUND_A_ROLE = re.compile(r"^is_?|_?(node|var|variable)s?$")


def usual_name(key: str) -> str:
    """An option's key in lower case, with dagitty's short forms written out."""
    return _ALIASES.get(key.lower(), key.lower())


def role_meant(word: str) -> str | None:
    """The role that a word such as `Latents` or `is_hidden` speaks of."""
    found = _ROLE_WORD.fullmatch(_AROUND_A_ROLE.sub("", word.lower()))
    return found.lastgroup if found else None


def read_option(option: Option) -> tuple[str, str | None]:
    """The option's usual name and its checked value: "" for a flag, None for one switched off."""
    word = option.key
    key = usual_name(word.text)
    text = option.value.text if option.value else ""
    if key in FLAGS:
        if text.lower() not in _TRUTH:
            raise word.error(f"[{word.text}] takes no value, or true or false, but has '{text}'")
        if key == "observed" and not _TRUTH[text.lower()]:
            raise word.error("a variable that is not observed is written [latent]")
        return key, "" if _TRUTH[text.lower()] else None
    if key in _VALUED:
        if option.value is None:
            raise word.error(f'the option {key} needs a value, as in {key}="..."')
        if key == "wave":
            read_number(option.value, text, "a wave")
        elif key == "values":
            # Without quotes, all but the first would pass for options.
            if option.value.kind != "STRING":
                raise option.value.error('values go in quotes: values="a,b,c"')
            if not all(map(str.strip, read_values(option.value, text) or [""])):
                raise option.value.error(f"one of the values '{text}' is blank")
        elif key == "pos":
            if text.count(",") != 1:
                raise option.value.error(f"pos is two numbers in quotes, \"x,y\", not '{text}'")
            for coordinate in text.split(","):
                read_number(option.value, coordinate, "each part of pos")
        return key, text
    known = (name for name in (*FLAGS, *_VALUED, *_ALIASES) if len(name) > 1)
    if meant := _MISTAKEN.get(key) or next((k for k in known if one_typo_apart(key, k)), None):
        raise word.error(f"unknown option '{word.text}'; did you mean '{meant}'?")
    return word.text, text


def read_number(word: Word, text: str, what: str) -> float:
    """The finite number that `text`, a part of `word`, spells."""
    try:
        if isfinite(number := float(text)):
            return int(text) if text.strip().lstrip("-").isdigit() else number
    except ValueError:
        pass
    raise word.error(f"{what} must be a number, not '{text}'")


def read_values(word: Word, text: str) -> list[str]:
    """The items of `values="a,b,c"`. One with a comma in it goes in quotes, as in CSV."""
    try:
        return next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error as error:
        raise word.error(f"cannot read these values: {error}") from None


def write_values(values: tuple[str, ...]) -> str:
    """The text that `read_values` reads back."""
    return ",".join('"' + v.replace('"', '""') + '"' if {",", '"'} & set(v) else v for v in values)


def one_typo_apart(a: str, b: str) -> bool:
    """Whether one letter added, dropped or changed, or two swapped, makes `a` into `b`."""
    i = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[i:], b[i:]
    swapped = a[:2] == b[1::-1] and a[2:] == b[2:]
    return a != b and (a[1:] == b or a == b[1:] or a[1:] == b[1:] or swapped)
