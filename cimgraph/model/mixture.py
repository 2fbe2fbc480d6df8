"""A mixture of DAGs.

The process follows one DAG at a time. Which one depends on the *mixing variables*, which have no
parents and are independent of each other. Every variable is observed, latent or selected, and
each observed one was measured in some *wave*.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from cimgraph.display import Displayable
from cimgraph.errors import ArgumentTypeError, ModelError, QueryError
from cimgraph.model import building, printing
from cimgraph.model.bits import lowest
from cimgraph.model.claims import Formula
from cimgraph.model.contexts import Contexts, PerDag, as_value, describe
from cimgraph.model.foreign import own_latents, warn_of_ignored_roles
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.names import Edge, Variable, Variables, listed, several
from cimgraph.model.notes import Notes
from cimgraph.model.structure import GatedEdge, Structure
from cimgraph.model.waves import Waves, complete_waves, read_waves

MixingValues = Mapping[Any, Iterable[Any] | None]


class Mixture(Displayable):
    """An immutable mixture of DAGs.

    Two mixtures are equal when their variables, DAGs, contexts, roles and waves are.

    Args:
        dags: Edge lists, networkx DiGraphs, pgmpy DAGs, or `MixedGraph`s and results whose edges
            are all `-->`. One graph may stand alone. pgmpy's `latents` are latent here too.
        variables: Further variables, which need no edge.
        mixing: The mixing variables, or a mapping from each to its values. An edge out of one holds
            in every DAG. With several DAGs and no `mixing`, a latent `T` is added that points at
            each variable whose parents differ.
        contexts: The values of the mixing variables in each DAG.
        latent: The variables that are not measured. Mixing variables are latent by default.
        selection: The variables on which the sample was selected.
        observed_mixing: The mixing variables that are measured.
        waves: A number for each observed variable, or groups of them, earliest first.

    Attributes:
        observed: The observed variables, in name order. Mixing variables have a role too.
        latent: The latent variables, in name order.
        selection: The selection variables, in name order.
        waves: The wave of every observed variable.
        notes: What a model file says beyond the model: expectations, positions and labels.

    Raises:
        CycleError: One of the DAGs has a cycle.
        ModelError: The roles, contexts or waves do not fit, or an edge has no direction.
        ArgumentTypeError: A DAG, an edge or a name is of the wrong kind.
        LimitError: The model is past a limit on size.

    Examples:
        >>> m = Mixture([[("A", "B")], [("B", "A")]])
        >>> print(m)
        A mixture of 2 DAGs over 3 variables
        observed: A, B
        mixing: T (latent; values 0, 1)
        in every DAG: T -> A, T -> B
        DAG 0 (T=0): A -> B
        DAG 1 (T=1): B -> A
    """

    structure: Structure
    notes: Notes
    observed: tuple[Variable, ...]
    latent: tuple[Variable, ...]
    selection: tuple[Variable, ...]
    waves: Mapping[Variable, float]

    def __init__(
        self,
        dags: Iterable[Any],
        *,
        variables: Variables = (),
        mixing: Variables | MixingValues | None = None,
        contexts: Iterable[Mapping[Any, Any]] | None = None,
        latent: Variables = (),
        selection: Variables = (),
        observed_mixing: Variables = (),
        waves: Waves | None = None,
    ) -> None:
        dags = building.listed_dags(dags)
        structure = building.from_dags(dags, variables, mixing, contexts)
        if hidden := own_latents(dags):
            # A role that the caller gives comes first.
            selection, observed_mixing = list(several(selection)), list(several(observed_mixing))
            given = structure.names.resolve_all([*selection, *observed_mixing])
            latent = [*several(latent), *set(structure.names.resolve_all(hidden)).difference(given)]
        self._assemble(structure, Notes(), latent, selection, observed_mixing, waves)
        warn_of_ignored_roles(dags, self.observed)

    @classmethod
    def from_gates(
        cls,
        edges: Iterable[Sequence[Any]],
        *,
        mixing: MixingValues | Variables,
        variables: Variables = (),
        latent: Variables = (),
        selection: Variables = (),
        observed_mixing: Variables = (),
        waves: Waves | None = None,
    ) -> Mixture:
        """One DAG for each combination of mixing values, in the order of `itertools.product`.

        A gate makes its variables parents of the edge's head. An edge that is listed twice holds
        where either gate does.

        Args:
            edges: Each is `(u, v)`, or `(u, v, {"T": 0})` to hold only where all the tests do.
            mixing: A mapping from each mixing variable to its values, or just the variables, which
                then have the values 0 and 1.
            variables: As for `Mixture`.
            latent: As for `Mixture`.
            selection: As for `Mixture`.
            observed_mixing: As for `Mixture`.
            waves: As for `Mixture`.

        Returns:
            The model. Its DAGs are never listed, so there may be a million.

        Raises:
            ModelError: A gate tests for a value that its variable lacks, or as for `Mixture`.

        Examples:
            >>> m = Mixture.from_gates([("A", "B", {"T": 1})], mixing={"T": [0, 1]})
            >>> m.dags
            [(('T', 'B'),), (('A', 'B'), ('T', 'B'))]
        """
        structure = building.from_gates(edges, variables, mixing)
        return cls.__new__(cls)._assemble(
            structure, Notes(), latent, selection, observed_mixing, waves
        )

    def with_roles(
        self,
        *,
        latent: Variables = (),
        selection: Variables = (),
        observed_mixing: Variables = (),
        waves: Waves | None = None,
    ) -> Mixture:
        """The same DAGs with these roles and waves in place of all the old ones.

        Args:
            latent: The variables that are not measured.
            selection: The variables on which the sample was selected.
            observed_mixing: The mixing variables that are measured.
            waves: A number for each observed variable, or groups of them, earliest first.

        Returns:
            A new model. A role or wave that is not given again is forgotten.

        Raises:
            UnknownVariableError: A name is not in the model.
            ModelError: A variable has two roles, or only some observed variables have a wave.

        Examples:
            >>> m = Mixture([[("A", "B"), ("B", "C")]], latent="A")
            >>> m.with_roles(selection="C").observed
            ('A', 'B')
        """
        return Mixture.__new__(Mixture)._assemble(
            self.structure, self.notes, latent, selection, observed_mixing, waves
        )

    def with_waves(self, waves: Waves | None) -> Mixture:
        """The same model with other waves.

        Args:
            waves: A number for each observed variable, or groups of them, earliest first. None
                puts them all in one wave.

        Returns:
            A new model.

        Raises:
            UnknownVariableError: A name is not in the model.
            ModelError: Only some observed variables have a wave.

        Examples:
            >>> dict(Mixture([[("A", "B")]]).with_waves([["A"], ["B"]]).waves)
            {'A': 1, 'B': 2}
        """
        return self.with_roles(
            latent=self.latent,
            selection=self.selection,
            observed_mixing=self.observed_mixing,
            waves=waves,
        )

    def with_notes(self, notes: Notes) -> Mixture:
        """The same model with other expectations and drawing options.

        Args:
            notes: The `notes` of a model with the same variables.

        Returns:
            A new model. It equals this one, since notes are not compared.

        Examples:
            >>> import cimgraph as cg
            >>> placed = cg.parse('A [pos="0,1"]  A -> B')
            >>> Mixture([[("B", "A")]]).with_notes(placed.notes).positions
            {'A': (0.0, 1.0)}
        """
        other = Mixture.__new__(Mixture)
        vars(other).update(vars(self), notes=notes)
        return other

    def expecting(self, expectations: Iterable[Formula]) -> Mixture:
        """The same model with these expectations in place of its own.

        Args:
            expectations: Claims, such as those that `parse_claim` returns.

        Returns:
            A new model. `check_expectations` decides the claims, and `dumps` writes them.

        Examples:
            >>> import cimgraph as cg
            >>> m = Mixture([[("A", "B")]])
            >>> m = m.expecting([cg.parse_claim("A ancestor of B", m)])
            >>> [outcome.holds for outcome in cg.check_expectations(m)]
            [True]
        """
        return self.with_notes(replace(self.notes, expectations=tuple(expectations)))

    def _assemble(
        self,
        structure: Structure,
        notes: Notes,
        latent: Variables,
        selection: Variables,
        observed_mixing: Variables,
        waves: Waves | None,
    ) -> Mixture:
        names = structure.names
        hidden, selected, shown = map(names.positions, (latent, selection, observed_mixing))
        for clash, complaint in (
            (shown - structure.mixing, "in observed_mixing but not among the mixing variables"),
            (hidden & selected - structure.mixing, "both latent and selected"),
            (shown & selected, "both observed and selected"),
        ):
            if clash:
                raise ModelError(f"{listed(names.at(clash))} cannot be {complaint}")
        hidden = (hidden | structure.mixing) - shown - selected
        observed = names.at(set(range(len(names.variables))) - hidden - selected)
        given = read_waves(waves, names)
        complete = complete_waves(given, observed, structure.values)
        if unobserved := {v: wave for v, wave in given.items() if v not in complete}:
            # No algorithm sees these waves, but a picture can use them.
            options = dict(notes.variables)
            for v, wave in unobserved.items():
                options[v] = FrozenDict({**options.get(v, {}), "wave": str(wave)})
            notes = replace(notes, variables=FrozenDict(options))
        vars(self).update(
            structure=structure,
            notes=notes,
            observed=observed,
            latent=names.at(hidden),
            selection=names.at(selected),
            waves=FrozenDict(complete),
        )
        return self

    @property
    def variables(self) -> tuple[Variable, ...]:
        """All the variables, mixing ones included, in name order."""
        return self.structure.names.variables

    @property
    def mixing(self) -> tuple[Variable, ...]:
        """The mixing variables: in the order given for a gated model, else in name order."""
        return tuple(self.structure.values)

    @property
    def mixing_values(self) -> Mapping[Variable, tuple[str, ...]]:
        """The values of each mixing variable, as text: 0 and 1 where nothing says otherwise."""
        return self.structure.values

    @property
    def observed_mixing(self) -> tuple[Variable, ...]:
        """The mixing variables that are observed."""
        return tuple(t for t in self.mixing if t in self.waves)

    @property
    def dags(self) -> Sequence[tuple[Edge, ...]]:
        """The edges of each DAG, made on demand."""
        held = list(zip(self.edges, self.structure.edge_dags.values(), strict=True))
        return PerDag(
            self.structure.dag_count, lambda dag: tuple(e for e, dags in held if dags >> dag & 1)
        )

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges of F: those that some DAG holds."""
        variables = self.variables
        return tuple((variables[u], variables[v]) for u, v in self.structure.edge_dags)

    @property
    def shared_edges(self) -> tuple[Edge, ...]:
        """The edges that every DAG holds."""
        held = zip(self.edges, self.structure.edge_dags.values(), strict=True)
        return tuple(edge for edge, dags in held if dags == self.structure.every)

    @property
    def gates(self) -> tuple[GatedEdge, ...] | None:
        """Each `(u, v, tests)` of a gated model; None for a list of DAGs."""
        return self.structure.gates

    @property
    def contexts(self) -> Contexts | None:
        """The mixing values of each DAG, or None where the model leaves them open."""
        return self.structure.contexts

    @property
    def expectations(self) -> tuple[Formula, ...]:
        """The lines of the model file's `expect` block."""
        return self.notes.expectations

    @property
    def positions(self) -> dict[Variable, tuple[float, float]]:
        """Where the model file puts variables with `pos`. As in dagitty, y grows downwards."""
        pairs = {
            v: own["pos"].split(",") for v, own in self.notes.variables.items() if "pos" in own
        }
        return {v: (float(x), float(y)) for v, (x, y) in pairs.items()}

    def variable(self, name: Variable) -> Variable:
        """The variable as this model spells it.

        Args:
            name: A variable. An int and its text name the same one.

        Returns:
            The member of `variables`.

        Raises:
            UnknownVariableError: The model has no such variable.

        Examples:
            >>> Mixture([[(1, 2)]]).variable("1")
            1
        """
        return self.structure.names.resolve(name)

    def parents(self, variable: Variable, dag: int | None = None) -> tuple[Variable, ...]:
        """The parents of a variable in one DAG, or by default in F.

        Args:
            variable: The child.
            dag: The index of a DAG, from 0.

        Returns:
            The parents in name order, mixing variables included.

        Raises:
            UnknownVariableError: The model has no such variable.
            QueryError: The model has no such DAG.

        Examples:
            >>> m = Mixture([[("A", "B")], [("B", "A")]])
            >>> m.parents("B"), m.parents("B", dag=1)
            (('A', 'T'), ('T',))
        """
        names, v = self.structure.names, self.structure.names.position(variable)
        if dag is None:
            return names.at(u for u, _ in self.structure.parents[v])
        return names.at(self.structure.parents_in(v, self.check_dag(dag)))

    def check_dag(self, dag: int) -> int:
        """Return `dag` if it is the index of one of the DAGs."""
        if not isinstance(dag, int) or not 0 <= dag < self.structure.dag_count:
            last = self.structure.dag_count - 1
            raise QueryError(f"there is no DAG {dag!r}; they are numbered 0 to {last}")
        return dag

    def dag_name(self, dag: int) -> str:
        """The name by which answers refer to a DAG.

        Args:
            dag: The index of the DAG, from 0.

        Returns:
            Its number, with its mixing values where the model gives them.

        Raises:
            QueryError: The model has no such DAG.

        Examples:
            >>> Mixture([[("A", "B")], [("B", "A")]]).dag_name(1)
            'DAG 1 (T=1)'
        """
        return self.structure.dag_name(self.check_dag(dag))

    def require_contexts(self, purpose: str) -> Contexts:
        """The contexts, or an error which says that `purpose` needs them."""
        if self.contexts is None:
            raise QueryError(
                f"{purpose} needs to know the mixing values of each DAG, and this model leaves "
                "them open: give contexts=[...], or write dag [T1=0, T2=1] { ... } in a file"
            )
        return self.contexts

    def dag_where(self, tests: Mapping[Any, Any]) -> int | None:
        """The first DAG in which the mixing variables have these values.

        Args:
            tests: A value for each of some mixing variables.

        Returns:
            The index of that DAG, or None if no DAG has these values together.

        Raises:
            UnknownVariableError: A name is not in the model.
            QueryError: A name is no mixing variable, a value is not one of its own, or the model
                does not say which values each DAG has.

        Examples:
            >>> Mixture([[("A", "B")], [("B", "A")]]).dag_where({"T": 1})
            1
        """
        wanted = {self.variable(t): as_value(value) for t, value in tests.items()}
        if any(value not in self.mixing_values.get(t, ()) for t, value in wanted.items()):
            raise QueryError(f"{describe(wanted)} are not values of mixing variables")
        dags = self.require_contexts("finding a DAG by its context").dags_where(wanted)
        return lowest(dags) if dags else None

    def _identity(self) -> tuple[Any, ...]:
        return (
            *(tuple(map(str, part)) for part in (self.variables, self.latent, self.selection)),
            tuple(self.waves.values()),
            frozenset((str(t), frozenset(own)) for t, own in self.mixing_values.items()),
            self.structure.dag_count,
            tuple(self.structure.edge_dags.items()),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mixture):
            return NotImplemented
        if self._identity() != other._identity():
            return False
        if self.contexts is None or other.contexts is None:
            return self.contexts is other.contexts
        return self.contexts.same_as(other.contexts)

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(
            "a Mixture is immutable; with_roles and with_notes make changed copies"
        )

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        return printing.as_python(self)

    def __str__(self) -> str:
        return printing.as_text(self)


def structure_of(m: Mixture) -> Structure:
    """The structure of `m`, or a clear error if `m` is no mixture."""
    if not isinstance(m, Mixture):
        raise ArgumentTypeError(
            f"expected a Mixture, not {type(m).__name__}; make one with Mixture, load or example"
        )
    return m.structure
