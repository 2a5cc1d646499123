"""Code that knows nothing of evaluations."""
