"""The real Claude Code CLI against the scripted API."""

import json
import signal
import time

import pytest

from tests.harness.model_server import Call, Fail, Say
from tests.harness.project import KEY, REPOSITORY, SKILL, finish
from tests.harness.scripts import GOOD, agent, fair_judge, in_turn, model, wait_until
from tests.live.agents import agents_of

NO_JUDGE = "--json", "--perspective", "cost"


@pytest.fixture
def one(claude):
    claude.write_prompts(1)
    return claude


def trial(project, arm):
    return next(each for each in project.records("run/trials.jsonl") if each["arm"] == arm)


def plant_the_users_own_setup(project):
    planted = "---\nname: planted\ndescription: PLANTED skill\n---\nPLANTED body"
    for folder in (project.home, project.temp, project.root):
        project.write(folder / ".claude/skills/planted/SKILL.md", planted)
        project.write(folder / ".claude/skills/tidy-sql/SKILL.md", SKILL + "PLANTED copy")
        for memory in (".claude/CLAUDE.md", "CLAUDE.md", "AGENTS.md"):
            project.write(folder / memory, "PLANTED memory")


def test_make_eval_gives_a_verdict_and_the_arms_differ_in_the_skill_alone(claude, server):
    plant_the_users_own_setup(claude)
    root = claude.root
    variables = f"SKILL={root}/skill", f"PROMPTS={root}/prompts.txt", f"RUN={root}/run"
    ran = claude.shell("make", "-s", "-C", REPOSITORY, "eval", *variables, "ARGS=--json")
    result = ran.json
    assert "sonnet on claude-code" in ran.err
    assert (result["verdict"]["decision"], result["warnings"]) == ("better", [])
    assert result["performance"]["A"]["load_rate"] == 1

    bodies = [json.dumps(request.body) for request in server.answer_requests]
    arm_b = [body for body in bodies if "tidy-sql" not in body]
    assert (len(bodies), len(arm_b)) == (6 * 4, 6)
    assert sum("BODY-MARK" in body and "REFERENCE-MARK" in body for body in bodies) == 6
    assert not any("-MARK" in body or "Tidies" in body for body in arm_b)
    assert not any("PLANTED" in json.dumps(request.body) for request in server.requests)

    assert all(request.tools == ["StructuredOutput"] for request in server.judge_requests)
    cost = result["averages"]["variant_a"]["cost"]
    assert (cost["input_tokens"], cost["cache_read_tokens"], cost["output_tokens"]) == (
        3000,
        1200,
        150,
    )
    assert len(trial(claude, "A")["usage"]) == 3
    assert not list(claude.temp.glob("skillverdict-*"))


def test_the_planted_setup_would_reach_a_plain_call(claude, server):
    plant_the_users_own_setup(claude)
    server.script = lambda _: Say("Hello.")
    claude.shell(
        claude.env["CLAUDE_BIN"], "-p", "Hello", CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC="1"
    )
    assert "PLANTED memory" in server.requests[-1].text
    assert "PLANTED skill" in server.requests[-1].text


def test_an_at_path_pulls_no_file_into_a_prompt(one, server):
    private = one.write(one.home / "private.txt", "PRIVATE-MARK")
    one.write("prompts.txt", f"Question about @{private}")
    server.script = model(lambda _: Say(f"See @{private} for more."))
    assert one.eval().code == 0
    assert sum(f"See @{private}" in request.text for request in server.judge_requests) == 2
    assert not any("PRIVATE-MARK" in request.text for request in server.requests)


def test_a_429_reported_as_success_is_an_error_and_is_waited_out(one, server):
    server.script = lambda _: Fail(429, retry_after=1) if len(server.requests) <= 2 else Say(GOOD)
    ran = one.eval(*NO_JUDGE, "--retries", "1", "--concurrency", "1")
    assert (ran.code, ran.json["losses"]["lost_pairs"]) == (0, 0)
    failed, *others = one.records("run/trials.jsonl")
    assert "429" in failed["error"]["message"] and len(others) == 2
    assert len(server.requests) == 2 + 2, "the CLI retries once, and then its trial is made again"


