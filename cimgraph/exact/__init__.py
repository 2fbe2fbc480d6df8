"""Independence in every distribution of a model, decided by algebra and not by a graph."""
