"""From what users write, a list of DAGs or gated edges, to a `Structure`."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sized
from itertools import count, islice
from math import prod
from typing import Any

from cimgraph.errors import ArgumentTypeError, ModelError
from cimgraph.limits import MAX_CONTEXTS
from cimgraph.model.bits import bit_set
from cimgraph.model.contexts import (
    BINARY,
    Contexts,
    ListedContexts,
    ProductContexts,
    as_value,
    check_count,
    in_value_order,
)
from cimgraph.model.foreign import directed_edges
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixed_graph import MixedGraph
from cimgraph.model.names import Edge, Names, Variable, as_variable, in_name_order, listed, several
from cimgraph.model.structure import GatedEdge, Structure, check_size

Declared = dict[Variable, tuple[str, ...] | None]


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or the first of `wanted_1`, `wanted_2`, ... that is not taken."""
    candidates = (f"{wanted}_{n}" if n else wanted for n in count())
    return next(name for name in candidates if name not in taken)


def listed_dags(dags: Any) -> list[Any]:
    """The `dags` of `Mixture` as a list. One graph may stand alone."""
    return _bounded([dags] if hasattr(dags, "is_directed") or _mixed(dags) else dags, "dags")


def from_dags(dags: list[Any], variables: Any, mixing: Any, contexts: Any) -> Structure:
    """The structure of a list of DAGs. The arguments are those of `Mixture`."""
    mentioned = list(several(variables))
    edge_lists = [_edges_of(dag, mentioned) for dag in dags]
    if not edge_lists:
        raise ModelError("a mixture needs at least one DAG")
    size = len(edge_lists)
    rows = [] if contexts is None else [_tests(row) for row in _bounded(contexts, "contexts")]
    if contexts is not None and len(rows) != size:
        raise ModelError(f"contexts has {len(rows)} entries for {size} DAGs; give one for each")
    declared = _declared(mixing)
    automatic = None
    if mixing is None and (size > 1 or any(rows)):
        automatic = _automatic_name(Names(mentioned), rows)
        declared[automatic] = None
    names = Names([*mentioned, *declared])
    declared = {names.resolve(t): declared[t] for t in in_name_order(declared)}

    holders: dict[tuple[int, int], list[int]] = {}
    for dag, edges in enumerate(edge_lists):
        for u, v in edges:
            holders.setdefault((names.position(u), names.position(v)), []).append(dag)
    check_size(len(names.variables), len(holders), size)
    edge_dags = {edge: bit_set(own) for edge, own in holders.items()}
    roots = names.positions(declared)
    every = (1 << size) - 1
    changing = {v for (u, v), own in edge_dags.items() if u not in roots and own != every}
    if automatic is not None:
        edge_dags.update({(names.position(automatic), v): every for v in changing})

    found: Contexts | None
    if any(rows):
        found = _given_contexts(rows, declared)
    else:
        covering = [
            t for t in declared if all((names.position(t), v) in edge_dags for v in changing)
        ]
        found = _implied_contexts(size, declared, covering, bool(changing))
    values = {t: own or _values_taken(t, found) for t, own in declared.items()}
    return Structure(names, size, edge_dags, values, found)


def from_gates(edges: Any, variables: Any, mixing: Any) -> Structure:
    """The structure of a gated model. The arguments are those of `Mixture.from_gates`."""
    declared = _declared(mixing)
    check_count(prod(len(own or BINARY) for own in declared.values()))
    written = [_gated_edge(edge) for edge in _items(edges, "edges")]
    names = Names([*several(variables), *declared, *(end for e in written for end in e[:2])])
    values = {names.resolve(t): own or BINARY for t, own in declared.items()}
    check_size(len(names.variables), len(written), prod(map(len, values.values())))
    contexts = ProductContexts(values)
    mixing_names = Names(values, "mixing variable")
    allowed = {t: frozenset(own) for t, own in values.items()}

    gates: dict[tuple[int, int, tuple[tuple[str, str], ...]], GatedEdge] = {}
    edge_dags: dict[tuple[int, int], int] = {}
    for tail, head, tests in written:
        u, v = names.position(tail), names.position(head)
        gate = {t: tests[str(t)] for t in mixing_names.resolve_all(tests)}
        for t, value in gate.items():
            if value not in allowed[t]:
                raise _no_such_value(t, value, values[t])
            edge_dags[names.position(t), v] = 0  # Structure puts it in every DAG
        edge_dags[u, v] = edge_dags.get((u, v), 0) | contexts.dags_where(gate)
        key = u, v, tuple((str(t), value) for t, value in gate.items())
        gates[key] = names.variables[u], names.variables[v], FrozenDict(gate)
    ordered = tuple(gates[key] for key in sorted(gates))
    return Structure(names, len(contexts), edge_dags, values, contexts, ordered)


def _items(things: Any, what: str) -> Iterable[Any]:
    if isinstance(things, str | bytes | Mapping) or not isinstance(things, Iterable):
        raise ArgumentTypeError(f"{what} must be a list, not {things!r}")
    return things


