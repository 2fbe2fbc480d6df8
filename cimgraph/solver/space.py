"""The mixtures of one layout that extend a specification: as facts, and back from an answer."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain, count, islice, product

from cimgraph.model.building import free_name
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.solver.layouts import Layout, space_rules
from cimgraph.solver.program import Answer, Fact
from cimgraph.spaces.scope import Scope

#: An edge of one DAG, in numbers: the DAG, the parent and the child.
Arc = tuple[int, int, int]


class Space:
    """Variables are numbered with the specification's first, and DAGs as their contexts count."""

    def __init__(self, spec: Mixture, layout: Layout, scope: Scope) -> None:
        self.spec, self.layout, self.scope = spec, layout, scope
        self.names: list[Variable] = list(spec.variables)
        self.hidden = [self._add("L") for _ in range(layout.hidden)]
        self.added_mixing = [self._add("T") for _ in layout.observed]
        self._numbers = {str(name): v for v, name in enumerate(self.names)}
        self.mixing = [*map(self.number, spec.mixing), *self.added_mixing]
        self.ordinary = [v for v in range(len(self.names)) if v not in self.mixing]
        shown = [t for t, seen in zip(self.added_mixing, layout.observed, strict=True) if seen]
        self.observed = [*map(self.number, spec.observed), *shown]
        self.contexts = list(product(*map(range, layout.values)))
        self.dags = range(len(self.contexts))
        self.rules = space_rules(len(self.ordinary), len(self.mixing), len(self.dags))
        self._values = self._value_names()
        #: Whether some mixing variable has only one value.
        self.constant_mixing = any(
            len(own) < 2 for own in {**spec.mixing_values, **self._values}.values()
        )
        written = {tuple(own.items()): dag for dag, own in enumerate(spec.contexts or ())}
        named = spec.require_contexts("the solver").variables
        #: For each DAG, the one of the specification that it extends, if there is one.
        self.extends = [
            written.get(tuple((t, self._context(dag)[t]) for t in named)) for dag in self.dags
        ]
        self.kept = {
            (dag, self.number(u), self.number(v)) for dag in self.dags for u, v in self._kept(dag)
        }

    def number(self, variable: Variable) -> int:
        """The number of a variable."""
        return self._numbers[str(variable)]

    def _add(self, letter: str) -> int:
        self.names.append(_unused(letter, self.names))
        return len(self.names) - 1

    def _value_names(self) -> dict[Variable, tuple[str, ...]]:
        """The values of each mixing variable that the contexts name."""
        named = self.spec.require_contexts("the solver").variables
        found = {}
        for t, wanted in zip(self.mixing, self.layout.values, strict=True):
            own = self.spec.mixing_values.get(self.names[t], ())
            if wanted > 1 or self.names[t] in named:
                new = (text for text in map(str, count(len(own))) if text not in own)
                found[self.names[t]] = tuple(islice(chain(own, new), wanted))
        return found

    def _context(self, dag: int) -> dict[Variable, str]:
        places = zip((self.names[t] for t in self.mixing), self.contexts[dag], strict=True)
        return {t: self._values[t][place] for t, place in places if t in self._values}

    def _kept(self, dag: int) -> Collection[tuple[Variable, Variable]]:
        if (own := self.extends[dag]) is not None:
            return self.spec.dags[own]
        context = self._context(dag).items()
        gated = [(u, v) for u, v, tests in self.spec.gates or () if tests.items() <= context]
        return [*self.spec.shared_edges, *gated]

    def arcs(self) -> list[Arc]:
        """Every edge that a model could have. One from a mixing variable stands once, in DAG 0."""
        inner = [(d, u, v) for d in self.dags for u in self.ordinary for v in self.ordinary]
        return [(0, t, v) for t in self.mixing for v in self.ordinary] + [
            (d, u, v) for d, u, v in inner if u != v
        ]

    def facts(self) -> Iterator[Fact]:
        """The input of `mixtures.lp`."""
        yield from (("ordinary", v) for v in self.ordinary)
        yield from (("mixing", t) for t in self.mixing)
        yield from (("dag", dag) for dag in self.dags)
        yield from (("kept", *arc) for arc in sorted(self.kept))
        number = {context: dag for dag, context in enumerate(self.contexts)}
        for (context, dag), (place, t) in product(number.items(), enumerate(self.mixing)):
            after = (*context[:place], context[place] + 1, *context[place + 1 :])
            if after in number:
                yield from [("differ", dag, number[after], t), ("differ", number[after], dag, t)]
        waves = sorted(set(self.spec.waves.values()))
        for v in self.observed:
            wave = self.spec.waves.get(self.names[v])
            yield "wave", v, 0 if wave is None else waves.index(wave)
        yield from (("selected", self.number(v)) for v in self.spec.selection)
        if self.scope.selection:
            for v in (*self.hidden, *self.added_mixing):
                if v not in self.observed:
                    yield "may_select" if self.scope.latent or v in self.mixing else "selected", v
        if self.scope.cycles is not None:
            yield "cycles", self.scope.cycles

    def numbering(self, wanted: Collection[int]) -> Iterator[Fact]:
        """The facts by which the solver gives DAGs the numbers that claims name."""
        own = len(self.spec.dags)
        for k in sorted({*range(own), *wanted} if wanted else ()):
            if k < len(self.dags):
                yield from (
                    ("may_number", k, dag)
                    for dag in self.dags
                    if k >= own or self.extends[dag] == k
                )

    def model(self, answer: Answer) -> Mixture:
        """The mixture that an answer describes."""
        names, selected = list(self.names), {v for (v,) in answer.get("selected", ())}
        for v in self.hidden:
            names[v] = ""
        for v in self.hidden:
            names[v] = _unused("S" if v in selected else "L", names)
        dags: list[list[tuple[Variable, Variable]]] = [[] for _ in self.dags]
        for dag, u, v in answer.get("edge", ()):
            dags[dag].append((names[u], names[v]))
        causes: dict[tuple[int, int], Variable] = {}
        for dag, u, v in sorted(answer.get("confounded", ())):
            if (u, v) not in causes:
                causes[u, v] = free_name(f"U_{names[u]}_{names[v]}", set(map(str, names)))
                names.append(causes[u, v])
            dags[dag] += [(causes[u, v], names[u]), (causes[u, v], names[v])]
        order = self._order({pair[0]: pair[1] for pair in answer.get("numbered", ())})
        contexts = self._counted_up([self._context(dag) for dag in order])
        unobserved = set(range(len(names))) - {*self.observed, *selected}
        return Mixture(
            [dags[dag] for dag in order],
            variables=names,
            mixing={**self.spec.mixing_values, **self._values},
            contexts=contexts,
            latent=[names[v] for v in unobserved],
            selection=[names[v] for v in selected],
            observed_mixing=[names[t] for t in self.mixing if t in self.observed],
            waves=self.spec.waves,
        )

    def _counted_up(self, contexts: list[dict[Variable, str]]) -> list[dict[Variable, str]]:
        """Rename the added values to come in order, so that DAG 2 is not the one with T=0."""
        for t, values in self._values.items():
            added = values[len(self.spec.mixing_values.get(t, ())) :]
            met = dict.fromkeys(context[t] for context in contexts if context[t] in added)
            renamed = dict(zip(met, added, strict=True))
            contexts = [{**context, t: renamed.get(context[t], context[t])} for context in contexts]
        return contexts

    def _order(self, numbered: dict[int, int]) -> list[int]:
        """The DAGs as they are written: the specification's keep their numbers."""
        numbered = numbered or {k: self.extends.index(k) for k in range(len(self.spec.dags))}
        rest = (dag for dag in self.dags if dag not in numbered.values())
        return [numbered[k] if k in numbered else next(rest) for k in self.dags]


def _unused(letter: str, names: Collection[Variable]) -> str:
    """`L`, or the first of `L2`, `L3`, ... that is free."""
    return next(
        name for n in count(1) if (name := f"{letter}{n}" if n > 1 else letter) not in names
    )
