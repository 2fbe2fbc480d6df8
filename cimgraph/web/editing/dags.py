"""Adding and removing a DAG, with the value of a mixing variable that stands for it."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import count, pairwise, product

from cimgraph.errors import QueryError
from cimgraph.language.options import write_values
from cimgraph.language.statements import contents_of
from cimgraph.language.syntax import Block
from cimgraph.web.editing import chains
from cimgraph.web.editing.edges import gates_of, spell_tests
from cimgraph.web.editing.source import Source
from cimgraph.web.editing.variables import with_options


def add_dag(source: Source) -> Source:
    """With one more DAG, which has the edges that are written for all.

    With gates the first mixing variable gets a new value, and so a DAG for each value of the rest.
    """
    m = source.model
    source = source.with_header(mixture=True)
    if not source.blocks and not m.mixing:
        return source.with_statement("dag { }").with_statement("dag { }")
    named = [str(t) for t in (m.mixing if m.gates is not None else _numbering(source))]
    if not named:
        return source.with_statement("dag { }")
    values = {t: m.mixing_values[t] for t in named}
    present = [dict(context) for context in m.contexts or ()] if m.gates is None else None
    contexts = (dict(zip(named, own, strict=True)) for own in product(*values.values()))
    context = next((c for c in contexts if present is not None and c not in present), None)
    if context is None:
        t = named[0]
        context = {t: own[0] for t, own in values.items()} | {t: _free_value(values[t])}
        source = _with_values(source, t, [*values[t], context[t]], always=m.gates is not None)
    if m.gates is not None:
        return source
    return source.with_statement(
        f"dag [{spell_tests(context)}] {{ }}" if source.blocks[0].tests else "dag { }"
    )


def remove_dag(source: Source, dag: int) -> Source:
    """Without this DAG. Its variables stay."""
    m = source.model
    m.check_dag(dag)
    if len(m.dags) == 1:
        raise QueryError("a mixture needs at least one DAG")
    if m.gates is not None and len(m.mixing) > 1:
        raise QueryError(
            "with `when` blocks every combination of mixing values has a DAG; "
            "remove a value or a mixing variable in the text"
        )
    names, contexts = chains.written_names(source), list(m.contexts or ())
    if m.gates is None:
        _check_no_claim_needs(source, source.blocks[dag])
        source = source.replaced(source.blocks[dag], [])
    else:
        while gated := [b for b in source.gates if gates_of(m, b) == [contexts[dag]]]:
            source = source.replaced(gated[0], [])
    for t, value in contexts.pop(dag).items() if contexts else ():
        if all(context[t] != value for context in contexts):
            kept = [own for own in m.mixing_values[t] if own != value]
            source = _with_values(source, str(t), kept, always=m.gates is not None)
    return chains.declaring(source, names)


def _check_no_claim_needs(source: Source, block: Block) -> None:
    words, name = source.document.claims, block.name and block.name.text
    for before, word in pairwise(words):
        if before.text.lower() == "dag" and word.text == name and not word.text.isdecimal():
            raise QueryError(f"line {word.line} needs the DAG {word.text}; change that line first")


def _numbering(source: Source) -> Sequence[object]:
    """The mixing variables whose values tell the listed DAGs apart."""
    contexts = source.model.contexts
    return contexts.variables if contexts else ()


def _free_value(taken: Container[str]) -> str:
    return next(str(n) for n in count() if str(n) not in taken)


def _with_values(source: Source, t: str, values: Sequence[str], *, always: bool) -> Source:
    """Listed DAGs imply the values, so there they are only written where they were before."""
    if not always and "values" not in contents_of(source.document).vertices.get(t, {}):
        return source
    return with_options(source, t, {"values": write_values(tuple(values))}, ["values"])
