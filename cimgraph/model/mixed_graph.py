"""Mixed graphs: what discovery algorithms return.

Each end of an edge carries a mark. On the edge between u and v, the paper's List 2 reads an
arrowhead at v as "v is not an ancestor of u in F", and a tail at v as "v is an ancestor in F of u
or of a selection variable". A circle claims nothing.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import TYPE_CHECKING, Protocol

from cimgraph.display import Displayable
from cimgraph.errors import ArgumentTypeError, ModelError, NotFoundError
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.names import Edge, Names, Variable, Variables, several

if TYPE_CHECKING:
    import networkx as nx


class Mark(str, Enum):
    """The mark at one end of an edge. Below, it is at v on the edge between u and v.

    Attributes:
        TAIL: v is an ancestor in F of u, or of a selection variable.
        ARROW: v is not an ancestor of u in F.
        CIRCLE: No claim is made.

    Examples:
        >>> Mark(">").word
        'arrowhead'
    """

    TAIL = "-"
    ARROW = ">"
    CIRCLE = "o"

    @property
    def word(self) -> str:
        """`tail`, `arrowhead` or `circle`."""
        return "arrowhead" if self is Mark.ARROW else self.name.lower()

    def __str__(self) -> str:
        return self.value


def _as_mark(mark: Mark | str) -> Mark:
    try:
        return Mark(mark)
    except ValueError:
        raise ModelError(
            f"{mark!r} is not a mark; use Mark.TAIL, Mark.ARROW or Mark.CIRCLE ('-', '>', 'o')"
        ) from None


class MixedGraph(Displayable):
    """A graph with at most one edge between two variables, and a mark at each end of it.

    Args:
        variables: The variables. The graph starts with no edges.

    Raises:
        ArgumentTypeError: A variable is neither a string nor an int.
        ModelError: A name is blank, or has a control character.

    Examples:
        >>> g = MixedGraph(["a", "b", "c"])
        >>> g.add_edge("b", "a", Mark.CIRCLE, Mark.ARROW)
        >>> g.mark("b", "a")
        <Mark.ARROW: '>'>
        >>> print(g)
        b o-> a
    """

    #: "latent" or "selected", for each variable that was so marked in the text it was read from.
    written_roles: Mapping[Variable, str] = FrozenDict()

    def __init__(self, variables: Variables) -> None:
        self.names = Names(several(variables))
        # _marks[u][v] is the mark at v, by position.
        self._marks: list[dict[int, Mark]] = [{} for _ in self.names.variables]

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables, in name order."""
        return self.names.variables

    def add_edge(
        self,
        u: Variable,
        v: Variable,
        at_u: Mark | str = Mark.CIRCLE,
        at_v: Mark | str = Mark.CIRCLE,
    ) -> None:
        """Join two variables, in place of any edge between them.

        Args:
            u: One end.
            v: The other end.
            at_u: The mark at `u`: a `Mark`, or one of `"-"`, `">"` and `"o"`.
            at_v: The mark at `v`.

        Raises:
            UnknownVariableError: A name is not in the graph.
            ModelError: The two ends are the same, or a mark is not one of the three.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", "-", ">")
            >>> print(g)
            a --> b
        """
        i, j = self.names.position(u), self.names.position(v)
        if i == j:
            raise ModelError(f"an edge cannot join {u} to itself")
        self._marks[j][i], self._marks[i][j] = _as_mark(at_u), _as_mark(at_v)

    def remove_edge(self, u: Variable, v: Variable) -> None:
        """Delete the edge between two variables.

        Args:
            u: One end.
            v: The other end.

        Raises:
            NotFoundError: There is no such variable or edge.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b")
            >>> g.remove_edge("b", "a")
            >>> print(g)
            (no edges)
        """
        i, j = self._edge(u, v)
        del self._marks[i][j], self._marks[j][i]

    def adjacent(self, u: Variable, v: Variable) -> bool:
        """Whether an edge joins two variables.

        Args:
            u: One variable.
            v: The other.

        Returns:
            True if there is an edge, whatever its marks.

        Raises:
            UnknownVariableError: A name is not in the graph.

        Examples:
            >>> g = MixedGraph(["a", "b", "c"])
            >>> g.add_edge("a", "b")
            >>> g.adjacent("b", "a"), g.adjacent("a", "c")
            (True, False)
        """
        return self.names.position(v) in self._marks[self.names.position(u)]

    def neighbours(self, u: Variable) -> tuple[Variable, ...]:
        """The variables that an edge joins to `u`.

        Args:
            u: A variable.

        Returns:
            Its neighbours, in name order.

        Raises:
            UnknownVariableError: `u` is not in the graph.

        Examples:
            >>> g = MixedGraph(["a", "b", "c"])
            >>> g.add_edge("a", "b")
            >>> g.neighbours("b")
            ('a',)
        """
        return self.names.at(self._marks[self.names.position(u)])

    def mark(self, u: Variable, v: Variable) -> Mark | None:
        """The mark at `v` on the edge between `u` and `v`.

        Args:
            u: The far end.
            v: The end whose mark is wanted.

        Returns:
            The mark, or None if there is no such edge.

        Raises:
            UnknownVariableError: A name is not in the graph.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", "-", ">")
            >>> g.mark("a", "b"), g.mark("b", "a")
            (<Mark.ARROW: '>'>, <Mark.TAIL: '-'>)
        """
        return self._marks[self.names.position(u)].get(self.names.position(v))

    def set_mark(self, u: Variable, v: Variable, mark: Mark | str) -> None:
        """Put a mark at `v` on the edge between `u` and `v`.

        Args:
            u: The far end, whose mark stays.
            v: The end that gets the mark.
            mark: A `Mark`, or one of `"-"`, `">"` and `"o"`.

        Raises:
            NotFoundError: There is no such variable or edge.
            ModelError: `mark` is not one of the three.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b")
            >>> g.set_mark("a", "b", ">")
            >>> print(g)
            a o-> b
        """
        i, j = self._edge(u, v)
        self._marks[i][j] = _as_mark(mark)

    def edges(self) -> list[Edge]:
        """The pairs that are adjacent.

        Returns:
            Each edge once, as a pair in name order. The order says nothing about its marks.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("b", "a", "-", ">")
            >>> g.edges()
            [('a', 'b')]
        """
        variables = self.variables
        return [
            (variables[i], variables[j])
            for i, own in enumerate(self._marks)
            for j in sorted(own)
            if i < j
        ]

    def ends(self) -> list[tuple[Variable, Variable, Mark]]:
        """Every mark of the graph, with its place.

        Returns:
            Each `(u, v, mark at v)`, in name order. So every edge comes twice.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", "-", ">")
            >>> g.ends()
            [('a', 'b', <Mark.ARROW: '>'>), ('b', 'a', <Mark.TAIL: '-'>)]
        """
        variables = self.variables
        return [
            (variables[i], variables[j], own[j])
            for i, own in enumerate(self._marks)
            for j in sorted(own)
        ]

    def connector(self, u: Variable, v: Variable) -> str:
        """The edge as it reads from `u` to `v`.

        Args:
            u: The end on the left.
            v: The end on the right.

        Returns:
            Three characters, such as `o->` or `<--`.

        Raises:
            NotFoundError: There is no such variable or edge.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", "o", ">")
            >>> g.connector("b", "a")
            '<-o'
        """
        i, j = self._edge(u, v)
        return f"{self._marks[j][i].value.replace('>', '<')}-{self._marks[i][j].value}"

    def reading_order(self, u: Variable, v: Variable) -> Edge:
        """The two ends of an edge, in the order in which Tetrad writes them.

        Args:
            u: One end.
            v: The other end.

        Returns:
            The pair, with tails before circles before arrowheads. Equal marks leave name order.

        Raises:
            NotFoundError: There is no such variable or edge.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", ">", "o")
            >>> g.reading_order("a", "b")
            ('b', 'a')
        """
        i, j = sorted(self._edge(u, v))
        if "-o>".index(self._marks[j][i].value) > "-o>".index(self._marks[i][j].value):
            i, j = j, i
        return self.variables[i], self.variables[j]

    def spell(self, u: Variable, v: Variable) -> str:
        """An edge as Tetrad spells it.

        Args:
            u: One end.
            v: The other end.

        Returns:
            Text such as `a --> b`, `a o-> b`, `a --o b` or `a <-> b`, whichever end came first.

        Raises:
            NotFoundError: There is no such variable or edge.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.add_edge("a", "b", ">", "o")
            >>> g.spell("a", "b")
            'b o-> a'
        """
        u, v = self.reading_order(u, v)
        return f"{u} {self.connector(u, v)} {v}"

    def to_networkx(self) -> nx.DiGraph[Variable]:
        """The graph for networkx: `-->` is one arc, and any other edge is an arc each way.

        Returns:
            A new `DiGraph`. Each arc's attribute `connector` is the edge as it reads along the arc.

        Examples:
            >>> g = MixedGraph(["a", "b", "c"])
            >>> g.add_edge("a", "b", "-", ">")
            >>> g.add_edge("c", "b", "o", ">")
            >>> list(g.to_networkx().edges(data="connector"))
            [('a', 'b', '-->'), ('b', 'c', '<-o'), ('c', 'b', 'o->')]
        """
        import networkx as nx

        graph: nx.DiGraph[Variable] = nx.DiGraph()
        graph.add_nodes_from(self.variables)
        for u, v, _ in self.ends():
            if (connector := self.connector(u, v)) != "<--":
                graph.add_edge(u, v, connector=connector)
        return graph

    def copy(self) -> MixedGraph:
        """A graph with the same variables and edges.

        Returns:
            A new graph. Changing it leaves this one as it is.

        Examples:
            >>> g = MixedGraph(["a", "b"])
            >>> g.copy().add_edge("a", "b")
            >>> g.edges()
            []
        """
        other = MixedGraph(self.variables)
        other._marks = [dict(own) for own in self._marks]
        other.written_roles = self.written_roles
        return other

    __copy__ = copy

    def _edge(self, u: Variable, v: Variable) -> tuple[int, int]:
        i, j = self.names.position(u), self.names.position(v)
        if j not in self._marks[i]:
            raise NotFoundError(f"there is no edge between {u} and {v}")
        return i, j

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MixedGraph):
            return NotImplemented
        same_names = list(map(str, self.variables)) == list(map(str, other.variables))
        return same_names and self._marks == other._marks

    def __str__(self) -> str:
        return "\n".join(self.spell(u, v) for u, v in self.edges()) or "(no edges)"

    def __repr__(self) -> str:
        edges = ", ".join(self.spell(u, v) for u, v in self.edges()) or "no edges"
        return f"<MixedGraph over {len(self.variables)} variables: {edges}>"


class Result(Protocol):
    """What a discovery algorithm returns, as far as the layers below it care."""

    @property
    def graph(self) -> MixedGraph: ...


def as_mixed_graph(output: object, wanted: str = "expected a MixedGraph or a result") -> MixedGraph:
    """The graph itself, or the `graph` of a result. `wanted` opens the error for anything else."""
    graph = getattr(output, "graph", output)
    if not isinstance(graph, MixedGraph):
        found = "None" if output is None else type(output).__name__
        raise ArgumentTypeError(f"{wanted}, not {found}")
    return graph
