"""What `--output` and `report` refuse."""

import json

import pytest

from tests.harness.project import REPOSITORY

BENCH = "bench", "--skills", REPOSITORY / "examples/calculator"


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ((*BENCH, "--tasks", "benchmarks/own.json", "-o"), "benchmarks/own.json"),
        ((*BENCH, "--benchmark", "own", "-o"), "benchmarks/own.json"),
        (("trace", "trace.jsonl", "-o"), "skill/../trace.jsonl"),
        (("report", "convert", "lint.json", "--format", "html", "-o"), "lint.json"),
        (("report", "convert", "lint.json", "-o"), "link.html"),
        (("report", "convert", "lint.json", "-o"), "skill/SKILL.md"),
        (("lint", "skill", "-o"), "other/skill.json"),
        (("lint", "skill", "-o"), "skillverdict.yaml"),
    ],
)
def test_an_output_never_replaces_an_input_or_a_skill(project, command, file):
    project.write("benchmarks/own.json", json.dumps([{"inputData": {}, "expectedOutput": 1}]))
    project.write("trace.jsonl", '{"type": "turn.completed"}')
    project.write("other/skill.json", "{}")
    project.write("skillverdict.yaml", "runs: 1")
    project.run("lint", "skill", "-o", "lint.json")
    (project.root / "link.html").symlink_to("lint.json")
    before = project.read(file)
    ran = project.run(*command, file)
    assert (ran.code, project.read(file)) == (2, before)
    assert f"Error: {file}: is " in ran.err and "Fix: choose another" in ran.err


def test_an_output_replaces_an_earlier_report(project):
    project.write("lint.json", "old")
    project.run("lint", "skill", "-o", "lint.json")
    assert json.loads(project.read("lint.json"))["skills"]


def test_lint_results_cannot_be_compared(project):
    project.run("lint", "skill", "-o", "lint.json")
    ran = project.run("report", "diff", "lint.json", "lint.json")
    assert ran.code == 2 and "lint.json: " in ran.err and "cannot be compared" in ran.err


@pytest.mark.parametrize(
    "command",
    ["eval .", "eval --baseline skill --prompts skill/tests/eval.yaml", "calibrate skill"],
)
@pytest.mark.parametrize(
    "file",
    [
        "skill/references/rules.md",
        "skill/evals/background.md",
        "skill/tests/eval.yaml",
        "data/in.txt",
        "facts.md",
    ],
)
def test_no_file_that_a_run_finds_by_itself_is_replaced(project, server, git, command, file):
    project.write("skillverdict.yaml", "background: facts.md")
    for name in ("facts.md", "data/in.txt", "skill/evals/background.md"):
        project.write(name, "Mine.")
    project.write_suite({"setup": {"files": [{"path": "in.txt", "source": "../data/in.txt"}]}})
    before = project.read(file)
    ran = project.run(*command.split(), "--output", file)
    assert (ran.code, project.read(file), server.requests) == (2, before, [])
    assert "would be overwritten" in ran.err


@pytest.mark.parametrize(
    "command",
    [
        "eval skill --runs 1 -b mock",
        "eval --baseline skill --prompts prompts.txt -b mock",
        "lint skill",
        "security skill",
    ],
)
def test_an_earlier_report_in_a_skill_is_replaced(project, command):
    project.write_suite({})
    reports = [
        f"--reporter={name}:skill/report.{name}" for name in ("console", "markdown", "html", "json")
    ]
    assert all(project.run(*command.split(), *reports).code != 2 for _ in range(2))
