"""Pure tests for what is dangerous in a command, a path, a text or a piece of code."""
