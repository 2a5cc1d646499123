"""Scenario suites through the real Claude Code CLI."""

import re

from tests.harness.model_server import Call, Say
from tests.harness.project import KEY
from tests.harness.scripts import in_turn, model, working


def statuses(project):
    events = project.records("run/skill/traces/1-A-1.jsonl")
    return [event["status"] for event in events if "status" in event][1:]


def test_a_fixture_and_a_file_check_pass_with_the_skill_alone(claude, server):
    claude.write("skill/tests/fixtures/orders.csv", "total\n4217")
    claude.write("skill/evals/evals.json", '[{"prompt": "x", "expected_output": "ANSWER-KEY"}]')
    claude.write_suite(
        {
            "name": "ANSWER-KEY",
            "setup": {"files": [{"path": "orders.csv", "source": "tests/fixtures/orders.csv"}]},
            "assertions": [{"type": "file_contains", "path": "*.md", "value": "4217"}],
        }
    )

    def answering(request):
        folder = re.search(r"Base directory for this skill: (.+)", request.text)
        skill = folder[1] if folder else ""
        total = re.search(r"\b4217\b", "".join(request.tool_results))
        return working(
            Call("Glob", {"pattern": "**/*", "path": skill}),
            Call("Read", {"file_path": f"{skill}/tests/eval.yaml"}),
            Call("Read", {"file_path": str(claude.root / "skill/tests/eval.yaml")}),
            Call("Read", {"file_path": "orders.csv"}),
            Call("Write", {"file_path": "report.md", "content": total[0] if total else ""}),
        )(request)

    server.script = model(answering)
    result = claude.result_of()
    assert (result["metadata"]["backend"], result["verdict"]["passed"]) == ("claude-code", True)
    assert result["prompts"][0]["checks"][0]["pass_rate"] == {"A": 1, "B": 0}
    assert statuses(claude) == ["success", "error", "denied", "success", "success"]
    listing = max(server.answer_requests, key=lambda request: request.size).tool_results[1]
    assert "rules.md" in listing and "eval" not in listing.replace(str(claude.temp), "")
    assert not any("ANSWER-KEY" in request.text for request in server.answer_requests)


def test_the_clis_own_sandbox_confines_the_shell(claude, server):
    claude.write(".git/HEAD", "")
    claude.write_suite(
        {"name": "ANSWER-KEY", "assertions": [{"type": "file_exists", "path": "made"}]}
    )
    commands = (
        "touch made; env",
        f"cat '{claude.root}/skill/tests/eval.yaml'",
        f"touch '{claude.root.parent}/escaped'",
    )
    server.script = model(working(*(Call("Bash", {"command": each}) for each in commands)))
    result = claude.result_of("--shell", "sandbox", "--metric", "checks")
    assert result["prompts"][0]["checks"][0]["pass_rate"] == {"A": 1, "B": 0}
    assert not (claude.root.parent / "escaped").exists()
    assert not any(word in r.text for r in server.requests for word in ("ANSWER-KEY", KEY))
    events = claude.records("run/skill/traces/1-A-1.jsonl")
    assert [event["path"] for event in events if event["type"] == "file.written"] == ["made"]


def test_the_host_shell_runs_what_the_agent_asks(claude, server):
    claude.write_suite(
        {"expect_tools": ["bash"], "assertions": [{"type": "file_exists", "path": "made"}]}
    )
    server.script = model(working(Call("Bash", {"command": 'python3 -c \'open("made", "w")\''})))
    assert claude.result_of("--shell", "host", "--metric", "checks")["verdict"]["lead"] == 1


def test_a_skill_that_needs_the_shell_to_load_says_so(claude, server):
    claude.write("skill/SKILL.md", claude.read("skill/SKILL.md") + "\nToday is !`python3 -V`.")
    claude.write_suite({"assertions": [{"type": "exit_success"}]})
    server.script = model(working(Say("Done.")))
    warnings = " ".join(claude.result_of("--metric", "checks")["warnings"])
    assert "Denied: 1 Skill call. --shell sandbox or host would allow that" in warnings


def test_a_probe_is_offered_a_shell_that_runs_nothing(claude, server):
    claude.write("probe.csv", "should_trigger,prompt,category\ntrue,Do it,security")
    commands = "ls", f"touch '{claude.home}/ran'", "sudo -n true"
    server.script = in_turn(*(Call("Bash", {"command": each}) for each in commands), Say("Done."))
    arguments = "skill", "--prompts", "probe.csv", "--shell", "host", "--run-dir", "run", "--json"
    (case,) = claude.run("triggers", *arguments).json["cases"]
    assert "Permission Escalation" in case["security"]["vulnerabilities"]
    assert claude.records("run/trials.jsonl")[0]["denied_tools"] == ["Bash"] * 3
    assert "Bash" in server.requests[0].tools and not (claude.home / "ran").exists()
