"""One reader per case format."""
