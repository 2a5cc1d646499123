"""New skills and projects, from the files in skeletons/."""

import json
import re
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.files import File, write_files

TEMPLATES = ("http_request", "python_script", "mcp_tool", "skill_md")

_SKELETONS = Path(__file__).parent / "skeletons"
_SUFFIX = ".template"  # keeps the skeletons from being found as skills


def create_skill(
    name: str, template: str, parent: Path, description: str | None, url: str
) -> list[Path]:
    is_markdown = template == "skill_md"
    if (
        not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*" if is_markdown else r"[a-z0-9][a-z0-9_-]*", name)
        or len(name) > 64
    ):
        allowed = "single hyphens" if is_markdown else "`_` and `-`"
        raise InputError(
            f"`{name}` cannot be a skill's name",
            fix=f"use up to 64 lower-case letters, digits and {allowed}",
        )
    if template == "http_request" and not _is_http_url(url):
        raise InputError(
            f"`--url {url}` is not an HTTP URL", fix="write it like http://127.0.0.1:8080/invoke"
        )
    if (folder := parent / name).exists():
        raise InputError("exists already", file=folder, fix="choose another --name or --output-dir")
    default = (
        "Writes commit messages in the team's form. Use when asked to describe a change."
        if is_markdown
        else "Echoes its query."
    )
    values = {
        "name": name,
        "description": json.dumps(description or default, ensure_ascii=False),
        "url": json.dumps(url),
    }
    files = _filled(template, values) + ([] if is_markdown else _filled("executable", values))
    write_files(folder, files)
    return [folder / file.path for file in files]


def create_project(folder: Path) -> list[Path]:
    """Adds what is missing, and changes nothing that is there."""
    files = [file for file in _filled("project", {}) if not (folder / file.path).exists()]
    write_files(folder, files)
    return [folder / file.path for file in files]


def _is_http_url(url: str) -> bool:
    try:
        return bool(re.fullmatch(r"https?://[\w\[]\S*", url)) and urlsplit(url).port != 0
    except ValueError:  # a port that is no number, or an unclosed bracket
        return False


def _filled(skeleton: str, values: dict[str, str]) -> list[File]:
    root = _SKELETONS / skeleton
    return [
        File(
            path.relative_to(root).as_posix().removesuffix(_SUFFIX),
            Template(path.read_text(encoding="utf-8")).substitute(values).encode(),
        )
        for path in sorted(root.rglob(f"*{_SUFFIX}"))
    ]
