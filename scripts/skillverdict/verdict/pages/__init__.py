"""The reports on one verdict."""
