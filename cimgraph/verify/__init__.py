"""Testing users' algorithms and conjectures: searching for counterexamples, shrinking, twins."""
