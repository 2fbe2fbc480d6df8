"""Statements from the papers that followed Strobl's, each credited in its module."""
