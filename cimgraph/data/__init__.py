"""Samples: simulation, tables, CI tests, discovery on rows, and the paper's experiments."""
