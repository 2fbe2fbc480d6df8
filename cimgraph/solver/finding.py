"""What `find_model` returns, and how it reads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cimgraph.language.writer import dumps, spell_expectation
from cimgraph.model.claims import Formula
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import listed
from cimgraph.solver.reading import dag_numbers
from cimgraph.spaces.scope import Scope


@dataclass(frozen=True, repr=False)
class Finding:
    """One of three answers: a model, none in the scope, or out of time. `str` gives it in words.

    Attributes:
        spec: The specification.
        scope: The scope that was searched, with every bound filled in.
        mixtures: The models found, smallest first. Each carries the specification's lines.
        smallest: Whether no other model in the scope was left out that is smaller than these.
        exhausted: Whether the whole scope was searched, and holds no model but these. A model to
            which a variable is added on no edge does not count.
        timed_out: Whether the time ran out before the search, or the conflict, was finished.
        conflict: With no model, lines that have none together. Unless `timed_out`, they have one
            as soon as any is dropped. Empty if the specification has none even without its lines.
        obstacle: In that last case, the reason.

    Examples:
        >>> from cimgraph import find_model, parse
        >>> found = find_model(parse("dag { A B } expect { A -> B; A _||_ B }"))
        >>> found.mixture, found.exhausted, len(found.conflict)
        (None, True, 2)
    """

    spec: Mixture
    scope: Scope
    mixtures: tuple[Mixture, ...] = ()
    smallest: bool = False
    exhausted: bool = False
    timed_out: bool = False
    conflict: tuple[Formula, ...] = ()
    obstacle: str | None = None

    @property
    def mixture(self) -> Mixture | None:
        """The first model. None means that there is none only if `exhausted`."""
        return self.mixtures[0] if self.mixtures else None

    @property
    def status(self) -> str:
        """Which answer this is: "found", "none" or "timeout"."""
        return "found" if self.mixtures else "none" if self.exhausted else "timeout"

    def model_files(self) -> list[str]:
        """The text of each model, under comments that say how small it is.

        Returns:
            One `.dag` file for each of `mixtures`, as `cimgraph find -o` saves it.

        Examples:
            >>> from cimgraph import find_model, parse
            >>> (text,) = find_model(parse("dag { A B } expect { A -> B }")).model_files()
            >>> text.splitlines()[0]
            '# A smallest model: 2 variables, 1 DAG, 1 edge'
        """
        texts = []
        for number, m in enumerate(self.mixtures, 1):
            if not self.smallest:
                title = "A model, not known to be the smallest"
                title += " (the time ran out)" * self.timed_out
            else:
                title = "A smallest model" if number == 1 else f"Model {number}, in order of size"
            counts = (len(m.variables), "variable"), (len(m.dags), "DAG"), (len(m.edges), "edge")
            size = ", ".join(f"{n} {noun}{'s' * (n != 1)}" for n, noun in counts)
            added = {*map(str, m.variables)} - {*map(str, self.spec.variables)}
            size += f"; {listed(added)} added" * bool(added)
            texts.append(f"# {title}: {size}\n# Scope: {self.scope}\n{dumps(m)}")
        return texts

    def __str__(self) -> str:
        if self.mixtures:
            last = "# The scope has no other model.\n" * self.exhausted
            last += "# The time ran out before more were found.\n" * (
                self.timed_out and self.smallest
            )
            return "\n".join(self.model_files()) + last
        if not self.exhausted:
            return f"Out of time: there may or may not be a model.\nScope: {self.scope}"
        lines = ["There is no model in this scope.", f"Scope: {self.scope}"]
        if self.obstacle:
            return "\n".join([*lines, self.obstacle])
        lines += self._assumptions()
        if self.timed_out:
            lines.append(
                "These lines conflict. The time ran out before each was shown to be needed:"
            )
        elif len(self.conflict) == 1:
            lines.append("This line cannot be met:")
        else:
            lines.append("These lines conflict, and with any one dropped the rest have a model:")
        for claim in self.conflict:
            place = f"line {claim.line}: " if claim.line else ""
            lines.append(f"  {place}{spell_expectation(claim)}")
        return "\n".join(lines)

    def _assumptions(self) -> Iterator[str]:
        """What the search took for granted, beyond the scope."""
        if not self.scope.single_dag:
            yield "An added mixing variable has two values or more."
            if self.scope.observed_mixing and len(set(self.spec.waves.values())) > 1:
                yield "If it is observed, it is in the first wave."
        if last := max(dag_numbers(self.conflict), default=0):
            yield f"A line names DAG {last}, so a model needs {last + 1} DAGs or more."

    def __repr__(self) -> str:
        words = {"found": f"{len(self.mixtures)} found", "none": "none", "timeout": "out of time"}
        return f"<Finding: {words[self.status]}; scope: {self.scope}>"
