"""Checking claims on a model, and searching for a small model that refutes one."""
