"""Which of the files in a skill's folder an agent gets to see."""

from collections.abc import Collection
from fnmatch import fnmatch
from pathlib import Path

from skillverdict.core.paths import read_tree
from skillverdict.core.run_folder import is_run_folder
from skillverdict.core.secrets import redact
from skillverdict.skills.skill import SKILL_FILE, SkillFile

# These hold the questions and their expected answers.
SUITE_FILES = (
    "eval.y*ml",
    "evals.json",
    "*.eval.json",
    "trigger[-_]eval*.json",
    "trigger_tests.y*ml",
)
SUITE_FOLDERS = ("evals",)
_CLUTTER = {".venv", "node_modules", "__pycache__", ".env", ".env.local", ".DS_Store"}


def other_files(folder: Path, withheld: Collection[str] = ()) -> list[SkillFile]:
    """Everything but SKILL.md, less the suites and the `withheld` paths."""

    def is_left_out(path: Path) -> bool:
        relative = path.relative_to(folder).as_posix()
        return (
            relative.lower() == SKILL_FILE.lower()
            or relative in withheld
            or path.name in _CLUTTER
            or _is_suite(path, relative)
            or is_run_folder(path)
        )

    return [
        SkillFile(relative, redact(content), executable)
        for relative, content, executable in read_tree(folder, skip=is_left_out)
    ]


def _is_suite(path: Path, relative: str) -> bool:
    if not path.is_dir():
        return any(fnmatch(path.name.lower(), pattern) for pattern in SUITE_FILES)
    return relative in SUITE_FOLDERS or (relative == "tests" and any(path.glob("eval.y*ml")))
