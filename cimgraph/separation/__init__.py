"""Separation in M and F: the walk, paths, splits, separators, ancestors, moral graphs, the MAG."""
