"""The model: mixtures of DAGs, their premises and interventions, M and F, mixed graphs, claims."""
