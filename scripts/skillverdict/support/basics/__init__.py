"""Errors, text, figures, statistics and the masking of keys."""
