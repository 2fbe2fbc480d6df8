"""Hypothesis strategies for DAGs, mixtures, queries and true prior knowledge."""

from cimgraph.spaces.strategies import dags, mixtures, non_ancestors, queries

__all__ = ["dags", "mixtures", "non_ancestors", "queries"]
