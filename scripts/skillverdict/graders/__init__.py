"""Grade a trial: hard checks and model judges."""
