"""Why a specification has no model: a set of its lines from which none can be dropped."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cimgraph import progress
from cimgraph.model.claims import Formula
from cimgraph.solver.program import OutOfBudget, rising_conflicts
from cimgraph.solver.reading import runs_algorithms
from cimgraph.solver.sizes import Question, search_whole_size


def conflict(question: Question) -> tuple[tuple[Formula, ...], bool]:
    """Lines that have no model together, and whether there was time to show that each is needed.

    All the question's lines are known to have none. Fewer lines can be far harder to refute, so
    every easy way to drop some is tried before a hard one.
    """
    lines = question.lines
    # Lines about algorithms are slow to refute, so they are the first to be dropped.
    kept = sorted(range(len(lines)), key=lambda i: not runs_algorithms([lines[i]]))
    needed: set[int] = set()
    try:
        for conflicts in rising_conflicts():
            attempt = replace(question, count=1, fewest_edges=False, conflicts=conflicts)
            for width in _halving(len(kept) - len(needed)):
                doubtful = [i for i in kept if i not in needed]
                for start in range(0, len(doubtful), width):
                    progress.report("no model; narrowing the conflict", len(kept))
                    dropped = doubtful[start : start + width]
                    rest = [i for i in kept if i not in dropped]
                    exists = _has_model(attempt, [lines[i] for i in rest])
                    if exists is False:
                        kept = rest
                    elif exists and len(dropped) == 1:
                        needed.update(dropped)
            if needed.issuperset(kept):
                break
    except OutOfBudget:
        pass
    return tuple(lines[i] for i in sorted(kept)), needed.issuperset(kept)


def _halving(count: int) -> list[int]:
    return [1 << power for power in reversed(range(max(count - 1, 1).bit_length()))]


def _has_model(question: Question, lines: Sequence[Formula]) -> bool | None:
    """None if the conflicts ran out."""
    question, settled = replace(question, lines=lines), True
    for size in enumerate(question.sizes()):
        result = search_whole_size(question, size)
        if result["models"]:
            return True
        settled &= result["settled"]
    return False if settled else None
