"""Which skills a command is about."""

from collections.abc import Sequence
from pathlib import Path

from skillverdict.skills.find import find_skills
from skillverdict.skills.installed import PLATFORMS, discover
from skillverdict.support.basics.errors import InputError


def platforms_of(platform: str | None) -> tuple[str, ...]:
    return PLATFORMS if platform in (None, "all") else (platform,)


def chosen_skills(paths: Sequence[Path], platform: str | None = None) -> list[Path]:
    """Those below the paths or, without any, those that are installed."""
    if paths:
        skills = find_skills(list(paths))
        where, fix = ", ".join(map(str, paths)), "name a folder that holds skills"
    else:
        skills = [Path(skill.path) for skill in discover(platforms_of(platform))]
        where, fix = "installed skills", "name a folder; `discover --verbose` shows where it looks"
    if not skills:
        raise InputError("no SKILL.md was found", file=where, fix=fix)
    return skills
