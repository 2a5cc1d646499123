"""Backends for executable skills. Each call gets a process and a copy of the skill of its own."""
