"""The model: mixtures of DAGs, their premises, the graphs M and F, and mixed graphs."""
