"""Options that are kept and have no effect, though they look as if they should have one."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Mapping

from cimgraph.language.doubts import Doubt
from cimgraph.language.hints import CONDITION
from cimgraph.language.options import FLAGS, MODEL_OPTIONS, ROLES, role_meant, usual_name
from cimgraph.language.syntax import (
    Block,
    Chain,
    Conditional,
    Document,
    Option,
    chain_of,
    names_in,
    walk,
)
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
#: What mixing variables are often called, for a file that declares none.
USUAL_MIXING = re.compile(r"(?i)t_?\d*|sex|gender|season|group|regime|state|phase|env\w*|dag")
_WAVES = _words("t time timepoint tier layer stage period visit lag")
_VALUES = _words("levels states domain categories range")
_TEST = re.compile(r"\b([^\W\d]\w*)\s*(?:[!=]?=|≠|\bis\b)")
_CONDITION_IN_WORDS = re.compile(r"(?i)\b(?:if|when|unless|only)\b")
_PROVISO = re.compile(
    r"(?i)^\W*(?:if|when|unless|except)\s+\S|\bonly\s+(?:if|when|in|for|among|during)\b|\sonly\W*$"
)


def stray_options(document: Document, m: Mixture) -> Iterator[Doubt]:
    """The doubts about the options of the graph, of its variables and of its edges."""
    variables = set(map(str, m.variables))
    mixing = {str(t): values for t, values in m.mixing_values.items()}
    outermost = set(map(id, document.statements))
    hidden = set(map(str, m.latent))
    # A mixture with nothing to tell DAGs apart has tried to do so in some other way.
    lacks_dags = bool(document.header and document.header.text.lower() == "mixture") and not (
        any(isinstance(statement, Block | Conditional) for statement in document.statements)
    )
    for statement in walk(document.statements):
        chain = chain_of(statement)
        if isinstance(statement, Option) and not statement.key.is_keyword("mixing"):
            advice = _as_condition(statement, mixing, variables) or _for_graph(statement, variables)
            yield from _doubt(statement, "the graph", advice)
        elif chain and chain.arrows:
            for option in chain.options:
                # Within a block, a label may well repeat the block's condition.
                is_test = id(chain) in outermost and (
                    _tests(_value(option), mixing) or _limits_the_edge(option, mixing)
                )
                is_test = is_test or _is_switch(option, lacks_dags)
                advice = _as_condition(option, mixing, variables) or _for_any(option)
                if (key := usual_name(option.key.text)) in FLAGS and option.value is None:
                    advice = f"write X [{key}] in a statement of its own"
                yield from _doubt(option, "the edge", advice or (CONDITION if is_test else None))
        elif chain:
            for before, option in zip((None, *chain.options), chain.options, strict=False):
                if usual_name(option.key.text) not in (*MODEL_OPTIONS, *FLAGS):
                    advice = _for_variable(option, before) or _as_condition(option, mixing, ())
                    if _looks_hidden(option) and not _has_role(chain, hidden):
                        advice = "a role is written after its variable, as in X [latent]"
                    yield from _doubt(option, "the variable", advice or _for_any(option))


def _value(option: Option) -> str:
    return option.value.text if option.value else ""


def _doubt(option: Option, owner: str, advice: str | None) -> Iterator[Doubt]:
    if advice:
        written = option.key.text + (f"={option.value.text}" if option.value else "")
        reason = f"{written} is kept as an option of {owner}, with no effect"
        yield Doubt(option.key, f"{reason}; {advice}")


def _tests(text: str, mixing: Mapping[str, object]) -> bool:
    """Whether a caption states a condition on a mixing variable."""
    tested = re.findall(r"\w+", text) if _CONDITION_IN_WORDS.search(text) else _TEST.findall(text)
    return not mixing.keys().isdisjoint(tested)


def is_proviso(caption: str) -> bool:
    """Whether a caption, such as "men only" or "if treated", says when its edge is there."""
    return bool(_PROVISO.search(caption))


def _limits_the_edge(option: Option, mixing: Mapping[str, Container[str]]) -> bool:
    """Whether a label is a proviso, or a mixing variable's value. A number may be a weight."""
    if option.key.text.lower() != "label":
        return False
    caption = _value(option)
    value = re.sub(r"(?i)^(?:in|for|among|during)\s+", "", caption)
    is_value = value[:1].isalpha() and any(value in values for values in mixing.values())
    return is_value or is_proviso(caption)


def _is_switch(option: Option, lacks_dags: bool) -> bool:
    """Whether an edge's option, such as `sex=1`, looks like the test of an undeclared variable."""
    key = usual_name(option.key.text)
    is_like_one = lacks_dags or _value(option) in ("0", "1") or USUAL_MIXING.fullmatch(key)
    return bool(is_like_one) and key not in (*_HARMLESS, *FLAGS, "lag")


def _looks_hidden(option: Option) -> bool:
    key, value = option.key.text.lower(), _value(option).strip("()")
    return (key, role_meant(value)) == ("label", "latent") or (key, value) == ("style", "dashed")


def _has_role(chain: Chain, hidden: Container[str]) -> bool:
    """Whether the chain's variables are latent, or it says outright that they are not."""
    is_said = any(usual_name(option.key.text) in ROLES for option in chain.options)
    return is_said or all(word.text in hidden for word in names_in([chain]))


def _as_condition(
    option: Option, mixing: Mapping[str, Container[str]], variables: Container[str]
) -> str | None:
    key, value = option.key.text, _value(option)
    named = key in variables or re.fullmatch(r"T_?\d*", key) or key.lower() in _CONDITIONS
    named = named or not mixing.keys().isdisjoint(
        [key.upper(), key.lower(), value, *_TEST.findall(key)]
    )
    return (
        CONDITION
        if value in mixing.get(key, ()) or (named and key.lower() not in _HARMLESS)
        else None
    )


def _for_graph(option: Option, variables: set[str]) -> str | None:
    if option.key.text.lower() in _HARMLESS - {"x", "y"} or option.value is None:
        return None
    if option.key.text.lower() in ("waves", "tiers"):
        return "a wave is written wave 1 { A B }"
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
    if follows_role and not option.key.after and _value(option) == "0":
        return "put a comma between two options"
    return None


def _for_any(option: Option) -> str | None:
    key, value = usual_name(option.key.text), _value(option).lower()
    if (key in _HARMLESS - {"class"} and value) or key == "label" or key in FLAGS:
        return None
    if role := role_meant(key) or role_meant(value):
        role = "latent" if role == "observed" and value in ("no", "false", "0") else role
        return f"a role is written after its variable, as in X [{role}]"
    if option.value is None or value in ("yes", "no", "true", "false"):
        return f'the roles are {", ".join(ROLES)}, and a caption is written [label="..."]'
    return None