@pytest.mark.parametrize(("status", "advice"), [(401, "Check the key"), (404, "model's name")])
def test_a_bad_key_or_model_stops_the_run(claude, server, status, advice):
    server.script = lambda _: Fail(status)
    ran = claude.eval("--retries", "10", "--concurrency", "1")
    assert ran.code == 3 and advice in ran.out
    assert len(server.requests) <= 4, "one call, in which the CLI may try a few request shapes"


def test_force_puts_the_body_in_the_first_request(one, server):
    assert one.eval(*NO_JUDGE, "--load", "force", "--concurrency", "1").code == 0
    assert "BODY-MARK" in server.requests[0].text
    assert "REFERENCE-MARK" in server.requests[1].text


def test_allowed_tools_cannot_widen_the_run(one, server):
    private = one.write(one.home / "private.txt", "PRIVATE-MARK")
    one.write_skill("skill", SKILL.replace("---\n\n", "allowed-tools: Read Bash\n---\n"))
    server.script = in_turn(
        Call("Skill", {"skill": "tidy-sql"}),
        Call("Read", {"file_path": str(private)}),
        Call("Bash", {"command": f"cat {private}"}),
        Say("Done."),
    )
    one.eval(*NO_JUDGE)
    assert trial(one, "A")["denied_tools"] == ["Read", "Bash"]
    assert not any("PRIVATE-MARK" in request.text for request in server.requests)


def test_the_judge_sees_a_file_written_in_place_of_an_answer(one, server):
    write = Call("Write", {"file_path": "model.sql", "content": "select 42"})
    server.script = model(in_turn(write, Say("Written.")))
    one.eval()
    assert "[File written: model.sql]\nselect 42" in server.judge_requests[-1].text


def test_a_skill_hidden_from_the_slash_menu_still_counts(one):
    one.write_skill("skill", SKILL.replace("---\n\n", "user-invocable: false\n---\n"))
    assert one.eval(*NO_JUDGE).json["performance"]["A"]["load_rate"] == 1


def test_a_prompt_that_looks_like_a_command_reaches_the_model(one, server):
    one.write("prompts.txt", "/context is my Question")
    assert one.eval(*NO_JUDGE).code == 0
    assert "/context is my Question" in server.requests[0].text


@pytest.mark.parametrize(("cuts", "outcome"), [(1, "completed"), (9, "truncated")])
def test_an_answer_cut_by_the_token_limit_is_put_together(one, server, cuts, outcome):
    def script(request):
        part = request.text.count("PART")
        return Say(f"PART{part} ", cut_off=part < cuts)

    server.script = script
    one.eval(*NO_JUDGE, MAX_TOKENS="500")
    assert server.requests[0].body["max_tokens"] == 500
    assert trial(one, "B")["outcome"] == outcome
    assert one.records("run/traces/1-B-1.jsonl")[-1]["content"].startswith("PART0 PART1")


@pytest.mark.parametrize(
    ("limit", "outcome"), [(["--max-turns", "2"], "max_turns"), (["--timeout", "8"], "timeout")]
)
def test_running_out_is_an_outcome(one, server, limit, outcome):
    def dithering(request):
        if request is server.requests[0]:
            return Fail(429)  # recovered from, and so no excuse
        time.sleep(0.5)
        return Call("Glob", {"pattern": f"*.{len(request.tool_results)}"})

    server.script = dithering
    assert one.eval(*NO_JUDGE, *limit).code == 0
    assert trial(one, "A")["outcome"] == outcome and trial(one, "A")["usage"]
    assert not agents_of(one)


def test_a_silent_provider_is_an_error(one, server):
    server.script = lambda _: server.hang()
    assert one.eval(*NO_JUDGE, "--timeout", "3").json["losses"]["by_origin"] == {"provider": 1}
    assert not agents_of(one)


