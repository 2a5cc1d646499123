"""The product in a new virtualenv, far from the checkout. pip needs its package index."""

import shutil
import subprocess
import sys

import pytest

from tests.harness.project import REPOSITORY

SHIPPED = ("scripts", "prompts", "judges", "pyproject.toml", "README.md", ".gitignore")


def pip(venv, *arguments):
    pins = "--constraint", REPOSITORY / ".ci/constraints.txt"
    subprocess.run([venv / "bin/python", "-m", "pip", *arguments, "--quiet", *pins], check=True)


def as_wheel(source, venv):
    pip(venv, "wheel", "--no-deps", "--wheel-dir", venv / "dist", source)
    (wheel,) = (venv / "dist").iterdir()
    return wheel


def as_git_url(source, venv):
    author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=Release"]):
        subprocess.run(["git", *author, *step], cwd=source, check=True, capture_output=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("packaged", [as_wheel, as_git_url])
def test_an_installed_copy_has_its_prompts_judges_and_templates(project, tmp_path, packaged):
    source, venv = tmp_path / "source", tmp_path / "venv"
    source.mkdir()
    for name in SHIPPED:
        copy = shutil.copytree if (REPOSITORY / name).is_dir() else shutil.copy
        copy(REPOSITORY / name, source / name)
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    pip(venv, "install", "--no-compile", packaged(source, venv))
    shutil.rmtree(source)

    def installed(arguments):
        ran = project.shell(venv / "bin/skillverdict", *arguments.split(), PATH="/usr/bin:/bin")
        assert ran.code == 0, ran.err
        return ran

    result = installed("eval --baseline skill --prompts platform --run-dir run --json").json
    assert result["verdict"]["decision"] == "better" and len(result["prompts"]) == 10
    assert result["averages"]["variant_a"]["practices_total"] == 12
    assert "tidy-sql" in installed("report convert run --format html").out
    assert "coding-easy" in installed("bench --list").out
    installed("create --name starter --template python_script")
