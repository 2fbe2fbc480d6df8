"""The answer to an exact query, and its reason in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log10
from typing import Literal

from cimgraph.display import Displayable
from cimgraph.exact.notation import LATEX, TEXT, Argument, Notation
from cimgraph.exact.proof import Case, Factor, Proof, Sum, Term
from cimgraph.exact.witness import Witness
from cimgraph.model.names import Variable, braced, listed


@dataclass(frozen=True, repr=False)
class ExactResult(Displayable):
    """Whether `a` and `b` are independent given `given` in every distribution, and why.

    The result is true when `independent` is.

    Attributes:
        a: One side of the query.
        b: The other side.
        given: The conditioning set.
        witness: For a dependence, a distribution that shows it.
        proof: For an independence, its proof, unless that would be too large.
        error_bound: Where there is neither, a bound on the chance that random evaluation missed a
            dependence; otherwise 0.
        notes: How a model that breaks a premise was read.

    Examples:
        >>> from cimgraph import example, exact_independence
        >>> result = exact_independence(example("mixture-vs-fused"), "X1", "X3")
        >>> result.independent, result.basis
        (True, 'proof')
    """

    a: tuple[Variable, ...]
    b: tuple[Variable, ...]
    given: tuple[Variable, ...]
    witness: Witness | None = None
    proof: Proof | None = None
    error_bound: Fraction = Fraction(0)
    notes: tuple[str, ...] = ()

    @property
    def independent(self) -> bool:
        """The verdict."""
        return self.witness is None

    @property
    def basis(self) -> Literal["witness", "proof", "random evaluation"]:
        """What the verdict rests on."""
        return "witness" if self.witness else "proof" if self.proof else "random evaluation"

    def latex(self) -> str:
        """The verdict and its reason, in LaTeX.

        Returns:
            Paragraphs to paste into a document that loads amsmath.

        Examples:
            >>> import cimgraph as cg
            >>> print(cg.exact_independence(cg.parse("A -> B -> C"), "A", "C", "B").latex())
            A and C are independent given ...
        """
        return self._write(LATEX)

    def __bool__(self) -> bool:
        return self.independent

    def __str__(self) -> str:
        return self._write(TEXT)

    def __repr__(self) -> str:
        return f"<ExactResult by {self.basis}: {self._verdict()}>"

    def _verdict(self) -> str:
        a, b = (braced(side) if len(side) > 1 else listed(side) for side in (self.a, self.b))
        given = f" given {braced(self.given)}" if self.given else ""
        if self.independent:
            return f"{a} and {b} are independent{given} in every distribution of the model"
        return f"{a} and {b} are dependent{given} in some distributions of the model"

    def _write(self, n: Notation) -> str:
        lines = [n.words(line) for line in (f"{self._verdict()}.", *self.notes)]
        if self.witness:
            lines += _witness_lines(self.witness, n)
        elif self.proof:
            lines += self._proof_lines(self.proof, n)
        else:
            digits = ceil(log10(self.error_bound.numerator) - log10(self.error_bound.denominator))
            lines += [
                "This rests on random evaluation, not on a proof, which would be too large.",
                "The equation held exactly at random rational points. The chance of that, were it "
                f"no identity, is at most 1e{digits}.",
            ]
        return "\n".join(lines)

    def _proof_lines(self, proof: Proof, n: Notation) -> Iterator[str]:
        yield "Proof. Sum out the other variables; a table that nothing else reads sums to 1."
        for case in proof.cases:
            variables = [(v, case.context.get(v)) for v in (*self.a, *self.b, *self.given)]
            left = n.probability(variables)
            if case.expanded:
                yield f"Write {n.inline(left)} as a polynomial in the conditional probabilities."
            else:
                yield n.display(_formula(left, case, n))
        minor = n.inline("f(a, b) f(a', b') - f(a, b') f(a', b)")
        a, b = (n.words(listed(side)) for side in (self.a, self.b))
        which = (
            "each polynomial or factor" if any(c.expanded for c in proof.cases) else "each factor"
        )
        f, of_a, of_b = map(n.inline, ("f", "a, a'", "b, b'"))
        yield f"For {which} {f}, and any values {of_a} of {a} and {of_b} of {b},"
        yield f"{minor} expands to the zero polynomial."
        yield "So the same holds for the whole product, and that is independence."


def _witness_lines(witness: Witness, n: Notation) -> Iterator[str]:
    yield "Witness. Take these probabilities. The last state has the rest; other rows are free."
    yield n.display(
        [
            f"{n.probability([(row.variable, state)], row.given)} = {n.fraction(probability)}"
            for row, probabilities in witness.tables.items()
            # A row with one possible state is shown too.
            for state, probability in zip(
                row.states[:-1] or row.states, probabilities, strict=False
            )
        ]
    )
    a, b, given = (side.items() for side in (witness.a, witness.b, witness.given))
    yield "Then the two sides differ:"
    yield n.display(
        [
            f"{n.probability([*a, *b], given)} = {n.fraction(witness.joint)}",
            f"{n.probability(a, given)} {n.probability(b, given)} = "
            f"{n.times.join(map(n.fraction, witness.marginals))} = {n.fraction(witness.product)}",
        ]
    )


def _formula(left: str, case: Case, n: Notation) -> list[str]:
    """The product of the factors, and then each factor that has several terms."""
    shown: list[str] = []
    definitions: list[str] = []
    named = 0
    for factor in case.factors:
        if factor.whole:
            shown.append(_sum(factor.whole, n))
        else:
            named += 1
            shown.append(_call(n.function(named), factor, (), n))
            definitions += _definition(n.function(named), factor, n)
    return [f"{left} = {' '.join(shown) or 0}", *definitions]


def _definition(name: str, factor: Factor, n: Notation) -> Iterator[str]:
    for setting, terms in factor.terms.items():
        first, *rest = [_term(term, n) for term in terms] or ["0"]
        yield f"{_call(name, factor, setting, n)} = {first}"
        yield from map(n.continued, rest)


def _call(name: str, factor: Factor, setting: Iterable[Argument], n: Notation) -> str:
    values = dict(setting)
    return f"{name}({n.arguments((v, values.get(v)) for v in factor.arguments)})"


def _term(term: Term, n: Notation) -> str:
    return " ".join(_sum(part, n) for part in term) or "1"


def _sum(part: Sum, n: Notation) -> str:
    tables = " ".join(n.probability(table[:1], table[1:]) for table in part.tables)
    return n.sum(part.over, tables) if part.over else tables
