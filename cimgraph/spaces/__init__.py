"""Sets of models to search: listed one by one, drawn at random, or as hypothesis strategies."""
