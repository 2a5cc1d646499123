"""Executable skills: benchmarks, ranking and search."""
