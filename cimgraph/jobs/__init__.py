"""Long jobs: shards, checkpoints and the places where they run. It knows nothing of graphs."""
