"""How many packages a skill's manifests ask for."""

import json
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress

from skillverdict.features.audit.subject import SubjectFile

_MANIFEST = re.compile(r"(^|/)(package\.json|pyproject\.toml|[\w-]*requirements[\w-]*\.txt)$")


def declared_dependencies(files: Iterable[SubjectFile]) -> tuple[int, int] | None:
    """To run the skill, and to develop it. None without a manifest that can be read."""
    counts = []
    for file in files:
        if _MANIFEST.search(file.relative) and file.text is not None:
            with suppress(ValueError, TypeError, AttributeError, RecursionError):  # it is malformed
                counts.append(_count(file.path.name, file.text))
    if not counts:
        return None
    return sum(to_run for to_run, _ in counts), sum(to_develop for _, to_develop in counts)


def _count(name: str, text: str) -> tuple[int, int]:
    if name == "package.json":
        package = json.loads(text)
        return len(package.get("dependencies", ())), len(package.get("devDependencies", ()))
    if name == "pyproject.toml":
        document = tomllib.loads(text)
        project = document.get("project", {})
        groups = project.get("optional-dependencies", {}) | document.get("dependency-groups", {})
        return len(project.get("dependencies", ())), sum(map(len, groups.values()))
    packages = sum(line.lstrip()[:1].isalnum() for line in text.split("\n"))
    return (0, packages) if "dev" in name or "test" in name else (packages, 0)
