"""The distributions of a mixture, as one network of conditional probability tables.

The joint distribution is the product of one table for each variable. Mixing variables have no
parents. Any other variable has a table for each parent set, and its mixing parents are among the
parents, so DAGs that agree on those values and on the parent set share the probabilities.

The variables whose values pick a parent set are called *switches*. Under premise 1 they are the
variable's own mixing parents. A model that breaks premise 1 or 2 still has distributions:

- where a variable's own mixing parents do not fix its parent set, the whole context does;
- where two DAGs have one context, a hidden variable chooses between them;
- where some combination of values has no DAG, the contexts have one free distribution. By the
  chain rule, that is a table for each mixing variable given the earlier ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, NamedTuple

from cimgraph.errors import ArgumentTypeError, LimitError, QueryError
from cimgraph.exact.limits import MAX_ANCESTORS, MAX_STATES, MAX_TABLES
from cimgraph.model.building import free_name
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable, in_name_order, listed

Values = Mapping[Variable, str]
States = int | Mapping[Any, int]


class Row(NamedTuple):
    """One conditional distribution: of `variable` over `states`, at these values of its parents."""

    variable: Variable
    given: tuple[tuple[Variable, str], ...]
    states: tuple[str, ...]


class Table(NamedTuple):
    """The parents of a variable in some contexts, and the states that it can take there."""

    parents: tuple[Variable, ...]
    states: tuple[str, ...]


@dataclass(frozen=True)
class Node:
    """A variable's table for each setting of its switches. A setting with none cannot occur."""

    states: tuple[str, ...]
    switches: tuple[Variable, ...]
    tables: Mapping[tuple[str, ...], Table]

    def tables_under(self, fixed: Values) -> Iterator[tuple[Values, Table]]:
        """Each setting of the switches that agrees with `fixed`, and its table."""
        tables = self.tables
        if all(t in fixed for t in self.switches):
            key = tuple(fixed[t] for t in self.switches)
            tables = {key: tables[key]} if key in tables else {}
        for values, table in tables.items():
            setting = dict(zip(self.switches, values, strict=True))
            if all(fixed.get(t, value) == value for t, value in setting.items()):
                yield setting, table

    def inputs(self, fixed: Values) -> tuple[Variable, ...]:
        """The variables that its probabilities hang on, once `fixed` is known."""
        parents = {u for _, table in self.tables_under(fixed) for u in table.parents}
        return in_name_order(parents | {t for t in self.switches if t not in fixed})


