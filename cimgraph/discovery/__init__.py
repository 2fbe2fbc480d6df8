"""Discovery: CI sources and the oracle, the algorithms, and the audit of their marks."""
