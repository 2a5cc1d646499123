"""Tells whether an agent skill helps, what it costs, and how sure that is."""

__version__ = "0.2.0"
