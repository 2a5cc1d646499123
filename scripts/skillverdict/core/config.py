"""Collects the settings that a user chose: flags, the environment, then config files."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from skillverdict.core.documents import Node, read_document
from skillverdict.core.settings import SPECS, Spec, flag
from skillverdict.core.text import suggest

PROJECT_FILE = Path("skillverdict.yaml")

# Setting names to values, for those settings alone that the user gave.
Choices = dict[str, Any]


def user_file() -> Path:
    base = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    return Path(base) / "skillverdict" / "config.yaml"


def gather(flags: Mapping[str, Any]) -> Choices:
    return _from_file(user_file()) | _from_file(PROJECT_FILE) | _from_command(flags)


def gather_for_saved_run(flags: Mapping[str, Any]) -> Choices:
    """A saved run keeps its own settings over the config files, which only set its pace."""
    pace = {name: value for name, value in gather({}).items() if SPECS[name].scope == "pace"}
    return pace | _from_command(flags)


def _from_command(flags: Mapping[str, Any]) -> Choices:
    given = dict(_environment_nodes()) | {
        name: Node(list(value) if isinstance(value, tuple) else value, None, flag(name))
        for name, value in flags.items()
        if value not in (None, ())
    }
    return {name: _parse(SPECS[name], node) for name, node in given.items()}


def _environment_nodes() -> Iterator[tuple[str, Node]]:
    for name, spec in SPECS.items():
        for variable in (spec.variable, f"SKILLVERDICT_{name.upper()}"):
            if variable and (value := os.environ.get(variable, "").strip()):
                yield name, Node(value, "environment", variable)


def _from_file(path: Path) -> Choices:
    choices = {}
    for key, node in read_document(path).entries() if path.is_file() else ():
        name = key.strip().lower().replace("-", "_")
        if name not in SPECS:
            raise node.error("is not a setting", fix=suggest(name, SPECS))
        if node:
            choices[name] = _parse(SPECS[name], node)
    return choices


def _parse(spec: Spec, node: Node) -> Any:
    if spec.choices:
        return node.choice(spec.choices)
    if spec.kind is bool:
        return node.boolean()
    if spec.kind is tuple:
        parts = (part.strip() for text in node.texts() for part in text.split(","))
        return tuple(filter(None, parts))
    if spec.kind is int:
        return node.integer(spec.minimum, spec.maximum)
    if spec.kind is float:
        return node.number(spec.minimum, spec.maximum)
    return node.text().strip()
