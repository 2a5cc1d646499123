"""How well a skill is written."""
