"""The `.dag` language: its grammar, its reader and its writer."""
