"""The only module that calls Z3. It hands over the very scripts that `--smtlib` writes."""

from __future__ import annotations

import re
from enum import Enum

from cimgraph.extras import require

# Z3 counts its own work, so a limit on it gives the same answer on a slow machine or a busy one.
WORK_LIMIT = 5_000_000
# A search for a proof can miss a small countermodel, so sorts of these sizes are tried as well.
SMALL_SIZES = (2, 3, 4, 5)


class Outcome(Enum):
    """What became of a goal."""

    PROVED = "is proved"
    COUNTERMODEL = "has a countermodel"
    UNDECIDED = "is undecided: Z3 gave up"


def decide(script: str, limit: int = WORK_LIMIT) -> Outcome:
    """Only an unsatisfiable script is proved. `limit` bounds the search for a proof."""
    answer = _check(script, limit)
    if answer == "unsat":
        return Outcome.PROVED
    small = (_check(_with_finite_sorts(script, size), WORK_LIMIT) for size in SMALL_SIZES)
    return Outcome.COUNTERMODEL if answer == "sat" or "sat" in small else Outcome.UNDECIDED


def _check(script: str, limit: int) -> str:
    z3 = require("z3", "proofs")
    # In a context of its own, a goal's search does not hang on those before it.
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(rlimit=limit)
    solver.from_string(script)
    return str(solver.check())


def _with_finite_sorts(script: str, size: int) -> str:
    members = " ".join(rf"(\1_{n})" for n in range(size))
    finite = re.sub(r"\(declare-sort (\w+) 0\)", rf"(declare-datatype \1 ({members}))", script)
    return finite.replace("(set-logic UF)", "(set-logic ALL)")
