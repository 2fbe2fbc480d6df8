"""Blocks that went wrong, which the grammar alone would take for vertices and groups."""

from __future__ import annotations

from cimgraph.language.options import ROLES, one_typo_apart
from cimgraph.language.syntax import Chain, Group, Option, Statement
from cimgraph.language.tokens import Word

_FORMS = {"dag": "dag { ... }", "when": "when T=0 { ... }", "wave": "wave 1 { ... }"}


def refuse_broken_block(before: tuple[Statement, ...], chain: Chain, is_mixture: bool) -> None:
    """Raise an error if `chain`, after the statements `before` it, is part of such a block."""
    first = chain.terms[0]
    if isinstance(first, Group):
        if not (chain.arrows or chain.options):
            _refuse_unknown_head(before, is_mixture)
    elif is_mixture and not chain.arrows:
        # `dag [T=0]` and `wave 1` with no braces after them.
        if first.is_keyword("dag") and any(
            option.value and not option.key.is_keyword("pos", "label", "wave", "values")
            for option in chain.options
        ):
            raise _meant(first, "dag")
        head = _lone_name(before[-1]) if before else None
        if head and head.is_keyword("wave") and head.line == first.line and first.text.isdigit():
            raise _meant(head, "wave")


def _refuse_unknown_head(before: tuple[Statement, ...], is_mixture: bool) -> None:
    """What stands before a group that is no end of an edge and has no options."""
    last = before[-1] if before else None
    if isinstance(last, Chain) and last.arrows and not last.options:
        end = last.terms[-1]
        if isinstance(end, Word) and end.is_keyword(*_FORMS, "expect"):
            raise last.arrows[-1].error(f"this arrow leads into the {end.text} block after it")
    heads: list[Word] = []
    for statement in reversed(before):
        head = statement.key if isinstance(statement, Option) else _lone_name(statement)
        if head is None:
            break
        heads.append(head)
    for head in reversed(heads):
        if head.is_keyword("expect"):
            raise head.error("the expect block goes after the closing brace of the graph")
        if head.is_keyword(*ROLES):
            raise head.error(f"a role goes after its variables: {{ ... }} [{head.text}]")
        for keyword in _FORMS:
            near = head.kind == "NAME" and one_typo_apart(head.text.lower(), keyword)
            if near or head.is_keyword(keyword):
                raise _meant(head, keyword)
    if is_mixture and heads:
        raise heads[0].error(f"unknown block; the blocks are {', '.join(_FORMS.values())}")


def _lone_name(statement: Statement) -> Word | None:
    if isinstance(statement, Chain) and not statement.arrows:
        return statement.terms[0] if isinstance(statement.terms[0], Word) else None
    return None


def _meant(word: Word, keyword: str) -> Exception:
    return word.error(f"cannot read this block; did you mean {_FORMS[keyword]}?")
