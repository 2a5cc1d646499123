"""Finds the skills below a folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from skillverdict.records.suite_files import CLUTTER
from skillverdict.run.run_folder import is_run_folder
from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.paths import refuse_depth


def files_below(root: Path) -> Iterator[Path]:
    return (folder / name for folder, names in _folders_below(root) for name in names)


def find_skills(paths: list[Path]) -> list[Path]:
    """The folder of each skill, nested ones included. A file that is named stands for itself."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError("not found", file=path, fix="name a skill, or a folder with skills")
        for file in _main_files_below(path) if path.is_dir() else [path]:
            if file.name.lower() == "skill.md":
                found.setdefault(file.parent.resolve(), file.parent)
            elif file == path:
                found.setdefault(file.resolve(), file)
    return list(found.values())


def _main_files_below(root: Path) -> Iterator[Path]:
    for folder, names in _folders_below(root):
        yield from (folder / name for name in names if name.lower() == "skill.md")


def _folders_below(root: Path) -> Iterator[tuple[Path, list[str]]]:
    """Follows links to folders, but visits no folder twice, and prefers its real path."""
    seen: set[str] = set()
    starts = [root]
    for start in starts:
        for name, subfolders, files in os.walk(start):
            folder, real = Path(name), os.path.realpath(name)
            if real in seen or is_run_folder(folder, files):
                subfolders.clear()
                continue
            refuse_depth(len(folder.parts) - len(start.parts), folder)
            seen.add(real)
            subfolders[:] = sorted(set(subfolders) - CLUTTER)
            starts += filter(_is_worth_following, (folder / sub for sub in subfolders))
            yield folder, sorted(files)


def _is_worth_following(folder: Path) -> bool:
    """Skills are often installed as links. A link to anything else could lead all over the disk."""
    return folder.is_symlink() and any([*folder.glob("SKILL.md"), *folder.glob("*/SKILL.md")])


def skill_around(file: Path) -> Path | None:
    for folder in Path(os.path.normpath(file.absolute())).parents:
        if any(os.path.lexists(folder / name) for name in ("SKILL.md", "skill.md", "Skill.md")):
            return folder if file.is_absolute() else Path(os.path.relpath(folder))
        if (folder / ".git").exists():
            break
    return None
