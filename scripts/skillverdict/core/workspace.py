"""What an agent left in its workspace."""

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from skillverdict.core.text import clip

MAX_RECORDED_FILES = 100
MAX_RECORDED_CHARS = 40_000

_MAX_READ_BYTES = 2**20


def changed_files(workspace: Path) -> Iterator[tuple[str, str | None]]:
    """Each file's relative path and its text, which is None for a binary file."""
    for path in islice(_regular_files(workspace), MAX_RECORDED_FILES):
        with path.open("rb") as file:
            content = file.read(_MAX_READ_BYTES)
        text = clip(content.decode(errors="replace"), MAX_RECORDED_CHARS)
        yield path.relative_to(workspace).as_posix(), None if b"\0" in content else text


def _regular_files(workspace: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(workspace):
        subfolders.sort()
        for path in (Path(folder) / name for name in sorted(names)):
            # A link could lead out of the workspace, and a pipe would block the read.
            if path.is_file() and not path.is_symlink():
                yield path
