"""Separation: the walk, open paths, ancestors, separators and implied independencies."""
