"""The premises of the baselines' rules, checked against a list of every simple path.

`marks[u, v]` is the mark at v, as in `equivalence`, and `sep[a, c]` separates a pair that is not
adjacent. Each function maps a rule's name to the marks `(u, v, mark at v)` that it would put in
place of a circle, in one step. The unshielded colliders must already be oriented.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import pairwise, product
from typing import Any

from proofs_checks.literal.equivalence import Marks

Path = tuple[Any, ...]
End = tuple[Any, Any, str]
Separators = Mapping[tuple[Any, Any], Collection[Any]]


class Picture:
    """A mixed graph with all its simple paths."""

    def __init__(self, marks: Marks) -> None:
        self.marks = marks
        self.paths: list[Path] = list(marks)
        for path in self.paths:
            self.paths += [(*path, w) for v, w in marks if v == path[-1] and w not in path]
        self.threes = [path for path in self.paths if len(path) == 3]
        self.unshielded = [(a, b, c) for a, b, c in self.threes if (a, c) not in marks]
        self.triangles = [(a, b, c) for a, b, c in self.threes if (a, c) in marks]

    def edge(self, u: Any, v: Any) -> str:
        """The marks at u and at v, or nothing."""
        return self.marks[v, u] + self.marks[u, v] if (u, v) in self.marks else ""

    def made_of(self, path: Path, *kinds: str) -> bool:
        """Whether each edge of the path is of one of these kinds."""
        return all(self.edge(u, v) in kinds for u, v in pairwise(path))

    def uncovered(self, path: Path) -> bool:
        """Whether every three in a row are unshielded."""
        return all((a, c) not in self.marks for a, _, c in _threes(path))

    def collider(self, a: Any, b: Any, c: Any) -> bool:
        """`a *-> b <-* c`."""
        return self.marks[a, b] == self.marks[c, b] == ">"

    def new(self, found: Mapping[str, list[End]]) -> dict[str, set[End]]:
        """Those of each rule's marks that would replace a circle."""
        return {
            rule: {end for end in ends if self.marks[end[:2]] == "o"}
            for rule, ends in found.items()
        }


def _threes(path: Path) -> list[Path]:
    return list(zip(path, path[1:], path[2:], strict=False))


def possible_d_sep(marks: Marks, x: Any) -> set[Any]:
    """The ends of the paths from x on which each inner vertex is a collider or in a triangle."""
    g = Picture(marks)
    return {
        path[-1]
        for path in g.paths
        if path[0] == x and all(g.collider(*t) or (t[0], t[2]) in marks for t in _threes(path))
    }


def fci_steps(marks: Marks, sep: Separators) -> dict[str, set[End]]:
    """R1 to R10. R1, R4 and R5 put several marks, of which this gives the one at the circle."""
    g = Picture(marks)
    edge = g.edge
    onward = [p for p in g.paths if g.uncovered(p) and g.made_of(p, "oo", "o>", "-o", "->")]
    discriminating = [
        p
        for p in g.paths
        if len(p) > 3
        and (p[0], p[-1]) not in marks
        and all(g.collider(*t) and edge(t[1], p[-1]) == "->" for t in _threes(p[:-1]))
    ]
    return g.new(
        {
            "R1": [(c, b, "-") for a, b, c in g.unshielded if marks[a, b] == ">"],
            "R2": [
                (a, c, ">")
                for a, b, c in g.triangles
                if (edge(a, b) == "->" and marks[b, c] == ">")
                or (marks[a, b] == ">" and edge(b, c) == "->")
            ],
            "R3": [
                (d, b, ">")
                for (a, b, c), (a2, d, c2) in product(g.unshielded, repeat=2)
                if (a, c) == (a2, c2) and g.collider(a, b, c) and (d, b) in marks
                if marks[a, d] == marks[c, d] == "o"
            ],
            "R4": [
                (p[-1], p[-2], "-" if p[-2] in sep[p[0], p[-1]] else ">") for p in discriminating
            ],
            "R5": [
                (p[0], p[-1], "-")
                for p in g.paths
                if len(p) > 3 and g.made_of((*p, p[0]), "oo") and g.uncovered((*p, *p[:2]))
            ],
            "R6": [(c, b, "-") for a, b, c in g.threes if edge(a, b) == "--"],
            "R7": [(c, b, "-") for a, b, c in g.unshielded if edge(a, b) == "-o"],
            "R8": [
                (c, a, "-")
                for a, b, c in g.triangles
                if edge(a, c) == "o>" and edge(a, b) in ("->", "-o") and edge(b, c) == "->"
            ],
            "R9": [
                (p[-1], p[0], "-")
                for p in onward
                if len(p) > 2 and edge(p[0], p[-1]) == "o>" and (p[1], p[-1]) not in marks
            ],
            "R10": [
                (c, p[0], "-")
                for p, q in product(onward, repeat=2)
                if p[0] == q[0] and p[1] != q[1] and (p[1], q[1]) not in marks
                for b, c, d in g.threes
                if (b, d) == (p[-1], q[-1]) and edge(p[0], c) == "o>"
                if edge(b, c) == edge(d, c) == "->"
            ],
        }
    )


