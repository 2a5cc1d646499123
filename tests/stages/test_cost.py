import pytest

from skillverdict.records.trials import Usage
from skillverdict.run.prices import price
from tests.harness.model_server import Say
from tests.harness.scripts import model

# A scripted request at the list price: 600 new and 400 cached input tokens, and 50 of output.
REQUEST = (600 * 2 + 400 * 0.1 + 50 * 10) / 1e6


@pytest.mark.parametrize(
    ("backend", "dialect"), [("anthropic", None), ("openai", "chat"), ("openai", "responses")]
)
def test_usage_is_normalised_and_priced(project, backend, dialect):
    result = project.eval("--json", "-b", backend, SKILLVERDICT_OPENAI_API=dialect).json
    assert result["prompts"][0]["variant_a"]["cost"] == {
        "input_tokens": 3000,
        "output_tokens": 150,
        "total_tokens": 3150,
        "cache_read_tokens": 1200,
        "cache_write_tokens": 0,
        "skill_tokens": 23,
        "estimated_cost_usd": pytest.approx(3 * REQUEST),
        "cost_per_quality_point": pytest.approx(3 * REQUEST / 20),
        "token_source": "api",
    }
    assert result["averages"]["cost"] == {
        "token_delta_pct": 200,
        "cost_delta_pct": 200,
        "winner": "B",
        "total_eval_cost_usd": pytest.approx(24 * REQUEST),
        "judge_cost_usd": pytest.approx(14 * REQUEST),
        "total_spend_usd": pytest.approx(38 * REQUEST),
        "reused_calls": 0,
        "saved_usd": 0,
    }


def test_repricing_needs_no_calls_and_leaves_another_judge_model_alone(project, server):
    project.eval("--judge-model", "claude-sonnet-5-5")
    server.requests.clear()
    prices = {"INPUT_COST_PER_MTOK": "3", "OUTPUT_COST_PER_MTOK": "15"}
    assert project.run("cost-tally", "run", **prices).code == 0
    cost = project.run("verdict", "run", "--json").json["averages"]["cost"]
    assert cost["total_eval_cost_usd"] == pytest.approx(24 * (1000 * 3 + 50 * 15) / 1e6)
    assert cost["judge_cost_usd"] == pytest.approx(14 * REQUEST)
    assert not server.requests


def test_an_unknown_price_is_null_not_zero(project):
    result = project.eval("--json", "--model", "home-made").json
    assert result["averages"]["variant_a"]["cost"]["estimated_cost_usd"] is None
    assert result["averages"]["cost"]["total_eval_cost_usd"] is None
    assert result["verdict"]["decision"] == "better"
    assert "No price is known for home-made" in result["warnings"][0]


@pytest.mark.parametrize("backend", ["anthropic", "openai"])
def test_missing_usage_falls_back_to_words_and_decides_nothing(project, server, backend):
    server.script = model(
        lambda r: Say("word " * (100 if "Tidies" in r.text else 300), tokens=None)
    )
    result = project.eval("--json", "-b", backend, "--perspective", "cost").json
    cost = result["prompts"][0]["variant_a"]["cost"]
    assert (cost["token_source"], cost["output_tokens"]) == ("approximation", 133)
    assert cost["input_tokens"] is None
    assert result["verdict"]["decision"] == "inconclusive"


def test_tiers_apply_per_request():
    def cost(*sizes):
        requests = [Usage("claude-haiku-5-5", size, 0) for size in sizes]
        return price(requests, (None, None), "2026-12-01")

    assert cost(*[50_000] * 8) == pytest.approx(8 * cost(50_000))
    assert cost(400_000) > 1.5 * cost(*[50_000] * 8)


def test_hour_long_cache_writes_cost_more():
    def cost(hour_long):
        usage = Usage("claude-sonnet-5-5", 10**6, 0, 0, 10**6, hour_long)
        return price([usage], (None, None), "2026-12-01")

    assert (cost(0), cost(10**6)) == (2.5, 4)
