"""Adding and removing an edge, in one DAG or in all."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from cimgraph.errors import QueryError
from cimgraph.language.conditions import Conditions
from cimgraph.language.writer import spell_name
from cimgraph.model.mixture import Mixture
from cimgraph.web.editing import chains
from cimgraph.web.editing.source import Gate, Placed, Source
from cimgraph.web.editing.variables import written_out


def toggle_edge(source: Source, u: str, v: str, dag: int | None = None) -> Source:
    """With `u -> v` removed from a DAG that has it, or added to one that lacks it.

    With no `dag`, an edge of F leaves every DAG, and any other joins them all. So does an edge
    out of a mixing variable, always.
    """
    m = source.model
    u, v = str(m.variable(u)), str(m.variable(v))
    if u in m.mixing or len(m.dags) == 1:
        dag = None
    present = u in m.parents(v, dag)
    source = chains.flattened(written_out(written_out(source, u), v), u)
    edge = (
        f"{spell_name(u)} -> {spell_name(v)}{chains.spell_options(m.notes.edges.get((u, v), {}))}"
    )
    if dag is None and not present:
        return source.with_statement(edge)
    if dag is None:
        changed = _without(source, u, v, lambda *_: True)
    elif m.gates is None:
        changed = _toggle_listed(source, u, v, edge, dag)
    else:
        changed = _toggle_gated(source, u, v, edge, dag)
    changed = chains.declaring(changed, chains.written_names(source))
    while empty := [b for b in changed.blocks if m.gates is not None and not b.group.statements]:
        changed = changed.replaced(empty[0], [])
    if present and u in changed.model.parents(v, dag):
        raise QueryError(f"{u} -> {v} stays while a `when {u}=...` block has an edge into {v}")
    return changed


def _without(
    source: Source, u: str, v: str, inside: Callable[[Source, Gate | None], bool]
) -> Source:
    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        hops = chains.hops(placed.chain)
        kept = [hop for hop in hops if not hop.is_edge(u, v)]
        if kept == hops or not inside(source, placed.block):
            return None
        return chains.with_only(source, placed, kept)

    return chains.rewritten(source, rewrite)


def _toggle_listed(source: Source, u: str, v: str, edge: str, dag: int) -> Source:
    m = source.model
    wanted = {d for d in range(len(m.dags)) if (u in m.parents(v, d)) != (d == dag)}
    source = _without(source, u, v, lambda now, block: block in (None, now.blocks[dag]))
    for d in sorted(wanted):
        block = source.blocks[d]
        own = (hop for p in source.chains if p.block is block for hop in chains.hops(p.chain))
        if not any(hop.is_edge(u, v) for hop in own):
            source = source.with_statement(edge, block.group)
    return source


def _toggle_gated(source: Source, u: str, v: str, edge: str, dag: int) -> Source:
    m = source.model
    context = {str(t): value for t, value in m.require_contexts("editing one DAG")[dag].items()}

    def gates(m: Mixture) -> list[dict[str, str]]:
        own = (tests for *ends, tests in m.gates or () if ends == [u, v])
        return [{str(t): value for t, value in tests.items()} for tests in own]

    if u not in m.parents(v, dag):
        return _with_gate(source, edge, context, m)
    wanted = []
    for gate in gates(m):
        if not gate.items() <= context.items():
            wanted.append(gate)
            continue
        # What is left of a gate: the contexts that first differ from this one at each variable.
        for t in [t for t in context if t not in gate]:
            wanted += [gate | {t: value} for value in m.mixing_values[t] if value != context[t]]
            gate = gate | {t: context[t]}
    source = _without(
        source, u, v, lambda _, block: any(g.items() <= context.items() for g in gates_of(m, block))
    )
    kept = gates(Source(source.text[: source.claims_start]).model)
    for gate in wanted:
        if gate not in kept:
            source = _with_gate(source, edge, gate, m)
    return source


def gates_of(m: Mixture, block: Gate | None) -> list[dict[str, str]]:
    """The combinations of mixing values under which a block holds."""
    values = {str(t): own for t, own in m.mixing_values.items()}
    return list(Conditions(values).gates(block.tests if block else ()))


def spell_tests(tests: Mapping[str, str]) -> str:
    """`T=0, U=1`."""
    return ", ".join(f"{spell_name(t)}={spell_name(value)}" for t, value in tests.items())


def _with_gate(source: Source, edge: str, tests: Mapping[str, str], m: Mixture) -> Source:
    for block in source.blocks:
        if gates_of(m, block) == [tests]:
            return source.with_statement(edge, block.group)
    return source.with_header(mixture=True).with_statement(
        f"when {spell_tests(tests)} {{ {edge} }}"
    )
