"""Load and install skills."""
