"""Where the API backends' agent is told that skills are, and where they really are.

A trial's own folder is new each time. Naming it would keep any prompt cache from being hit.
"""

import shlex
from pathlib import Path

from skillverdict.backends.base import Task
from skillverdict.skills.placeholders import FOLDER_PLACEHOLDER, FOLDER_VARIABLE
from skillverdict.skills.skill import Skill
from skillverdict.support.system.shell import fixed_place


class SkillFolders:
    def __init__(self, task: Task) -> None:
        self._skills, self._parent = task.skills, task.scratch / "skills"
        # Only a sandbox can show a folder under another name.
        self._is_on_host = task.settings.shell == "host"
        self._last_loaded: Path | None = None

    @property
    def paths(self) -> list[Path]:
        return [self._parent / skill.name for skill in self._skills]

    def install(self) -> None:
        for skill in self._skills:
            if not (self._parent / skill.name).exists():
                skill.install(self._parent)

    def instructions(self, skill: Skill, arguments: str = "") -> str:
        self._last_loaded = self._parent / skill.name
        if self._is_on_host:  # the shell fills it in, so that the last line alone varies
            return skill.instructions(self._last_loaded, arguments, in_body=FOLDER_PLACEHOLDER)
        return skill.instructions(fixed_place(self._parent) / skill.name, arguments)

    def real_path(self, path: str) -> Path:
        if self._last_loaded and path.startswith(FOLDER_PLACEHOLDER):
            return Path(f"{self._last_loaded}{path.removeprefix(FOLDER_PLACEHOLDER)}")
        given, shown = Path(path), fixed_place(self._parent)
        return self._parent / given.relative_to(shown) if given.is_relative_to(shown) else given

    def with_variable(self, command: str) -> str:
        if not (self._is_on_host and self._last_loaded):
            return command
        return f"export {FOLDER_VARIABLE}={shlex.quote(str(self._last_loaded))}; {command}"
