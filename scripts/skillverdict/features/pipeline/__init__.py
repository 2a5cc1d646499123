"""The whole audit of a collection."""
