"""Readers of text formats, for input that nobody vouches for."""
