"""Where a skill's suites may be. The one list serves the search and the account of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from skillverdict.records.suite_files import TRIGGER_FILES, is_named_like
from skillverdict.suites.plugin_eval import case_folders
from skillverdict.support.system.paths import repository_of

_IN_THE_SKILL = (
    "tests/eval.yaml",
    "evals/evals.json",
    "evals/eval.yaml",
    "eval.yaml",
    "evals.json",
    "evals",
    "evals/prompts.txt",
)
_BESIDE_THE_SKILL = ("eval.yaml", "eval.vally.yaml", "evals.json")
_LEVELS_WITHOUT_GIT = 4  # as in plugins/<plugin>/skills/<skill>


@dataclass(frozen=True)
class FoundSuites:
    suites: tuple[Path, ...]  # the first is used
    trigger_sets: tuple[Path, ...]
    looked_in: tuple[Path, ...]


def discover_suites(skill: Path) -> FoundSuites:
    places = list(_places(skill))
    candidates = (each for place in places for each in _spellings(place))
    suites = [
        path for path in candidates if path.is_file() or (path.is_dir() and case_folders(path))
    ]
    trigger_sets = (
        file
        for folder in dict.fromkeys(place.parent for place in places)
        if folder.is_dir()
        for file in sorted(folder.iterdir())
        if is_named_like(file, TRIGGER_FILES)
    )
    return FoundSuites(tuple(dict.fromkeys(suites)), tuple(trigger_sets), tuple(places))


def common_root(skill: Path, suite: Path) -> Path:
    """The folder in which the two belong together."""
    return next(
        above
        for above in (skill.resolve(), *skill.resolve().parents)
        if suite.resolve().is_relative_to(above)
    )


def _places(skill: Path) -> Iterator[Path]:
    yield from (skill / place for place in _IN_THE_SKILL)
    real, repository = skill.resolve(), repository_of(skill)
    depth = len(real.parts) - len(repository.parts) if repository else _LEVELS_WITHOUT_GIT
    above = [_like(skill, folder) for folder in real.parents[:depth]]
    plugin = real.parent.parent if real.parent.name == "skills" else real.parent
    for folder in above:
        homes = [folder / "tests" / real.name, folder / "evals" / real.name]
        if plugin != folder.resolve() and plugin.is_relative_to(folder.resolve()):
            homes.insert(0, folder / "tests" / plugin.name / real.name)
        yield from (home / name for home in homes for name in _BESIDE_THE_SKILL)
    # A plugin's own cases can be laid at one skill's door only if it has no other.
    if (plugin / ".claude-plugin").is_dir() and len(list(real.parent.glob("*/SKILL.md"))) == 1:
        yield _like(skill, plugin) / "evals"


def _spellings(place: Path) -> list[Path]:
    return [place, place.with_suffix(".yml")] if place.suffix == ".yaml" else [place]


def _like(given: Path, path: Path) -> Path:
    """Relative, if the user's own path was."""
    here = Path.cwd()
    return path.relative_to(here) if not given.is_absolute() and path.is_relative_to(here) else path
