"""Deciding the claims of an `expect` block on a model, each with its evidence."""
