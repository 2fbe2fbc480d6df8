"""Bounds on models and their files, set well above real use. Past one is a `LimitError`."""

MAX_FILE_BYTES = 16 * 2**20
MAX_TOKENS = 1_000_000
MAX_NESTING = 100
MAX_VARIABLES = 100_000
MAX_EDGES = 1_000_000
MAX_CONTEXTS = 2**20
# A walk may hold one bit per DAG for every variable and edge: this is 256 MiB of them.
MAX_DAG_BITS = 2**31
# Vertices and edges of M, where it is written out.
MAX_EXPLICIT_SIZE = 5_000_000
# Observed variables in a discovery algorithm, which keeps a separator for every pair.
MAX_DISCOVERY_VARIABLES = 2500
