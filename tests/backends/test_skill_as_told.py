"""What the API backends tell the model about a skill."""

import json
import re

import pytest

from tests.graders.test_checks import needs_sandbox
from tests.harness.model_server import Call, Say
from tests.harness.project import SKILL
from tests.harness.scripts import GOOD, PLAIN, model

NO_JUDGE = "--json", "--perspective", "cost", "--concurrency", "1"
PLACEHOLDERS = r"[$ARGUMENTS] [$0] [$ARGUMENTS[1]] [$5] [$depot] [$third] [\$1] [$HOME]"
WITH_ARGUMENTS = SKILL.replace("---\n\n", "arguments: depot second third\n---\n") + PLACEHOLDERS


def following_the_path(tool):
    def script(request):
        if "tidy-sql" not in request.text:
            return Say(PLAIN)
        if "BODY-MARK" not in request.text:
            return Call("load_skill", {"name": "tidy-sql"})
        if "REFERENCE-MARK" in request.text:
            return Say(GOOD)
        path = re.search(r"Open (\S+)", request.text)[1]
        arguments = {"command": f"cd / && cat {path}"} if tool == "bash" else {"path": path}
        return Call(tool, arguments)

    return script


@pytest.mark.parametrize("load", ["auto", "force"])
@pytest.mark.parametrize(
    ("shell", "tool"),
    [
        ("off", "read_file"),
        ("host", "read_file"),
        ("host", "bash"),
        pytest.param("sandbox", "bash", marks=needs_sandbox),
    ],
)
def test_every_trial_is_told_the_same_and_finds_the_files(project, server, shell, tool, load):
    project.write_prompts(2)
    project.write_skill("skill", SKILL + "Open ${CLAUDE_SKILL_DIR}/references/rules.md")
    server.script = model(following_the_path(tool))
    assert project.eval("--shell", shell, "--load", load).code == 0
    told = [
        "\n".join([json.dumps(each.body["system"]), *each.tool_results])
        for each in server.answer_requests
        if "REFERENCE-MARK" in each.text
    ]
    if shell == "host":
        told = [re.sub(r"Its files are in .*", "", text) for text in told]
    else:
        assert "CLAUDE_SKILL_DIR" not in told[0]
    assert len(told) == 2 and told[0] == told[1]
    blind = [request.text for request in server.judge_requests if "RESPONSE 1" in request.text]
    assert blind and not any("rules.md" in text or "-MARK" in text for text in blind)


def test_the_fixed_path_leads_nowhere_else(project, server):
    project.write_prompts(1)
    read = Call("read_file", {"path": f"/scratch/skills/tidy-sql/{'../' * 20}etc/passwd"})
    server.script = lambda request: Say(PLAIN) if request.tool_results else read
    project.eval(*NO_JUDGE)
    assert project.records("run/trials.jsonl")[0]["denied_tools"] == ["read_file"]


@pytest.mark.parametrize("load", ["auto", "force"])
@pytest.mark.parametrize("command", ["/tidy-sql", "/team:tidy-sql"])
def test_a_slash_command_loads_the_skill_and_the_baseline_gets_the_rest(
    project, server, command, load
):
    project.write_skill("skill", WITH_ARGUMENTS)
    project.write("prompts.txt", f'{command} north "a $0"')
    server.script = lambda _: Say(PLAIN)
    assert project.eval(*NO_JUDGE, "--load", load).json["performance"]["A"]["load_rate"] == 1
    with_skill, baseline = server.requests
    assert '[north "a $0"] [north] [a $0] [$5] [north] [] [$1] [$HOME]' in with_skill.text
    assert with_skill.text.count("BODY-MARK") == 1
    assert 'north "a $0"' in baseline.text and "tidy-sql" not in baseline.text


def test_without_arguments_their_placeholder_is_empty(project, server):
    project.write_skill("skill", WITH_ARGUMENTS)
    project.write_prompts(1)
    project.eval(*NO_JUDGE, "--load", "force")
    assert "[] [$0] [$ARGUMENTS[1]] [$5] [] [] [$1] [$HOME]" in server.requests[0].text


@pytest.mark.parametrize("prompt", ["/tmp is full", "/tidy-sql/a.sql fails", "/tidy-sqlite now"])
def test_any_other_slash_is_plain_text(project, server, prompt):
    project.write("prompts.txt", prompt)
    server.script = lambda _: Say(PLAIN)
    project.eval(*NO_JUDGE)
    assert [prompt in r.text and "BODY-MARK" not in r.text for r in server.requests] == [True] * 2


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SKILL + "See ${CLAUDE_PLUGIN_ROOT}/shared/a.md.", "{CLAUDE_PLUGIN_ROOT}/shared/a.md, but"),
        (SKILL.replace("---\n\n", 'paths: "*.rs"\n---\n'), "offered for every prompt"),
        (SKILL + "```!\ngit status\n```\n", "runs a command as it loads"),
        (SKILL + "Now: !`date`", "runs a command as it loads"),
    ],
)
def test_what_is_not_reproduced_is_pointed_out(project, text, warning):
    project.write_skill("skill", text)
    assert warning in " ".join(project.eval("--dry-run", "--json").json["warnings"])
