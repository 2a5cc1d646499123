"""Which files and folders are suites, and which are no one's business."""

from fnmatch import fnmatch
from pathlib import Path

TRIGGER_FILES = ("trigger[-_]eval*.json", "trigger_tests.y*ml", "triggers.csv")
SUITE_FILES = ("eval.y*ml", "eval.vally.y*ml", "evals.json", "*.eval.json", *TRIGGER_FILES)
CLUTTER = {".git", ".venv", "node_modules", "__pycache__", ".env", ".env.local", ".DS_Store"}


def is_named_like(path: Path, patterns: tuple[str, ...]) -> bool:
    return any(fnmatch(path.name.lower(), pattern) for pattern in patterns)
