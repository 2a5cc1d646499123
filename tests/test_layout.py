"""The package keeps the shape that docs/architecture.md gives it."""

import ast
import re
import sys

import pytest

from skillverdict.commands.main import COMMANDS
from tests.support.project import REPOSITORY

PACKAGE = REPOSITORY / "scripts/skillverdict"
HEAVY = {"anthropic", "openai", "mcp", "xllamacpp", "distributed"}


def documented_rows():
    table = re.findall(
        r"^\| (`\w+/`.*?) \|", (REPOSITORY / "docs/architecture.md").read_text(), re.M
    )
    return {folder: row for row, cell in enumerate(table) for folder in re.findall(r"\w+", cell)}


def imported_folders(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("skillverdict."))


def test_a_folder_imports_only_from_the_rows_below_its_own():
    rows = documented_rows()
    assert rows.keys() == {file.parent.name for file in PACKAGE.glob("*/__init__.py")}
    upward = [
        f"{file.relative_to(PACKAGE)} imports {other}"
        for folder, row in rows.items()
        for file in (PACKAGE / folder).rglob("*.py")
        for other in imported_folders(file)
        if other not in (folder, "__version__") and rows[other] <= row
    ]
    assert upward == []


def modules_imported_by(project, *arguments):
    ran = project.shell(sys.executable, "-X", "importtime", *arguments)
    assert ran.code == 0, ran.err[-500:]
    return set(re.findall(r"\| +(\w+)[\w.]*$", ran.err, re.M))


def test_no_command_imports_an_sdk_to_start(project):
    modules = ", ".join(f"skillverdict.commands.{name.replace('-', '_')}" for name in COMMANDS)
    imported = modules_imported_by(project, "-c", f"import {modules}")
    assert "skillverdict" in imported and not imported & HEAVY


@pytest.mark.parametrize(
    "command",
    [
        "doctor",
        "security skill",
        "verdict run",
        "cost-tally run",
        "history",
        "report convert run --format html",
        "eval --baseline skill --prompts prompts.txt --dry-run",
    ],
)
def test_a_command_that_calls_no_model_imports_no_sdk(project, command):
    assert project.eval().code == 0
    imported = modules_imported_by(project, "-m", "skillverdict", *command.split())
    assert "skillverdict" in imported and not imported & HEAVY
