"""Searching for a small model that refutes an algorithm or a conjecture."""