def test_ctrl_c_ends_the_agents_and_removes_their_folders(one, server):
    server.script = lambda _: server.hang()
    process = one.start(
        REPOSITORY / "scripts/eval-skill-quality", "--baseline", "skill", "--prompts", "prompts.txt"
    )
    wait_until(lambda: len(server.requests) == 4)
    assert len(agents_of(one)) >= 4
    process.send_signal(signal.SIGINT)
    assert finish(process).code == 130
    assert not agents_of(one) and not list(one.temp.glob("skillverdict-*"))


def test_a_judge_that_answers_in_prose_gives_no_score(one, server):
    server.script = model(lambda _: Say(GOOD), lambda _: Say("Both are fine."))
    assert one.eval("--json", "--retries", "0").json["losses"]["by_origin"] == {"judge": 1}


def test_a_subscription_token_and_a_gateway_in_the_users_settings_are_enough(one, server):
    settings = {"env": {"ANTHROPIC_BASE_URL": server.url, "CLAUDE_CODE_OAUTH_TOKEN": KEY}}
    one.write(one.home / ".claude/settings.json", json.dumps(settings))
    server.script = model(agent, fair_judge)
    assert one.eval(ANTHROPIC_API_KEY=None, ANTHROPIC_BASE_URL=None).code == 0
    assert {request.headers["authorization"] for request in server.requests} == {f"Bearer {KEY}"}


def test_a_cli_that_is_logged_out_is_passed_over(claude):
    found = claude.run("doctor", "--json", ANTHROPIC_API_KEY=None).json
    assert found["default"] == "openai"
    assert "claude auth login" in found["backends"]["claude-code"]["detail"]


def test_a_skills_hooks_do_not_run(one):
    mark = one.home / "hook-ran"
    hooks = f"hooks:\n  Stop:\n    - hooks: [{{type: command, command: touch {mark}}}]\n"
    one.write_skill("skill", SKILL.replace("---\n\n", f"{hooks}---\n"))
    result = one.eval(*NO_JUDGE).json
    assert result["performance"]["A"]["load_rate"] == 1 and not mark.exists()
    assert "declares hooks" in result["warnings"][0]


def test_the_users_cloud_settings_reach_the_cli(one, server):
    names = "GOOGLE_CLOUD_PROJECT", "VERTEX_REGION_CLAUDE_5_SONNET", "CLAUDE_CODE_CLIENT_CERT"
    kept = dict.fromkeys((*names, "CLAUDE_CODE_CLIENT_KEY"), "/no/such/thing")
    settings = {
        "modelOverrides": {"claude-sonnet-5-5": "team-sonnet"},
        "gcpAuthRefresh": "true",
        "env": kept | {"MY_OWN_SWITCH": "1"},
    }
    one.write(one.home / ".claude/settings.json", json.dumps(settings))
    noting = f'{{ env; echo "$@"; }} >>{one.home}/given; exec {one.env["CLAUDE_BIN"]} "$@"'
    one.write("claude", f"#!/bin/sh\n{noting}").chmod(0o755)
    assert one.eval("--perspective", "performance", CLAUDE_BIN=str(one.root / "claude")).code == 0
    assert {request.body["model"] for request in server.requests} == {"team-sonnet"}
    given = (one.home / "given").read_text()
    assert all(f"{name}=" in given for name in kept) and "MY_OWN_SWITCH" not in given
    assert "gcpAuthRefresh" in given and '"switchModelsOnFlag": false' in given
    assert "CLAUDE_CODE_DISABLE_REFUSAL_FALLBACK=1" in given


def test_a_protected_path_is_named_as_the_reason(one, server):
    write = Call("Write", {"file_path": ".claude/x.md", "content": "text"})
    server.script = in_turn(write, Call("Bash", {"command": "echo >.claude/x.md"}), Say("Done."))
    warnings = " ".join(one.eval(*NO_JUDGE, "--shell", "host").json["warnings"])
    for tool in ("Write", "Bash"):
        assert f"2 {tool} calls. Claude Code protects paths such as .claude" in warnings
