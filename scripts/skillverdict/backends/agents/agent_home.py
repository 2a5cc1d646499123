"""What an agent program finds when it starts: this arm's skills, and the user's login alone."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from skillverdict.backends.agents.agent_login import read_config, remember_secrets_in
from skillverdict.backends.base import Task
from skillverdict.backends.recorder import Recorder
from skillverdict.skills.skill import Skill

# A model on Bedrock or Vertex needs these, whichever agent calls it.
_CLOUD_LOGINS = (".aws", ".config/gcloud")


def skills_folder(task: Task) -> Path:
    """Outside the workspace, where the agent's own searches would tell the arms apart."""
    return task.scratch / "skills"


def given_skill(task: Task) -> Skill | None:
    """The one that the model need not find: it is forced, or the prompt calls it by `/name`."""
    return task.skills[0] if task.skills and task.case.calls_skill else task.forced_skill


def install_skills(task: Task, recorder: Recorder, folder: Path | None = None) -> str:
    """Returns what must be put in front of the model, if anything."""
    folder = folder or skills_folder(task)
    folder.mkdir()
    for skill in task.skills:
        skill.install(folder)
    if not (given := given_skill(task)):
        return ""
    recorder.skill_loaded(given.name)
    return given.instructions(folder / given.name, task.case.arguments or "")


def instructions_file(task: Task, text: str) -> str:
    path = task.scratch / "forced.md"
    path.write_text(text, encoding="utf-8")
    return str(path)


def check_offered(task: Task, skill_files: Iterable[str], recorder: Recorder) -> None:
    """Skills are told by where they lie: a stranger may have the same name as ours."""
    ours = skills_folder(task)
    names = [
        path.relative_to(ours).parts[0] if path.is_relative_to(ours) else str(path)
        for path in map(Path, skill_files)
    ]
    forced = [given.name] if (given := given_skill(task)) else []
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


def _link(link: Path, target: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        link.symlink_to(target.absolute())
