"""Run a trial, or answer a judge's question."""
