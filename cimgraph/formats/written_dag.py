"""One DAG as another tool's file gives it. Every reader of such a file fills one of these."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from math import isfinite

from cimgraph.errors import CycleError, LimitError, ModelError, ParseError
from cimgraph.formats.edges import Marks, marks_of
from cimgraph.language.stray_names import odd_letter
from cimgraph.language.stray_options import USUAL_MIXING, is_proviso
from cimgraph.limits import MAX_EDGES, MAX_VARIABLES
from cimgraph.model.building import free_name
from cimgraph.model.foreign import is_set, says_latent, says_selected
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixed_graph import Mark
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import as_variable
from cimgraph.model.notes import Notes

#: Attributes and columns that say nothing of whether an edge is there.
DECORATIONS = frozenset(
    {"weight", "strength", "value", "coef", "coefficient", "estimate", "score", "label", "id"}
    | {"key", "color", "colour", "style", "width", "len", "pos", "dir", "x", "y", "xend", "yend"}
)
_CONDITIONS = ("when", "if", "condition", "context", "gate")
_CONDITION = re.compile(r"\s*(?:(?:if|when)\s+)?(\w+)\s*[!=]?=")
_HIDDEN_LOOK = re.compile(r"(?i)\b(?:latent|unobserved|unmeasured|hidden)\b")

Line = int | None


class WrittenDag:
    """Variables, edges and roles, each checked as it is added, and what the user should be told.

    A *doubt* is a reading that the writer may not have meant; a *remark* is mere information.
    """

    def __init__(self) -> None:
        self.variables: dict[str, dict[str, str]] = {}
        self.edges: dict[tuple[str, str], Line] = {}
        self.confounded: set[tuple[str, str]] = set()
        self.latent: set[str] = set()
        self.selection: set[str] = set()
        self.waves: dict[str, float] = {}
        self.doubts: dict[str, tuple[str, Line]] = {}
        self.remarks: list[str] = []
        self._lines: dict[str, Line] = {}
        self._written = 0

    def doubt(self, kind: str, reason: str, line: Line) -> None:
        """Note a doubt, unless there is one of this kind already."""
        self.doubts.setdefault(kind, (reason, line))

    def add_variable(self, name: str, line: Line) -> str:
        """Add a variable if it is new, and return its name as the model spells it."""
        if name not in self.variables:
            try:
                name = str(as_variable(name))
            except ModelError as error:
                raise ParseError(str(error), line) from None
            self.variables.setdefault(name, {})
            self._lines.setdefault(name, line)
            if len(self.variables) > MAX_VARIABLES:
                raise LimitError(f"{_at(line)}more variables than the limit of {MAX_VARIABLES:,}")
        return name

    def make_room(self, edges: int, line: Line) -> None:
        """Refuse so many more edges, before they are made, if they would pass the limit."""
        if self._written + edges > MAX_EDGES:
            raise LimitError(f"{_at(line)}more edges than the limit of {MAX_EDGES:,}")

    def add_edge(self, u: str, v: str, line: Line) -> None:
        """Add u -> v."""
        u, v = self._ends(u, v, line)
        if (v, u) in self.edges:
            other = self.edges[v, u]
            raise CycleError(
                f"{_at(line)}{u} -> {v} and {v} -> {u}"
                f"{f' (line {other})' if other not in (None, line) else ''} make a cycle. If the "
                "edge is undirected, as in a CPDAG, keep one direction; a feedback loop must be "
                "split over several DAGs, one a file"
            )
        self.edges.setdefault((u, v), line)

    def add_common_cause(self, u: str, v: str, line: Line) -> None:
        """Add u <-> v, which the model has as a latent parent of both."""
        u, v = sorted(self._ends(u, v, line))
        self.confounded.add((u, v))

    def add_marked(self, u: str, v: str, marks: Marks, line: Line) -> None:
        """Add an edge with a mark at each end. One that leaves its direction open is refused."""
        if marks == (Mark.TAIL, Mark.ARROW):
            self.add_edge(u, v, line)
        elif marks == (Mark.ARROW, Mark.TAIL):
            self.add_edge(v, u, line)
        elif marks == (Mark.ARROW, Mark.ARROW):
            self.add_common_cause(u, v, line)
            self.remarks.append(f"{u} <-> {v} was read as a latent common cause of {u} and {v}")
        else:
            kind = "has a circle mark" if Mark.CIRCLE in marks else "is undirected"
            raise ParseError(
                f"the edge between {u} and {v} {kind}, so this graph stands for many DAGs and is "
                "no model; give every edge a direction. To judge such a graph against a model, "
                "use audit",
                line,
            )

    def describe(self, name: str, attributes: Mapping[str, object], line: Line) -> None:
        """Add a variable with the attributes that DOT, GML or GraphML give it."""
        name = self.add_variable(name, line)
        for written, value in attributes.items():
            key = written.lower()
            if says_latent(key, value):
                self.latent.add(name)
            elif says_selected(key, value):
                self.selection.add(name)
            elif key in ("exposure", "outcome", "adjusted") and is_set(value):
                self.variables[name][key] = ""
            elif key == "wave" and str(value):
                self.waves[name] = _wave(name, str(value), line)
            elif key == "mixing" and is_set(value):
                raise ParseError(
                    f"{name} is marked as mixing, but this format holds one DAG; write a model "
                    "file, or give one file for each DAG",
                    line,
                )
            elif meant := _misspelt_role(key):
                reason = f"{name}'s attribute {written} was ignored; did you mean {meant}?"
                self.doubt("misspelt", reason, line)
        label, style = (str(attributes.get(key, "")) for key in ("label", "style"))
        looks_hidden = _HIDDEN_LOOK.search(label) and label != name
        if (looks_hidden or re.search("dashed|dotted", style)) and not (
            name in self.latent or {"latent", "observed"} & set(attributes)
        ):
            self.doubt(
                "hidden",
                f"{name} is {f'labelled {label!r}' if looks_hidden else f'drawn {style}'}, but was "
                "read as observed; give it the attribute latent, as true or false",
                line,
            )

    def describe_edge(
        self, u: str, v: str, attributes: Mapping[str, object], line: Line, marks: Marks
    ) -> None:
        """Add an edge with its attributes, once all the variables are there."""
        for key, value in attributes.items():
            tested = _CONDITION.match(str(value)) if key.endswith("label") else None
            if key == "connector":
                marks = marks_of(str(value)) or marks
            elif key.lower() == "type" and str(value).lower() in ("undirected", "bidirected"):
                marks = (Mark.TAIL,) * 2 if str(value).lower()[0] == "u" else (Mark.ARROW,) * 2
            elif says_latent(key, value):
                self.doubt("role", f"{key} on the edge {u} -> {v} is ignored; mark a node", line)
            elif (
                key.lower() in _CONDITIONS
                or (key in self.variables and key not in DECORATIONS)
                or USUAL_MIXING.fullmatch(key)
                or (key.endswith("label") and is_proviso(str(value)))
                or (tested and (tested[1] in self.variables or tested[1] not in ("b", "p", "r")))
            ):
                self.doubt(
                    "condition",
                    f"{u} -> {v} has {key}={str(value)!r}, which looks like a condition, but was "
                    "read as always present; write a model file with when blocks, or give one "
                    "file for each DAG",
                    line,
                )
        self.add_marked(u, v, marks, line)

    def doubt_spellings(self) -> None:
        """Where no list declares the variables, a name that is spelled two ways becomes two."""
        first: dict[str, str] = {}
        odd = odd_letter(self.variables, self.edges)
        for name, line in self._lines.items():
            other = first.setdefault(spelling(name), name)
            if len(name) == 1:  # x and X are often two on purpose
                other = name.swapcase() if name == odd else name
            if other != name:
                reason = f"{name} and {other} were read as two variables; if they are one, spell"
                self.doubt("spelling", f"{reason} it one way", line)

    def model(self) -> Mixture:
        """The mixture of this one DAG."""
        edges, latent, taken = list(self.edges), set(self.latent), set(self.variables)
        for u, v in sorted(self.confounded):
            cause = free_name(f"U_{u}_{v}", taken)
            taken.add(cause)
            latent.add(cause)
            edges += [(cause, u), (cause, v)]
        m = Mixture(
            [edges],
            variables=taken,
            latent=latent,
            selection=self.selection,
            waves=self.waves or None,
        )
        options = dict(m.notes.variables)
        for name, own in self.variables.items():
            if own:
                options[name] = FrozenDict({**options.get(name, {}), **own})
        return m.with_notes(Notes(variables=FrozenDict(options)))

    def _ends(self, u: str, v: str, line: Line) -> tuple[str, str]:
        self.make_room(1, line)
        self._written += 1
        u, v = self.add_variable(u, line), self.add_variable(v, line)
        if u == v:
            raise CycleError(f"{_at(line)}the edge {u} -> {u} is a cycle; remove it")
        return u, v


def spelling(name: object) -> str:
    """What names share that differ only in case, width, the sign between words or a full stop."""
    text = unicodedata.normalize("NFKC", str(name)).casefold()
    return re.sub(r"(?<=\w)[ _.-](?=[^\W\d])|\.$", "", text)


def line_at(text: str, place: int) -> int:
    """The number of the line in which `text[place]` stands."""
    return text.count("\n", 0, place) + 1


def blanked(pattern: str, text: str) -> str:
    """The text with spaces for each match, so that the rest keeps its lines and places."""
    return re.sub(pattern, lambda found: re.sub(r"[^\n]", " ", found[0]), text)


@lru_cache(maxsize=1000)
def _misspelt_role(key: str) -> str | None:
    roles = ("latent", "observed", "unobserved", "selected", "selection", "mixing")
    return None if key in roles else next(iter(get_close_matches(key[:20], roles, 1, 0.8)), None)


def _at(line: Line) -> str:
    return "" if line is None else f"line {line}: "


def _wave(name: str, text: str, line: Line) -> float:
    try:
        if isfinite(number := float(text)):
            return int(number) if number.is_integer() else number
    except ValueError:
        pass
    raise ParseError(f"the wave of {name} must be a number, not '{text}'", line)
