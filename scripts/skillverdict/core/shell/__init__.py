"""Running shell commands, and reading them without running them."""
