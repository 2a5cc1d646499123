"""Files as values, so that a skill or a fixture can be put anywhere."""

from collections.abc import Iterable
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
        target.write_bytes(file.content)
        if file.executable:
            target.chmod(0o755)
