"""Read a skill without running it."""
