"""A skill as it lies on disk, however broken. Reading one never raises."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from skillverdict.core.errors import InputError
from skillverdict.core.frontmatter import Markdown, parse_markdown
from skillverdict.core.layout import CLUTTER
from skillverdict.core.paths import MAX_FILES, may_read, repository_of
from skillverdict.core.run_folder import is_run_folder
from skillverdict.core.text import read_text
from skillverdict.core.workspace import read_leniently
from skillverdict.skills.load import locate


@dataclass(frozen=True)
class SubjectFile:
    path: Path
    relative: str  # from the skill's root, with forward slashes

    @cached_property
    def text(self) -> str | None:
        """None for a file that is not text, or cannot be read."""
        try:
            text = read_leniently(self.path)
        except OSError:
            return None
        return None if "\0" in text else text.replace("\r\n", "\n")


@dataclass(frozen=True)
class Subject:
    path: Path  # its folder, or the loose file
    main: Path
    folder: Path | None
    text: str  # of the main file; empty if that cannot be read
    document: Markdown | None
    problem: InputError | None  # why there is no document

    @property
    def name(self) -> str:
        fields = self.document.fields.value if self.document else None
        name = fields.get("name") if isinstance(fields, dict) else None
        return name.strip() if isinstance(name, str) and name.strip() else self.path.resolve().stem

    @cached_property
    def files(self) -> list[SubjectFile]:
        """All but the main file. A nested skill's files are that skill's."""
        return list(islice(self._walk(self.folder), MAX_FILES)) if self.folder else []

    def _walk(self, root: Path) -> Iterator[SubjectFile]:
        for name, subfolders, names in os.walk(root):
            folder = Path(name)
            if folder != root and _stands_alone(folder, names):
                subfolders.clear()
                continue
            subfolders[:] = sorted(set(subfolders) - CLUTTER)
            below = folder.relative_to(root).as_posix()
            for each in sorted(names):
                if (path := folder / each) != self.main and _is_safe_file(path, root):
                    yield SubjectFile(path, f"{below}/{each}".removeprefix("./"))


def read_subject(path: Path) -> Subject:
    main, folder, text = path, None, ""
    try:
        main, folder = locate(path)
        text = read_text(main)
        return Subject(path, main, folder, text, parse_markdown(text, main), None)
    except InputError as error:
        return Subject(path, main, folder, text, None, error)


def _stands_alone(folder: Path, files: list[str]) -> bool:
    return (folder / "SKILL.md").exists() or is_run_folder(folder, files)


def _is_safe_file(path: Path, root: Path) -> bool:
    is_safe = not path.is_symlink() or may_read(path, repository_of(root) or root)
    return is_safe and path.is_file()
