"""Bounds on exact queries. docs/exact.md says how the cost grows."""

# Past one of these, a query is refused before any arithmetic is done.
MAX_ANCESTORS = 200
MAX_STATES = 100
MAX_TABLES = 2**17
MAX_CELLS = 2**21

# Past one of these, an independence rests on random evaluation instead of a proof.
MAX_PROOF_TERMS = 2**12
# Pairs of terms multiplied, times the indeterminates of their ring.
MAX_PROOF_WORK = 10**8
