"""Records, the run folder, statistics, settings and the worker pool."""
