"""The GitHub Action's scripts, and the Makefile as a scheduler calls it."""

import pytest
import yaml

from tests.harness.project import REPOSITORY

ACTION = REPOSITORY / ".github/actions/evaluate"


def output_of(project, script, **env):
    output = project.write("output", "")
    ran = project.shell("bash", ACTION / script, GITHUB_OUTPUT=str(output), **env)
    assert (ran.code, ran.err) == (0, "")
    return output.read_text().strip().partition("=")[2]


def evaluate(project, **env):
    """The arguments that the step passes."""
    project.write("bin/skillverdict", '#!/bin/sh\nprintf "%s\\n" "$@" >passed').chmod(0o755)
    step = {"MODE": "pull-request", "SKILLS": ".", "BASE": "main", "ARGS": ""}
    places = {"RUNNER_TEMP": str(project.home), "PATH": f"{project.root}/bin:/usr/bin:/bin"}
    assert output_of(project, "evaluate.sh", **step | places | env) == "0"
    return project.read("passed").splitlines()


@pytest.mark.parametrize("mode", ["pull-request", "weekly"])
def test_every_line_of_args_is_passed(project, mode):
    passed = evaluate(project, MODE=mode, ARGS="--runs 3\r\n\n--budget 5 --only *\n")
    assert passed[-6:] == ["--runs", "3", "--budget", "5", "--only", "*"]


@pytest.mark.parametrize(
    ("name", "label"), [("", "skillverdict"), ("openai/gpt-6.2", "skillverdict_openai_gpt_6.2")]
)
def test_a_name_gives_a_use_its_own_folders(project, name, label):
    assert output_of(project, "label.sh", NAME=name) == label
    passed = evaluate(project, LABEL=label)
    assert f"{project.home}/{label}-results" in passed
    assert f"{project.home}/{label}-state/history.db" in passed


def test_the_caches_and_the_artifact_carry_the_label():
    steps = yaml.safe_load((ACTION / "action.yml").read_text())["runs"]["steps"]
    names = [
        value
        for step in steps
        for key, value in step.get("with", {}).items()
        if key in ("name", "path", "key", "restore-keys")
    ]
    assert len(names) == 7 and all("steps.label.outputs.label" in name for name in names)


def test_make_finds_the_checkout_when_its_list_of_files_starts_with_a_space(project):
    as_before_4_3 = f"--eval=override MAKEFILE_LIST := $(nothing) {REPOSITORY}/Makefile"
    ran = project.shell("make", as_before_4_3, "-f", REPOSITORY / "Makefile", "help")
    assert (ran.code, ran.err) == (0, "") and "make eval" in ran.out
