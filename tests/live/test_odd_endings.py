"""Replies that leave the real agent programs with nothing to grade."""

import pytest

from tests.harness.model_server import Call, Fail, Say
from tests.harness.odd_replies import Refuse, SayAs, Think
from tests.harness.project import SKILL
from tests.harness.scripts import GOOD, PLAIN, in_turn, model
from tests.live.test_contract import eval_task, only


def error_of(agent):
    (trial,) = agent.trials("A")
    assert trial["error"], trial
    assert not trial["error"]["is_outage"]
    return trial["error"]["message"]


@pytest.mark.parametrize("text", ["The", ""])
def test_a_refusal_loses_the_pair_and_is_not_tried_again(agent, server, text):
    server.script = agent.with_the_skill(Refuse(text))
    assert agent.eval().json["losses"]["by_origin"] == {"provider": 1}
    assert "refusal" in error_of(agent)
    assert sum(len(request.tool_results) == 2 for request in server.requests) == 1


def test_a_judges_refusal_is_not_tried_again(claude, server):
    claude.write_prompts(1)
    server.script = model(judging=lambda _: Refuse("The"))
    assert "refusal" in claude.eval().out
    assert len({request.text for request in server.judge_requests}) == len(server.judge_requests)


def test_an_empty_answer_is_an_error(agent, server):
    server.script = agent.with_the_skill(Say(""))
    assert agent.eval().json["losses"]["by_origin"] == {"provider": 1}
    assert "empty answer" in error_of(agent)


def test_a_file_may_be_the_whole_answer(agent, server):
    server.script = agent.with_the_skill(agent.write("made"), Say(""))
    assert eval_task(agent).json["losses"]["by_origin"] == {}


@only("claude-code")
@pytest.mark.parametrize(("cut_off", "said"), [(False, "empty answer"), (True, "--max-tokens")])
def test_only_thinking_is_an_error(agent, server, cut_off, said):
    server.script = agent.with_the_skill(Think("Hm.", cut_off))
    agent.eval()
    assert said in error_of(agent)


@only("claude-code", "codex")
def test_a_change_of_model_is_an_error(agent, server):
    server.script = agent.with_the_skill(SayAs(GOOD))
    assert agent.eval().json["losses"]["by_origin"] == {"provider": 1}
    assert "to claude-opus-4-8" in error_of(agent)


@only("claude-code")
def test_a_gateways_name_for_the_same_model_is_no_change(agent, server):
    server.script = agent.with_the_skill(SayAs(GOOD, model="us.anthropic.claude-sonnet-5-5-v1:0"))
    assert agent.eval().json["losses"]["by_origin"] == {}


@only("claude-code")
@pytest.mark.parametrize("prompt", ["Question?", "/tidy-sql Question?"])
def test_a_forked_skill_may_have_its_own_model(agent, server, prompt):
    agent.project.write("prompts.txt", prompt)
    forked = SKILL.replace("---\n\n", "context: fork\nmodel: haiku\n---\n")
    agent.project.write_skill("skill", forked)
    loading = in_turn(Call("Skill", {"skill": "tidy-sql"}), Say(GOOD))
    server.script = lambda r: Say(PLAIN) if "haiku" in r.body["model"] else loading(r)
    assert agent.eval().json["losses"]["by_origin"] == {}
    assert any("haiku" in request.body["model"] for request in server.requests)


def test_the_agent_keeps_its_own_number_of_retries(agent, server):
    agent.project.env["CLAUDE_CODE_MAX_RETRIES"] = None
    config = agent.project.home / ".codex/config.toml"
    if config.exists():
        config.write_text(config.read_text().replace("stream_max_retries = 0", ""))
    server.script = lambda _: Fail(500) if len(server.requests) <= 3 else Say(PLAIN)
    assert agent.eval("--concurrency", "1").json["losses"]["by_origin"] == {}
