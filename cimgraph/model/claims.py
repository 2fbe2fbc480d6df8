"""Claims about a model, as a tree. Each line of an `expect` block is one `Formula`.

The tree is data: `language` reads and writes it, `claims` decides it on a model, and `solver`
translates it. Every node has a `kind`, and the root has the `line` that it was read from.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from cimgraph.model.mixed_graph import Mark
from cimgraph.model.names import Variable

# For each kind of `Expectation`, where it can be asked. The first is the default.
PLACES = {
    "independent": ("mixture", "fused", "contextual", "distribution", "oracle", "sigma"),
    "ancestor": ("fused", "mixture"),
}
#: The algorithms of the catalogue, which is in a later layer. A test keeps the two the same.
ALGORITHM_NAMES = ("cim", "pc", "fci", "rfci", "cci", "cim_plus")


@dataclass(frozen=True)
class Expectation:
    """The claim `a _||_ b | given`, or `a ancestor of b`.

    Attributes:
        kind: "independent" or "ancestor".
        a: The variables on the left.
        b: The variables on the right.
        given: What an independence is conditioned on.
        where: The word after `in`. An independence is asked in "mixture" (the default), "fused",
            "contextual", "sigma", "distribution" or "oracle", which is M given the selection
            variables too. Ancestry is asked in "fused" (the default), or in "mixture" for within
            one DAG.
        negated: Whether `not` stands in front.
        line: The line of the model file, if it came from one.

    Examples:
        >>> Expectation("ancestor", ("A",), ("B",)).where
        'fused'
    """

    kind: Literal["independent", "ancestor"]
    a: tuple[Variable, ...]
    b: tuple[Variable, ...]
    given: tuple[Variable, ...] = ()
    where: str = ""
    negated: bool = False
    line: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not self.where:
            object.__setattr__(self, "where", PLACES[self.kind][0])


@dataclass(frozen=True)
class _Node:
    line: int | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class HasEdge(_Node):
    """The claim `a -> b`, or `a -> b in dag 0`.

    Attributes:
        a: The parent.
        b: The child.
        dag: The number of the DAG that holds the edge, or None for F.

    Examples:
        >>> HasEdge("A", "B", dag=0).kind
        'edge'
    """

    kind: ClassVar[str] = "edge"
    a: Variable
    b: Variable
    dag: int | None = None


@dataclass(frozen=True)
class Inseparable(_Node):
    """The claim `a inseparable from b`: no set of observed variables separates them in the oracle.

    Attributes:
        a: An observed variable.
        b: Another.

    Examples:
        >>> Inseparable("A", "B").kind
        'inseparable'
    """

    kind: ClassVar[str] = "inseparable"
    a: Variable
    b: Variable


@dataclass(frozen=True)
class MinimalSeparator(_Node):
    """The claim `given minimally separates a from b`: in the oracle, and no proper subset does.

    Attributes:
        a: An observed variable.
        b: Another.
        given: The separator: observed variables, or none.

    Examples:
        >>> MinimalSeparator("A", "C", ("B",)).given
        ('B',)
    """

    kind: ClassVar[str] = "minimal separator"
    a: Variable
    b: Variable
    given: tuple[Variable, ...] = ()


@dataclass(frozen=True)
class MarkedEdge(_Node):
    """The claim `a o-> b in fci`: an algorithm's output on the oracle has this edge.

    Attributes:
        a: An observed variable.
        b: Another.
        at_a: The mark at `a`, or None for `*`, which is any mark.
        at_b: The mark at `b`, likewise.
        algorithm: The algorithm's name, or "summary" for F*.

    Examples:
        >>> MarkedEdge("A", "B", None, Mark.ARROW, "fci").at_b.word
        'arrowhead'
    """

    kind: ClassVar[str] = "marked edge"
    a: Variable
    b: Variable
    at_a: Mark | None
    at_b: Mark | None
    algorithm: str

    def __post_init__(self) -> None:
        _spell_algorithm(self)


@dataclass(frozen=True)
class Sound(_Node):
    """The claim `fci is sound`: the algorithm's output on the oracle has no false mark.

    Attributes:
        algorithm: The algorithm's name.

    Examples:
        >>> Sound("cim").kind
        'sound'
    """

    kind: ClassVar[str] = "sound"
    algorithm: str

    def __post_init__(self) -> None:
        _spell_algorithm(self)


def _spell_algorithm(claim: MarkedEdge | Sound) -> None:
    """`cim-plus` and `cim_plus` are one algorithm, so their claims must be equal."""
    object.__setattr__(claim, "algorithm", claim.algorithm.replace("-", "_"))


@dataclass(frozen=True)
class Not(_Node):
    """The claim `not part`. A `not` right before an `Expectation` is read as its `negated`.

    Attributes:
        part: The claim that is denied.

    Examples:
        >>> Not(Sound("fci")).part
        Sound(algorithm='fci')
    """

    kind: ClassVar[str] = "not"
    part: Formula


@dataclass(frozen=True)
class And(_Node):
    """The claim that every part holds.

    Attributes:
        parts: Two claims or more.

    Examples:
        >>> len(And((Sound("cim"), Not(Sound("fci")))).parts)
        2
    """

    kind: ClassVar[str] = "and"
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class Or(_Node):
    """The claim that some part holds.

    Attributes:
        parts: Two claims or more.

    Examples:
        >>> len(Or((HasEdge("A", "B"), HasEdge("B", "A"))).parts)
        2
    """

    kind: ClassVar[str] = "or"
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class Implies(_Node):
    """The claim `premise implies conclusion`.

    Attributes:
        premise: The claim on the left.
        conclusion: The claim that must hold if the premise does.

    Examples:
        >>> Implies(HasEdge("A", "B"), Inseparable("A", "B")).conclusion
        Inseparable(a='A', b='B')
    """

    kind: ClassVar[str] = "implies"
    premise: Formula
    conclusion: Formula


Atom = Expectation | HasEdge | Inseparable | MinimalSeparator | MarkedEdge | Sound
Formula = Atom | Not | And | Or | Implies
"""Any claim about a model: a line of an `expect` block, or what `parse_claim` returns.

Examples:
    >>> import cimgraph as cg
    >>> isinstance(cg.parse_claim("not A ancestor of B", cg.parse("A -> B")), cg.Formula)
    True
"""


def atoms(claim: Formula) -> Iterator[Atom]:
    """The leaves of the tree, from left to right."""
    match claim:
        case Not(part):
            yield from atoms(part)
        case And(parts) | Or(parts):
            for part in parts:
                yield from atoms(part)
        case Implies(premise, conclusion):
            yield from atoms(premise)
            yield from atoms(conclusion)
        case _:
            yield claim
