"""The agent programs: each has a module that starts it, and one that reads its output."""