def cci_steps(marks: Marks, sep: Separators) -> dict[str, set[End]]:
    """CCI's rules 1 to 7. For rule 1 this gives the tail, and for rule 3 every mark."""
    g = Picture(marks)
    soft = [p for p in g.paths if g.made_of(p, "oo", "o-", "-o", "--")]
    tails = [p for p in g.paths if g.made_of(p, "-o", "->", "--")]

    def ways(w: Any, k: Any, j: Any) -> list[Path]:
        return [p for p in soft if (p[0], p[-1]) == (w, k) and j not in p]

    def witnesses(i: Any, j: Any, k: Any) -> list[Any]:
        return [
            w
            for u, w in marks
            if u == i and marks[i, w] != "-" and (j, w) in soft and ways(w, k, j)
        ]

    def only_witness(i: Any, j: Any, k: Any) -> list[End]:
        (w,) = witnesses(i, j, k)
        cycle = (j, *ways(w, k, j)[0]) if len(ways(w, k, j)) == 1 else (j, w)
        both = [(u, v, "-") for path in (cycle, cycle[::-1]) for u, v in pairwise(path)]
        return [(i, w, ">"), *both]

    clean = [
        p
        for p in g.paths
        if g.uncovered(p) and not any(g.collider(*t) for t in _threes(p))
        if not any(witnesses(*t) for t in _threes(p)[:-1])
    ]
    forks = [(a, k, b) for a, k, b in g.threes if marks[k, a] == marks[k, b] == "-"]
    return g.new(
        {
            "rule 1": [(k, j, "-") for i, j, k in g.unshielded if marks[i, j] == ">"],
            "rule 2": [
                (k, j, "-")
                for i, j, k in g.unshielded
                if marks[j, i] == "-" and not witnesses(k, j, i)
            ],
            "rule 3": [
                end
                for i, j, k in g.unshielded
                if marks[i, j] == ">" and g.edge(j, k) == "--" and len(witnesses(i, j, k)) == 1
                for end in only_witness(i, j, k)
            ],
            "rule 4": [
                (v, u, ">")
                for p in g.paths
                if marks.get((p[-1], p[0])) == ">"
                if not any((t[0], t[-1]) == (p[0], p[-1]) for t in tails)
                if sum(marks[v, u] != "-" for u, v in pairwise(p)) == 1
                for u, v in pairwise(p)
            ],
            "rule 5": [(p[-1], p[0], "-") for p in tails if (p[0], p[-1]) in marks],
            "rule 6": [
                (p[-1], p[0], "-")
                for p in clean
                if len(p) > 2 and (p[-1], *p[:2]) in g.unshielded and not witnesses(p[-1], *p[:2])
            ],
            "rule 7a": [
                (k, i, "-")
                for (a, k, b), (a2, i, b2) in product(forks, g.unshielded)
                if (a, b) == (a2, b2) and (i, k) in marks and i in sep[a, b]
            ],
            "rule 7b": [
                (k, p[0], "-")
                for p, q in product(clean, repeat=2)
                if p[0] == q[0] and (p[1], p[0], q[1]) in g.unshielded
                if not g.collider(p[1], p[0], q[1])
                for a, k, b in forks
                if (a, b) == (p[-1], q[-1]) and (p[0], k) in marks and k not in (p[1], q[1])
                if not witnesses(k, *p[:2]) and not witnesses(k, *q[:2])
            ],
        }
    )
