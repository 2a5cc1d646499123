"""Turn a run's records into figures, a decision and advice."""
