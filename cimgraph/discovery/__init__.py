"""Discovery: CI sources, the oracle, the algorithms, F* and the audit of their marks."""
