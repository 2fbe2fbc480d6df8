"""Writing model files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from types import UnionType

from cimgraph.language.options import write_values
from cimgraph.language.tokens import is_bare, quoted
from cimgraph.model.claims import (
    PLACES,
    And,
    Expectation,
    Formula,
    HasEdge,
    Implies,
    Inseparable,
    MarkedEdge,
    MinimalSeparator,
    Not,
    Or,
    Sound,
)
from cimgraph.model.contexts import BINARY
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import Edge, Variable
from cimgraph.model.notes import Options
from cimgraph.model.waves import wave_groups

_KEYWORDS = {"dag", "when", "wave", "expect", "not", "ancestor", "of", "in"}


def dumps(m: Mixture) -> str:
    """The model file of `m`, with its expectations and options: `parse(dumps(m)) == m`.

    One DAG with no mixing variable and no waves comes out as plain dagitty text.

    Args:
        m: The model.

    Returns:
        The text, which ends with a newline. The comments of a file that `m` came from are not kept.

    Raises:
        ArgumentTypeError: `m` is not a `Mixture`.

    Examples:
        >>> print(dumps(Mixture([[("A", "B")], []])), end="")
        mixture {
          T [mixing]
          T -> B
          dag [T=0] { A -> B }
          dag [T=1] { }
        }
    """
    structure = structure_of(m)
    waves = {} if set(m.waves.values()) <= {1} else wave_groups(m.waves)
    several_dags = bool(m.mixing) or structure.dag_count > 1
    body = [f"{spell_name(key)}={quoted(value)}" for key, value in m.notes.graph.items()]
    body += ["mixing=none"] if several_dags and not m.mixing else []
    body += _declarations(m, placed=bool(waves))
    for wave, own in waves.items():
        body += _braces(f"wave {wave}", [" ".join(map(spell_name, own))])
    if m.gates is not None:
        body += _gates(m)
    else:
        body += _edges(m, m.shared_edges)
        body += _dags(m) if several_dags else []
    header = "mixture" if several_dags or waves else "dag"
    lines = [f"{header} {{", *(f"  {line}" for line in body), "}"]
    if m.expectations:
        lines += ["expect {", *(f"  {spell_expectation(e)}" for e in m.expectations), "}"]
    return "\n".join(lines) + "\n"


def spell_name(name: object) -> str:
    """A name or value, in quotes unless it is a plain word."""
    text = str(name)
    return text if is_bare(text) and text.lower() not in _KEYWORDS else quoted(text)


def spell_expectation(claim: Formula) -> str:
    """The line of an `expect` block."""
    match claim:
        case Not(Expectation(negated=False) as part):
            # Without parentheses, this would be read back as a negated Expectation.
            return f"not ({spell_expectation(part)})"
        case Not(part):
            return f"not {_operand(part, And | Or | Implies)}"
        case And(parts):
            return " and ".join(_operand(part, And | Or | Implies) for part in parts)
        case Or(parts):
            return " or ".join(_operand(part, Or | Implies) for part in parts)
        case Implies(premise, conclusion):
            return f"{_operand(premise, Implies)} implies {spell_expectation(conclusion)}"
        case HasEdge(a, b, dag):
            return f"{spell_name(a)} -> {spell_name(b)}" + ("" if dag is None else f" in dag {dag}")
        case Inseparable(a, b):
            return f"{spell_name(a)} inseparable from {spell_name(b)}"
        case MinimalSeparator(a, b, given):
            return f"{_set(given)} minimally separates {spell_name(a)} from {spell_name(b)}"
        case MarkedEdge(a, b, at_a, at_b, algorithm):
            left, right = (str(mark) if mark else "*" for mark in (at_a, at_b))
            edge = f"{left.replace('>', '<')}-{right}"
            return f"{spell_name(a)} {edge} {spell_name(b)} in {algorithm}"
        case Sound(algorithm):
            return f"{algorithm} is sound"
    relation = "ancestor of" if claim.kind == "ancestor" else "_||_"
    text = f"{_set(claim.a)} {relation} {_set(claim.b)}"
    text += f" | {_set(claim.given)}" if claim.given else ""
    text += f" in {claim.where}" if claim.where != PLACES[claim.kind][0] else ""
    return f"not {text}" if claim.negated else text


def _operand(claim: Formula, looser: UnionType | type) -> str:
    text = spell_expectation(claim)
    return f"({text})" if isinstance(claim, looser) else text


def _set(variables: Iterable[Variable]) -> str:
    return ", ".join(map(spell_name, variables)) or "{}"


def _bracketed(options: Options) -> str:
    parts = [
        spell_name(key) + (f"={quoted(value)}" if value or key == "label" else "")
        for key, value in options.items()
    ]
    return f" [{', '.join(parts)}]" if parts else ""


def _declarations(m: Mixture, placed: bool) -> Iterator[str]:
    """The variables that have options, or that no other line would name. Mixing ones come first."""
    named = {end for edge in m.edges for end in edge}.union(m.observed if placed else ())
    latent, selection = set(m.latent), set(m.selection)
    for v in (*m.mixing, *(v for v in m.variables if v not in m.mixing_values)):
        options: dict[str, str] = {}
        if v in m.mixing_values:
            options["mixing"] = ""
            if v in m.waves:
                options["observed"] = ""
            if m.mixing_values[v] != BINARY or _leaves_a_value_out(m, v):
                options["values"] = write_values(m.mixing_values[v])
        elif v in latent:
            options["latent"] = ""
        if v in selection:
            options["selected"] = ""
        options |= {
            k: x for k, x in m.notes.variables.get(v, {}).items() if k != "wave" or v not in m.waves
        }
        if options or v not in named:
            yield spell_name(v) + _bracketed(options)


def _leaves_a_value_out(m: Mixture, t: Variable) -> bool:
    return m.contexts is not None and not all(m.contexts.dags_where({t: v}) for v in BINARY)


def _edges(m: Mixture, edges: Iterable[Edge]) -> list[str]:
    return [
        f"{spell_name(u)} -> {spell_name(v)}{_bracketed(m.notes.edges.get((u, v), {}))}"
        for u, v in edges
    ]


def _tests(tests: Mapping[Variable, str]) -> str:
    return ", ".join(f"{spell_name(t)}={spell_name(value)}" for t, value in tests.items())


def _braces(head: str, statements: list[str]) -> list[str]:
    line = f"{head} {{ {'  '.join(statements)} }}" if statements else f"{head} {{ }}"
    if len(line) <= 90:
        return [line]
    return [f"{head} {{", *(f"  {statement}" for statement in statements), "}"]


def _dags(m: Mixture) -> Iterator[str]:
    shared = set(m.shared_edges)
    for dag, edges in enumerate(m.dags):
        context = m.contexts[dag] if m.contexts is not None else {}
        head = f"dag [{_tests(context)}]" if context else "dag"
        yield from _braces(head, _edges(m, (edge for edge in edges if edge not in shared)))


def _gates(m: Mixture) -> Iterator[str]:
    gated: dict[str, list[Edge]] = {}
    for u, v, tests in m.gates or ():
        gated.setdefault(_tests(tests), []).append((u, v))
    yield from _edges(m, gated.pop("", []))
    for written in sorted(gated):
        yield from _braces(f"when {written}", _edges(m, gated[written]))
