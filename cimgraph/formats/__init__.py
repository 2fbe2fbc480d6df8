"""Formats: model files, dagitty text, Tetrad text and matrices."""
