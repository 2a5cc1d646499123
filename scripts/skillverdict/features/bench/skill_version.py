"""Whether a past result is about a skill as it is now."""

from functools import cache
from pathlib import Path

from skillverdict.records.measurement import Measurement
from skillverdict.skills.executable import load_executable
from skillverdict.skills.load import load_skill
from skillverdict.support.basics.errors import InputError


def is_current(skill: Path, measured: Measurement) -> bool:
    """`skill` is a skill.json, or the folder of a SKILL.md."""
    return _digest(skill, measured.withheld) == measured.skill_version


@cache
def _digest(skill: Path, withheld: tuple[str, ...]) -> str | None:
    try:
        if skill.is_dir():
            return load_skill(skill, withheld).digest
        return load_executable(skill, [skill.parent / name for name in withheld]).digest
    except InputError:  # what cannot be loaded is not what was run
        return None
