"""Which skills a branch has changed, each with its version at the merge base."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path, PurePosixPath

from skillverdict.core.errors import InputError
from skillverdict.core.git import Base, is_below
from skillverdict.core.layout import CLUTTER
from skillverdict.core.paths import read_tree
from skillverdict.skills.load import load_skill, load_versions
from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.suites.discover import discover_suites

RENAME_SIMILARITY = 0.6


@dataclass(frozen=True)
class Change:
    old: Skill | None  # None for a new skill
    old_source: str
    notes: tuple[str, ...]
    withheld: tuple[Path, ...]


@dataclass(frozen=True)
class Changes:
    changed: dict[Path, Change]
    notes: tuple[str, ...]  # on what needs no run


def changes_since(base: Base, paths: Sequence[Path], skills: Sequence[Path]) -> Changes:
    now = {_relative(base, skill): skill for skill in skills if skill.is_dir()}
    before = {
        str(PurePosixPath(path).parent)
        for path in base.files
        if PurePosixPath(path).name == SKILL_FILE
    }
    gone = {folder for folder in before if not (base.root / folder / SKILL_FILE).exists()}
    suspects = {folder: skill for folder, skill in now.items() if _may_differ(base, folder, skill)}
    changed, notes = {}, []
    with tempfile.TemporaryDirectory(prefix="skillverdict-") as name:
        export = Path(name).resolve()
        base.export(gone | (suspects.keys() & before) | _suite_homes(base, suspects), export)
        for folder, skill in suspects.items():
            origin = folder if folder in before else _renamed_from(skill, sorted(gone), export)
            gone.discard(origin or "")
            change = _change(base, folder, skill, origin, export)
            if change.old and _is_same(change.old, skill, change.withheld):
                notes += [
                    f"{skill} is unchanged, so it was not run. {note}" for note in change.notes
                ]
            else:
                changed[skill] = change
    asked = [_relative(base, path) for path in paths]
    notes += [
        f"{folder} was removed."
        for folder in sorted(gone)
        if any(is_below(folder, path) for path in asked)
    ]
    return Changes(changed, tuple(notes))


def _relative(base: Base, path: Path) -> str:
    if not path.resolve().is_relative_to(base.root):
        raise InputError(
            f"lies outside the repository {base.root}",
            file=path,
            fix="name paths of one repository",
        )
    return path.resolve().relative_to(base.root).as_posix()


def _suite_home(base: Base, skill: Path) -> str | None:
    """Its folder holds the suite's fixtures too, unless that folder is the skill itself."""
    suite = next(iter(discover_suites(skill).suites), None)
    if suite is None:
        return None
    return _relative(
        base, suite if suite.is_dir() or suite.parent.resolve() == skill.resolve() else suite.parent
    )


def _suite_homes(base: Base, skills: dict[str, Path]) -> set[str]:
    return set(filter(None, (_suite_home(base, skill) for skill in skills.values())))


def _may_differ(base: Base, folder: str, skill: Path) -> bool:
    places = list(filter(None, (folder, _suite_home(base, skill))))
    has_link = any(is_link and is_below(path, folder) for path, is_link in base.files.items())
    return has_link or any(is_below(path, place) for path in base.changed for place in places)


def _change(base: Base, folder: str, skill: Path, origin: str | None, export: Path) -> Change:
    # What git ignores is in no commit, so it would look like a change for ever.
    withheld = tuple(path for path in base.ignored if path.is_relative_to(base.root / folder))
    if origin is None:
        return Change(
            None,
            "",
            (f"The skill is new since {base.ref}, so it is compared with no skill.",),
            withheld,
        )
    notes = list(_remarks(base, folder, skill, origin, export))
    try:
        return Change(load_skill(export / origin), f"{base.ref}:{origin}", tuple(notes), withheld)
    except InputError as error:
        notes.append(
            f"Its version on {base.ref} is broken ({error.problem}), so "
            "it is compared with no skill."
        )
        return Change(None, "", tuple(notes), withheld)


def _remarks(base: Base, folder: str, skill: Path, origin: str, export: Path) -> Iterator[str]:
    if origin != folder:
        yield f"It was moved from {origin}."
    if home := _suite_home(base, skill):
        old_home = (
            origin + home.removeprefix(folder)
            if is_below(home, folder) and origin != folder
            else home
        )
        if _content(base.root / home) != _content(export / old_home):
            yield (
                "Its suite has changed. Both versions run on the new "
                "one, so review that change too."
            )
    if any(is_below(path, origin) for path in base.changed_on_ref):
        yield f"{base.ref} has changed it too; the comparison is with the merge base."


def _content(path: Path) -> object:
    with suppress(InputError, OSError):
        return (
            path.read_bytes()
            if path.is_file()
            else list(read_tree(path, skip=lambda each: each.name in CLUTTER))
        )
    return None


def _is_same(old: Skill, skill: Path, withheld: Sequence[Path]) -> bool:
    with suppress(InputError):  # a skill that the branch broke has changed
        return load_versions([skill], withheld)[0].digest == old.digest
    return False


def _renamed_from(skill: Path, gone: Sequence[str], export: Path) -> str | None:
    def likeness(folder: str) -> float:
        with suppress(InputError):
            old, new = load_skill(export / folder), load_skill(skill)
            old_words, new_words = old.document.text.split(), new.document.text.split()
            return (
                1 if old.name == new.name else SequenceMatcher(None, old_words, new_words).ratio()
            )
        return 0

    best = max(gone, key=likeness, default=None)
    return best if best and likeness(best) >= RENAME_SIMILARITY else None
