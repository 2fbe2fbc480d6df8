"""Verification: expectations, strategies, enumeration, claims and counterexamples."""
