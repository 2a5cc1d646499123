"""Files as values, so that a skill or a fixture can be put anywhere."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class File:
    path: str  # relative, with forward slashes
    content: bytes
    executable: bool = False


def write_files(folder: Path, files: Iterable[File]) -> None:
    for file in files:
        target = folder / file.path
        target.parent.mkdir(parents=True, exist_ok=True)
        with named_in_errors(target):
            target.write_bytes(file.content)
        if file.executable:
            target.chmod(0o755)


def make_durable(folder: Path, files: Iterable[File]) -> None:
    """Waits until these files of the folder would outlast a power cut."""
    for file in files:
        with (folder / file.path).open("r+b") as opened:
            os.fsync(opened.fileno())


@contextmanager
def named_in_errors(path: Path) -> Iterator[None]:
    """A failed write names no file, and the user needs to know which disk is full."""
    try:
        yield
    except OSError as error:
        error.filename = str(path)
        raise
