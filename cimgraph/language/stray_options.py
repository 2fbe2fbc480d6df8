"""Options that are kept and have no effect, though they look as if they should have one."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cimgraph.language.doubts import Doubt
from cimgraph.language.hints import CONDITION
from cimgraph.language.options import FLAGS, MODEL_OPTIONS, ROLES, role_meant, usual_name
from cimgraph.language.syntax import Document, Option, chain_of, walk
from cimgraph.model.mixture import Mixture


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# What dagitty, Graphviz and path models write. None of it bears on the model.
_HARMLESS = _words("""
    bb pos label xlabel name title comment note description tooltip url id class beta eps weight
    coef sign lb ub style shape color colour fillcolor bgcolor fontcolor fontname fontsize
    penwidth width height size margin fixedsize constraint rankdir rank ranksep nodesep layout
    splines overlap ratio dpi center compound concentrate x y
""")
_CONDITIONS = _words("""
    if when unless where given only cond condition conditions gate gated guard context contexts
    dag dags in regime component
""")
_WAVES = _words("t time timepoint tier layer stage period visit lag")
_VALUES = _words("levels states domain categories range")
_TEST = re.compile(r"([^\W\d]\w*)\s*(?:[!=]?=|≠)")


def stray_options(document: Document, m: Mixture) -> Iterator[Doubt]:
    """The doubts about the options of the graph, of its variables and of its edges."""
    variables = set(map(str, m.variables))
    mixing = {str(t): values for t, values in m.mixing_values.items()}
    # Within a block, a label may well repeat the block's condition.
    outermost = set(map(id, document.statements))

    def is_condition(option: Option, ungated_edge: bool) -> bool:
        key, value = option.key.text, option.value.text if option.value else ""
        if value in mixing.get(key, ()) or (ungated_edge and mixing.keys() & _TEST.findall(value)):
            return True
        named = key in variables or key.upper() in mixing or re.fullmatch(r"T_?\d*", key)
        return key.lower() not in _HARMLESS and bool(
            named or key.lower() in _CONDITIONS or mixing.keys() & {value, *_TEST.findall(key)}
        )

    for statement in walk(document.statements):
        if isinstance(statement, Option) and not statement.key.is_keyword("mixing"):
            advice = (
                CONDITION if is_condition(statement, False) else _for_graph(statement, variables)
            )
            if advice:
                yield _doubt(statement, "the graph", advice)
        elif chain := chain_of(statement):
            ungated_edge = bool(chain.arrows) and chain is statement and id(chain) in outermost
            for before, option in zip((None, *chain.options), chain.options, strict=False):
                if usual_name(option.key.text) in MODEL_OPTIONS:
                    continue
                advice = None if chain.arrows else _for_variable(option, before)
                advice = CONDITION if is_condition(option, ungated_edge) and not advice else advice
                if advice := advice or _for_any(option):
                    yield _doubt(option, "the edge" if chain.arrows else "the variable", advice)


def _doubt(option: Option, owner: str, advice: str) -> Doubt:
    written = option.key.text + (f"={option.value.text}" if option.value else "")
    return Doubt(option.key, f"{written} is kept as an option of {owner}, with no effect; {advice}")


def _for_graph(option: Option, variables: set[str]) -> str | None:
    if option.key.text.lower() in _HARMLESS - {"x", "y"} or option.value is None:
        return None
    if option.value.kind != "STRING" or option.value.text in variables:
        return _for_any(option) or "an edge is written A -> B, and an option's text goes in quotes"
    return _for_any(option)


def _for_variable(option: Option, before: Option | None) -> str | None:
    key = option.key.text.lower()
    if key in _WAVES and option.key.text != "T":
        return "a wave is written [wave=1]"
    if key in _VALUES and before and usual_name(before.key.text) == "mixing":
        return 'a mixing variable\'s values are written [values="a,b,c"]'
    follows_role = before and not before.value and usual_name(before.key.text) in ROLES
    if follows_role and not option.key.after and option.value and option.value.text == "0":
        return "put a comma between two options"
    return None


def _for_any(option: Option) -> str | None:
    key, value = usual_name(option.key.text), option.value.text.lower() if option.value else ""
    if (key in _HARMLESS - {"class"} and value) or key == "label" or key in FLAGS:
        return None
    if role := role_meant(key) or role_meant(value):
        role = "latent" if role == "observed" and value in ("no", "false", "0") else role
        return f"a role is written after its variable, as in X [{role}]"
    if option.value is None or value in ("yes", "no", "true", "false"):
        return f'the roles are {", ".join(ROLES)}, and a caption is written [label="..."]'
    return None