def _bounded(things: Any, what: str) -> list[Any]:
    """A list with one item per context, refused before it is made if it is too long."""
    if isinstance(things, range):
        check_count((things.stop - things.start) // things.step)  # len() may overflow
    elif isinstance(_items(things, what), Sized):
        check_count(len(things))
    taken = list(islice(things, MAX_CONTEXTS + 1))
    check_count(len(taken))
    return taken


def _edge_parts(edge: Any, lengths: Container[int], form: str) -> tuple[Any, ...]:
    ordered = isinstance(edge, Iterable) and not isinstance(edge, str | set | frozenset | Mapping)
    parts = tuple(edge) if ordered else ()
    if len(parts) not in lengths:
        raise ArgumentTypeError(f"{edge!r} is not an edge; {form}")
    return as_variable(parts[0]), as_variable(parts[1]), *parts[2:]


def _mixed(thing: Any) -> MixedGraph | None:
    graph = getattr(thing, "graph", thing)
    return graph if isinstance(graph, MixedGraph) else None


def _edges_of(dag: Any, mentioned: list[Any]) -> list[Edge]:
    """The edges of one DAG. Its variables are added to `mentioned`."""
    if graph := _mixed(dag):
        mentioned.extend(graph.variables)
        return directed_edges(graph)
    if hasattr(dag, "is_directed"):
        if not dag.is_directed():
            raise ArgumentTypeError("a DAG must be a networkx DiGraph, not an undirected Graph")
        mentioned.extend(dag.nodes)
        dag = dag.edges()
    form = "dags is a list of DAGs, each a list of pairs, as in [[('A', 'B')]]"
    pairs = dag if hasattr(dag, "data") else _items(dag, "each DAG")  # edge views are Mappings
    edges = [_edge_parts(edge, (2,), form) for edge in pairs]
    mentioned.extend({end for edge in edges for end in edge})
    return edges


def _gated_edge(edge: Any) -> tuple[Variable, Variable, dict[str, str]]:
    u, v, *gate = _edge_parts(edge, (2, 3), "write (u, v) or (u, v, {'T': 0})")
    return u, v, _tests(gate[0]) if gate else {}


def _tests(tests: Any) -> dict[str, str]:
    if not isinstance(tests, Mapping):
        raise ArgumentTypeError(f"a context or gate maps mixing variables to values, not {tests!r}")
    return {str(as_variable(t)): as_value(value) for t, value in tests.items()}


def _declared(mixing: Any) -> Declared:
    """The mixing variables in the order given, each with its values if it came with any."""
    if isinstance(mixing, set | frozenset):
        mixing = sorted(mixing, key=str)
    if not isinstance(mixing, Mapping):
        return dict.fromkeys(map(as_variable, several(mixing)))
    declared: Declared = {}
    for t, given in mixing.items():
        own = None
        if given is not None:
            own = tuple(map(as_value, _bounded(given, f"the values of {t}")))
            if not own or len(set(own)) < len(own):
                raise ModelError(f"the mixing variable {t} needs values, and each only once")
            if isinstance(given, set | frozenset):
                own = in_value_order(own)
        declared[as_variable(t)] = own
    return declared


def _automatic_name(names: Names, rows: list[dict[str, str]]) -> str:
    named = {t for row in rows for t in row}
    if len(named) > 1 or any(t in names for t in named):
        raise ModelError(f"the contexts name {listed(named)}: declare each as a mixing variable")
    return named.pop() if named else free_name("T", names)


def _no_such_value(t: Variable, value: str, values: tuple[str, ...]) -> ModelError:
    shown = ", ".join(values[:12]) + (", ..." if len(values) > 12 else "")
    return ModelError(f"the mixing variable {t} has no value '{value}'; its values are {shown}")


def _given_contexts(rows: list[dict[str, str]], declared: Declared) -> Contexts:
    named = Names(declared, "mixing variable").resolve_all(sorted({t for r in rows for t in r}))
    for t in named:
        own = declared[t]
        allowed = frozenset(own or ())
        for dag, row in enumerate(rows):
            if str(t) not in row:
                raise ModelError(
                    f"the context of DAG {dag} gives no value for {t}, though another does"
                )
            if own and row[str(t)] not in allowed:
                raise _no_such_value(t, row[str(t)], own)
    return ListedContexts(named, [tuple(row[str(t)] for t in named) for row in rows])


def _implied_contexts(
    size: int, declared: Declared, covering: list[Variable], changes: bool
) -> Contexts | None:
    """The contexts where only one reading is possible, else None."""
    candidates = list(declared) if len(declared) == 1 else covering
    if size > 1 and len(candidates) == 1:
        (t,) = candidates
        values = declared[t] or tuple(map(str, range(size)))
        if len(values) != size:
            raise ModelError(
                f"{t} has {len(values)} values for {size} DAGs; give each DAG its context"
            )
        return ListedContexts((t,), [(value,) for value in values])
    return None if changes else ListedContexts((), [()] * size)


def _values_taken(t: Variable, contexts: Contexts | None) -> tuple[str, ...]:
    if contexts is None or t not in contexts.variables:
        return BINARY
    return in_value_order({context[t] for context in contexts})
