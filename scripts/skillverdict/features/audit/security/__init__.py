"""The static security scan: reads a skill, and runs none of it."""
