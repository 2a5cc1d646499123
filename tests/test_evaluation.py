"""`from skillverdict import evaluate`."""

import re
import sys

from tests.harness.project import QUICK, REPOSITORY, SKILL


def python(project, code):
    ran = project.run("-c", f"from skillverdict import *\n{code}", **QUICK)
    assert ran.code == 0
    return ran.out.splitlines()


def test_it_gives_the_typed_verdict_against_no_skill_a_folder_or_a_ref(project, git):
    project.write_skill("old")
    project.write_skill("skill", SKILL + "Changed.", "ruined")
    said = python(
        project,
        """
first = evaluate("old", "prompts.txt", runs=2, run_dir="run")
print(isinstance(first, Result), first.decision, first.metadata.runs, first.metadata.run_dir)
for against in ("old", "main"):
    print(evaluate("skill", prompts="prompts.txt", against=against, runs=1).verdict.decision)
""",
    )
    assert said == ["True better 2 run", "worse", "worse"]
    assert len(project.run("history", "--json").json["series"]) == 2


def test_it_raises_our_errors_before_anything_is_spent(project, server, git):
    said = python(
        project,
        """
usual = {"prompts": "prompts.txt"}
wrong = {"rusn": 2}, {"runs": 0}, {"against": "nowhere"}, {"against": "main"}
for given in (usual | each for each in wrong):
    try:
        evaluate("skill", **given)
    except InputError as error:
        print(error.problem)
""",
    )
    expected = ["is not a setting", "cannot be 0", "has no ref", "has not changed"]
    assert all(part in line for part, line in zip(expected, said, strict=True))
    assert not server.requests


def test_each_call_follows_the_environment_as_it_is_then(project, server):
    python(
        project,
        """
import os
for key in ("sk-first-key-123456", "sk-second-key-123456"):
    os.environ["OPENAI_API_KEY"] = key
    evaluate("skill", "prompts.txt", perspective="cost")
""",
    )
    assert len({request.headers["authorization"] for request in server.requests}) == 2


def test_the_documented_pytest_example_passes(project):
    page = (REPOSITORY / "docs/python.md").read_text()
    project.write("test_skill.py", re.search(r"```python\n(.*?)```", page, re.S)[1])
    project.write_skill("skills/my-skill")
    assert "1 passed" in project.shell(sys.executable, "-m", "pytest", "test_skill.py", **QUICK).out
