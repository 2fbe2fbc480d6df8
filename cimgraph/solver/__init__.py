"""Claims to clingo and back: finding models, identifying marks, comparing oracles."""
