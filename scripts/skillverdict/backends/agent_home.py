"""What an agent program finds when it starts: this arm's skills, and the user's login alone."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from skillverdict.backends.base import Task
from skillverdict.backends.recorder import Recorder
from skillverdict.core.secrets import remember_secrets

# A model on Bedrock or Vertex needs these, whichever agent calls it.
_CLOUD_LOGINS = (".aws", ".config/gcloud")
_STRING = r'("(?:\\.|[^"\\])*")'
_COMMENT = re.compile(rf"{_STRING}|//[^\n]*|/\*.*?\*/", re.DOTALL)
_TRAILING_COMMA = re.compile(rf"{_STRING}|,(?=\s*[}}\]])")


def skills_folder(task: Task) -> Path:
    """Outside the workspace, where the agent's own searches would tell the arms apart."""
    return task.scratch / "skills"


def install_skills(task: Task, recorder: Recorder) -> str:
    """Returns what must be put in front of the model, if anything."""
    skills_folder(task).mkdir()
    for skill in task.skills:
        skill.install(skills_folder(task))
    return forced_instructions(task, skills_folder(task), recorder)


def forced_instructions(task: Task, parent: Path, recorder: Recorder) -> str:
    if not (skill := task.forced_skill):
        return ""
    recorder.skill_loaded(skill.name)
    return skill.instructions(parent / skill.name)


def check_offered(task: Task, skill_files: Iterable[str], recorder: Recorder) -> None:
    """Skills are told by where they lie: a stranger may have the same name as ours."""
    ours = skills_folder(task)
    names = [
        path.relative_to(ours).parts[0] if path.is_relative_to(ours) else str(path)
        for path in map(Path, skill_files)
    ]
    forced = [task.forced_skill.name] if task.forced_skill else []
    unlisted = [skill.name for skill in task.skills if not skill.model_may_load]
    recorder.skills_offered(names, unlisted=forced + unlisted)


def environment(task: Task, *, without: str) -> dict[str, str]:
    """Ours, less the variables whose names start with a match of `without`."""
    temporary = task.scratch / "tmp"
    temporary.mkdir()
    kept = {name: value for name, value in os.environ.items() if not re.match(without, name)}
    return kept | {"TMPDIR": str(temporary), "PWD": str(task.workspace)}


def new_home(task: Task) -> Path:
    home = task.scratch / "home"
    home.mkdir()
    for path in _CLOUD_LOGINS:
        _link(home / path, Path.home() / path)
    return home


def link_login(link: Path, login: Path) -> None:
    """A refresh token works once, so refreshing a copy would log the user out."""
    remember_secrets_in(read_config(login), "TOKEN")
    _link(link, login)


def remember_secrets_in(config: Any, name: str = "") -> None:
    """Those of its texts that stand below a name like a key's. `name` stands above them all."""
    remember_secrets(dict(named_texts(config, name)))


def named_texts(config: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(config, str):
        yield name, config
    elif isinstance(config, dict):
        for key, item in config.items():
            yield from named_texts(item, f"{name}_{key}")


def users_folder(variable: str, default: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / default)


def read_config(path: Path) -> dict[str, Any]:
    """JSON that may have comments and trailing commas. Empty if it cannot be read."""
    with suppress(OSError, ValueError, TypeError):
        text = path.read_text(encoding="utf-8-sig")
        return dict(json.loads(_TRAILING_COMMA.sub(r"\1", _COMMENT.sub(r"\1", text))))
    return {}


def _link(link: Path, target: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        link.symlink_to(target.absolute())
