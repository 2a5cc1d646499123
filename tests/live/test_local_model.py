"""A real model on a real llama.cpp server."""

import json

import pytest

from skillverdict.backends.apis.anthropic_api import AnthropicApi
from skillverdict.backends.apis.local import DEMO_MODEL, model_file, start_server
from skillverdict.backends.apis.openai_api import OpenAiApi
from skillverdict.graders.judge import JudgePrompt, ask_judge, fence
from skillverdict.records.questions import strict_object
from skillverdict.settings.definitions import Settings
from skillverdict.workers.retry import CallError
from tests.harness.project import KEY, REPOSITORY


@pytest.fixture(scope="module")
def llama():
    server = start_server(model_file(DEMO_MODEL), KEY)
    yield server.listening_address


def test_make_demo_finds_the_handbook_better(project):
    ran = project.shell("make", "-s", "-C", REPOSITORY, "demo", f"RUN={project.root}/run")
    result = json.loads(project.read("run/verdict.json"))
    assert ran.code == 0 and "135 million parameters" in ran.out
    assert (result["verdict"]["decision"], result["metadata"]["synthetic"]) == ("better", False)
    assert result["averages"]["variant_b"]["checks_passed"] < 0.2
    assert result["averages"]["variant_a"]["cost"]["token_source"] == "api"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "add --load force"),
        (["--load", "force"], "too small to judge"),
        (["--model", "prompts.txt"], "not a GGUF model"),
    ],
)
def test_what_the_small_model_cannot_do_is_refused(project, arguments, said):
    ran = project.eval("--backend", "local", *arguments)
    assert ran.code == 2 and said in ran.err


@pytest.mark.parametrize("backend", ["anthropic", "openai"])
def test_both_sdks_get_answers_and_usage(project, llama, backend):
    project.write_prompts(1)
    urls = {"ANTHROPIC_BASE_URL": llama, "OPENAI_BASE_URL": f"{llama}/v1"}
    limits = "--max-tokens", "20", "--load", "force", "--perspective", "performance"
    result = project.eval("--json", "-b", backend, *limits, **urls).json
    cost = result["averages"]["variant_b"]["cost"]
    assert cost["token_source"] == "api" and cost["input_tokens"] > 10 and cost["output_tokens"] > 0
    assert project.records("run/traces/1-B-1.jsonl")[-1]["content"].strip()


def consult_llama(backend, monkeypatch, llama):
    for name, value in {
        "ANTHROPIC_BASE_URL": llama,
        "ANTHROPIC_API_KEY": KEY,
        "OPENAI_BASE_URL": f"{llama}/v1",
        "OPENAI_API_KEY": KEY,
    }.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("skillverdict.backends.apis.model_api.JUDGE_MAX_TOKENS", 100)
    schema = strict_object({"clarity": {"type": "integer", "enum": [1, 2, 3, 4, 5]}})
    brief = JudgePrompt("Rate the clarity of the text.", fence("TEXT", "The door is red."), schema)
    return ask_judge(backend().ask, brief, [], Settings(judge_model="smol", retries=0))


def test_the_openai_client_gets_a_schema_bound_reply(monkeypatch, llama):
    assert consult_llama(OpenAiApi, monkeypatch, llama)["clarity"] in range(1, 6)


def test_the_anthropic_client_gets_a_valid_reply_or_an_error(monkeypatch, llama):
    """llama.cpp ignores `output_config`, so only our own validation stands in the way."""
    try:
        assert consult_llama(AnthropicApi, monkeypatch, llama)["clarity"] in range(1, 6)
    except CallError as error:
        assert "failed to parse" in str(error) or "cut off" in str(error)
