"""`--reuse` pays for nothing twice, and never sets unlike things side by side."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from tests.harness.model_server import ModelServer, Say
from tests.harness.repository import RULES, only_result, pr
from tests.harness.scripts import PLAIN

QUICK = "--reuse", "--load", "force", "--metric", "checks", "--json"


def test_a_second_push_pays_for_the_changed_arm_alone(project, git, server):
    def push(rules, *arguments):
        project.write(RULES, rules)
        server.requests.clear()
        ran = pr(project, "--reuse", *arguments)
        return ran, (len(server.answer_requests), len(server.judge_requests))

    assert push("REFERENCE-MARK one")[1] == (2 * 6 * 3, 13)
    second, calls = push("Nothing useful.")
    assert calls == (6 * 3, 13) and second.code == 1
    assert "It reused 6 calls, which saved $0.0313" in second.out
    third, calls = push("Nothing useful.", "--json")
    assert calls == (0, 0) and only_result(third)["averages"]["cost"]["total_spend_usd"] == 0
    assert push("Nothing useful.", "--model", "opus")[1][0] == 2 * 6 * 3

    for file in project.root.glob("results/cache/*.json"):
        kept = json.loads(file.read_text())
        kept.get("trial", kept)["started"] = (datetime.now(UTC) - timedelta(7.1)).isoformat()
        file.write_text(json.dumps(kept))
    assert push("Nothing useful.")[1] == (2 * 6 * 3, 13)


@pytest.fixture
def pushed(project, git):
    """A first push has filled the cache, and a second one changes nothing that matters."""
    project.write(RULES, "REFERENCE-MARK one")
    assert pr(project, *QUICK).code == 0
    project.write(RULES, "REFERENCE-MARK two")
    return project


def lead_and_reused(ran):
    result = only_result(ran)
    return result["verdict"]["lead"], result["averages"]["cost"]["reused_calls"]


def test_another_server_has_a_cache_of_its_own(pushed):
    with ModelServer(lambda _: Say(PLAIN)) as weaker:
        assert lead_and_reused(pr(pushed, *QUICK, ANTHROPIC_BASE_URL=weaker.url)) == (0, 0)
    assert lead_and_reused(pr(pushed, *QUICK)) == (0, 6)


def weaker_model_of_the_same_name(request):
    request.body["model"] += "-20261201"
    return Say(PLAIN)


def test_responses_of_a_model_that_has_been_replaced_are_made_again(pushed, server):
    server.script = weaker_model_of_the_same_name
    assert lead_and_reused(pr(pushed, *QUICK)) == (0, 0)


def test_until_they_are_there_nothing_is_measured(pushed, server):
    server.script = weaker_model_of_the_same_name
    budget = "--budget", "0.01", "--concurrency", "1", "--input-cost-per-mtok", "1"
    ran = pr(pushed, *QUICK, *budget, "--output-cost-per-mtok", "14")
    verdict = only_result(ran)["verdict"]
    assert (ran.code, verdict["measured"], verdict["decision"]) == (3, False, "inconclusive")
    assert "6 reused responses are another model's" in ran.out


def test_times_are_never_reused(pushed):
    assert lead_and_reused(pr(pushed, *QUICK, "--metric", "latency"))[1] == 0


def test_reused_times_never_decide_a_resumed_run(pushed, server):
    pr(pushed, *QUICK, "--run-dir", "results/run")
    assert pushed.run("verdict", "results/run/skill", "--metric", "latency").code == 3
    server.requests.clear()
    result = only_result(
        pushed.run("eval", "--run-dir", "results/run", "--metric", "latency", "--json")
    )
    assert result["verdict"]["measured"] and len(server.answer_requests) == 6 * 2


def test_a_script_that_may_no_longer_be_run_is_another_skill(project):
    script = project.write("skill/run.sh", "true")
    for mode, reused in ((0o755, 0), (0o644, 6)):
        script.chmod(mode)
        arguments = "--baseline", "skill", "--prompts", "prompts.txt", "--perspective", "cost"
        result = project.run("eval", *arguments, "--reuse", "--json").json
        assert result["averages"]["cost"]["reused_calls"] == reused
