"""Slow, literal twins of cimgraph's fast routines, written from the definitions.

They read a model's plain data (its DAGs, contexts, roles and waves) and share no logic with it.
"""