class Network:
    """The tables of some variables and of their ancestors. The others sum to one.

    The states of a variable that is not in `switches` are interchangeable: renaming them renames
    the probabilities and changes nothing else. `notes` says what broken premises made necessary.
    """

    def __init__(self, m: Mixture, variables: Iterable[Variable], states: States = 2) -> None:
        self._m = m
        self._contexts = m.require_contexts("an exact query")
        self._states = _read_states(m, states)
        self._choice = free_name("DAG", m.structure.names)
        self.notes: list[str] = []
        self._tables = 0
        self._changing = set(m.structure.names.at(m.structure.changing()))
        self._listed = self._listed_contexts() if m.gates is None else []
        self._independent = m.gates is not None or self._every_combination()
        self.nodes: dict[Variable, Node] = {}
        waiting = list(variables)
        for v in waiting:
            if v not in self.nodes:
                if len(self.nodes) == MAX_ANCESTORS:
                    raise LimitError(
                        f"the variables of an exact query may have {MAX_ANCESTORS} ancestors, "
                        "and these have more"
                    )
                self.nodes[v] = self._node(v)
                waiting += self.nodes[v].inputs({})
        self.switches = {t for node in self.nodes.values() for t in node.switches}
        if not self._independent:
            self.switches |= self.nodes.keys() & self._contexts.variables

    def settings(self, variables: Iterable[Variable]) -> Iterator[dict[Variable, str]]:
        """Every assignment of states to `variables`."""
        names = tuple(variables)
        for values in product(*(self.nodes[v].states for v in names)):
            yield dict(zip(names, values, strict=True))

    def size(self, variables: Iterable[Variable]) -> int:
        """How many settings `variables` have."""
        return prod(len(self.nodes[v].states) for v in variables)

    def ancestral(
        self, variables: Iterable[Variable], fixed: Values
    ) -> dict[Variable, tuple[Variable, ...]]:
        """The inputs of `variables` and of all their ancestors, once `fixed` is known."""
        found: dict[Variable, tuple[Variable, ...]] = {}
        waiting = list(variables)
        for v in waiting:
            if v not in found:
                found[v] = self.nodes[v].inputs(fixed)
                waiting += found[v]
        return found

    def _count_tables(self, more: int) -> None:
        self._tables += more
        if self._tables > MAX_TABLES:
            raise LimitError(
                f"this exact query needs at least {self._tables:,} tables, one for each context in "
                f"which an ancestor's parents may change; the limit is {MAX_TABLES:,}"
            )

    def _listed_contexts(self) -> list[Values]:
        """The context of each DAG, with the number of the DAG as one more value."""
        self._count_tables(len(self._contexts))
        return [{**context, self._choice: str(dag)} for dag, context in enumerate(self._contexts)]

    def _every_combination(self) -> bool:
        named = self._contexts.variables
        present = {tuple(context[t] for t in named) for context in self._listed}
        if len(present) == prod(len(self._m.mixing_values[t]) for t in named):
            return True
        self.notes.append(
            f"Some values of {listed(named)} have no DAG, so one free distribution over the "
            "listed contexts replaces the independence of the mixing variables."
        )
        return False

    def _node(self, v: Variable) -> Node:
        named = self._contexts.variables
        if v == self._choice:
            self.notes.append(
                f"Different DAGs share a context, so a hidden variable, {v}, chooses among them."
            )
            return self._among_listed(v, tuple(map(str, range(len(self._listed)))), named)
        if v in self._m.mixing_values:
            states = self._m.mixing_values[v]
            if self._independent or v not in named:
                return Node(states, (), {(): Table((), states)})
            return self._among_listed(v, states, named[: named.index(v)])
        return self._listed_node(v) if self._m.gates is None else self._gated_node(v)

    def _among_listed(
        self, v: Variable, states: tuple[str, ...], earlier: tuple[Variable, ...]
    ) -> Node:
        """`v` takes just the values that some DAG gives it after those of `earlier`."""
        self._count_tables(len(self._listed))
        taken: dict[tuple[str, ...], dict[str, None]] = {}
        for context in self._listed:
            taken.setdefault(tuple(context[t] for t in earlier), {})[context[v]] = None
        place = {state: number for number, state in enumerate(states)}
        tables = {
            key: Table(earlier, tuple(sorted(own, key=place.__getitem__)))
            for key, own in taken.items()
        }
        return Node(states, earlier, tables)

    def _listed_node(self, v: Variable) -> Node:
        m, states, named = self._m, self._states(v), self._contexts.variables
        if v not in self._changing:
            return Node(states, (), {(): Table(m.parents(v), states)})
        self._count_tables(len(self._listed))
        own = tuple(t for t in m.parents(v) if t in named)
        tables = [Table(m.parents(v, dag), states) for dag in range(len(self._listed))]
        for switches in (own, named, (self._choice,)):
            keys = [tuple(context[t] for t in switches) for context in self._listed]
            picked = dict(zip(keys, tables, strict=True))
            if [picked[key] for key in keys] == tables:
                break
        if not set(switches) <= set(own):
            self.notes.append(
                f"The parents of {v} do not follow its mixing parents, so a table of {v} holds in "
                "just those DAGs where it has the parents shown."
            )
        return Node(states, switches, picked)

    def _gated_node(self, v: Variable) -> Node:
        m, states = self._m, self._states(v)
        gates = [(u, tests) for u, head, tests in m.gates or () if head == v]
        switches = in_name_order({t for _, tests in gates for t in tests})
        self._count_tables(prod(len(m.mixing_values[t]) for t in switches))
        always = {t for t in m.parents(v) if t in m.mixing_values}
        tables = {}
        for values in product(*(m.mixing_values[t] for t in switches)):
            setting = dict(zip(switches, values, strict=True)).items()
            parents = always | {u for u, tests in gates if tests.items() <= setting}
            tables[values] = Table(in_name_order(parents), states)
        return Node(states, switches, tables)


def _read_states(m: Mixture, states: States) -> Callable[[Variable], tuple[str, ...]]:
    """The states of each variable that is not a mixing variable."""
    default, named = (2, states) if isinstance(states, Mapping) else (states, {})
    counts = {m.variable(name): count for name, count in named.items()}
    if mixing := counts.keys() & m.mixing_values.keys():
        raise QueryError(
            f"a mixing variable's states are its values in the model; leave out {listed(mixing)}"
        )
    for count in (default, *counts.values()):
        if not hasattr(count, "__index__") or isinstance(count, bool):
            raise ArgumentTypeError(
                f"states is a whole number, or maps variables to whole numbers, not {count!r}"
            )
        if count < 2:
            raise QueryError(f"a variable needs at least 2 states, not {count}")
        if count > MAX_STATES:
            raise LimitError(f"a variable may have at most {MAX_STATES} states, not {count}")
    return lambda v: tuple(map(str, range(counts.get(v, default))))
