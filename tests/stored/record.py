"""Saves what this release leaves in a user's project, for later releases to be tested on.

Run `python -m tests.stored.record` when the format number rises. Never remake an older archive.
"""

import json
import shutil
import tempfile
from pathlib import Path

from skillverdict.support.system.storage import FORMAT
from tests.harness.model_server import ModelServer
from tests.harness.project import Project
from tests.harness.scripts import model

# By run folder. Each is given again after the upgrade.
COMMANDS = {
    "quality": "eval --baseline skill --prompts prompts.txt",
    "suites": "eval skill --runs 1",
    "triggers": "triggers skill --prompts triggers.csv",
    "calibration": "calibrate skill --prompts one.txt",
    "pipeline": "pipeline skill --backend anthropic",
    "bench": "bench --skills echo --tasks tasks.json",
}


def arguments(name):
    return *COMMANDS[name].split(), "--run-dir", f"results/{name}", "--json"


def furnish(project):
    project.write("skillverdict.yaml", "input_cost_per_mtok: 3\noutput_cost_per_mtok: 15\n")
    project.write("one.txt", "Question 1?")
    project.write("triggers.csv", "prompt,should_trigger\nQuestion 1?,true\nHello,false\n")
    project.write_suite(
        {"assertions": [{"type": "output_contains", "value": "EXPERT"}], "rubric": ["Is right"]},
        {"setup": {"files": [{"path": "a.sql", "content": "select 1"}]}},
    )
    spec = {"id": "echo", "version": "1.0.0", "adapterType": "subprocess", "entrypoint": "cat out"}
    project.write("echo/skill.json", json.dumps(spec))
    project.write("echo/out", '{"jsonrpc": "2.0", "id": 1, "result": "a"}')
    project.write("tasks.json", '[{"inputData": {}, "expectedOutput": "a"}]')


def main():
    archive = Path(__file__).with_name(f"format-{FORMAT}")
    assert not archive.with_suffix(".zip").exists(), "a released format stays as it was recorded"
    with tempfile.TemporaryDirectory() as folder, ModelServer(model()) as server:
        project = Project(Path(folder), server)
        furnish(project)
        for name in COMMANDS:
            project.write(f"printed/{name}.json", project.run(*arguments(name)).out)
        project.write("printed/history.json", project.run("history", "--json").out)
        shutil.make_archive(str(archive), "zip", project.root)


if __name__ == "__main__":
    main()
