"""Looking at an agent's workspace, whose content nobody vouches for."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from skillverdict.support.basics.text import clip
from skillverdict.support.parsing.decoding import read_start
from skillverdict.support.parsing.patterns import glob_matches
from skillverdict.support.system.paths import inside

MAX_LISTED_FILES = 1_000
MAX_RECORDED_FILES = 100
MAX_RECORDED_CHARS = 40_000
MAX_READ_BYTES = 8 * 2**20

# Where an agent's skills are installed, in one arm and not the other.
_INSTALLED = ".agents/skills"
_NOT_WORTH_JUDGING = {".git", ".venv", "__pycache__", "node_modules"}

Stamps = Mapping[str, tuple[int, int]]


def stamps(workspace: Path) -> Stamps:
    """The size and time of each file, to tell later what the agent changed."""
    files = (path for path in _walk(workspace, _NOT_WORTH_JUDGING) if path.is_file())
    return {
        path.relative_to(workspace).as_posix(): (stat.st_size, stat.st_mtime_ns)
        for path in files
        for stat in [path.stat()]
    }


def written_and_deleted(before: Stamps, after: Stamps) -> tuple[list[str], list[str]]:
    """The files written and those deleted. Deep ones, mostly build output, come last."""
    written = [path for path, stamp in after.items() if before.get(path) != stamp]
    return sorted(written, key=lambda path: path.count("/")), sorted(before.keys() - after.keys())


def excerpt(path: Path) -> str | None:
    """None for a file that is not text."""
    text = read_leniently(path)
    return None if "\0" in text else clip(text, MAX_RECORDED_CHARS)


def read_leniently(path: Path) -> str:
    content = read_start(path, MAX_READ_BYTES)
    is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def matching(workspace: Path, glob: str) -> list[Path]:
    paths = _walk(workspace, set())
    return [path for path in paths if glob_matches(glob, path.relative_to(workspace).as_posix())]


def _walk(workspace: Path, skipped: set[str]) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(workspace):
        own = {name for name in subfolders if Path(folder, name) == workspace / _INSTALLED}
        subfolders[:] = sorted(set(subfolders) - skipped - own)
        for path in (Path(folder) / name for name in sorted([*subfolders, *names])):
            if not path.is_symlink() or (inside(path, workspace) and path.exists()):
                yield path
