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
