"""Files, processes, git and the sandbox."""
